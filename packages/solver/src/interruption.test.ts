// Each long phase looks at the budget, and whichever look ends a solve, nothing is left broken.
import { State, verify } from "@qp/core";
import { seededRandom } from "@qp/core/internal";
import { expectClose, plantedProblem } from "@qp/testing";
import { expect, test } from "vitest";
import { sensitivity, solve, SparseSolver } from "./index.js";

/** A packing LP whose optimal basis is its first m columns, which fill in. */
function filling(m, n) {
  const random = seededRandom(1);
  const entry = (i, j) => (i === j ? 5 : random() < 0.05 ? random() : 0);
  const A = Array.from({ length: m }, (_, i) => Array.from({ length: n }, (_, j) => entry(i, j)));
  const c = A[0].map((_, j) => (j < m ? 0 : 1) - A.reduce((sum, row) => sum + row[j], 0));
  const rowUpper = A.map((row) => row.slice(0, m).reduce((sum, a) => sum + a));
  return { c, A, rowUpper, lower: Array(n).fill(0) };
}

const [m, n] = [400, 450];
const problem = filling(m, n);
const optimum = problem.c.slice(0, m).reduce((sum, cost) => sum + cost);
const withBasics = (count) => ({
  columnState: new Int8Array(n).fill(State.AtLower).fill(State.Inactive, 0, count),
  rowState: new Int8Array(m).fill(State.AtUpper),
});

/** A `shouldStop` that is true at one look only. */
function stopAt(look) {
  let looks = 0;
  return () => ++looks === look;
}

test.each([m, n])("a factorization of %i columns is left midway, and made again", (basics) => {
  for (const look of [1, 3]) {
    let factorized = false;
    const onEvent = ({ type, linear }) => (factorized ||= type === "factorization" && linear > 0);
    const solver = new SparseSolver(problem, {
      start: withBasics(basics),
      shouldStop: stopAt(look),
      onEvent,
    });
    expect(solver.solve()).toMatchObject({ status: "stopped", iterations: 0 });
    expect(factorized).toBe(false);
    expectClose([solver.solve().objective], [optimum], 1e-9);
  }
});

test("a plug may report its work too", () => {
  const endless = {
    factorize(_, spend) {
      for (let k = 0; k < 1e6; k++) spend(1000);
      throw new Error("The plug was not stopped.");
    },
  };
  const settings = { basisFactor: () => endless, presolve: false, shouldStop: stopAt(20) };
  expect(solve(problem, settings).status).toBe("stopped");
});

test.each([
  [{ method: "dense" }, []],
  [{ method: "dense", presolve: true }, []],
  [{ method: "sparse", presolve: false }, []],
  [{ method: "sparse", presolve: true }, []],
  [{ method: "interior" }, []],
  [{ method: "dense" }, [0, 1]],
  [{ method: "sparse" }, [0, 1]],
])("%j with integers %j stops at any one look, with a true result", (settings, integer) => {
  const problem = { ...plantedProblem(3, { n: 150, m: 100 }).problem, integer };
  for (let look = 1, isReached = true; isReached; look = Math.ceil(1.5 * look)) {
    let looks = 0;
    const result = solve(problem, { ...settings, shouldStop: () => ++looks === look });
    isReached = looks >= look;
    expect(verify(problem, result).faults).toEqual([]);
    expect([look, result.status]).toEqual([look, isReached ? "stopped" : "optimal"]);
  }
});

test.each([true, false])("an integer search stops while it sets up (presolve: %s)", (presolve) => {
  const large = { ...filling(1000, 1100), integer: [0, 1, 2] };
  for (let look = 1; look < 24; look += 2) {
    const result = solve(large, { presolve, shouldStop: stopAt(look) });
    expect(result).toMatchObject({ status: "stopped", bound: -Infinity });
    expect(verify(large, result).faults).toEqual([]);
  }
});

test("ranging stops too", () => {
  const result = solve(problem, { start: withBasics(m) });
  let looks = 0;
  sensitivity(problem, result, { shouldStop: () => ++looks < 0 });
  expect(() => sensitivity(problem, result, { shouldStop: stopAt(looks) })).toThrow(
    expect.objectContaining({ code: "interrupted" }),
  );
  expect(looks).toBeGreaterThan(50);
});
