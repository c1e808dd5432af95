import { validate } from "@qp/core/internal";
import { roundSides } from "@qp/presolve/internal";
import { Dice, enumerate, randomTrial } from "@qp/testing";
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
  for (let round = 0; round < 99; round++) expect(pool.take(at(0), 9, 99)).toEqual([]);
  expect(pool.take(at(1), 9, 99)).toEqual([]);
});
