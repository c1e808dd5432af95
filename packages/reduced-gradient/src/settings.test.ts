// Each setting changes what the solver does, and none changes the answer.
import { SparseLU } from "@qp/sparse-lu";
import { expectClose, expectVerified, plantedProblem, sparseExample } from "@qp/testing";
import { expect, test } from "vitest";
import { solveSparse } from "./index.js";

const lp = plantedProblem(3, {
  n: 70,
  m: 50,
  rank: 0,
  density: 0.15,
  active: 0.7,
  degenerate: 0.2,
});
const qp = plantedProblem(3, { n: 40, m: 15, density: 0.3 });

function listen(problem, settings) {
  const events = [];
  const result = solveSparse(problem, {
    ...settings,
    onEvent: (e) => events.push(structuredClone(e)),
  });
  return { result, events, of: (type) => events.filter((event) => event.type === type) };
}

function solved({ problem, objective }, settings) {
  const run = listen(problem, settings);
  expectVerified(problem, run.result);
  expectClose([run.result.objective], [objective], 1e-7);
  return run;
}

const path = (run) => run.events.filter(({ type }) => type !== "begin");

test.each([
  ["crashOption", 1, 2],
  ["crashTolerance", 0.1, 0.95],
  ["expandFrequency", 0, 5],
  ["luFactorTolerance", 1, 100],
  ["luUpdateTolerance", 1, 100],
  ["partialPrice", 1, 7],
  ["scaleOption", 0, 1],
])("%s changes the path", (name, one, other) => {
  const [a, b] = [one, other].map((value) => solved(lp, { algorithm: "primal", [name]: value }));
  expect(path(a)).not.toEqual(path(b));
});

test("the algorithm is the one asked for", () => {
  for (const planted of [lp, qp]) {
    for (const algorithm of ["primal", "dual"]) {
      expect(solved(planted, { algorithm }).of("sparse-iteration")[0].algorithm).toBe(algorithm);
    }
  }
});

test("factorizationFrequency caps the updates", () => {
  const factorizations = solved(lp, { factorizationFrequency: 2 }).of("factorization");
  expect(factorizations[0].reason).toBe("first");
  expect(factorizations[1]).toMatchObject({ reason: "updates", iteration: 3 });
});

test("checkFrequency catches a factorization that has gone bad", () => {
  const basisFactor = () => {
    const lu = new SparseLU();
    let updates = 0;
    return {
      factorize: (B) => ((updates = 0), lu.factorize(B)),
      solve(v) {
        lu.solve(v);
        if (updates > 1) for (let p = 0; p < v.count; p++) v.values[v.index[p]] *= 1 + 1e-8;
      },
      solveTransposed: (v) => lu.solveTransposed(v),
      replaceColumn: (r, column) => ++updates > 0 && lu.replaceColumn(r, column),
    };
  };
  const early = (checkFrequency) =>
    solved(lp, { basisFactor, checkFrequency })
      .of("factorization")
      .filter(({ reason, iteration }) => reason === "residuals" && iteration < 20);
  expect(early(4)[0].iteration).toBe(4);
  expect(early(4).length).toBeGreaterThan(early(0).length);
});

test("scaling brings entries together, for as long as the scale tolerance says it pays", () => {
  const A = Array.from({ length: 12 }, (_, i) =>
    Array.from({ length: 12 }, (_, j) =>
      j === i || j === i + 1 ? 10 ** (3 * Math.abs(i - 6) - (j - i)) : 0,
    ),
  );
  A[3][3] *= 1e4;
  const ratios = (scaleTolerance) =>
    listen({ A }, { scaleTolerance }).of("scaling")[0].columnRatios;
  expect(ratios(0.01)).toHaveLength(4);
  expect(ratios(0.99).length).toBeGreaterThan(4);
  expect(ratios(0.99).at(-1)).toBeLessThan(ratios(0.99)[0] / 100);
});

test("scale option 2 shrinks a large solution", () => {
  const problem = { c: [1, 2], A: [[1, 1]], rowLower: [1e12], lower: [0, 0] };
  const scale = (scaleOption) => listen(problem, { scaleOption }).of("scaling")[0].columnScale[0];
  expect(scale(1)).toBeLessThan(10);
  expect(scale(2)).toBeGreaterThan(1e6);
});

test("the crash fills the basis, and follows hints", () => {
  const { type, ...counts } = solved(lp, { crashOption: 2 }).of("crash")[0];
  expect(Object.values(counts).reduce((a, b) => a + b)).toBe(50);
  expect(counts.slacks + counts.pad).toBeLessThan(50);
  const hinted = (planted, hint) => solved(planted, { crashHints: planted.x.map(() => hint) });
  expect(hinted(lp, "preferred").of("crash")[0].preferred).toBeGreaterThan(0);
  const { slacks, pad } = hinted(lp, "excluded").of("crash")[0];
  expect(slacks + pad).toBe(50);
  expect(hinted(qp, "superbasic").of("factorization")[0].rectangular).toBe(true);
  expect(() => solveSparse(qp.problem, { crashHints: qp.x.map(() => 3) })).toThrow(
    /crashHints\[0\]/,
  );
});

