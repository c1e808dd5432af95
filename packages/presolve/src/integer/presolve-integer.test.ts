import { Budget, validate } from "@qp/core/internal";
import { expectClose } from "@qp/testing";
import { describe, expect, it } from "vitest";
import { independentComponents, presolveInteger, roundSides } from "../internal.js";

const presolved = (problem, options = {}) =>
  presolveInteger(validate(problem), { feasibilityTolerance: 1e-6, ...options });
const size = ({ problem }) => [problem.m, problem.n];
const binaries = (n) => ({
  lower: Array(n).fill(0),
  upper: Array(n).fill(1),
  integer: [...Array(n).keys()],
});
/** Keeps every column, so that a test sees what becomes of the rows. */
const keeping = (n) => ({ protect: new Uint8Array(n).fill(1) });
const POWERS = [1e4, 1e8, 1e13, 1e14, 1e15];

describe("big Ms and large sides", () => {
  it.each(POWERS)("brings a disjunction's M = %d down exactly", (M) => {
    const problem = {
      c: [1, 2, 0],
      A: [
        [1, -1, M],
        [-1, 1, -M],
      ],
      rowUpper: [M - 4, -3],
      lower: [2, 5, 0],
      upper: [100, 100, 1],
      integer: [2],
    };
    const { A, rowUpper } = presolved(problem, keeping(3)).problem;
    expect([...A.values, ...rowUpper]).toEqual([1, -1, -1, 1, 99, -101, 95, -3]);
  });

  it.each(POWERS)("accepts no row that is broken by 1 in %d", (M) => {
    const row = (lower, upper) => ({
      ...binaries(1),
      A: [[M]],
      rowLower: [lower],
      rowUpper: [upper],
    });
    expect(presolved({ ...row(0, M - 1), c: [-1] }).problem.offset).toBe(0);
    expect(presolved({ ...row(1, M), c: [1] }).problem.offset).toBe(1);
    expect(presolved(row(M + 1, Infinity))).toBeUndefined();
    expect(presolved(row(1, M - 1))).toBeUndefined();
  });

  it.each([
    [95, 81, 97, 69, 1e13 + 12070, 1e13 + 7350],
    [91, 35, 40, 45, 1e13 + 9236, 1e13 + 9500],
    [1000, 999, 1001, 1002, 1e15, 1e15 + 1e12 + 1],
  ])("finds no point of two equations with large sides: %d", (a, b, c, d, ...sides) => {
    const A = [
      [a, b],
      [c, d],
    ];
    const problem = { A, rowLower: sides, rowUpper: sides, lower: [0, 0], integer: [0, 1] };
    expect(presolved(problem)).toBeUndefined();
  });

  it("finds the one point of two such equations", () => {
    const [x, y] = [4_000_000_000_123, 5_000_000_000_457];
    const A = [
      [95, 81],
      [97, 69],
    ];
    const sides = A.map(([a, b]) => a * x + b * y);
    const result = presolved({ A, rowLower: sides, rowUpper: sides, integer: [0, 1] });
    expect(size(result)).toEqual([0, 0]);
    expect([...result.postsolve(new Float64Array(0))]).toEqual([x, y]);
  });

  it("keeps a fixed variable whose term would round a side", () => {
    const problem = {
      A: [[1, -1e15, 1e15]],
      rowLower: [-0.3],
      rowUpper: [0.3],
      lower: [-1, 1, 1],
      upper: [1, 1, 1],
      integer: [1, 2],
    };
    const { problem: smaller } = presolved(problem, { protect: Uint8Array.of(1, 0, 0) });
    expectClose([smaller.lower[0], smaller.upper[0]], [-0.3, 0.3], 1e-15);
  });
});

