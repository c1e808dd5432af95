// Seeded random problems, judged by what was planted in them or by the definition of the outcome.
import { State, verify, type Problem, type Result } from "@qp/core";
import { seededRandom, validate } from "@qp/core/internal";
import { expectClose, expectVerified, plantedProblem, type Planted } from "@qp/testing";
import { describe, expect, it } from "vitest";
import { DenseSolver, solveDense } from "./index.js";
import { denseRelaxation } from "./internal.js";

const ALGORITHMS = ["auto", "primal", "dual"] as const;
const dot = (a: ArrayLike<number>, b: ArrayLike<number>) =>
  Array.from(a).reduce((sum, v, k) => sum + v * b[k], 0);
const list = <T>(length: number, entry: (k: number) => T) =>
  Array.from({ length }, (_, k) => entry(k));
const seeds = (count: number) => list(count, (k) => k + 1);

function plant(seed: number): Planted {
  const random = seededRandom(-seed);
  const n = 1 + Math.floor(16 * random());
  const rank = seed % 3 === 0 ? n : Math.floor(n * random());
  return plantedProblem(seed, {
    n,
    m: Math.floor(20 * random()),
    rank,
    active: random(),
    degenerate: (seed % 2) / 2,
  });
}

function expectFound({ problem, objective }: Planted): void {
  for (const algorithm of ALGORITHMS) {
    const result = solveDense(problem, { algorithm });
    expectVerified(problem, result);
    expectClose([result.objective], [objective], 1e-7);
  }
}

/** Small whole numbers, which make ties, zero multipliers, empty feasible sets and rays common. */
function wholeNumbers(seed: number, convex: boolean) {
  const random = seededRandom(seed);
  const below = (limit: number) => Math.floor(limit * random());
  const entry = () => (random() < 0.5 ? below(7) - 3 : 0);
  const [n, m] = [1 + below(9), below(8)];
  const F = list(n, () => list(n, entry));
  const rank = below(n + 1);
  const H = F.map((a, i) => F.map((b, j) => (convex ? dot(a.slice(0, rank), b) : a[j] + b[i])));
  const starts = list(n + m, () => 1 - below(4));
  const lower = starts.map((start) => (random() < 0.25 ? -Infinity : start));
  const upper = starts.map((start) => (random() < 0.25 ? Infinity : start + below(6)));
  const [c, A] = [list(n, entry), list(m, () => list(n, entry))];
  return {
    H,
    c,
    A,
    lower: lower.slice(0, n),
    upper: upper.slice(0, n),
    rowLower: lower.slice(n),
    rowUpper: upper.slice(n),
  };
}

describe("a planted optimum is found by every method", () => {
  it("for H of any rank, at degenerate vertices too", () => {
    for (const seed of seeds(300)) expectFound(plant(seed));
  });

  it("for condition numbers up to 1e10", () => {
    for (const seed of seeds(110)) {
      const { problem, x } = plantedProblem(seed, { n: 12, m: 8, rank: 0 });
      const v = list(12, seededRandom(seed));
      const Q = v.map((a, i) => v.map((b, j) => Number(i === j) - (2 * a * b) / dot(v, v)));
      const roots = Q.map((row) => row.map((q, k) => q * 10 ** ((-(seed % 11) * k) / 22)));
      const H = roots.map((a) => roots.map((b) => dot(a, b)));
      const Hx = H.map((row) => dot(row, x));
      const c = problem.c.map((cj, j) => cj - Hx[j]);
      expectFound({ problem: { ...problem, H, c }, x, objective: dot(c, x) + dot(Hx, x) / 2 });
    }
  });

  it("with duplicate, dependent and zero rows", () => {
    for (const planted of seeds(200).map(plant)) {
      const { A, rowLower, rowUpper } = planted.problem;
      for (const [a, b] of A.length > 1
        ? [
            [1, 0],
            [1, 0],
            [0.3, -1.7],
            [0, 0],
          ]
        : []) {
        const row = A[0].map((entry, j) => a * entry + b * A[1][j]);
        A.push(row);
        rowLower.push(dot(row, planted.x));
        rowUpper.push(dot(row, planted.x));
      }
      expectFound(planted);
    }
  });

  it("with rows and columns scaled over six orders of magnitude", () => {
    for (const seed of seeds(200)) {
      const { problem, x, objective } = plant(seed);
      const random = seededRandom(seed);
      const [s, t] = [x, problem.A].map((each) => each.map(() => 10 ** (6 * random() - 3)));
      const scaled = {
        H: problem.H?.map((row, i) => row.map((h, j) => h * (s[i] * s[j]))),
        c: problem.c.map((c, j) => c * s[j]),
        A: problem.A.map((row, i) => row.map((a, j) => a * t[i] * s[j])),
        lower: problem.lower.map((bound, j) => bound / s[j]),
        upper: problem.upper.map((bound, j) => bound / s[j]),
        rowLower: problem.rowLower.map((bound, i) => bound * t[i]),
        rowUpper: problem.rowUpper.map((bound, i) => bound * t[i]),
      };
      expectFound({ problem: scaled, x, objective });
    }
  });
});

