import { validate } from "@qp/core/internal";
import { roundSides } from "@qp/presolve/internal";
import { Dice, dot, enumerate, randomTrial, structuredTrial } from "@qp/testing";
import { describe, expect, it } from "vitest";
import { Pseudocosts } from "../branching/pseudocosts.js";
import { Job } from "../job.js";
import { separatorsOf } from "../parts.js";
import type { Run } from "../run.js";
import { SearchModel } from "../search-model.js";
import { Optimum } from "../search-relaxation.js";
import { Subproblem } from "../subproblem.js";
import { CutLoop } from "./cut-loop.js";
import { CutPool } from "./pool.js";
import { activityOf, type Row } from "./row.js";

/** Runs the root's cut loop. Returns the last bound, and every cut that each separator offered. */
function cutRoot(given, only?: string) {
  const problem = roundSides(validate(given), 1e-6);
  const cuts: { name: string; cut: Row }[] = [];
  if (problem === undefined) return { bound: Infinity, cuts };
  const run = new Job(problem, { method: "sparse" }).begin() as Run;
  const model = new SearchModel(problem);
  const subproblem = new Subproblem(model, run, new Pseudocosts(model), run.statistics);
  const separators = separatorsOf(subproblem)
    .filter(({ name }) => name === (only ?? name))
    .map((separator) => ({
      name: separator.name,
      separate(round) {
        separator.separate(round);
        for (const cut of round.cuts) cuts.push({ name: separator.name, cut });
      },
    }));
  const loop = new CutLoop(subproblem, () => separators, 20);
  let bound = Infinity;
  while (subproblem.propagate() && !loop.isFinished) {
    const outcome = subproblem.solve();
    const fractional = subproblem.fractional(outcome.x);
    bound = outcome.bound;
    if (outcome.status !== "optimal" || fractional.length === 0) break;
    loop.separate(new Optimum(problem.n).copy(outcome, fractional));
  }
  return { bound, cuts };
}

/** Lot sizing: the variables are the set-ups, the amounts made, and the stocks. */
function lotSizing(dice: Dice, periods: number) {
  const demand = Array.from({ length: periods }, () => dice.whole(0, 9) + 0.5);
  const row = (entries) => Object.assign(Array(3 * periods).fill(0), entries);
  const each = (make) => demand.map((_, t) => make(t));
  const [made, stock] = [(t) => periods + t, (t) => 2 * periods + t];
  return {
    sense: "minimize" as const,
    c: [...each(() => dice.whole(5, 30)), ...each(() => dice.whole(0, 2)), ...each(() => 1)],
    A: [
      ...each((t) => row({ [made(t)]: 1, [stock(t)]: -1, ...(t > 0 && { [stock(t - 1)]: 1 }) })),
      ...each((t) => row({ [made(t)]: 1, [t]: -100 })),
    ],
    rowLower: [...demand, ...each(() => -Infinity)],
    rowUpper: [...demand, ...each(() => 0)],
    lower: row({}),
    upper: [...each(() => 1), ...each(() => Infinity), ...each(() => Infinity)],
    integer: each((t) => t),
  };
}

/** Every solution of a `routes` trial, with each load as small as it can be. */
function routePlans({ A, rowLower, upper }): Float64Array[] {
  const [arc, load] = [(i, j) => 7 * i + j, (j) => 49 + j];
  const rowOf = (j, entry) => rowLower[A.findIndex((row) => row[j] === entry)];
  const demand = (j) => rowLower[A.findIndex((row) => row[load(j)] === 1)];
  const plans: Float64Array[] = [];
  const extend = (x, last, first, left) => {
    if (last > 0) extend(x.with(arc(last, 0), 1), 0, first, left);
    else if (left.length === 0) plans.push(x);
    // Routes are listed in the order of their first customers.
    for (const j of left.filter((k) => last > 0 || k > first)) {
      const carried = last > 0 ? x[load(last)] + rowOf(arc(last, j), -60) + 60 : demand(j);
      if (carried > upper[load(j)] + 1e-9) continue;
      const rest = left.filter((k) => k !== j);
      extend(x.with(arc(last, j), 1).with(load(j), carried), j, last > 0 ? first : j, rest);
    }
  };
  extend(new Float64Array(56), 0, 0, [1, 2, 3, 4, 5, 6]);
  return plans;
}

