// Logical constraints and lazy rows, against the enumeration of every polyhedron that they allow.
import { QpError, verify, type IntegerSettings, type Problem } from "@qp/core";
import { seededRandom } from "@qp/core/internal";
import { solveDense } from "@qp/active-set-dense";
import { solveSparse } from "@qp/reduced-gradient";
import { describe, expect, it } from "vitest";
import { solveInteger } from "../solve-integer.js";

type Small = Problem &
  Record<"c" | "lower" | "upper" | "rowLower" | "rowUpper", number[]> & { A: number[][] };
type Choice = (problem: Small) => void;

/** Variables 0 and 1 are binary, and 2 may be an integer. */
function randomProblem(seed: number, hasLogic = true): Small {
  const random = seededRandom(seed);
  const int = (low: number, high: number): number => low + Math.floor(random() * (high - low + 1));
  const [n, m, open] = [7, 4, hasLogic ? [0, 0.3, 0.7][seed % 3] : 0];
  const vector = (size: number, entry: (k: number) => number): number[] =>
    Array.from({ length: size }, (_, k) => entry(k));
  const bound = (j: number, sign: number, value: number): number =>
    j > 2 && random() < open ? sign * Infinity : value;
  const problem: Small = {
    c: vector(n, () => int(-5, 5)),
    A: Array.from({ length: m }, () => vector(n, () => (random() < 0.6 ? int(-4, 4) : 0))),
    lower: vector(n, (j) => (j < 2 ? 0 : bound(j, -1, int(-2, 0)))),
    upper: vector(n, (j) => (j < 2 ? 1 : bound(j, 1, int(2, 4)))),
    rowLower: vector(m, () => (random() < 0.6 ? int(-6, 1) : -Infinity)),
    rowUpper: vector(m, () => int(1, 7)),
    integer: random() < 0.5 ? [0, 1] : [0, 1, 2],
  };
  if (seed % 4 === 0)
    problem.H = vector(n, (i) => i).map((i) => vector(n, (j) => (i === j ? int(0, 2) : 0)));
  else if (seed % 4 === 1) problem.sense = "maximize";
  if (!hasLogic) return problem;
  const j = int(2, 6);
  if (random() < 0.7) problem.lower[j] = 1.5;
  else [problem.lower[j], problem.upper[j]] = [bound(j, -1, -4), -1];
  const columns = [2, 3, 4, 5, 6].filter(() => random() < 0.75);
  return {
    ...problem,
    semicontinuous: [j],
    sos: [
      { type: random() < 0.5 ? 1 : 2, columns, weights: columns.map(() => random()) },
      ...(seed % 7 < 3
        ? [{ type: 1 as const, columns: [int(2, 4), int(5, 6)], weights: [1, 2] }]
        : []),
    ],
    indicators: [0, 1].map((row) => ({ row, column: int(0, 1), value: random() < 0.5 ? 0 : 1 })),
  };
}

function choicesOf({
  integer = [],
  semicontinuous = [],
  sos = [],
  lower,
  upper,
}: Small): Choice[][] {
  const confine =
    (j: number, value: number): Choice =>
    (p) => {
      [p.lower[j], p.upper[j]] = [Math.max(p.lower[j], value), Math.min(p.upper[j], value)];
    };
  const values = (j: number): number[] => (j < 2 ? [0, 1] : [-4, -3, -2, -1, 0, 1, 2, 3, 4]);
  return [
    ...semicontinuous.map((j): Choice[] => [() => {}, (p) => void (p.lower[j] = p.upper[j] = 0)]),
    ...integer.map((j) =>
      values(j)
        .filter((v) => v === 0 || (v >= lower[j] && v <= upper[j]))
        .map((v) => confine(j, v)),
    ),
    ...sos.map(({ type, columns, weights = [] }) => {
      const order = columns.map((_, k) => k).sort((a, b) => weights[a] - weights[b]);
      return [...order, 0].map((_, first): Choice => (p) => {
        order.forEach((k, at) => (at < first || at >= first + type) && confine(columns[k], 0)(p));
      });
    }),
  ];
}

/** The least of sign · objective: ∞ if there is no point, and −∞ if it is unbounded. */
function enumerate(problem: Small, choices = choicesOf(problem)): number {
  if (problem.lower.some((low, j) => low > problem.upper[j])) return Infinity;
  if (choices.length > 0) {
    return Math.min(
      ...choices[0].map((choose) => {
        const part = { ...problem, lower: [...problem.lower], upper: [...problem.upper] };
        choose(part);
        return enumerate(part, choices.slice(1));
      }),
    );
  }
  const { sense, c, H, A, lower, upper, indicators = [] } = problem;
  const isOff = (i: number): boolean =>
    indicators.some(({ row, column, value }) => row === i && lower[column] !== value);
  const rowLower = problem.rowLower.map((side, i) => (isOff(i) ? -Infinity : side));
  const rowUpper = problem.rowUpper.map((side, i) => (isOff(i) ? Infinity : side));
  const { status, objective } = solveDense({ sense, c, H, A, lower, upper, rowLower, rowUpper });
  if (status === "optimal") return sense === "maximize" ? -objective : objective;
  expect(["infeasible", "unbounded"]).toContain(status);
  return status === "infeasible" ? Infinity : -Infinity;
}