it("the primal and dual methods return the same states and duals where those are unique", () => {
  for (const seed of seeds(60)) {
    const { problem } = plantedProblem(seed, { n: 25, m: 12, active: 0.3 });
    const [primal, dual] = (["primal", "dual"] as const).map((algorithm) =>
      solveDense(problem, { algorithm }),
    );
    expect([dual.columnState, dual.rowState]).toEqual([primal.columnState, primal.rowState]);
    expectClose(
      [...dual.columnDual, ...dual.rowDual],
      [...primal.columnDual, ...primal.rowDual],
      1e-8,
    );
  }
});

it("every problem without an optimum gets a certificate, and all methods agree on which they are", () => {
  const seen = new Set<string>();
  for (const problem of seeds(600).map((seed) => wholeNumbers(seed, true))) {
    const results = ALGORITHMS.map((algorithm) => solveDense(problem, { algorithm }));
    seen.add(results[0].status);
    for (const result of results) {
      expectVerified(problem, result, results[0].status);
      expect(result.certificate === undefined).toBe(result.status === "optimal");
    }
  }
  expect(seen).toEqual(new Set(["optimal", "infeasible", "unbounded"]));
});

it("the least sum of infeasibilities is that of the elastic LP", () => {
  for (const problem of seeds(300).map((seed) => wholeNumbers(seed, true))) {
    const result = solveDense(problem, { minimizeInfeasibility: true });
    if (result.status !== "infeasible") continue;
    const normals = [
      ...problem.c.map((_, i) => problem.c.map((_, j) => Number(i === j))),
      ...problem.A,
    ];
    const slacks = (value: (k: number) => number) => list(2 * normals.length, value);
    const elastic = solveDense({
      c: [...problem.c.map(() => 0), ...slacks(() => 1)],
      lower: [...problem.c.map(() => -Infinity), ...slacks(() => 0)],
      A: normals.map((row, i) => [...row, ...slacks((k) => (k >> 1 === i ? (-1) ** k : 0))]),
      rowLower: [...problem.lower, ...problem.rowLower],
      rowUpper: [...problem.upper, ...problem.rowUpper],
    });
    expect(result.infeasibility).toBeCloseTo(elastic.objective, 8);
  }
});

/** Gram–Schmidt in the given inner product. Returns the squared lengths met, and the vectors kept. */
function orthogonalize(vectors: number[][], product: (u: number[], v: number[]) => number) {
  const kept: number[][] = [];
  const squares = vectors.map((v) => {
    for (const u of kept)
      v = v.map((entry, j, all) => entry - (product(u, all) / product(u, u)) * u[j]);
    if (product(v, v) > 1e-9) kept.push(v);
    return product(v, v);
  });
  return { kept, squares };
}