/**
 * A tree of arcs from depot 0 that may reach the customers 1 to 4, who lie far from it and near each
 * other. A visit earns a prize. The variables are the arcs, the visits and the depths.
 */
function prizeTree(dice: Dice, isOptional: boolean) {
  const customers = [1, 2, 3, 4];
  const arcs = customers.flatMap((j) =>
    [0, ...customers].filter((i) => i !== j).map((i) => [i, j]),
  );
  const [visit, depth] = [(j) => 15 + j, (j) => 19 + j];
  const row = (terms) => Array.from({ length: 24 }, (_, k) => terms[k] ?? 0);
  const rows = customers.map((j): [number, number[], number] => {
    const entering = row(arcs.map(([, head]) => +(head === j)));
    return [0, entering.with(visit(j), -1), 0];
  });
  arcs.forEach(([i, j], k) => {
    if (i === 0) return;
    rows.push([-Infinity, row({ [k]: 1, [visit(i)]: -1 }), 0]);
    rows.push([-Infinity, row({ [k]: 4, [depth(i)]: 1, [depth(j)]: -1 }), 3]);
  });
  const costs = arcs.map(([i]) => dice.whole(1, 9) + (i === 0 ? 30 : 0));
  const problem = {
    c: row([...costs, ...customers.map(() => -dice.whole(2, 25))]),
    A: rows.map(([, entries]) => entries),
    rowLower: rows.map(([lower]) => lower),
    rowUpper: rows.map(([, , upper]) => upper),
    lower: row(Object.fromEntries(customers.map((j) => [visit(j), +!isOptional]))),
    upper: row([...Array(20).fill(1), 3, 3, 3, 3]),
    integer: [...Array(20).keys()],
  };
  // Each tree is a choice of a parent for each customer. One who is their own parent is left out.
  const trees: number[][] = [];
  for (let code = 0; code < 5 ** 4; code++) {
    const parent = (j) => (j === 0 ? 0 : Math.floor(code / 5 ** (j - 1)) % 5);
    const visited = customers.filter((j) => parent(j) !== j || !isOptional);
    if (visited.some((j) => parent(parent(parent(parent(j)))) !== 0)) continue;
    const level = (j) => (parent(j) === 0 ? 0 : 1 + level(parent(j)));
    const x = row(arcs.map(([i, j]) => +(parent(j) === i)));
    for (const j of visited) [x[visit(j)], x[depth(j)]] = [1, level(j)];
    trees.push(x);
  }
  return { problem, trees };
}

