import { QpError, State } from "@qp/core";
import { seededRandom } from "@qp/core/internal";
import { beale, expectClose, expectVerified, plantedProblem, sparseExample } from "@qp/testing";
import { describe, expect, test } from "vitest";
import { solveSparse, SparseSolver } from "./index.js";

const ALGORITHMS = ["auto", "primal", "dual"] as const;
const shapeOf = (seed, rank) => ({
  n: 5 + (seed % 37),
  m: seed % 29,
  rank,
  density: 0.3,
  active: 0.6,
  degenerate: 0.3,
});

describe.each(ALGORITHMS)("with the algorithm %s", (algorithm) => {
  test("the worked example has the published point, objective and duals", () => {
    const result = solveSparse(sparseExample.problem, { algorithm });
    expectVerified(sparseExample.problem, result);
    expectClose([result.objective], [sparseExample.objective], 1e-10);
    expectClose(result.x, sparseExample.x, 1e-8);
    expectClose(result.columnDual, sparseExample.columnDual, 1e-7);
    expectClose(result.rowDual, sparseExample.rowDual, 1e-7);
    expect(result).toMatchObject({ superbasics: 2, unique: true, method: "sparse" });
  });

  test.each([0, 3, 50])("planted optima are found, with H of rank %i", (rank) => {
    for (let seed = 0; seed < 100; seed++) {
      const { problem, objective } = plantedProblem(seed, shapeOf(seed, rank));
      const result = solveSparse(problem, { algorithm });
      expectVerified(problem, result);
      expectClose([result.objective], [objective], 1e-7);
    }
  });

  test("Beale's LP does not cycle", () => {
    const result = solveSparse(beale, { algorithm, scaleOption: 0, crashOption: 0 });
    expect(result.objective).toBeCloseTo(-0.05, 12);
    expect(result.iterations).toBeLessThan(10);
  });

  test.each([undefined, [[1]]])("no optimum comes with a certificate, for H = %j", (H) => {
    const rows = {
      c: [1, -1, -1],
      H,
      A: [
        [1, 1, -1],
        [2, 2, -2],
      ],
    };
    const infeasible = { ...rows, rowLower: [2, -Infinity], rowUpper: [Infinity, 3] };
    const unbounded = { ...rows, rowLower: [1, 0], rowUpper: [2, 3], lower: [0, 0, 0] };
    for (const [problem, status, type] of [
      [infeasible, "infeasible", "farkas"],
      [unbounded, "unbounded", "ray"],
    ]) {
      const result = solveSparse(problem, { algorithm });
      expectVerified(problem, result, status);
      expect(result.certificate.type).toBe(type);
    }
  });
});

describe("the forms of H", () => {
  const { problem, objective } = plantedProblem(4, { n: 12, m: 6, rank: 5 });
  const operator = (H, onCall = () => {}) => ({
    size: H.length,
    multiply(x, out, call) {
      onCall(call);
      H.forEach((row, i) => (out[i] = row.reduce((sum, h, j) => sum + h * x[j], 0)));
    },
  });

  test("an operator gives the same optimum, and its calls are counted from 1", () => {
    const counts = [];
    const result = solveSparse({ ...problem, H: operator(problem.H, (c) => counts.push(c.count)) });
    expectClose([result.objective], [objective], 1e-8);
    expect(counts).toEqual(Array.from({ length: result.hessianProducts }, (_, k) => k + 1));
  });

  test("an operator can stop the solve", () => {
    const H = operator(problem.H, (call) => call.count === 4 && call.stop());
    expect(solveSparse({ ...problem, H }).status).toBe("stopped");
  });

  test("a factor on the leading variables", () => {
    const fitted = {
      c: [-2, -2, 1],
      H: { factor: [[1, 1]] },
      lower: [0, 0, 1],
      upper: [1.5, 9, 2],
    };
    const result = solveSparse(fitted);
    expectVerified(fitted, result);
    expect(result).toMatchObject({ objective: -1, unique: false });
  });

  test("negative curvature is never called optimal", () => {
    const H = [
      [1, 0],
      [0, -1],
    ];
    const box = { c: [1, -1], lower: [-1, 0], upper: [1, 1] };
    expect(solveSparse({ ...box, H }).status).toBe("indefinite");
    expect(solveSparse({ ...box, H: operator(H) }).status).toBe("indefinite");
  });

  test("maximizing mirrors minimizing", () => {
    const negate = (v) => v.map((value) => -value);
    const mirrored = {
      ...problem,
      sense: "maximize",
      c: negate(problem.c),
      H: problem.H.map(negate),
    };
    const result = solveSparse(mirrored);
    expectVerified(mirrored, result);
    expectClose([result.objective], [-objective], 1e-8);
  });
});