it("at every local optimum H is definite on the working set's null space", () => {
  let checked = 0;
  for (const problem of seeds(1500).map((seed) => wholeNumbers(seed, false))) {
    const result = solveDense(problem);
    expect(verify(problem, result).faults).toEqual([]);
    expect(result.status).toMatch(/optim|dead-point|infeasible|unbounded/);
    if (result.status !== "local-optimum") continue;
    const units = problem.c.map((_, i) => problem.c.map((_, j) => Number(i === j)));
    const states = [...result.columnState, ...result.rowState];
    const working = [...units, ...problem.A].filter((_, k) => states[k] !== State.Inactive);
    const Z = orthogonalize([...working, ...units], dot).kept.slice(working.length);
    const { squares } = orthogonalize(Z, (u, v) =>
      dot(
        u,
        problem.H.map((row) => dot(row, v)),
      ),
    );
    expect(squares.every((pivot) => pivot > 1e-9)).toBe(true);
    checked++;
  }
  expect(checked).toBeGreaterThan(200);
});

/** Twelve problems, each with the bounds of two variables changed from the last. */
function* changingBounds(seed: number, problem: Problem & { lower: number[]; upper: number[] }) {
  const random = seededRandom(seed);
  const [lower, upper] = [problem.lower.slice(), problem.upper.slice()];
  for (let change = 0; change < 24; change++) {
    const [j, choice, value] = [
      Math.floor(lower.length * random()),
      random(),
      Math.round(4 * random() - 2),
    ];
    if (choice < 0.5) [lower[j], upper[j]] = [problem.lower[j], problem.upper[j]];
    else if (choice < 0.7) lower[j] = Math.min(value, upper[j]);
    else upper[j] = choice < 0.9 ? Math.max(value, lower[j]) : (lower[j] = value);
    if (change % 2 === 1)
      yield {
        lower,
        upper,
        fresh: solveDense({ ...problem, lower, upper }, { algorithm: "primal" }),
      };
  }
}

const eitherKind = (seed: number) => (seed % 2 ? wholeNumbers(seed, true) : plant(seed).problem);
const valueOf = ({ status, objective }: Result) =>
  status === "infeasible" ? Infinity : status === "unbounded" ? -Infinity : objective;

it.each(ALGORITHMS)(
  "a DenseSolver agrees with fresh solves as the bounds change, by %s",
  (algorithm) => {
    for (const seed of seeds(100)) {
      const problem = eitherKind(seed);
      const solver = new DenseSolver(problem, { algorithm });
      for (const { lower, upper, fresh } of changingBounds(seed, problem)) {
        solver.update({ lower, upper });
        const result = solver.solve();
        expectVerified({ ...problem, lower, upper }, result, fresh.status);
        if (fresh.status === "optimal") expectClose([result.objective], [fresh.objective], 1e-8);
      }
    }
  },
);

it("a relaxation's bound is always true, and passes the cutoff when it says so", () => {
  const seen = new Set<string>();
  for (const seed of seeds(200)) {
    const problem = eitherKind(seed);
    const random = seededRandom(seed + 1000);
    const relaxation = denseRelaxation(validate(problem));
    const saved = [];
    for (const { lower, upper, fresh } of changingBounds(seed, problem)) {
      lower.forEach((_, j) => relaxation.setBounds(j, lower[j], upper[j]));
      if (saved.length > 0 && random() < 0.4)
        relaxation.restore(saved[Math.floor(saved.length * random())]);
      const cutoff =
        fresh.status === "optimal" && random() < 0.5
          ? fresh.objective + 4 * random() - 3
          : Infinity;
      const { status, bound } = relaxation.solve({
        cutoff,
        iterations: random() < 0.2 ? 2 : undefined,
      });
      saved.push(relaxation.save());
      seen.add(status);
      expect(bound).toBeLessThanOrEqual(valueOf(fresh) + 1e-7);
      if (status === "cutoff") expect(bound).toBeGreaterThan(cutoff);
      else if (status !== "iteration-limit") {
        expect(status).toBe(fresh.status);
        expect(bound).toBeCloseTo(valueOf(fresh), 6);
      }
    }
  }
  expect(seen.size).toBe(5);
});
