import { expectClose, expectVerified, integerExample } from "@qp/testing";
import type { Problem, Result } from "@qp/core";
import { expect, it } from "vitest";
import { SharedSearch, solveInteger, type Leftover } from "./index.js";
import { marketSplit } from "./trials/random-problems.js";

/** Passes subtrees round three workers, a few at a time. */
function solveShared(problem: Problem): Result {
  const workers = [0, 1, 2].map(() => new SharedSearch(problem));
  const openings = workers.map((worker) => worker.open(5));
  const [first] = openings;
  if (!("subtrees" in first)) throw new Error("The opening was meant to leave work.");
  expect(openings).toEqual([first, first, first]);

  const spells: Leftover[] = [first];
  const open = [...first.subtrees];
  let best = first.solution;
  while (open.length > 0) {
    const limits = { cutoff: best?.objective ?? Infinity, nodes: 7 };
    const spell = workers[spells.length % 3].explore(structuredClone(open.splice(-2)), limits);
    open.push(...spell.subtrees);
    best = spell.solution ?? best;
    spells.push(spell);
  }
  expect(spells.length).toBeGreaterThan(3);
  expect(spells.filter(({ obstacle }) => obstacle)).toEqual([]);
  const bound = Math.min(...spells.map((spell) => spell.bound));
  const nodes = spells.reduce((sum, spell) => sum + spell.nodes, 0);
  return new SharedSearch(problem).finish({
    status: "optimal",
    bound,
    x: best?.x,
    nodes,
    iterations: 0,
  });
}

it.each([integerExample.problem, marketSplit(3, 16)])(
  "workers that share a tree find what one search finds",
  (problem) => {
    const result = solveShared(problem);
    expectVerified(problem, result);
    expectClose([result.objective], [solveInteger(problem).objective], 1e-6);
  },
);

it("gives the result when the opening ends the search", () => {
  const search = new SharedSearch(integerExample.problem);
  expect(search.open(1e6)).toMatchObject({ status: "optimal" });
  expect(() => search.explore([], { cutoff: Infinity, nodes: 1 })).toThrow("unfinished");
});