describe("presolveInteger", () => {
  it("merges the edges of a complete graph into one row", () => {
    const edges = [0, 1, 2, 3, 4].flatMap((j) => [0, 1, 2, 3, 4].slice(j + 1).map((k) => [j, k]));
    const A = edges.map((edge) => [0, 1, 2, 3, 4].map((j) => +edge.includes(j)));
    const { problem } = presolved({ ...binaries(5), A, rowUpper: A.map(() => 1) }, keeping(5));
    expect([...problem.A.values, ...problem.rowUpper]).toEqual([1, 1, 1, 1, 1, 1]);
  });

  it("fixes by probing a variable that no single row fixes", () => {
    const A = [
      [1, -1, 0],
      [1, 0, -1],
      [0, 1, 1],
    ];
    const problem = { ...binaries(3), A, rowUpper: [0, 0, 1] };
    expect(presolved(problem, keeping(3)).problem.upper[0]).toBe(0);
    expect(presolved(problem, { ...keeping(3), effort: "quick" }).problem.upper[0]).toBe(1);
  });

  it("takes the largest of some whole sums for an integer", () => {
    const problem = (a) => ({
      c: [0, 0, 0, 1],
      A: [
        [3, 5, a, -1],
        [-3, -5, -7, -1],
      ],
      rowUpper: [0, -15],
      lower: [0, 0, 0, 0],
      upper: [1, 1, 1, Infinity],
      integer: [0, 1, 2],
    });
    const implied = (a) => {
      const { impliedInteger, columns } = presolved(problem(a), {
        protect: Uint8Array.of(1, 1, 1, 0),
      });
      return impliedInteger.map((k) => columns[k]);
    };
    expect([implied(7), implied(7.5)]).toEqual([[3], []]);
  });

  it("makes no coefficient out of a rounding error", () => {
    const problem = {
      A: [[-1, -3]],
      rowUpper: [0],
      lower: [-3e-13, 0],
      upper: [3, 1],
      integer: [1],
    };
    expect(presolved(problem, keeping(2)).problem.m).toBe(0);
  });

  it("stops bounds that creep for ever", () => {
    const A = [
      [1, -1, 0],
      [0, 1, -1],
      [-1, 0, 1],
    ];
    const { work } = presolved({ A, rowLower: [1, 1, 1], lower: [0, 0, 0], integer: [0, 1, 2] });
    expect(work).toBeLessThan(50_000);
  });

  it("makes a few passes over a sub-problem whose variables are mostly fixed", () => {
    const n = 400;
    const A = Array.from({ length: 50 }, (_, i) =>
      Array.from({ length: n }, (_, j) => 1 + ((i * j) % 7)),
    );
    const upper = A[0].map((_, j) => +(j < 10));
    const problem = { ...binaries(n), c: Array(n).fill(-1), A, rowUpper: A.map(() => 12), upper };
    expect(presolved(problem, { effort: "quick" }).work).toBeLessThan(2 * 50 * n);
  });

  it("only rounds the bounds once the budget is spent, and never changes its argument", () => {
    const valid = validate({ A: [[2, 2]], rowUpper: [3], lower: [0.5, 0], integer: [0, 1] });
    const before = structuredClone(valid);
    const late = presolved(valid, { budget: new Budget({ timeLimit: 0 }) });
    expect([size(late), [...late.problem.lower]]).toEqual([
      [1, 2],
      [1, 0],
    ]);
    expect(size(presolved(valid))).toEqual([0, 0]);
    expect({ ...valid }).toEqual(before);
  });
});

it("rounds sides to multiples of a row's divisor, and removes nothing", () => {
  const rounded = (rowLower) =>
    roundSides(validate({ A: [[0.5, 1.5]], rowLower, rowUpper: [1.4], integer: [0, 1] }), 1e-6);
  expect([...rounded([0.1]).rowLower, ...rounded([0.1]).rowUpper]).toEqual([0.5, 1]);
  expect(rounded([1.1])).toBeUndefined();
});

describe("a row whose large terms have gone", () => {
  it("keeps the integer point that rounding errors in its side would exclude", () => {
    // x is fixed, which leaves 1e-9·y ≥ 1e-9 but for the last digit of the side.
    for (const x of [0.3, 7.7, 1000.3, 4321.1]) {
      const { problem, postsolve } = presolved({
        c: [0, 1],
        A: [[1, 1e-9]],
        rowLower: [x + 1e-9],
        lower: [x, 0],
        upper: [x, 1],
        integer: [1],
      });
      expect([...postsolve(new Float64Array(problem.n))]).toEqual([x, 1]);
    }
  });

  it("keeps the optimum when a nearly parallel row cancels them", () => {
    const { problem, postsolve } = presolved({
      c: [-1, 4, 9, -1],
      A: [
        [-4, -2, -8, 4],
        [-5, 4, 0, 5],
        [-6.9600000077256, -3.4799999942058, -13.9200000077256, 6.9600000077256],
      ],
      rowLower: [-14, -19, -24.360000040004405],
      rowUpper: [-10, -14, Infinity],
      lower: [-1, -4, 2, -5],
      upper: [-1, -3, 5, 1],
      integer: [3, 1],
    });
    expect(problem.n).toBe(0);
    expectClose(postsolve(new Float64Array(0)), [-1, -4, 2.25, -1], 1e-9);
  });
});

it("splits a problem where neither a row nor H joins it", () => {
  const H = [0, 1, 2, 3].map((j) => [0, 1, 2, 3].map((k) => (j % 2 && k % 2 ? j + k : 0)));
  const A = [
    [0, 5, 0, 0, 0],
    [6, 0, 0, 0, 7],
  ];
  const whole = validate({ c: [1, 2, 3, 4, 5], H, A, rowUpper: [8, 9], integer: [4, 3] });
  const parts = independentComponents(whole).map(({ problem, columns, rows }) =>
    [
      columns,
      rows,
      problem.c,
      problem.A.values,
      problem.rowUpper,
      problem.integer,
      problem.H?.values ?? [],
    ].map((list) => [...list]),
  );
  expect(parts).toEqual([
    [[0, 4], [1], [1, 5], [6, 7], [9], [1], []],
    [[1, 3], [0], [2, 4], [5], [8], [1], [2, 4, 4, 6]],
    [[2], [], [3], [], [], [], []],
  ]);
});
