// Problems and callbacks at the edge of what makes sense, through every method.
import { expectClose, expectVerified, plantedProblem } from "@qp/testing";
import { describe, expect, test } from "vitest";
import { explainInfeasibility, QpError, solve } from "./index.js";

const EDGES = {
  "no variables": [{ offset: 2 }, 2],
  "no variables, but rows": [{ A: [[], []], rowLower: [-1, 0], rowUpper: [1, 0] }, 0],
  "huge numbers": [{ c: [1e15, 2e15], A: [[1e12, 1e12]], rowLower: [1e19], lower: [0, 0] }, 1e22],
  "no rows": [
    {
      c: [1, -2],
      H: [
        [1, 0],
        [0, 1],
      ],
      lower: [0, 0],
    },
    -2,
  ],
  "no objective": [{ A: [[1, 1]], rowLower: [3] }, 0],
  "all fixed": [
    {
      c: [1, 2],
      H: [
        [2, 0],
        [0, 0],
      ],
      A: [[1, 1]],
      rowUpper: [5],
      lower: [1, 2],
      upper: [1, 2],
    },
    6,
  ],
  "all free": [
    {
      c: [1, 1],
      A: [
        [1, 1],
        [1, -1],
      ],
      rowLower: [2, -Infinity],
    },
    2,
  ],
  "empty rows and columns": [
    {
      c: [1, 0],
      A: [
        [0, 0],
        [1, 0],
      ],
      rowLower: [0, 3],
    },
    3,
  ],
  "a zero H": [{ c: [1], H: [[0]], lower: [4] }, 4],
  "negative zeros": [
    {
      c: [-0, 1],
      H: [
        [-0, -0],
        [-0, 1],
      ],
      A: [[-0, 1]],
      rowLower: [-0],
      lower: [-0, -0],
    },
    0,
  ],
  "tiny numbers": [
    { c: [1e-15, 2e-15], A: [[1e-12, 1e-12]], rowLower: [1e-12], lower: [0, 0] },
    1e-15,
  ],
  "a tiny H": [{ c: [-1e-20], H: [[1e-20]] }, -5e-21],
};

const deepFreeze = (value) => {
  if (typeof value === "object") Object.values(Object.freeze(value)).forEach(deepFreeze);
  return value;
};

describe.each([
  { method: "auto" },
  { method: "dense" },
  { method: "sparse" },
  { method: "sparse", presolve: true },
  { method: "interior" },
  { method: "dense", whole: true },
  { method: "sparse", whole: true },
])("%j", ({ whole, ...settings }) => {
  const adapt = (problem) => (whole && problem.c ? { ...problem, integer: [0] } : problem);
  const planted = plantedProblem(5, { n: 12, m: 7 });
  const problem = adapt(planted.problem);
  const expected = solve(problem, settings);

  test.each(Object.entries(EDGES))("%s", (_, [edge, objective]) => {
    const result = solve(deepFreeze(adapt(edge)), Object.freeze(settings));
    expectVerified(adapt(edge), result);
    expect(Math.abs(result.objective - objective)).toBeLessThanOrEqual(
      1e-6 * Math.abs(objective) || 1e-9,
    );
  });

  test("aliased inputs are left alone", () => {
    const same = Float64Array.of(1, 2);
    const aliased = {
      c: same,
      lower: same,
      rowLower: same,
      A: [same, same],
      H: { factor: [same] },
    };
    expect(solve(adapt(aliased), { ...settings, start: { x: same } }).objective).toBeCloseTo(
      17.5,
      6,
    );
    expect([...same]).toEqual([1, 2]);
  });

  test("a stale warm start does no harm", () => {
    const start = solve(plantedProblem(6, { n: 12, m: 7 }).problem);
    expectClose([solve(problem, { ...settings, start }).objective], [expected.objective], 1e-6);
  });

  test("a callback may throw, return NaN, or start another solve", () => {
    const withOperator = (after) => ({
      ...problem,
      H: {
        size: 12,
        multiply(x, out, call) {
          problem.H.forEach((row, i) => (out[i] = row.reduce((sum, h, j) => sum + h * x[j], 0)));
          if (call.count === 3) after(out);
        },
      },
    });
    const fail = () => {
      throw new RangeError("mine");
    };
    expect(() => solve(withOperator(fail), settings)).toThrow(RangeError);
    expect(() => solve(problem, { ...settings, onEvent: fail })).toThrow(RangeError);
    expect(() =>
      solve(
        withOperator((out) => (out[0] = NaN)),
        settings,
      ),
    ).toThrow(QpError);
    const nest = () => void solve(adapt(plantedProblem(8, { n: 12, m: 7 }).problem), settings);
    expectClose([solve(withOperator(nest), settings).objective], [expected.objective], 1e-6);
    expect(solve(problem, { ...settings, onEvent: nest }).x).toEqual(expected.x);
  });
});

test.each([
  null,
  3,
  [],
  { c: [NaN] },
  {
    H: [
      [1, 2],
      [3, 4],
    ],
  },
  { c: [1], integer: 0 },
  { H: [null] },
  { H: [[1]], A: [null] },
])("malformed input %j throws QpError", (problem) => expect(() => solve(problem)).toThrow(QpError));

test("names such as __proto__ are just names", () => {
  const names = { columns: ["__proto__", "constructor"], rows: ["toString"] };
  const problem = { A: [[1, 1]], rowLower: [3], upper: [1, 1], names };
  const named = explainInfeasibility(problem).conflict.map(({ name }) => name);
  expect(named).toEqual([...names.columns, ...names.rows]);
  const settings = JSON.parse('{ "__proto__": { "iterationLimit": 0 } }');
  expect(solve(problem, settings).status).toBe("infeasible");
});

test.each([
  [{ direction: "maximize", objective: "profit", variables: { a: { profit: 1 } } }, /"direction"/],
  [{ sense: "maximize", variables: {} }, /no variables, and its fields "variables" are unknown/],
  [Promise.resolve({ c: [1] }), /of type Promise/],
  [new Map([["c", [1]]]), /of type Map/],
])("an object of another kind does not pass for the empty problem: %#", (foreign, message) => {
  for (const method of ["auto", "dense", "sparse", "interior"] as const)
    expect(() => solve(foreign, { method })).toThrow(message);
});
