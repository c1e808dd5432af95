// Bad scaling, extreme numbers, and solves that are interrupted.
import type { Problem, Result } from "@qp/core";
import { seededRandom, validate } from "@qp/core/internal";
import { expectClose, expectVerified, plantedProblem } from "@qp/testing";
import { describe, expect, it } from "vitest";
import { DenseSolver, solveDense } from "./index.js";
import { denseRelaxation } from "./internal.js";

const seeds = (count: number) => Array.from({ length: count }, (_, k) => k + 1);

/** A planted problem in the variables x / scale, with scales from 1e-5 to 1e5. */
function badlyScaled(seed: number) {
  const n = 2 + (seed % 11);
  const planted = plantedProblem(seed, { n, m: seed % 13, rank: seed % (n + 1), degenerate: 0.3 });
  const random = seededRandom(-seed);
  const scale = planted.x.map(() => 10 ** (10 * random() - 5));
  const times = (v: number[]) => v.map((value, j) => value * scale[j]);
  const over = (v: number[]) => v.map((value, j) => value / scale[j]);
  const { c, H, A, lower, upper } = planted.problem;
  const problem = {
    ...planted.problem,
    c: times(c),
    H: H?.map((row, i) => row.map((h, j) => h * (scale[i] * scale[j]))),
    A: A.map(times),
    lower: over(lower),
    upper: over(upper),
  };
  return { problem, x: over(planted.x), objective: planted.objective };
}

describe("with variables of very different sizes", () => {
  it("the planted optimum is found, and is a start that needs little work", () => {
    for (const seed of seeds(300)) {
      const { problem, objective } = badlyScaled(seed);
      const result = solveDense(problem);
      expect(result.status, `seed ${seed}`).toBe("optimal");
      expectVerified(problem, result);
      expectClose([result.objective], [objective], 1e-7);
      expect(solveDense(problem, { start: result }).iterations).toBeLessThanOrEqual(2);
    }
  });

  it("updates, changed bounds and events are in the caller's units", () => {
    for (const seed of seeds(40)) {
      const { problem, x, objective } = badlyScaled(seed);
      const solver = new DenseSolver({ ...problem, c: undefined, lower: x, upper: x });
      expectClose(solver.solve().x, x, 1e-12);
      solver.update({ c: problem.c, lower: problem.lower, upper: problem.upper });
      expectClose([solver.solve().objective], [objective], 1e-7);

      const relaxation = denseRelaxation(validate(problem));
      relaxation.setBounds(0, x[0], x[0]);
      expectClose([relaxation.solve({ cutoff: Infinity }).bound], [objective], 1e-7);

      let first: Float64Array | undefined;
      solveDense(
        { ...problem, lower: x, upper: x },
        {
          onEvent: (event) =>
            void (first ??= event.type === "dense-iteration" ? event.iterate().x : undefined),
        },
      );
      expectClose(first ?? [], x, 1e-12);
    }
  });
});

it.each<[string, Problem]>([
  ["a row with a tiny entry", { c: [0, -1], A: [[1e8, 1e-8]], rowUpper: [1], lower: [0, 0] }],
  ["a distant row", { c: [-1], A: [[1e-10]], rowUpper: [1e11] }],
])("%s is not overlooked on the way to unbounded", (_, problem) => {
  expect(solveDense(problem).status).not.toBe("unbounded");
  expect(denseRelaxation(validate(problem)).solve({ cutoff: Infinity }).status).not.toBe(
    "unbounded",
  );
});

it("entries whose squares underflow are not taken for zeros", () => {
  const row = { c: [1, 1], A: [[1e-200, 1e-200]], rowLower: [1e-200], lower: [0, 0] };
  expect(solveDense(row).objective).not.toBe(0);
  expect(solveDense({ H: [[-1e-200]], lower: [-1], upper: [1] }).status).toBe("local-optimum");
});

it("an LP's first vertex holds no variable outside its bounds", () => {
  // The row moves x from the origin to (5, 5), and no objective gives a reason to move again.
  for (const upper of [
    [1, 20],
    [20, 1],
  ]) {
    const problem = validate({ A: [[1, 1]], rowLower: [10], rowUpper: [10], upper });
    const { status, x } = denseRelaxation(problem).solve({ cutoff: Infinity });
    expect(status).toBe("optimal");
    expect(x[upper.indexOf(1)]).toBeLessThanOrEqual(1);
  }
});

