import { PausableSearch, solveInteger } from "@qp/branch-bound/internal";
import type { IntegerSettings, Problem, Result } from "@qp/core";
import { seededRandom, validate } from "@qp/core/internal";
import {
  disagreement,
  expectClose,
  expectVerified,
  FAMILIES,
  integerExample,
  marketSplit,
} from "@qp/testing";
import { describe, expect, it } from "vitest";
import { Lender, type SearchOutcome } from "./protocol.js";
import { SearchWorker } from "./search-worker.js";

const UNLIMITED = { workers: 3, seconds: Infinity, timeLimit: Infinity };
const NO_LIMITS = { shouldStop: () => false, timeLimit: Infinity };

interface Mishaps {
  /** What happens to an outcome on its way back. */
  tamper?(outcome: SearchOutcome): SearchOutcome | undefined;
  /** The chance that a worker is stopped, each time it asks. */
  stops?: number;
}

/**
 * A shared search on one thread, in a fixed order: it lends to three workers after every node, and
 * takes the outcomes back late. `elsewhere` is the number of nodes that the workers solved.
 */
function solveShared(
  problem: Problem,
  settings: IntegerSettings = {},
  { tamper = (outcome) => outcome, stops = 0 }: Mishaps = {},
): { result: Result; elsewhere: number } {
  const random = seededRandom(1);
  const search = new PausableSearch(problem, settings);
  const lender = new Lender(search);
  const workers = [0, 1, 2].map(() => new SearchWorker());
  const limits = { ...NO_LIMITS, shouldStop: () => random() < stops };
  const returning: (() => void)[] = [];
  for (let loans = 0, elsewhere = 0; ;) {
    const step = search.advance(0);
    if (typeof step === "object") return { result: step, elsewhere };
    if (step === "idle" || returning.length === 3) returning.shift()?.();
    const lent = step === "busy" && lender.lend({ ...UNLIMITED, shares: 2, nodes: 20 });
    if (!lent) continue;
    const outcome = structuredClone(
      workers[loans++ % 3].perform(structuredClone(lent.task), limits),
    );
    lent.check(outcome);
    elsewhere += outcome.report?.nodesSolved ?? 0;
    returning.push(() => lent.end(tamper(outcome)));
  }
}

/** The first task that a search can spare. */
function firstLoan(search: PausableSearch, nodes: number) {
  const lender = new Lender(search);
  for (; ; search.advance(0)) {
    const lent = lender.lend({ ...UNLIMITED, shares: 1, nodes });
    if (lent) return lent;
  }
}

/** The problem with a cost on the length of some of its variables. */
function withCone(problem: Problem): Problem {
  const { n, A, c, lower, upper } = validate(problem);
  return {
    ...problem,
    A: { ...A, cols: n + 1, colStart: [...A.colStart, A.values.length] },
    c: [...c, 0.3],
    lower: [...lower, 0],
    upper: [...upper, Infinity],
    cones: [{ type: "quadratic", columns: [n, 0, 1, 2, n - 1] }],
  };
}

const split = marketSplit(2, 16);
const { objective } = solveInteger(split);

it.each([
  ["a QP", integerExample.problem, {}],
  ["a QP, densely", integerExample.problem, { method: "dense", presolve: false }],
  ["an LP", split, {}],
  ["an LP, depth first", split, { search: "classic" }],
  ["a cone", withCone(marketSplit(2, 13)), {}],
  ["a maximization", { ...split, sense: "maximize", c: split.c.map((c) => -c) }, {}],
])(
  "workers find what one search finds, even if they are often stopped: %s",
  (_, problem, settings) => {
    for (const stops of [0, 0.02]) {
      const { result, elsewhere } = solveShared(problem, settings, { stops });
      expectVerified(problem, result);
      expectClose([result.objective], [solveInteger(problem).objective], 1e-6);
      expect(elsewhere).toBeGreaterThan(0);
    }
  },
);

