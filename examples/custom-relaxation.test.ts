import { solve } from "@qp/solver";
import { expectVerified } from "@qp/testing";
import { expect, it, vi } from "vitest";
import { greedyKnapsack } from "./custom-relaxation.js";

/** The most value that fits, by dynamic programming. */
function mostValue(values: number[], weights: number[], capacity: number): number {
  const best = Array(capacity + 1).fill(0);
  weights.forEach((weight, j) => {
    for (let room = capacity; room >= weight; room--)
      best[room] = Math.max(best[room], best[room - weight] + values[j]);
  });
  return best[capacity];
}

it.each([1, 2, 3, 4, 5])("the greedy relaxation solves knapsack %d to its optimum", (seed) => {
  const weights = Array.from({ length: 18 }, (_, j) => 20 + ((37 * (j + seed) ** 2) % 53));
  const values = weights.map((weight, j) => weight + 5 + ((11 * j * seed) % 7));
  const problem = {
    sense: "maximize",
    c: values,
    A: [weights],
    rowUpper: [301],
    lower: weights.map(() => 0),
    upper: weights.map(() => 1),
    integer: [...weights.keys()],
  } as const;
  const solves = vi.fn();
  const relaxation = (continuous) => {
    const greedy = greedyKnapsack(continuous);
    return { ...greedy, solve: solves.mockImplementation(greedy.solve) };
  };
  const result = solve(problem, { relaxation, presolve: false, heuristics: false });
  expectVerified(problem, result);
  expect(result.objective).toBe(mostValue(values, weights, 301));
  expect(solves.mock.calls.length).toBeGreaterThan(1);
});
