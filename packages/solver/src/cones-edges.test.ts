// Quadratic rows and cones at their edges: heads at 0, bounds that always hold, and integer terms.
import { verify, type Problem, type QuadraticRow } from "@qp/core";
import { seededRandom } from "@qp/core/internal";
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

/** (x − k)² + (y − k)² ≤ r, multiplied out. The objective is x − k. */
function farDisc(k: number, r: number, Q: QuadraticRow["Q"]): Problem {
  const rest = { c: [1, 0, 0], offset: -k, A: [[-2 * k, -2 * k, 0]], rowUpper: [r - 2 * k * k] };
  return { ...rest, quadraticRows: [{ row: 0, columns: [0, 1], Q }] };
}

const FORMS_OF_2I: QuadraticRow["Q"][] = [
  [
    [2, 0],
    [0, 2],
  ],
  {
    factor: [
      [1, 1],
      [1, -1],
    ],
  },
];

test.each([[[]], [[2]]])(
  "a disc far from the origin keeps its size, with integers %j",
  (integer) => {
    for (const Q of FORMS_OF_2I) {
      expectOptimum({ ...farDisc(1000, 1, Q), integer }, -1);
      expectOptimum({ ...farDisc(1000, 1e-4, Q), integer }, -0.01);
      expect(solve({ ...farDisc(1000, -1e-4, Q), integer }).status).toBe("infeasible");
      expect(solve({ ...farDisc(1e7, 1, Q), integer }).status).toBe("optimal");
    }
  },
);

test("verify gives a far disc the tolerance of a near one", () => {
  for (const Q of FORMS_OF_2I) {
    const claim = { status: "stopped" as const, columnDual: [0, 0, 0], rowDual: [0] };
    const { feasibility } = verify(farDisc(1000, 1, Q), { ...claim, x: [1001.0004, 1000, 0] });
    expect(feasibility).toBeCloseTo(8e-4, 5);
  }
});

test("a tangent near the centre of a far disc does not prove it empty", () => {
  const k = 1e6;
  const near = k * (1 - 1e-12);
  const certificate = {
    type: "farkas" as const,
    rowMultiplier: [-1],
    quadraticMultiplier: [[-near, -near]],
  };
  const claim = { x: [0, 0, 0], columnDual: [0, 0, 0], rowDual: [0], certificate };
  const problem = farDisc(k, 1, FORMS_OF_2I[0]);
  expect(verify(problem, { status: "infeasible", ...claim }).ok).toBe(false);
});

test.each([[[]], [[0]]])(
  "a Q that is only just indefinite is refused, with integers %j",
  (integer) => {
    const quadraticRows = curved([1, 1 + 1e-6], [1 + 1e-6, 1]);
    const rest = {
      c: [-1, -1],
      A: [[0, 0]],
      rowUpper: [1],
      lower: [-1e4, -1e4],
      upper: [1e4, 1e4],
    };
    expect(() => solve({ ...rest, quadraticRows, integer })).toThrow(/not convex.*rounded data/);
  },
);

test.each([[[]], [[2]]])(
  "constraints that only touch are named as the cause, with integers %j",
  (integer) => {
    const rest = {
      c: [0, 1, 0],
      A: [[0, 0, 0]],
      rowUpper: [1],
      lower: [1, -9, 0],
      upper: [9, 9, 1],
    };
    const result = solve({ ...rest, quadraticRows: curved([2, 0], [0, 2]), integer });
    expect([result.status, result.feasible]).toEqual(["numerical-error", true]);
    expect(result.message).toMatch(/no room strictly inside/);
    expect(result.warnings.join()).not.toMatch(/Stationarity/);
  },
);

test("a tiny linear term does not spoil the units in which tangents are held", () => {
  const random = seededRandom(1);
  const six = <T>(item: () => T): T[] => Array.from({ length: 6 }, item);
  const [c, factor] = [six(() => random() - 0.5), six(() => six(() => random() - 0.5))];
  const problem: Problem = {
    c,
    A: [[0, 0, 1e-12, 0, 0, 0]],
    rowUpper: [1],
    lower: six(() => -5),
    upper: six(() => 5),
    integer: [0, 1],
    quadraticRows: [{ row: 0, columns: [...c.keys()], Q: { factor } }],
  };
  const { status, iterations } = solve(problem, { timeLimit: 30 });
  expect(status).toBe("optimal");
  expect(iterations).toBeLessThan(2000);
});