it("applies a setting that says how to read the problem only once", () => {
  const negated = { ...split, c: split.c.map((c) => -c) };
  const { result, elsewhere } = solveShared(negated, { sense: "maximize" });
  expectClose([result.objective], [-objective], 1e-6);
  expect(elsewhere).toBeGreaterThan(0);
});

describe.each(["minimize", "maximize"] as const)("a search with a partner, to %s", (sense) => {
  const problem = sense === "minimize" ? split : { ...split, sense, c: split.c.map((c) => -c) };
  function withNews(news) {
    const sources = [];
    const onEvent = (event) => event.type === "search-solution" && sources.push(event.source);
    const search = new PausableSearch(problem, { onEvent });
    const waiting = [news];
    search.partner = { trade: () => waiting.pop() };
    return { result: search.advance(Infinity) as Result, sources };
  }
  const { problem: same, settings } = new PausableSearch(problem).forPartner();
  const best = solveInteger(structuredClone(same), settings);

  it("takes its solution, and ends on its proof", () => {
    const helped = withNews({ x: best.x.slice() });
    expect(helped.sources).toEqual(["second thread"]);
    const { result } = withNews({ x: best.x.slice(), proof: best });
    expectVerified(problem, result);
    expect(result).toMatchObject({ objective: helped.result.objective, gap: best.gap });
    expect(result.nodes).toBeLessThanOrEqual(1);
  });

  it("is optimal on a proof whose bound is at the edge of the gap", () => {
    const bound =
      best.objective * (1 - (sense === "minimize" ? 1 : -1) * Math.sign(best.objective) * 0.95e-6);
    const { result } = withNews({ x: best.x.slice(), proof: { objective: best.objective, bound } });
    expect(result.status).toBe("optimal");
  });

  it("ignores a proof whose solution it cannot confirm", () => {
    const claimed = best.objective + (sense === "minimize" ? -1 : 1);
    const proof = { objective: claimed, bound: claimed };
    const { result } = withNews({ x: best.x.slice(), proof });
    expect(result.nodes).toBeGreaterThan(1);
    expectClose([result.objective, result.bound], [best.objective, best.objective], 1e-6);
  });
});

it("in slices, and without lending, does just what solveInteger does", () => {
  const leastSquares = {
    H: [
      [2, 1],
      [1, 2],
    ],
    c: [-7.3, 4.1],
    integer: [0, 1],
  };
  for (const problem of [split, leastSquares]) {
    const search = new PausableSearch(problem);
    let [outcome, slices] = [search.advance(0), 1];
    for (; outcome === "busy"; slices++) outcome = search.advance(0);
    expect(slices).toBeGreaterThan(1);
    expect({ ...outcome, seconds: 0 }).toEqual({ ...solveInteger(problem), seconds: 0 });
  }
});

it("searches for itself what comes back unsearched, or pruned by a solution that does not hold", () => {
  const solution = {
    x: new Float64Array(split.c.length).fill(-1),
    objective: -1e9,
    source: "rounding",
  };
  for (const tamper of [
    () => undefined,
    ({ report }) => ({ report: { ...report, nodes: [], solution } }),
  ]) {
    const { result } = solveShared(split, { presolve: false }, { tamper });
    expectVerified(split, result);
    expectClose([result.objective], [objective], 1e-6);
  }
});

it("counts a loan in the bound, and its allowance in the node limit", () => {
  let stop = false;
  const search = new PausableSearch(split, { shouldStop: () => stop, heuristics: false });
  const { task } = firstLoan(search, 1000);
  while (search.advance(1) !== "idle");
  stop = true;
  const result = search.advance(0);
  expect(result.status).toBe("stopped");
  expect(result.bound).toBeLessThanOrEqual(objective + 1e-9);
  expect(task.subtrees.nodes.length).toBeGreaterThan(0);

  expect(solveShared(split, { nodeLimit: 100 }).result).toMatchObject({
    status: "node-limit",
    nodes: 100,
  });
});

