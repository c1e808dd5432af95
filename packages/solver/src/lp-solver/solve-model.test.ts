import { readProblem } from "@qp/formats";
import { expect, it } from "vitest";
import solver, { Solve } from "../lp-solver.js";
import { solve } from "../solve.js";

const shop = {
  optimize: "profit",
  opType: "max",
  constraints: { wood: { max: 24 }, paint: { max: 6 } },
  variables: { table: { wood: 6, paint: 1, profit: 5 }, chair: { wood: 4, paint: 2, profit: 4 } },
};
const plain = { feasible: true, bounded: true };

it("answers in the shape of javascript-lp-solver", () => {
  expect(solver.Solve(shop)).toEqual({ ...plain, result: 21, table: 3, chair: 1.5 });
  const whole = { ...shop, ints: { table: 1, chair: true }, options: { tolerance: 0.5 } };
  expect(Solve(whole)).toEqual({ ...plain, isIntegral: true, result: 20, table: 4 });
  expect(Solve({ ...shop, binaries: { table: 1 } })).toMatchObject({ table: 1, chair: 2.5 });
  expect(Solve({ ...shop, optimize: "chair", unrestricted: { table: 1 } }).result).toBe(Infinity);
  expect(Solve({ ...shop, constraints: { wood: { max: -1 } } })).toEqual({
    feasible: false,
    bounded: true,
    result: 0,
  });
  expect(Solve(shop, 1, true).solutionSet).toEqual({ table: 3, chair: 2 });
});

it("holds a constraint on the objective's own attribute", () => {
  expect(Solve({ ...shop, constraints: { profit: { max: 7 } } }).result).toBe(7);
});

it("breaks soft constraints in order of priority", () => {
  const constraints = { a: { min: 5, priority: "weak", weight: 9 }, b: { equal: 2, priority: 1 } };
  const model = { constraints, variables: { x: { a: 1, b: 1 } } };
  expect(Solve(model)).toEqual({ ...plain, result: 0, x: 2, r1: 3 });
  expect(() => readProblem(JSON.stringify(model))).toThrow(/multiple objectives/);
});

it("finds the midpoint of several objectives", () => {
  const model = {
    ...shop,
    optimize: { t: "max", c: "max" },
    variables: { table: { wood: 6, t: 1 }, chair: { wood: 4, c: 1 } },
  };
  expect(Solve(model)).toMatchObject({
    midpoint: { table: 2, chair: 3 },
    vertices: [
      { table: 4, chair: 0, t: 4 },
      { table: 0, chair: 6, c: 6 },
    ],
    ranges: { t: { min: 0, max: 4 } },
  });
});

it("reads such a model from a file", () => {
  const { problem, warnings } = readProblem(JSON.stringify({ ...shop, integers: { table: 1 } }));
  expect(solve(problem).objective).toBeCloseTo(21, 9);
  expect(warnings).toEqual([expect.stringContaining('"integers"')]);
  const repeated = readProblem('{"optimize": "a", "variables": {"x": {"a": 1, "a": 2}}}');
  expect([repeated.problem.c?.[0], repeated.warnings.length]).toEqual([2, 1]);
});

it.each([
  [{ opType: "maximise" }, /opType must be "min" or "max"/],
  [{ constraints: { wood: { maximum: 3 } } }, /constraints.wood.* none of/],
  [{ variables: { table: { wood: "six" } } }, /variables.table.wood.* must be a number/],
  [{ variables: undefined }, /variables must be an object/],
  [{ timeout: -1 }, /timeout/],
])("refuses %j", (change, message) => {
  expect(() => Solve({ ...shop, ...(change as object) })).toThrow(message);
});
