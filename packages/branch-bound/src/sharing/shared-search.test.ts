import type { IntegerSettings, Problem, Result } from "@qp/core";
import { seededRandom } from "@qp/core/internal";
import {
  disagreement,
  expectClose,
  expectVerified,
  FAMILIES,
  integerExample,
  marketSplit,
} from "@qp/testing";
import { expect, it } from "vitest";
import { Borrower, SharedSearch, solveInteger } from "../internal.js";
import type { Groundwork, Leftover } from "./terms.js";

interface Mishaps {
  /** What happens to a leftover on its way back. */
  tamper?(leftover: Leftover): Leftover | undefined;
  /** The chance that a borrower is stopped, each time it asks. */
  stops?: number;
}

/**
 * A shared search on one thread, in a fixed order: it lends to three borrowers after every node, and
 * takes the leftovers back late. `elsewhere` is the number of nodes that the borrowers solved.
 */
function solveShared(
  problem: Problem,
  settings: IntegerSettings = {},
  { tamper = (leftover): Leftover => leftover, stops = 0 }: Mishaps = {},
): { result: Result; elsewhere: number } {
  const random = seededRandom(1);
  const search = new SharedSearch(problem, settings);
  const borrowers = [0, 1, 2].map(() => new Map<Groundwork, Borrower>());
  const returning: (() => void)[] = [];
  for (let loans = 0, elsewhere = 0; ;) {
    const outcome = search.advance(0);
    if (typeof outcome === "object") return { result: outcome, elsewhere };
    if (outcome === "idle" || returning.length === 3) returning.shift()?.();
    const lent = outcome === "busy" && search.lend({ shares: 2, seconds: Infinity, nodes: 20 });
    if (!lent) continue;
    const { groundwork, assignment } = lent;
    const known = borrowers[loans++ % 3];
    const borrower =
      known.get(groundwork) ?? new Borrower(structuredClone(groundwork), () => random() < stops);
    known.set(groundwork, borrower);
    const leftover = borrower.explore(structuredClone(assignment));
    elsewhere += leftover?.nodes ?? 0;
    returning.push(() => lent.end(leftover && tamper(structuredClone(leftover))));
  }
}

const split = marketSplit(2, 16);
const { objective } = solveInteger(split);

it.each([
  ["a QP", integerExample.problem, {}],
  ["a QP, densely", integerExample.problem, { method: "dense", presolve: false }],
  ["an LP", split, {}],
  ["an LP, depth first", split, { search: "classic" }],
  ["a maximization", { ...split, sense: "maximize", c: split.c.map((c) => -c) }, {}],
])(
  "borrowers find what one search finds, even if they are often stopped: %s",
  (_, problem, settings) => {
    for (const stops of [0, 0.02]) {
      const { result, elsewhere } = solveShared(problem, settings, { stops });
      expectVerified(problem, result);
      expectClose([result.objective], [solveInteger(problem).objective], 1e-6);
      expect(elsewhere).toBeGreaterThan(0);
    }
  },
);

it("in spells, and without lending, does just what solveInteger does", () => {
  const leastSquares = {
    H: [
      [2, 1],
      [1, 2],
    ],
    c: [-7.3, 4.1],
    integer: [0, 1],
  };
  for (const problem of [split, leastSquares]) {
    const search = new SharedSearch(problem);
    let [outcome, spells] = [search.advance(0), 1];
    for (; outcome === "busy"; spells++) outcome = search.advance(0);
    expect(spells).toBeGreaterThan(1);
    expect({ ...outcome, seconds: 0 }).toEqual({ ...solveInteger(problem), seconds: 0 });
  }
});

it("searches for itself what comes back unsearched, or pruned by a solution that does not hold", () => {
  const empty = { records: new Float64Array(0), open: [] };
  const solution = {
    x: new Float64Array(split.c.length).fill(-1),
    objective: -1e9,
    source: "rounding",
  };
  for (const tamper of [
    () => undefined,
    (leftover) => ({ ...leftover, subtrees: empty, solution }),
  ]) {
    const { result } = solveShared(split, { presolve: false }, { tamper });
    expectVerified(split, result);
    expectClose([result.objective], [objective], 1e-6);
  }
});

it("counts a loan in the bound, and its allowance in the node limit", () => {
  let stop = false;
  const search = new SharedSearch(split, { shouldStop: () => stop, heuristics: false });
  let lent;
  while (!(lent = search.lend({ shares: 1, seconds: 1, nodes: 1000 }))) search.advance(0);
  while (search.advance(1) !== "idle");
  stop = true;
  const result = search.advance(0);
  expect(result.status).toBe("stopped");
  expect(result.bound).toBeLessThanOrEqual(objective + 1e-9);
  expect(lent.assignment.subtrees.open.length).toBeGreaterThan(0);

  expect(solveShared(split, { nodeLimit: 100 }).result).toMatchObject({
    status: "node-limit",
    nodes: 100,
  });
});

it.each([
  ["subtrees", ({ subtrees }) => (subtrees.records[0] = 99)],
  ["subtrees", ({ subtrees }) => (subtrees.records[5] = 1e6)],
  ["subtrees", ({ subtrees }) => (subtrees.records[4] = -7)],
  ["subtrees", ({ subtrees }) => (subtrees.open[0] = 0)],
  ["rootBounds", ({ rootBounds }) => rootBounds.push(-1, 0)],
  ["pseudocosts", (assignment) => (assignment.pseudocosts = [])],
  ["limits", (assignment) => (assignment.nodes = NaN)],
])("a borrower refuses malformed %s, case %#", (field, spoil) => {
  const search = new SharedSearch(split);
  let lent;
  while (!(lent = search.lend({ shares: 1, seconds: 1, nodes: 10 }))) search.advance(0);
  spoil(lent.assignment);
  const borrower = new Borrower(lent.groundwork, () => false);
  expect(() => borrower.explore(lent.assignment)).toThrow(expect.objectContaining({ field }));
});

it.each(Object.keys(FAMILIES))(
  "agrees with enumeration on %s problems, if often stopped",
  (family) => {
    const shared = (problem, settings) => solveShared(problem, settings, { stops: 0.05 }).result;
    const faults = Array.from({ length: 150 }, (_, seed) =>
      disagreement([family, seed % 2 ? "none" : "scaled", seed], shared),
    );
    expect(faults.filter((fault) => fault !== undefined)).toEqual([]);
  },
);
