// Quadratic rows and cones at their edges: heads at 0, bounds that always hold, and integer terms.
import { verify, type Problem, type QuadraticRow } from "@qp/core";
import { readProblem, writeProblem } from "@qp/formats";
import { expect, test } from "vitest";
import { explainInfeasibility, solve } from "./index.js";

/** Row 0 gains ½ x'Qx. */
function curved(...Q: number[][]): QuadraticRow[] {
  return [{ row: 0, columns: [...Q.keys()], Q }];
}

function expectOptimum(problem: Problem, objective: number): void {
  const result = solve(problem);
  expect(result.status).toBe("optimal");
  expect(result.objective).toBeCloseTo(objective, 6);
  expect(verify(problem, result).faults).toEqual([]);
}

test("a tail that misses 0 by rounding does not make a cone with a head of 0 infeasible", () => {
  const problem: Problem = {
    c: [1, 0, 0, 0],
    A: [[0, 1, 0.1, 0.2]],
    rowLower: [0.3],
    rowUpper: [0.3],
    lower: [0, -Infinity, 1, 1],
    upper: [0, Infinity, 1, 1],
    cones: [{ type: "quadratic", columns: [0, 1] }],
  };
  expectOptimum(problem, 0);
  expectOptimum({ ...problem, upper: [5, Infinity, 1, 1], integer: [0] }, 0);
  expect(solve({ ...problem, rowLower: [0.3001], rowUpper: [0.3001] }).status).toBe("infeasible");
});

test("a head that is bounded above by 0 may be fixed there", () => {
  const rest = { c: [-1, -3, -1], A: [[0, 0, 0]], rowUpper: [0], upper: [9, 0, 0] };
  const product = curved([2, 0, 0], [0, 0, -1], [0, -1, 0]);
  expectOptimum({ ...rest, quadraticRows: product, lower: [-9, 0, -3] }, 0);
  for (const quadraticRows of [product, curved([2, 0], [0, -2])])
    expectOptimum({ ...rest, quadraticRows, lower: [-9, -3, -3], integer: [1] }, 0);
});

test.each([1e4, 1e8])("x² ≤ 2tz switches x off, although t ≤ %d is free of cost", (most) => {
  const cones = [{ type: "rotated" as const, columns: [0, 1, 2] }];
  expectOptimum({ c: [0, 1e6, -1], upper: [most, 1, 10], integer: [1], cones }, 0);
});

test("x² ≤ 2tz switches x off, although t has a cost and a lower bound of 1", () => {
  const cones = [{ type: "rotated" as const, columns: [0, 1, 2] }];
  expectOptimum({ c: [4, 9, -1], lower: [1, 0, 0], upper: [9, 1, 9], integer: [1], cones }, 4);
});

test.each([1e-6, 1e-10])("%d · x² ≤ z switches x off", (q) => {
  const rest = { c: [-1, 20], A: [[0, -1]], rowUpper: [0], upper: [10, 1], integer: [1] };
  const problem = { ...rest, quadraticRows: curved([2 * q]) };
  expectOptimum(problem, 0);
  const claim = { x: [10, 0], columnDual: [-1, 20], rowDual: [0] };
  expect(verify(problem, { status: "optimal", ...claim }).ok).toBe(false);
});

test.each([1e2, 1e5])("products of integers are exact: (x − %d)² ≤ 3.999", (k) => {
  const rest = { c: [-1], A: [[-2 * k]], rowUpper: [3.999 - k * k], integer: [0] };
  for (const Q of [[[2]], { factor: [[Math.SQRT2]] }]) {
    const problem = { ...rest, quadraticRows: [{ row: 0, columns: [0], Q }] };
    expectOptimum(problem, -k - 1);
    const claim = { x: [k + 2], columnDual: [-1], rowDual: [0] };
    expect(verify(problem, { status: "optimal", ...claim }).ok).toBe(false);
  }
});

test.each([1, -1])("the 0 of 0 ≤ x'x ≤ 2, times %d, is never in the way", (sign) => {
  const problem: Problem = {
    c: [-1, -1, -5],
    A: [[0, 0, 0]],
    rowLower: [Math.min(0, 2 * sign)],
    rowUpper: [Math.max(0, 2 * sign)],
    lower: [-3, -3, 0],
    upper: [3, 3, 1],
    quadraticRows: curved([2 * sign, 0], [0, 2 * sign]),
  };
  expectOptimum({ ...problem, integer: [2], indicators: [{ row: 0, column: 2, value: 1 }] }, -7);
  for (const format of ["lp", "mps"] as const)
    expectOptimum(readProblem(writeProblem(problem, format), { format }).problem, -7);
  const { conflict, relaxation } = explainInfeasibility({ ...problem, lower: [2, -3, 0] });
  expect(conflict).toHaveLength(2);
  expect(relaxation?.total).toBeCloseTo(2 - Math.SQRT2, 6);
});

test("x'Qx ≥ 0 is refused unless Q is semidefinite", () => {
  const problem = { c: [1, -1], A: [[0, 0]], rowLower: [0], lower: [-1, -1], upper: [1, 1] };
  expectOptimum({ ...problem, quadraticRows: curved([2, 1], [1, 2]) }, -2);
  expect(() => solve({ ...problem, quadraticRows: curved([1, 2], [2, 1]) })).toThrow(/not convex/);
});