it.each([
  ["nodes", ({ subtrees }) => (subtrees.nodes[0].parent = 99)],
  ["nodes", ({ subtrees }) => (subtrees.nodes[0].branching[0] = 1e6)],
  ["nodes", ({ subtrees }) => (subtrees.nodes[0].deduced = [0])],
  ["nodes", ({ subtrees }) => (subtrees.nodes[0].bound = NaN)],
  ["globalBounds", ({ subtrees }) => subtrees.globalBounds.push(-1, 0)],
  ["pseudocosts", ({ subtrees }) => (subtrees.pseudocosts = [])],
  ["limits", (task) => (task.nodes = NaN)],
  ["integers", ({ model }) => (model.isImplied = [])],
])("a worker refuses malformed %s, case %#", (field, spoil) => {
  const { task } = firstLoan(new PausableSearch(split), 10);
  spoil(task);
  const perform = () => new SearchWorker().perform(task, NO_LIMITS);
  expect(perform).toThrow(expect.objectContaining({ field }));
});

it.each([
  ["nodes", { nodes: [null] }],
  ["reasons", { givenUp: [["solved", 0]] }],
  ["solutions", { solution: { x: new Float64Array(1), objective: 0 } }],
  ["counts", { nodesSolved: -1 }],
])("the lender refuses a report with malformed %s", (field, spoilt) => {
  const { task, check } = firstLoan(new PausableSearch(split), 10);
  const { report } = new SearchWorker().perform(structuredClone(task), NO_LIMITS);
  const spoil = () => check({ report: { ...report, ...spoilt } });
  expect(spoil).toThrow(expect.objectContaining({ field }));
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

it("gives workers the logical constraints that no row expresses", () => {
  // No variable has an upper bound, so no big M exists.
  const random = seededRandom(3);
  const pairs = 8;
  const n = 2 * pairs;
  const F = Array.from({ length: n }, () => Array.from({ length: n }, () => random() - 0.5));
  const problem: Problem = {
    c: F.map(() => -1 - random()),
    H: { factor: F },
    lower: F.map(() => 0),
    sos: Array.from({ length: pairs }, (_, k) => ({ type: 1, columns: [2 * k, 2 * k + 1] })),
  };
  const { result, elsewhere } = solveShared(problem, { heuristics: false });
  expect(elsewhere).toBeGreaterThan(0);
  expectVerified(problem, result);
  expectClose([result.objective], [solveInteger(problem).objective], 1e-6);
});

describe("a global search", () => {
  const n = 16;
  const random = seededRandom(3);
  const list = <T>(entry: (k: number) => T): T[] => Array.from({ length: n }, (_, k) => entry(k));
  const half = list(() => list(() => random() - 0.5));
  const H = list((i) => list((j) => half[Math.min(i, j)][Math.max(i, j)]));
  const box = {
    H,
    c: list(() => (random() - 0.5) / 4),
    lower: list(() => 0),
    upper: list(() => 1),
  };
  const sum = { A: [list(() => 1)], rowLower: [1], rowUpper: [1] };
  const shifted = (shift: number): number[][] =>
    H.map((row, i) => row.map((entry, j) => (i === j ? entry + shift : entry)));

  it.each<[string, Problem]>([
    ["a box", box],
    ["binaries", { ...box, integer: list((j) => j) }],
    ["a simplex", { ...box, ...sum, H: shifted(0.1) }],
    ["few concave directions", { ...box, ...sum, H: shifted(1.2), rowUpper: [9] }],
  ])("is shared on %s", (_, problem) => {
    const settings = { global: true, heuristics: false, cuts: !problem.A };
    const { result, elsewhere } = solveShared(problem, settings);
    expect(result.status).toBe("optimal");
    expect(result.objective).toBeCloseTo(solveInteger(problem, { global: true }).objective, 5);
    expect(elsewhere).toBeGreaterThan(0);
    expectVerified(problem, result);
  });
});
