import type { HessianCall, ProblemUpdate } from "@qp/core";
import { seededRandom, validate } from "@qp/core/internal";
import { expectClose, expectVerified, plantedProblem } from "@qp/testing";
import { describe, expect, it } from "vitest";
import { DenseSolver, solveDense, type ResultVectors } from "./index.js";
import { denseRelaxation } from "./internal.js";

/** Least variance for a given return, in a market with one common factor. */
function portfolio(n: number) {
  const random = seededRandom(n);
  const each = (entry: () => number) => Array.from({ length: n }, entry);
  const beta = each(() => 0.5 + random());
  const H = beta.map((a, i) => beta.map((b, j) => a * b + (i === j ? 0.2 * a : 0)));
  return {
    H,
    A: [each(() => 1), each(random)],
    rowLower: [1, 0.5],
    rowUpper: [1, 0.5],
    lower: each(() => 0),
  };
}

describe("DenseSolver", () => {
  const { problem } = plantedProblem(4, { n: 12, m: 15 });

  it("traces a frontier in well under an iteration a point", () => {
    const market = portfolio(60);
    const solver = new DenseSolver(market);
    let iterations = 0;
    for (let point = 0; point < 200; point++) {
      const rows = [1, 0.5 + point / 500];
      solver.update({ rowLower: rows, rowUpper: rows });
      const result = solver.solve();
      expectVerified({ ...market, rowLower: rows, rowUpper: rows }, result);
      iterations += result.iterations;
    }
    expect(iterations).toBeLessThan(80);
  });

  it.each(["primal", "dual"] as const)(
    "keeps its working set when c changes a little, by the %s method",
    (algorithm) => {
      const solver = new DenseSolver(problem, { algorithm });
      expect(solver.solve().iterations).toBeGreaterThan(5);
      const c = problem.c.map((entry) => entry * 1.0001);
      solver.update({ c });
      const result = solver.solve();
      expectVerified({ ...problem, c }, result);
      expect(result.iterations).toBeLessThanOrEqual(1);
    },
  );

  it("writes into the caller's arrays, whatever the outcome, and otherwise leaves old results alone", () => {
    const solver = new DenseSolver(problem);
    const first = solver.solve();
    const x = first.x.slice();
    const into = structuredClone(first);
    solver.update({ lower: x.map(() => 50), upper: x.map(() => 51) });
    const second = solver.solve(into);
    expect(second.status).toBe("infeasible");
    for (const name of ["x", "rowActivity", "rowDual", "columnState"] as const)
      expect(second[name]).toBe(into[name]);
    expect(into.x).not.toEqual(x);
    expect(first.x).toEqual(x);
    expect(() => solver.solve({ ...into, x: new Float64Array(3) })).toThrow(/into.x must/);
    expect(() => solver.solve({} as ResultVectors)).toThrow(/into.x must/);
  });

  it("is unchanged by a malformed update, and by later changes to the caller's arrays", () => {
    const given = structuredClone(problem);
    const solver = new DenseSolver(given);
    given.c.fill(0);
    expect(() => solver.update({ c: given.c, upper: [1] })).toThrow(/upper has length 1/);
    expect(() => solver.update({ A: [] } as ProblemUpdate)).toThrow(/cannot change "A"/);
    expect(solver.solve().x).toEqual(solveDense(problem).x);
  });

  it("keeps its state while thousands of others come and go", () => {
    const solver = new DenseSolver(problem);
    const first = solver.solve();
    for (let k = 0; k < 2000; k++) new DenseSolver({ H: [[1]], c: [k] }).solve();
    const again = solver.solve();
    expect(again.iterations).toBe(0);
    expectClose(again.x, first.x, 1e-12);
  });

  it("asks an operator for H again after it has stopped a solve", () => {
    let calls = 0;
    const multiply = (x: Float64Array, out: Float64Array, call: HessianCall) =>
      ++calls === 2 ? call.stop() : out.set(x);
    const solver = new DenseSolver({ H: { size: 3, multiply }, c: [1, 2, 3] });
    expect(solver.solve().status).toBe("stopped");
    expect(solver.solve()).toMatchObject({ objective: -7, hessianProducts: 3 });
  });

  it("refuses a call from its own callback, and recovers from the exception", () => {
    let calls = 0;
    const solver: DenseSolver = new DenseSolver(problem, {
      shouldStop: () => ++calls === 3 && !solver.solve(),
    });
    expect(() => solver.solve()).toThrow(/callback of its own solve/);
    expectVerified(problem, solver.solve());
  });
});

describe("denseRelaxation", () => {
  it("stops at the cutoff in fewer iterations than it takes to finish, and returns to saved states in none", () => {
    const relaxation = denseRelaxation(validate({ ...portfolio(40), integer: [0] }));
    const root = relaxation.solve({ cutoff: Infinity });
    const held = [...root.x.keys()].filter((j) => root.x[j] > 0);
    const saved = relaxation.save();
    for (const j of held) relaxation.setBounds(j, 0, 0.02);
    const whole = relaxation.solve({ cutoff: Infinity });
    relaxation.restore(saved);
    const cut = relaxation.solve({ cutoff: 0.9 * root.bound + 0.1 * whole.bound });
    expect([whole.status, cut.status]).toEqual(["optimal", "cutoff"]);
    expect(cut.iterations).toBeLessThan(whole.iterations);

    for (const j of held) relaxation.setBounds(j, 0, Infinity);
    relaxation.restore(saved);
    expect(relaxation.solve({ cutoff: Infinity })).toMatchObject({
      iterations: 0,
      bound: expect.closeTo(root.bound, 12),
    });
  });

  it("gives no bound for a nonconvex problem", () => {
    const relaxation = denseRelaxation(validate({ H: [[-1]], lower: [0], upper: [1] }));
    expect(relaxation.solve({ cutoff: Infinity })).toMatchObject({
      status: "indefinite",
      bound: -Infinity,
    });
  });
});
