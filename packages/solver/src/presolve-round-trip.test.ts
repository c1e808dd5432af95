// Presolve lies below the solvers, so its trials against them are here.
import { State, verify } from "@qp/core";
import { seededRandom } from "@qp/core/internal";
import { solveInterior } from "@qp/interior-point";
import { presolve } from "@qp/presolve/internal";
import { solveSparse } from "@qp/reduced-gradient";
import { expectClose } from "@qp/testing";
import { describe, expect, it } from "vitest";

/** Small whole numbers, short rows and copied lines, so that every reduction is met often. */
function reducibleProblem(seed, quadratic) {
  const random = seededRandom(seed);
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const [n, m] = [2 + Math.floor(10 * random()), 1 + Math.floor(8 * random())];
  const entry = () => (random() < 2.7 / n ? pick(1, 1, -1, -1, 2, -3) : 0);
  const A = Array.from({ length: m }, () => Array.from({ length: n }, entry));
  const c = Array.from({ length: n }, () => pick(0, 0, 1, -1, 2, -2));
  const ratio = pick(1, -1, 2, -2);
  if (random() < 0.4) A.forEach((row) => (row[0] = ratio * row[1]));
  if (random() < 0.3) c[0] = ratio * c[1];
  if (random() < 0.4) A.push(A[0].map((a) => ratio * a));
  const x = c.map(() => pick(0, 1, -2));
  const activity = A.map((row) => row.reduce((sum, a, j) => sum + a * x[j], 0));
  const sign = pick(1, -1);
  const f = c.map(() => pick(0, 0, 0, 1, -1));
  return {
    sense: sign > 0 ? "minimize" : "maximize",
    c,
    A,
    H: quadratic ? f.map((a, i) => f.map((b, j) => sign * a * b * (i === j ? 2 : 1))) : undefined,
    lower: x.map((value) => value - pick(0, 0, 1, 3, Infinity)),
    upper: x.map((value) => value + pick(0, 1, 2, 3, Infinity)),
    rowLower: activity.map((value) => value - pick(0, 0, 0, 1, Infinity, seed % 9 ? 0 : -1)),
    rowUpper: activity.map((value) => value + pick(0, 0, 0, 2, Infinity)),
  };
}

function expectStatesToHold(states, values, lower, upper) {
  states.forEach((state, k) => {
    if (state === State.AtLower || state === State.Equality)
      expectClose([values[k]], [lower[k]], 1e-8);
    if (state === State.AtUpper || state === State.Equality)
      expectClose([values[k]], [upper[k]], 1e-8);
  });
}

function roundTrip(problem, solve) {
  const direct = solve(problem);
  const { problem: smaller, postsolve } = presolve(problem);
  const result = solve(smaller);
  expect(result.status).toBe(direct.status);
  if (result.status !== "optimal") return undefined;
  const solution = postsolve(result);
  const { faults, objective } = verify(problem, { status: "optimal", ...solution });
  expect(faults).toEqual([]);
  expectClose([objective, result.objective], [direct.objective, direct.objective], 1e-8);
  const activity = problem.A.map((row) => row.reduce((sum, a, j) => sum + a * solution.x[j], 0));
  expectStatesToHold(solution.columnState, solution.x, problem.lower, problem.upper);
  expectStatesToHold(solution.rowState, activity, problem.rowLower, problem.rowUpper);
  return solution;
}

const TRIALS = 1500;

describe("presolve and postsolve", () => {
  it("keep an LP's outcome, and give an optimal basis", () => {
    for (let seed = 0; seed < TRIALS; seed++) {
      const problem = reducibleProblem(seed, false);
      const start = roundTrip(problem, solveSparse);
      if (start === undefined) continue;
      const basic = [...start.columnState, ...start.rowState].filter((s) => s === State.Inactive);
      expect(basic.length, `seed ${seed}`).toBe(problem.A.length);
      expect(solveSparse(problem, { start }).iterations, `seed ${seed}`).toBe(0);
    }
  }, 60_000);

  it("keep a QP's outcome", () => {
    for (let seed = 0; seed < TRIALS / 3; seed++)
      roundTrip(reducibleProblem(seed, true), solveInterior);
  }, 60_000);
});
