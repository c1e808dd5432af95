import { expectClose, expectVerified, integerExample } from "@qp/testing";
import { expect, it } from "vitest";
import { Borrower, SharedSearch, solveInteger } from "../internal.js";
import { marketSplit } from "../trials/random-problems.js";
import { solveShared } from "../trials/solve-shared.js";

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
  const empty = { records: new Float64Array(0), open: [], states: [] };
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
  ["subtrees", ({ subtrees }) => (subtrees.records[1] = 1e6)],
  ["subtrees", ({ subtrees }) => (subtrees.records[6] = -7)],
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
