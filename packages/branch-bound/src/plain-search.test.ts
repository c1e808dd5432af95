import { describe, expect, it } from "vitest";
import type { IntegerSettings, Problem, SolverEvent } from "@qp/core";
import { expectVerified, marketSplit } from "@qp/testing";
import { solveInteger } from "./index.js";

const workshop: Problem = {
  sense: "maximize",
  c: [5, 4],
  A: [
    [6, 4],
    [1, 2],
  ],
  rowUpper: [24, 6],
  lower: [0, 0],
  integer: [0, 1],
};

/** It soon has solutions, but takes more than a hundred nodes. */
const split = marketSplit(2, 14);

function follow(problem: Problem, settings: IntegerSettings = {}) {
  const events: SolverEvent[] = [];
  const result = solveInteger(problem, {
    ...settings,
    onEvent: (event) => void events.push(event),
  });
  return { result, events, isPresolved: events.some(({ type }) => type === "presolve") };
}

describe("the plain search", () => {
  it("finishes a tiny model alone, with the answer of the full search", () => {
    const { result, events, isPresolved } = follow(workshop);
    expect(isPresolved).toBe(false);
    expect([events[0], result]).toMatchObject([{ method: "dense" }, { method: "dense" }]);
    expectVerified(workshop, result);
    const { x, bound, columnDual, rowDual, columnState, rowState } = solveInteger(workshop, {
      presolve: true,
    });
    expect(result).toMatchObject({ x, bound, columnDual, rowDual, columnState, rowState });
  });

  it("hands its solution, bound and count of nodes to the full search", () => {
    const { result, events } = follow(split);
    const before = events.slice(
      0,
      events.findIndex(({ type }) => type === "presolve"),
    );
    expect(before.filter(({ type }) => type === "search-solution")).not.toEqual([]);
    expect(result).toMatchObject({ status: "optimal", method: "sparse" });
    expect(result.objective).toBeCloseTo(solveInteger(split, { presolve: true }).objective, 9);
    const found = events.flatMap((event) =>
      event.type === "search-solution" ? [event.objective] : [],
    );
    expect(found).toEqual([...new Set(found)].sort((a, b) => b - a));
    expect(result.nodes).toBeGreaterThanOrEqual(100);
    const bounds = events.flatMap((event) => ("bound" in event ? [event.bound] : []));
    expect(bounds).toEqual(bounds.toSorted((a, b) => a - b));
  });

  it.each([{ presolve: true }, { cuts: true }, { heuristics: false }, { nodeLimit: 50 }])(
    "is passed over for %j",
    (settings) => expect(follow(workshop, settings).isPresolved).toBe(true),
  );

  it.each([{ method: "sparse" }, { scaleOption: 0 }] as const)(
    "keeps the sparse method for %j",
    (settings) => {
      expect(solveInteger(workshop, settings)).toMatchObject({
        method: "sparse",
        objective: 20,
        warnings: [],
      });
    },
  );

  it("stops on request, and may be started again from a listener", () => {
    let inner = NaN;
    const onEvent = ({ type }: SolverEvent): void => {
      if (type === "search-solution") inner = solveInteger({ ...workshop, c: [1, 4] }).objective;
    };
    expect([solveInteger(workshop, { onEvent }).objective, inner]).toEqual([20, 12]);
    let polls = 0;
    expect(solveInteger(split, { shouldStop: () => ++polls > 20 }).status).toBe("stopped");
  });
});
