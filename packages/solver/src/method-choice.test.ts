import { State, type Problem, type SolverEvent, type SolveSettings } from "@qp/core";
import { seededRandom, validate } from "@qp/core/internal";
import { sparseRelaxation } from "@qp/reduced-gradient/internal";
import { expectVerified } from "@qp/testing";
import { expect, test } from "vitest";
import { solve } from "./solve.js";

/**
 * Fits a few coefficients to m points with the least absolute error. Its bases have dense inverses,
 * while its KKT matrix has no fill. A negative `allowance` on the total error makes it infeasible.
 */
function regression(m: number, allowance = Infinity): Problem {
  const [random, features] = [seededRandom(1), 12];
  const [colStart, rowIndex, values]: number[][] = [[0], [], []];
  for (let j = 0; j < features; j++) {
    for (let i = 0; i < m; i++) values[rowIndex.push(i) - 1] = random() - 0.5;
    colStart.push(values.length);
  }
  for (let k = 0; k < 2 * m; k++) {
    rowIndex.push(k >> 1, m);
    colStart.push(values.push(k % 2 ? 1 : -1, 1 + random()));
  }
  const cols = features + 2 * m;
  const observed = Array.from({ length: m }, () => random() - 0.5);
  return {
    c: Array.from({ length: cols }, (_, j) => +(j >= features)),
    A: { rows: m + 1, cols, colStart, rowIndex, values },
    lower: Array.from({ length: cols }, (_, j) => (j < features ? -10 : 0)),
    rowLower: [...observed, -Infinity],
    rowUpper: [...observed, allowance],
  };
}

function listen(problem: Problem, settings: SolveSettings = {}) {
  const events: SolverEvent["type"][] = [];
  const result = solve(problem, { ...settings, onEvent: ({ type }) => events.push(type) });
  const count = (type: SolverEvent["type"]): number => events.filter((one) => one === type).length;
  return { result, interior: count("interior-iteration"), simplex: count("sparse-iteration") };
}

const LARGE = regression(1600, 1600);
const bySimplex = solve(LARGE, { method: "sparse" });

test("an LP that is slow for the simplex method goes early to the interior one, and ends at a vertex", () => {
  const { result, interior, simplex } = listen(LARGE);
  expectVerified(LARGE, result);
  expect(result).toMatchObject({
    method: "interior",
    warnings: [],
    iterations: interior + simplex,
  });
  expect(result.objective).toBeCloseTo(bySimplex.objective, 7);
  expect(simplex).toBeLessThan(bySimplex.iterations / 3);
  const states = [...result.columnState, ...result.rowState];
  expect(states.filter((state) => state === State.Inactive)).toHaveLength(result.rowState.length);
  expect(solve(LARGE, { start: result })).toMatchObject({ method: "sparse", iterations: 0 });
  expect(solve(LARGE).x).toEqual(result.x);
});

test("a small LP stays with the simplex method", () => {
  expect(listen(regression(100))).toMatchObject({ result: { method: "sparse" }, interior: 0 });
});

test.each<SolveSettings>([
  { method: "sparse" },
  { algorithm: "dual" },
  { pivotTolerance: 1e-10 },
  { start: {} },
])("%o keeps the simplex method", (settings) => {
  const { result, interior } = listen(LARGE, { ...settings, iterationLimit: 150 });
  expect([result.method, result.status, interior]).toEqual(["sparse", "iteration-limit", 0]);
});

test("the simplex method goes on where the interior one finds no optimum", () => {
  const problem = regression(1600, 0.5 * bySimplex.objective);
  const { result, interior } = listen(problem);
  expect(interior).toBeGreaterThan(0);
  expect(result.method).toBe("sparse");
  expectVerified(problem, result, "infeasible");
});

test("the limits hold within the interior method", () => {
  const iterationLimit = listen(LARGE).simplex + 3;
  const { result, interior } = listen(LARGE, { iterationLimit });
  expect(result).toMatchObject({ status: "iteration-limit", iterations: iterationLimit });
  expect(interior).toBe(3);
  let stop = false;
  const onEvent = ({ type }: SolverEvent): void => void (stop ||= type === "interior-iteration");
  expect(solve(LARGE, { onEvent, shouldStop: () => stop }).status).toBe("stopped");
});

test("the root of a search chooses in the same way", () => {
  const problem = { ...LARGE, integer: [0] };
  const { iterations } = solve(problem, { heuristics: false, cuts: false, nodeLimit: 1 });
  expect(iterations).toBeLessThan(bySimplex.iterations / 2);
});

test("a root that is solved in slices of work takes up the interior method where it left off", () => {
  const relaxation = sparseRelaxation(validate(LARGE), {}, true);
  const outcomes = Array.from({ length: 20 }, () => ({
    ...relaxation.solve({ cutoff: Infinity, work: 5e6 }),
  }));
  expect(outcomes.findIndex(({ status }) => status === "optimal")).toBeGreaterThan(1);
  expect(outcomes.reduce((sum, { iterations }) => sum + iterations, 0)).toBeLessThan(100);
  expect(outcomes[19].bound).toBeCloseTo(bySimplex.objective, 6);
});