const SETTINGS: IntegerSettings[] = [
  {},
  { presolve: false },
  { search: "classic" },
  { heuristics: false },
  { method: "dense" },
];

function expectOptimum(
  whole: Small,
  problem: Small,
  settings: IntegerSettings,
  seed: number,
): void {
  const best = enumerate(whole);
  const result = solveInteger(problem, settings);
  const status = Number.isFinite(best) ? "optimal" : best > 0 ? "infeasible" : "unbounded";
  expect(result.status, `seed ${seed}`).toBe(status);
  expect(result.feasible, `seed ${seed}`).toBe(best < Infinity);
  expect([result.x.length, result.rowDual.length]).toEqual([problem.c.length, problem.A.length]);
  if (whole === problem) expect(verify(problem, result).faults, `seed ${seed}`).toEqual([]);
  const sign = whole.sense === "maximize" ? -1 : 1;
  if (status === "optimal") expect(sign * result.objective, `seed ${seed}`).toBeCloseTo(best, 4);
}

const SEEDS = 60;

describe("logical constraints", () => {
  it("agree with enumeration, with and without bounds", () => {
    for (let seed = 1; seed <= SEEDS; seed++) {
      const problem = randomProblem(seed);
      expectOptimum(problem, problem, SETTINGS[seed % 5], seed);
    }
  });

  const pair: Problem = {
    c: [-1, -2],
    lower: [0, 0],
    upper: [3, 3],
    sos: [{ type: 1, columns: [0, 1] }],
  };

  it("show the caller only its own variables, and take its incumbent", () => {
    const seen: number[][] = [];
    solveInteger(pair, {
      incumbent: [3, 0],
      priorities: [0, 0],
      onEvent: (event) => void (event.type === "search-solution" && seen.push([...event.x])),
      monitor: ({ x, lower }) => expect([x.length, lower.length]).toEqual([2, 2]),
    });
    expect([seen[0], seen.at(-1)]).toEqual([
      [3, 0],
      [0, 3],
    ]);
  });

  it("are checked by verify", () => {
    const holds = (problem: Problem, x: number[], rowDual: number[] = []): boolean =>
      verify(problem, { status: "stopped", feasible: true, x, columnDual: [0, 0], rowDual }).ok;
    expect(
      [
        [0, 3],
        [1, 3],
      ].map((x) => holds(pair, x)),
    ).toEqual([true, false]);
    const semi = { lower: [2, 0], upper: [3, 1], semicontinuous: [0] };
    expect([0, 1, 2].map((x) => holds(semi, [x, 0]))).toEqual([true, false, true]);
    const row: Problem = {
      ...semi,
      A: [[1, 0]],
      rowUpper: [2],
      integer: [1],
      indicators: [{ row: 0, column: 1, value: 1 }],
    };
    expect([0, 1].map((z) => holds(row, [3, z], [0]))).toEqual([true, false]);
  });

  it("are refused by name where they are malformed or cannot be solved", () => {
    expect(() =>
      solveInteger({ ...pair, sos: [{ type: 2, columns: [0, 1], weights: [1, 1] }] }),
    ).toThrow(/sos\[0\] has the weight 1 twice/);
    expect(() =>
      solveInteger({ ...pair, A: [[1, 1]], indicators: [{ row: 0, column: 1, value: 1 }] }),
    ).toThrow(/variable 1, which is not binary/);
    for (const solve of [solveDense, solveSparse]) {
      expect(() => solve(pair)).toThrow(/cannot take `sos`/);
      expect(() => solve({ c: [1] }, { lazy: () => undefined } as object)).toThrow(
        /cannot take `lazy`/,
      );
    }
  });
});