describe("cuts", () => {
  it("of every family remove no solution", () => {
    const counts = new Map<string, number>();
    for (let seed = 0; seed < 600; seed++) {
      const family = (["general", "knapsacks", "switches"] as const)[seed % 3];
      const dice = new Dice(seed);
      const trial = seed % 20 ? { ...randomTrial(family, dice), H: undefined } : lotSizing(dice, 5);
      const cuts = trial.sense === "minimize" ? cutRoot(trial).cuts : [];
      const points = cuts.length > 0 ? enumerate(trial).map(({ x }) => Float64Array.from(x)) : [];
      for (const { name, cut } of cuts) {
        counts.set(name, (counts.get(name) ?? 0) + 1);
        const worst = Math.max(...points.map((x) => activityOf(cut, x) - cut.upper));
        if (worst > 1e-7)
          expect.fail(`A ${name} cut of seed ${seed} removes a solution by ${worst}.`);
      }
    }
    expect([...counts.keys()].sort()).toEqual([
      "Gomory",
      "aggregation",
      "clique",
      "flow path",
      "implied bound",
      "mixing",
      "total capacity",
      "zero-half",
    ]);
  });

  it.each([
    ["zero-half", 5, -2],
    ["Gomory", 5, -2],
    ["clique", 3, -1],
  ])("of the %s family close the gap of a cycle of %d", (name, n, optimum) => {
    const integer = [...Array(n).keys()];
    const A = integer.map((i) => integer.map((j) => +(j === i || j === (i + 1) % n)));
    const [zeros, ones] = [Array(n).fill(0), Array(n).fill(1)];
    const problem = { c: Array(n).fill(-1), A, rowUpper: ones, lower: zeros, upper: ones, integer };
    expect(cutRoot(problem, name).bound).toBeCloseTo(optimum, 6);
  });

  it("that mix variable bounds close the gap of a level that scenarios may waive at a price", () => {
    const [demand, price] = [
      [10, 9, 7, 4],
      [0.5, 1, 4, 4],
    ];
    const problem = {
      c: [...price, 1],
      A: demand.map((d, k) => [...demand.map((_, j) => (j === k ? d : 0)), 1]),
      rowLower: demand,
      lower: [0, 0, 0, 0, 0],
      upper: [1, 1, 1, 1, Infinity],
      integer: [0, 1, 2, 3],
    };
    expect(cutRoot(problem, "implied bound").bound).toBeLessThan(8.4);
    expect(cutRoot(problem, "mixing").bound).toBeCloseTo(8.5, 6);
  });

  it("on the total capacity count the bins that the items need", () => {
    const [sizes, bins] = [[6, 5, 4, 4, 3], 4];
    const n = (sizes.length + 1) * bins;
    const row = (entry) =>
      Array.from({ length: n }, (_, j) => entry(Math.floor(j / bins), j % bins));
    const placed = sizes.map((_, item) => row((k) => +(k === item)));
    const loads = [0, 1, 2, 3].map((bin) => row((k, own) => (own === bin ? (sizes[k] ?? -10) : 0)));
    const problem = {
      c: row((k) => +(k === sizes.length)),
      A: [...placed, ...loads],
      rowLower: [...placed.map(() => 1), ...loads.map(() => -Infinity)],
      rowUpper: [...placed.map(() => 1), ...loads.map(() => 0)],
      lower: row(() => 0),
      upper: row(() => 1),
      integer: [...Array(n).keys()],
    };
    expect(cutRoot(problem, "total capacity").bound).toBeCloseTo(3, 6);
  });

  it("on subtours remove no set of routes, and close most of the gap", () => {
    let [closed, gap] = [0, 0];
    for (let seed = 0; seed < 20; seed++) {
      const problem = structuredTrial(new Dice(seed), "routes");
      const { bound, cuts } = cutRoot(problem, "subtour");
      const uncut = cutRoot(problem, "none").bound;
      const objectives = routePlans(problem).map((x) => {
        for (const { cut } of cuts) if (activityOf(cut, x) > cut.upper) expect.fail(`Seed ${seed}`);
        return dot(problem.c, x);
      });
      closed += bound - uncut;
      gap += Math.min(...objectives) - uncut;
    }
    expect(closed / gap).toBeGreaterThan(0.5);
  });

  it.each([
    ["every customer", false],
    ["optional visits", true],
  ])("on subtours remove no tree with %s, and close most of the gap", (_, isOptional) => {
    let [closed, gap] = [0, 0];
    for (let seed = 0; seed < 8; seed++) {
      const { problem, trees } = prizeTree(new Dice(seed), isOptional);
      const { bound, cuts } = cutRoot(problem, "subtour");
      const uncut = cutRoot(problem, "none").bound;
      for (const x of trees.map((tree) => Float64Array.from(tree)))
        for (const { cut } of cuts) if (activityOf(cut, x) > cut.upper) expect.fail(`Seed ${seed}`);
      closed += bound - uncut;
      gap += Math.min(...trees.map((x) => dot(problem.c, x))) - uncut;
    }
    expect(closed / gap).toBeGreaterThan(0.9);
  });

  it("along flow paths close the gap of lot sizing", () => {
    const problem = lotSizing(new Dice(1), 7);
    expect(cutRoot(problem, "flow path").bound).toBeCloseTo(enumerate(problem)[0].objective, 5);
  });
});

it("the pool gives the deeper of two parallel cuts, keeps the other a while, and then forgets it", () => {
  const row = (values: number[], upper: number): Row => ({
    index: Int32Array.from(values.keys()),
    values: Float64Array.from(values),
    lower: -Infinity,
    upper,
  });
  const at = (value) => ({
    x: Float64Array.of(value, value),
    lower: Float64Array.of(0, 0),
    upper: Float64Array.of(1, 1),
  });
  const pool = new CutPool();
  const [shallow, deep, across] = [row([1, 0], 0.8), row([2, 0], 1), row([0, 1], 0.9)];
  for (const cut of [shallow, deep, across]) pool.add(cut);
  expect(pool.take(at(1), 9, 99)).toEqual([deep, across]);
  expect(pool.take(at(1), 9, 99)).toEqual([shallow]);
  pool.add(shallow);
  for (let round = 0; round < 999; round++) expect(pool.take(at(0), 9, 99)).toEqual([]);
  expect(pool.take(at(1), 9, 99)).toEqual([]);
});