describe("an interrupted solve", () => {
  it.each(["auto", "primal", "dual"] as const)(
    "by %s ends, one iteration at a time",
    (algorithm) => {
      for (const seed of seeds(60)) {
        const shape = { n: 8, m: 10, rank: seed % 9, active: 0.7, degenerate: 0.4 };
        const { problem, objective } = plantedProblem(seed, shape);
        const solver = new DenseSolver(problem, { algorithm, iterationLimit: 1 });
        const resumes = [
          (start?: Result) => solveDense(problem, { algorithm, iterationLimit: 1, start }),
          () => solver.solve(),
        ];
        for (const resume of resumes) {
          let result = resume();
          for (let k = 0; k < 200 && result.status === "iteration-limit"; k++)
            result = resume(result);
          expect(result.status, `seed ${seed}`).toBe("optimal");
          expectClose([result.objective], [objective], 1e-7);
        }
      }
    },
  );

  const large = plantedProblem(1, { n: 400, m: 100, rank: 40, density: 0.05, active: 0.2 });

  it("stops within the factorizations that come before any iteration, and can go on", () => {
    let stop = true;
    const solver = new DenseSolver(large.problem, { shouldStop: () => stop });
    const events: string[] = [];
    const early = solveDense(large.problem, {
      shouldStop: () => stop,
      onEvent: ({ type }) => events.push(type),
    });
    expect([early.status, ...events]).toEqual(["stopped", "begin", "end"]);
    expect(solver.solve()).toMatchObject({ status: "stopped", iterations: 0 });
    stop = false;
    expectClose([solver.solve().objective], [large.objective], 1e-7);
  });

  it("stops while an operator is multiplied out", () => {
    const H = { size: 400, multiply: (x: Float64Array, out: Float64Array) => out.set(x) };
    const result = solveDense({ H }, { shouldStop: () => true });
    expect(result.status).toBe("stopped");
    expect(result.hessianProducts).toBeLessThan(100);
  });
});

it("a relaxation with big-M rows prunes nothing that a fresh solve finds", () => {
  const [n, M] = [8, 1e7];
  const list = <T>(length: number, entry: (k: number) => T) =>
    Array.from({ length }, (_, k) => entry(k));
  for (const seed of seeds(20)) {
    const random = seededRandom(seed);
    // Amounts x with switches z, x ≤ Mz, and rows on both that hold where all of them are 1.
    const switches = list(n, (i) => list(2 * n, (j) => (j === i ? 1 : j === n + i ? -M : 0)));
    const rows = list(4, () => list(2 * n, () => (random() < 0.5 ? 30 * random() - 10 : 0)));
    const sums = rows.map((row) => row.reduce((sum, entry) => sum + entry));
    const problem = {
      H: plantedProblem(seed, { n, m: 0 }).problem.H,
      c: list(2 * n, (j) => (j < n ? 8 : 70) * random()),
      A: [...switches, ...rows],
      rowLower: [...list(n, () => -Infinity), ...sums],
      rowUpper: [...list(n, () => 0), ...sums.map((sum, i) => (i < 2 ? sum : Infinity))],
      lower: list(2 * n, () => 0),
      upper: list(2 * n, (j) => (j < n ? 20 : 1)),
    };
    const relaxation = denseRelaxation(validate(problem));
    for (let node = 0; node < 20; node++) {
      for (let j = n + 1; j < 2 * n; j++) {
        const draw = random();
        [problem.lower[j], problem.upper[j]] = [+(draw < 0.2), +(draw < 0.6)];
        relaxation.setBounds(j, problem.lower[j], problem.upper[j]);
      }
      const { feasible, objective } = solveDense(problem);
      const cutoff = feasible ? objective * (1 + 1e-6) : Infinity;
      expect(relaxation.solve({ cutoff }).bound, `seed ${seed}`).toBeLessThanOrEqual(cutoff);
    }
  }
});
