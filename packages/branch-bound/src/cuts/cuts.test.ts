import { validate } from "@qp/core/internal";
import { describe, expect, it } from "vitest";
import { Domain, upperOf } from "../domain.js";
import { Model } from "../model.js";
import { roundSides } from "../presolve/round-sides.js";
import { Subproblem } from "../subproblem.js";
import { enumerate } from "../trials/enumerate.js";
import { Dice, randomTrial } from "../trials/random-problems.js";
import { runOf } from "../trials/run-of.js";
import { Aggregation } from "./aggregation.js";
import { activityOf, type Row } from "./cut.js";
import { CuttingPlanes } from "./cutting-planes.js";
import { Implications } from "./implications.js";
import { CutPool } from "./pool.js";
import { Vertex } from "./vertex.js";

/** Every cut that any separator offers over a few rounds, whether or not it would be chosen. */
function allCuts(model: Model): Row[] {
  const subproblem = new Subproblem(model, runOf(model));
  const { domain, relaxation } = subproblem;
  const support = relaxation.cuts;
  if (support === undefined || !domain.propagate()) return [];
  const planes = new CuttingPlanes(subproblem, support);
  const cuts: Row[] = [];
  const accept = (cut: Row): boolean => cuts.push(cut) < 0;
  for (let round = 0; round < 3 && planes.tighten(round); round++) {
    const { status, x } = subproblem.solve();
    if (status !== "optimal") break;
    const fractional = subproblem.fractional(x);
    const implications = new Implications(domain);
    if (implications.learn(fractional)) implications.separate(x, fractional, accept);
    const aggregation = new Aggregation(new Vertex(domain, planes.rows, x), accept);
    aggregation.fromChains(model.problem.A);
    aggregation.fromTableau(support, fractional);
  }
  return cuts;
}

const row = (values: number[], upper: number): Row => ({
  index: Int32Array.from(values.keys()),
  values: Float64Array.from(values),
  lower: -Infinity,
  upper,
});

describe("cuts", () => {
  it.each(["general", "knapsacks", "switches"] as const)(
    "remove no solution of %s problems",
    (family) => {
      let count = 0;
      for (let seed = 0; seed < 300; seed++) {
        const trial = { ...randomTrial(family, new Dice(seed)), H: undefined };
        const model = trial.sense === "minimize" && roundSides(new Model(validate(trial)), 1e-6);
        const cuts = model ? allCuts(model) : [];
        count += cuts.length;
        const points = cuts.length > 0 ? enumerate(trial).map(({ x }) => Float64Array.from(x)) : [];
        for (const cut of cuts) {
          const worst = Math.max(...points.map((x) => activityOf(cut, x) - cut.upper));
          if (worst > 1e-7) expect.fail(`A cut of seed ${seed} removes a solution by ${worst}.`);
        }
      }
      expect(count).toBeGreaterThan(100);
    },
    60_000,
  );

  it("take no exclusion from a bound that an integer had before it became binary", () => {
    // x₀ = 1 and x₁ = 1 exclude each other, and each gives x₂ ≤ 1, which excludes nothing later.
    const rows = {
      A: [
        [1, 1, 0],
        [4, 4, 1],
      ],
      rowUpper: [1, 5],
    };
    const problem = { ...rows, lower: [0, 0, 0], upper: [1, 1, 5], integer: [0, 1, 2] };
    const domain = new Domain(new Model(validate(problem)), 1e-6);
    const implications = new Implications(domain);
    implications.learn([0, 1]);
    domain.impose(upperOf(2), 1);
    implications.learn([2]);
    const cuts: Row[] = [];
    implications.separate(Float64Array.of(0.6, 0.6, 0.5), [0, 1, 2], (cut) => cuts.push(cut));
    expect(cuts.map(({ index }) => [...index])).toEqual([[0, 1]]);
  });

  it("close the gap of an odd cycle", () => {
    const A = [0, 1, 2, 3, 4].map((i) =>
      [0, 1, 2, 3, 4].map((j) => +(j === i || j === (i + 1) % 5)),
    );
    const [zeros, ones] = [Array(5).fill(0), Array(5).fill(1)];
    const problem = { c: Array(5).fill(-1), A, rowUpper: ones, lower: zeros, upper: ones };
    const model = new Model(validate({ ...problem, integer: [0, 1, 2, 3, 4] }));
    const subproblem = new Subproblem(model, runOf(model));
    expect(subproblem.solve().objective).toBeCloseTo(-2.5, 9);
    const support = subproblem.relaxation.cuts;
    if (support) new CuttingPlanes(subproblem, support).tighten(5);
    expect(subproblem.solve().objective).toBeCloseTo(-2, 9);
  });
});

describe("the pool", () => {
  it("gives the deeper of two parallel cuts, keeps the other a while, and then forgets it", () => {
    const pool = new CutPool();
    const [shallow, deep, across] = [row([1, 0], 0.8), row([2, 0], 1), row([0, 1], 0.9)];
    for (const cut of [shallow, deep, across]) pool.add(cut);
    const [outside, inside] = [Float64Array.of(1, 1), Float64Array.of(0, 0)];
    expect(pool.take(outside, 9, 99)).toEqual([deep, across]);
    expect(pool.take(outside, 9, 99)).toEqual([shallow]);
    pool.add(shallow);
    for (let round = 0; round < 9; round++) expect(pool.take(inside, 9, 99)).toEqual([]);
    expect(pool.take(outside, 9, 99)).toEqual([]);
  });
});