describe.each([0, 40])("starts and sequences, with H of rank %i", (rank) => {
  const { problem, objective } = plantedProblem(7, { n: 40, m: 25, rank, density: 0.2 });

  test("a result restarts at once", () => {
    const first = solveSparse(problem);
    const again = solveSparse(problem, { start: structuredClone(first) });
    expectVerified(problem, again);
    expect(again.iterations).toBeLessThanOrEqual(1);
    expect(again.superbasics).toBe(first.superbasics);
  });

  test("any states are repaired", () => {
    const random = seededRandom(1);
    const draw = (length, states) => Array.from({ length }, () => Math.floor(random() * states));
    for (let trial = 0; trial < 60; trial++) {
      const states = 1 + (trial % 8);
      const start = { columnState: draw(40, states), rowState: draw(25, states), x: draw(40, 5) };
      const result = solveSparse(problem, { start, algorithm: ALGORITHMS[trial % 3] });
      expectVerified(problem, result);
      expectClose([result.objective], [objective], 1e-7);
    }
  });

  test("after a bound changes, a few iterations on the old factors do", () => {
    const reasons = [];
    const onEvent = (event) => event.type === "factorization" && reasons.push(event.reason);
    const solver = new SparseSolver(problem, { onEvent });
    const first = solver.solve();
    const j = first.columnState.findIndex(
      (s, k) => s === State.Inactive && first.x[k] > problem.lower[k] + 0.2,
    );
    const upper = problem.upper.with(j, first.x[j] - 0.01);
    reasons.length = 0;
    solver.update({ upper });
    const second = solver.solve();
    expectVerified({ ...problem, upper }, second);
    expect(second.iterations).toBeGreaterThan(0);
    expect(second.iterations).toBeLessThan(10);
    expect(reasons).not.toContain("first");
  });

  test("any sequence of updates agrees with fresh solves", () => {
    const random = seededRandom(2);
    const jiggle = (v) => v.map((value) => (random() < 0.1 ? value + random() - 0.5 : value));
    const solver = new SparseSolver(problem);
    const now = { ...problem };
    for (let step = 0; step < 150; step++) {
      const field = ["c", "lower", "upper", "rowLower", "rowUpper"][step % 5];
      const other = { lower: "upper", upper: "lower", rowLower: "rowUpper", rowUpper: "rowLower" }[
        field
      ];
      const clip = /ower/.test(field) ? Math.min : Math.max;
      now[field] = jiggle(problem[field]).map((v, k) => (other ? clip(v, now[other][k]) : v));
      solver.update({ [field]: now[field] });
      const [result, fresh] = [solver.solve(), solveSparse(now)];
      expectVerified(now, result, fresh.status);
      if (fresh.status === "optimal") expectClose([result.objective], [fresh.objective], 1e-7);
    }
  });

  test("rows are added and deleted", () => {
    const rows = (from, to) => ({
      A: problem.A.slice(from, to),
      rowLower: problem.rowLower.slice(from, to),
      rowUpper: problem.rowUpper.slice(from, to),
    });
    const boxed = {
      ...problem,
      lower: problem.lower.map((l) => Math.max(l, -9)),
      upper: problem.upper.map((u) => Math.min(u, 9)),
    };
    const solver = new SparseSolver({ ...boxed, ...rows(0, 23) });
    expectVerified({ ...boxed, ...rows(0, 23) }, solver.solve());
    solver.addRows(rows(23, 25));
    const whole = solver.solve();
    expectVerified(boxed, whole);
    expect(whole.iterations).toBeLessThan(solveSparse(boxed).iterations);
    solver.deleteRows([0, 1, 2, 3]);
    expectVerified({ ...boxed, ...rows(4, 25) }, solver.solve());
    expect(() => solver.deleteRows([21])).toThrow(/rows\[0\] must be one of the 21 rows/);
  });

  test("a listener that throws, or misuses the solver, leaves it usable", () => {
    for (let at = 1; at < 25; at += 3) {
      let events = 0;
      const solver = new SparseSolver(problem, {
        onEvent: () => ++events === at && solver.solve(),
      });
      expect(() => solver.solve()).toThrow(QpError);
      expectClose([solver.solve().objective], [objective], 1e-7);
    }
  });

  test("limits end the solve, and its result continues it", () => {
    let polls = 0;
    expect(solveSparse(problem, { shouldStop: () => ++polls === 5 }).status).toBe("stopped");
    expect(solveSparse(problem, { timeLimit: 0 }).status).toBe("time-limit");
    const partial = solveSparse(problem, { iterationLimit: 3 });
    expect(partial).toMatchObject({ status: "iteration-limit", iterations: 3 });
    expectVerified(problem, solveSparse(problem, { start: partial }));
  });

  test("a listener changes nothing", () => {
    const heard = solveSparse(problem, { onEvent() {} });
    expect({ ...heard, seconds: 0 }).toEqual({ ...solveSparse(problem), seconds: 0 });
  });
});

test("edges: no variables, no rows, crossed bounds, integers", () => {
  expect(solveSparse({ offset: 3 })).toMatchObject({ status: "optimal", objective: 3 });
  expect(solveSparse({ c: [1, -1], lower: [2, 0], upper: [5, 4] }).objective).toBe(-2);
  expect(solveSparse({ c: [1], lower: [2], upper: [1] }).message).toMatch(/variable 0 exceeds/);
  expect(() => solveSparse({ c: [1], integer: [0] })).toThrow(/no integer variables/);
});