describe("lazy rows", () => {
  /** Gives the first row of the problem that x breaks. */
  const oneOf =
    ({ A, rowLower, rowUpper }: Small, from: number): IntegerSettings["lazy"] =>
    (x) => {
      const i = A.findIndex((row, i) => {
        const activity = row.reduce((sum, a, j) => sum + a * x[j], 0);
        return i >= from && (activity < rowLower[i] - 1e-7 || activity > rowUpper[i] + 1e-7);
      });
      return i < 0 ? undefined : { A: [A[i]], rowLower: [rowLower[i]], rowUpper: [rowUpper[i]] };
    };

  it("agree with the same rows given at once", () => {
    for (let seed = 1; seed <= SEEDS; seed++) {
      const whole = randomProblem(3 * seed, seed % 3 === 0);
      const kept = whole.indicators ? 2 : seed % 2;
      const [A, rowLower, rowUpper] = [
        whole.A.slice(0, kept),
        whole.rowLower.slice(0, kept),
        whole.rowUpper.slice(0, kept),
      ];
      const problem = { ...whole, A, rowLower, rowUpper };
      if (whole.lower.includes(-Infinity)) continue;
      expectOptimum(whole, problem, { ...SETTINGS[seed % 5], lazy: oneOf(whole, kept) }, seed);
    }
  });

  const open: Small = {
    c: [-1],
    A: [[1]],
    rowLower: [-Infinity],
    rowUpper: [4.5],
    lower: [0],
    upper: [Infinity],
  };
  const bounded = { c: [-1], lower: [0], upper: [9], integer: [0] };

  it("may be all that bounds the problem", () => {
    const problem = { c: [-1], lower: [0] };
    expect(solveInteger(problem, { lazy: oneOf(open, 0) }).objective).toBe(-4.5);
    expect(() => solveInteger(problem, { lazy: () => undefined })).toThrow(/bound the variables/);
  });

  it("accept a point that satisfies the rows returned", () => {
    expect(solveInteger(bounded, { lazy: () => ({ A: [[1]], rowUpper: [20] }) }).objective).toBe(
      -9,
    );
  });

  it("name a callback that throws or returns something else", () => {
    const faulty = [
      () => JSON.parse("{") as undefined,
      () => ({ A: [[1, 2]] }),
      () => Promise.resolve() as object,
    ];
    for (const lazy of faulty) {
      expect(() => solveInteger(bounded, { lazy })).toThrow(QpError);
      expect(() => solveInteger(bounded, { lazy })).toThrow(/The callback lazy/);
    }
  });
});

it("a crowd of pairs that exclude each other agrees with the enumeration of supports", () => {
  const n = 12;
  const columns = [...Array(n).keys()];
  for (let seed = 1; seed <= 12; seed++) {
    const random = seededRandom(seed);
    const pairs = columns.flatMap((j) =>
      columns.filter((k) => k < j && random() < 0.85).map((k) => [k, j]),
    );
    const plain = {
      c: columns.map(() => 4 * random() - 3),
      H: seed % 3 === 0 ? columns.map((j) => columns.map((k) => +(j === k))) : undefined,
      A: [columns.map(() => 1 + random()), columns.map(() => random() - 0.3)],
      rowLower: [1, -2],
      rowUpper: [9, 2],
      lower: columns.map(() => (random() < 0.3 ? -2 : 0)),
      upper: columns.map(() => (seed % 2 === 0 && random() < 0.3 ? Infinity : 3)),
    };
    let least = Infinity;
    for (let support = 0; support < 2 ** n; support++) {
      const has = (j: number): boolean => ((support >> j) & 1) === 1;
      if (pairs.some((pair) => pair.every(has))) continue;
      const within = (bounds: number[]): number[] => bounds.map((v, j) => (has(j) ? v : 0));
      const part = solveDense({ ...plain, lower: within(plain.lower), upper: within(plain.upper) });
      if (part.status === "optimal") least = Math.min(least, part.objective);
    }
    const problem = { ...plain, sos: pairs.map((pair) => ({ type: 1 as const, columns: pair })) };
    const settings = [{}, { cuts: false }, { presolve: false }, { method: "dense" as const }];
    const result = solveInteger(problem, settings[seed % 4]);
    expect(result.objective, `seed ${seed}`).toBeCloseTo(least, 5);
    expect([result.status, verify(problem, result).faults]).toEqual(["optimal", []]);
  }
});

it("solves a node again if tightening it fixes the controls of its broken conditions", () => {
  // prettier-ignore
  const pairs = [[0, 4], [1, 4], [2, 4], [3, 4], [2, 5], [3, 6], [0, 7], [3, 7], [5, 7]];
  const { status } = solveInteger({
    c: [-4, -9, -3, -9, -3, -1, -8, 1],
    A: [
      [0, -1, 3, 1, 3, 0, 1, 3],
      [1, -1, 2, 0, 2, -1, 1, -1],
    ],
    rowUpper: [3, 6],
    lower: [-2, 0, 0, -2, 0, 0, 0, 0],
    upper: [1, Infinity, 1, Infinity, Infinity, 1, 1, 1],
    sos: pairs.map((columns) => ({ type: 1, columns })),
  });
  // x₁ can rise for ever by itself.
  expect(status).toBe("unbounded");
});
