import { State, type Problem, type Result, type SolverEvent } from "@qp/core";
import { expectVerified, plantedProblem } from "@qp/testing";
import { expect, test } from "vitest";
import { solve } from "./solve.js";

const INTERIOR = { method: "interior" } as const;

/** Every point from (1, 0) to (0, 1) is optimal. */
const EDGE: Problem = { c: [1, 1], A: [[1, 1]], rowLower: [1], lower: [0, 0] };

/** Assigns k workers to k jobs at few distinct costs: degenerate in both x and the duals. */
function assignment(k: number): Problem {
  const cells = Array.from({ length: k * k }, (_, j) => [j % k, k + Math.floor(j / k)]);
  const ones = Array<number>(2 * k).fill(1);
  return {
    c: cells.map(([a, b]) => 1 + ((a * b + a) % 3)),
    A: ones.map((_, i) => cells.map((cell) => +cell.includes(i))),
    rowLower: ones,
    rowUpper: ones,
    lower: cells.map(() => 0),
  };
}

/** Solves, and checks that the pushes alone reached an optimal basis. */
function solveToVertex(problem: Problem, presolve = false): Result {
  const events: SolverEvent["type"][] = [];
  const result = solve(problem, { ...INTERIOR, presolve, onEvent: (e) => events.push(e.type) });
  expectVerified(problem, result);
  expect(result).toMatchObject({ method: "interior", warnings: [] });
  expect(events).not.toContain("sparse-iteration");
  const states = [...result.columnState, ...result.rowState];
  expect(states.filter((state) => state === State.Inactive)).toHaveLength(result.rowState.length);
  expect(states).not.toContain(State.Superbasic);
  expect(solve(problem, { method: "sparse", start: result }).iterations).toBe(0);
  return result;
}

test("crossover goes from the middle of an optimal edge to one of its ends", () => {
  expect([...solveToVertex(EDGE).x].sort()).toEqual([0, 1]);
  const { x, warnings } = solve(EDGE, { ...INTERIOR, crossover: false });
  expect(x[0]).toBeCloseTo(0.5, 6);
  expect(warnings).toEqual([]);
});

test.each([
  { active: 0.2, degenerate: 0 },
  { active: 0.8, degenerate: 0 },
  { active: 0.6, degenerate: 0.5 },
])("planted LPs with %j end at an optimal basis", (shape) => {
  for (let seed = 1; seed <= 12; seed++) {
    const planted = plantedProblem(seed, { n: 40, m: 30, rank: 0, density: 0.2, ...shape });
    const { problem } = planted;
    const sign = seed % 2 ? 1 : -1;
    const c = problem.c.map((cost) => sign * cost);
    const sense = sign > 0 ? "minimize" : "maximize";
    const { objective } = solveToVertex({ ...problem, c, sense }, seed % 3 === 0);
    expect(sign * objective).toBeCloseTo(planted.objective, 7);
  }
});

test("the vertex of an assignment problem is whole", () => {
  for (const value of solveToVertex(assignment(12)).x) {
    expect(value).toBeCloseTo(Math.round(value), 12);
  }
});

test("a line of optima has no vertex, and one of its variables is held", () => {
  const { columnState } = solveToVertex({ ...EDGE, lower: undefined });
  expect([...columnState]).toContain(State.Held);
});

test("the interior optimum stands when crossover is stopped", () => {
  const problem = plantedProblem(1, { n: 200, m: 150, rank: 0 }).problem;
  let hasEnded = false;
  const onEvent = ({ type }: SolverEvent): void => void (hasEnded ||= type === "end");
  const result = solve(problem, { ...INTERIOR, onEvent, shouldStop: () => hasEnded });
  expectVerified(problem, result);
  expect(result.warnings).toContainEqual(expect.stringMatching(/^Crossover ended in stopped/));
});

test("the setting brings a warning where there is no crossover", () => {
  const unused = [expect.stringMatching(/^The setting crossover .* was not used/)];
  const quadratic = plantedProblem(1, { n: 4, m: 2 }).problem;
  expect(solve(quadratic, { ...INTERIOR, crossover: true }).warnings).toEqual(unused);
  expect(solve(EDGE, { method: "sparse", crossover: true }).warnings).toEqual(unused);
  expect(solve({ ...EDGE, integer: [0] }, { crossover: true }).warnings).toEqual(unused);
});
