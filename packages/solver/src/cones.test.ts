import { solveDense } from "@qp/active-set-dense";
import { verify, type Problem } from "@qp/core";
import { seededRandom } from "@qp/core/internal";
import { presolve } from "@qp/presolve";
import { solveSparse } from "@qp/reduced-gradient";
import { expect, test } from "vitest";
import { solve } from "./index.js";

const disc: Problem = {
  c: [-3, -4],
  H: [
    [1e-3, 0],
    [0, 1e-3],
  ],
  A: [[0, 0]],
  rowUpper: [25],
  quadraticRows: [
    {
      row: 0,
      columns: [0, 1],
      Q: [
        [2, 0],
        [0, 2],
      ],
    },
  ],
};
const cone: Problem = { c: [0, 1], upper: [2, 9], cones: [{ type: "quadratic", columns: [0, 1] }] };

test("solve gives cones to the interior method, and the others refuse them", () => {
  for (const [problem, field] of [
    [disc, "quadraticRows"],
    [cone, "cones"],
  ] as const) {
    expect(solve(problem)).toMatchObject({ status: "optimal", method: "interior", warnings: [] });
    const refusal = expect.objectContaining({
      code: "unsupported",
      field,
      message: expect.stringMatching(/solveInterior/),
    });
    expect(() => solveDense(problem)).toThrow(refusal);
    expect(() => solveSparse(problem)).toThrow(refusal);
    expect(() => solve(problem, { method: "sparse" })).toThrow(refusal);
  }
  expect(solve({ ...disc, H: [[-1]] }).status).toBe("indefinite");
  const H = { size: 2, multiply: (x: Float64Array, out: Float64Array) => out.set(x) };
  expect(solve({ ...disc, H }).objective).toBeCloseTo(-12.5, 7);
});

test.each<[object, string, RegExp]>([
  [{ cones: [{ type: "power", columns: [0] }] }, "out-of-range", /cones\[0\].type/],
  [{ cones: [{ type: "rotated", columns: [0] }] }, "wrong-length", /at least 2/],
  [{ cones: [{ type: "quadratic", columns: [0, 0] }] }, "repeated-entry", /twice/],
  [{ cones: [{ type: "quadratic", columns: [0, 2] }] }, "out-of-range", /columns/],
  [{ quadraticRows: [{ row: 1, columns: [0], Q: [[1]] }] }, "out-of-range", /row is 1/],
  [{ quadraticRows: [{ row: 0, columns: [0, 1], Q: [[1]] }] }, "wrong-length", /1 × 1/],
  [
    { quadraticRows: [{ row: 0, columns: [0], Q: { factor: [[1, 1]] } }] },
    "wrong-length",
    /factor/,
  ],
  [{ quadraticRows: [{ row: 0, columns: [0], Q: [[NaN]] }] }, "not-finite", /Q\[0\]\[0\]/],
  [
    {
      quadraticRows: [
        {
          row: 0,
          columns: [0, 1],
          Q: [
            [1, 2],
            [3, 1],
          ],
        },
      ],
    },
    "not-symmetric",
    /Q is not/,
  ],
  [{ quadraticRows: [...disc.quadraticRows, ...disc.quadraticRows] }, "repeated-entry", /second/],
])("a malformed item is named (%#)", (fields, code, message) => {
  const fault = { code, field: Object.keys(fields)[0], message: expect.stringMatching(message) };
  expect(() => solve({ ...disc, ...fields })).toThrow(expect.objectContaining(fault));
});

test("the best return at a limit on risk lies on the frontier of least risk", () => {
  const [random, n] = [seededRandom(1), 30];
  const F = Array.from({ length: 12 }, () => Array.from({ length: n }, () => 0.05 * random()));
  const Q = F[0].map((_, i) =>
    F[0].map((_, j) => F.reduce((sum, row) => sum + row[i] * row[j], 0)),
  );
  const [mean, ones, lower] = [F[0].map(() => random() / 100), Array(n).fill(1), Array(n).fill(0)];
  for (const target of [0.008, 0.0085, 0.009]) {
    const least = solve({
      H: Q,
      A: [ones, mean],
      rowLower: [1, target],
      rowUpper: [1, target],
      lower,
    });
    for (const form of [Q, { factor: F }]) {
      const best = solve({
        sense: "maximize",
        c: mean,
        A: [ones, lower],
        rowLower: [1, -Infinity],
        rowUpper: [1, least.objective],
        lower,
        quadraticRows: [{ row: 1, columns: [...mean.keys()], Q: form }],
      });
      expect(best.objective).toBeCloseTo(target, 9);
      expect(best.rowDual[1] * least.rowDual[1]).toBeCloseTo(1, 4);
    }
  }
});

test("presolve works around cones and quadratic rows", () => {
  for (let seed = 1; seed <= 25; seed++) {
    const [random, n, m] = [seededRandom(seed), 14, 9];
    const A = Array.from({ length: m }, () =>
      Array.from({ length: n }, () => (random() < 0.15 ? random() - 0.5 : 0)),
    );
    const problem: Problem = {
      sense: seed % 2 ? "minimize" : "maximize",
      c: A[0].map(() => random() - 0.5),
      A,
      rowLower: A.map((_, i) => (i === 3 ? -Infinity : i % 2 ? 0 : -random())),
      rowUpper: A.map((_, i) => (i % 4 === 1 ? 0 : 0.5)),
      lower: Array(n).fill(-2),
      upper: Array(n).fill(2),
      quadraticRows: [
        {
          row: 3,
          columns: [9, 4],
          Q: [
            [2, 1],
            [1, 2],
          ],
        },
      ],
      cones: [{ type: "rotated", columns: [12, 2, 7, 4] }],
    };
    const { problem: smaller, postsolve, columns } = presolve(problem);
    expect(columns.length).toBeLessThan(n);
    const { status, objective, ...point } = solve(smaller);
    expect(
      verify(problem, { status, objective, ...postsolve(point) }).faults,
      `seed ${seed}`,
    ).toEqual([]);
    expect(solve(problem, { presolve: true }).objective).toBeCloseTo(objective, 7);
  }
});
