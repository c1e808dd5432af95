import { Budget, evaluateObjective, Hessian, validate, type ValidProblem } from "@qp/core/internal";
import { testConvexity } from "@qp/sparse-ldl/internal";
import {
  Dice,
  dot,
  enumerate,
  expectClose,
  expectVerified,
  portfolio,
  randomTrial,
} from "@qp/testing";
import { describe, expect, it } from "vitest";
import { solveInteger } from "../index.js";
import { SearchModel } from "../search-model.js";
import { Job } from "../job.js";
import type { Run } from "../run.js";
import { convexify } from "./convexify.js";
import { Perspective } from "./perspective.js";
import { separablePart } from "./separable-part.js";

const valueAt = (problem: ValidProblem, x: number[]): number =>
  evaluateObjective(problem, new Hessian(problem.H), x).value;
const runOf = ({ problem }: SearchModel) => new Job(problem, { method: "sparse" }).begin() as Run;
const rootBound = (model: SearchModel): number =>
  runOf(model).subsolver.relaxation(model.problem, false).solve({ cutoff: Infinity }).objective;

describe("perspective strengthening", () => {
  it.each(["switches", "binaryQuadratic"] as const)(
    "raises the bound of %s problems, stays convex, and moves no solution's objective",
    (family) => {
      let strengthened = 0;
      for (let seed = 0; seed < 80; seed++) {
        const trial = randomTrial(family, new Dice(seed));
        if (trial.sense === "maximize") continue;
        const model = new SearchModel(
          convexify(validate(trial), new Budget({})) ?? validate(trial),
        );
        const stronger = Perspective.of(model, 1e-6)?.strengthen(runOf(model), undefined);
        if (stronger === undefined) continue;
        strengthened++;
        expect(testConvexity(stronger.problem)).toMatchObject({ convex: true });
        expect(rootBound(stronger)).toBeGreaterThan(rootBound(model) - 1e-6);
        const solutions = enumerate(trial);
        const values = solutions.map(({ x }) => valueAt(stronger.problem, x));
        expectClose(
          values,
          solutions.map(({ objective }) => objective),
          1e-9,
        );
      }
      expect(strengthened).toBeGreaterThan(10);
    },
    60_000,
  );

  it("shrinks the tree of a portfolio with few holdings", () => {
    const problem = portfolio(new Dice(3), 26, 6);
    const [plain, strong] = [
      solveInteger(problem, { method: "sparse", presolve: false }),
      solveInteger(problem, { method: "sparse", presolve: true }),
    ];
    expectVerified(problem, strong);
    expectClose([strong.objective / plain.objective], [1], 1e-6);
    expect(strong.nodes).toBeLessThan((plain.nodes ?? 0) / 2);
  }, 60_000);

  it("splits off nearly the heaviest diagonal", () => {
    // (2 − d₀)(2 − d₁) ≥ 1, so d₀ + d₁ is at most 2.
    const d = separablePart(Float64Array.of(2, 1, 1, 2), () => 1, new Float64Array(2));
    const [first, second] = d ?? [];
    expect(first + second).toBeGreaterThan(1.9);
    expect((2 - first) * (2 - second)).toBeGreaterThan(1);
  });
});

describe("the ellipsoid search", () => {
  const leastSquares = (seed: number, bound: number): Parameters<typeof solveInteger>[0] => {
    const dice = new Dice(seed);
    const numbers = (): number[] => Array.from({ length: 12 }, () => 2 * dice.real() - 1);
    const [columns, target] = [Array.from({ length: 12 }, numbers), numbers()];
    return {
      H: columns.map((u) => columns.map((v) => dot(u, v))),
      c: columns.map((u) => -6 * dot(u, target)),
      lower: Array(12).fill(-bound),
      upper: Array(12).fill(bound),
      integer: [...columns.keys()],
    };
  };

  it.each([1, 4, Infinity])("agrees with the tree within bounds of ±%d", (bound) => {
    for (let seed = 0; seed < 10; seed++) {
      const problem = leastSquares(seed, bound);
      const result = solveInteger(problem);
      expectVerified(problem, result);
      expect(result.iterations).toBeLessThan(60);
      expectClose([result.objective], [solveInteger(problem, { presolve: false }).objective], 2e-6);
    }
  });

  it("keeps to the node limit and the cutoff", () => {
    const problem = leastSquares(1, 4);
    const { objective } = solveInteger(problem);
    const limited = solveInteger(problem, { nodeLimit: 15 });
    expect(limited).toMatchObject({ status: "node-limit", nodes: 15, feasible: true });
    expect(limited.bound).toBeLessThanOrEqual(objective);
    expect(solveInteger(problem, { cutoff: objective - 1e-3 }).status).toBe("cutoff");
    expect(solveInteger(problem, { cutoff: objective + 1e-3 }).objective).toBe(objective);
  });
});