test("a variable that the crash leaves out stays at its given value", () => {
  const problem = { c: [0, 0], lower: [0, 0], upper: [5, 5] };
  expect([...solveSparse(problem, { start: { x: [2, 7] } }).x]).toEqual([2, 5]);
});

test("the tolerances say what counts as feasible and as optimal", () => {
  const narrow = { A: [[1], [1]], rowLower: [1e-4, -Infinity], rowUpper: [Infinity, 0] };
  expect(solveSparse(narrow).status).toBe("infeasible");
  expect(solveSparse(narrow, { feasibilityTolerance: 1e-3 }).status).toBe("optimal");
  const shallow = {
    c: [1, 1, 1, 1, 1, -1e-5],
    lower: Array(6).fill(0),
    upper: Array(6).fill(1e-3),
  };
  const last = (settings) => solveSparse(shallow, { algorithm: "primal", ...settings }).x[5];
  expect(last({})).toBe(1e-3);
  expect(last({ optimalityTolerance: 1e-2 })).toBe(0);
});

test("a pivot below the pivot tolerance is never taken", () => {
  const smallest = (pivotTolerance) => {
    const pivots = listen(lp.problem, { pivotTolerance })
      .of("sparse-iteration")
      .map((e) => e.pivot ?? 1);
    return Math.min(...pivots.map(Math.abs));
  };
  expect(smallest(1e-9)).toBeLessThan(0.5);
  expect(smallest(0.5)).toBeGreaterThanOrEqual(0.5);
});

test("a basis that is singular by the tolerance takes slacks", () => {
  const problem = {
    A: [
      [1, 1],
      [1, 1.001],
    ],
    rowLower: [0, 0],
  };
  const start = { columnState: [0, 0], rowState: [1, 1] };
  const reasons = (luSingularityTolerance) =>
    listen(problem, { start, luSingularityTolerance })
      .of("factorization")
      .map((e) => e.reason);
  expect(reasons(1e-9)).toEqual(["first"]);
  expect(reasons(1e-2)).toEqual(["first", "repair"]);
});

test("a step as long as infiniteStep means unbounded", () => {
  const problem = { c: [-1], lower: [0], upper: [1e6] };
  expect(solveSparse(problem, { algorithm: "primal" }).x[0]).toBe(1e6);
  expect(solveSparse(problem, { algorithm: "primal", infiniteStep: 1e3 }).status).toBe("unbounded");
});

test("the reduced Hessian keeps to its limit, and to the rank tolerance", () => {
  const limited = solveSparse(qp.problem, { superbasicsLimit: 2 });
  expect(limited).toMatchObject({ status: "superbasics-limit", superbasics: 2, feasible: true });
  const problem = {
    H: [
      [1, 0],
      [0, 1e-6],
    ],
  };
  const kept = (rankTolerance) =>
    solveSparse(problem, { rankTolerance, start: { columnState: [4, 4] } }).superbasics;
  expect([kept(1e-9), kept(1e-3)]).toEqual([2, 1]);
});

test.each(["infiniteStep", "partialPrice", "expandFrequency"])(
  "%s says when the dual method ran without it",
  (name) => {
    const { warnings } = solveSparse(lp.problem, { [name]: 1000 });
    expect(warnings).toEqual([expect.stringContaining(`${name} acts only on primal iterations`)]);
    expect(solveSparse(lp.problem, { [name]: 1000, algorithm: "primal" }).warnings).toEqual([]);
  },
);

test.each([
  ["iteration-limit", lp.problem, { iterationLimit: 30 }],
  ["iteration-limit", lp.problem, { iterationLimit: 30, algorithm: "primal" }],
  ["iteration-limit", qp.problem, { iterationLimit: 20 }],
  ["superbasics-limit", qp.problem, { superbasicsLimit: 2 }],
  [
    "infeasible",
    { ...lp.problem, upper: lp.x.map((v) => v - 9), lower: lp.x.map((v) => v - 9.1) },
    {},
  ],
])("the multipliers at %s are those of the point and its basis", (status, problem, settings) => {
  const result = solveSparse(problem, settings);
  const { x, rowDual, columnDual, rowState, columnState } = result;
  expect(result.status).toBe(status);
  const residual = problem.c.map((c, j) => {
    const gradient = (problem.H?.[j] ?? []).reduce((sum, h, k) => sum + h * x[k], c);
    return problem.A.reduce((sum, row, i) => sum - row[j] * rowDual[i], gradient - columnDual[j]);
  });
  expectClose(
    residual,
    residual.map(() => 0),
    1e-8,
  );
  expect(columnDual.every((d, j) => d === 0 || columnState[j] !== 0)).toBe(true);
  expect(rowDual.every((y, i) => y === 0 || rowState[i] !== 0)).toBe(true);
});

test.each(["auto", "primal", "dual"])(
  "no feasible line of the %s log is below the optimum",
  (algorithm) => {
    for (const planted of [sparseExample, qp, lp]) {
      const lines = solved(planted, { algorithm }).of("sparse-iteration");
      const objectives = lines
        .filter((line) => line.violations === 0)
        .map((line) => line.objective);
      expectClose([Math.min(...objectives)], [planted.objective], 1e-7);
    }
  },
);
