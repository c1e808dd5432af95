import type { IntegerSettings, Problem, SearchPart } from "@qp/core";
import { Dice, expectVerified } from "@qp/testing";
import { expect, it } from "vitest";
import { PausableSearch, solveInteger, SubtreeSearch } from "../internal.js";

const KINDS = ["holdings", "exact holdings", "charges", "subset", "lots", "both"] as const;

/** A factor model with a budget, a least return, and the integer conditions of its kind. */
function selection(dice: Dice, kind: (typeof KINDS)[number], n = 12): Problem {
  const list = <T>(length: number, entry: (k: number) => T): T[] =>
    Array.from({ length }, (_, k) => entry(k));
  const loads = list(n, () => list(3, () => dice.whole(-4, 9)));
  const own = dice.pick([0, 1, 30, 30]);
  const H = loads.map((u, i) =>
    loads.map(
      (v, j) => u.reduce((sum, a, k) => sum + a * v[k], 0) + (i === j ? own * (1 + (i % 3)) : 0),
    ),
  );
  const hasLots = kind === "lots" || kind === "both";
  const all = kind === "lots" ? n : 2 * n;
  const budget = hasLots ? dice.whole(5, 14) : 1;
  const most = hasLots ? dice.whole(3, 9) : dice.pick([0.3, 0.5, 1, 1000]);
  const least = kind === "subset" ? -most : hasLots ? dice.whole(0, 2) : dice.pick([0, 0.1, 0.25]);
  const rows: [number[], number, number][] = [];
  const addRow = (entry: (j: number) => number, lower: number, upper: number): void =>
    void rows.push([list(all, entry), lower, upper]);
  if (kind !== "subset" || dice.chance(0.5)) {
    addRow((j) => +(j < n), budget, budget);
    addRow((j) => (j < n ? dice.whole(1, 9) : 0), (budget * dice.whole(30, 85)) / 10, Infinity);
  }
  for (let k = 0; k < all - n; k++) {
    addRow((j) => (j === k ? 1 : j === n + k ? -most : 0), -Infinity, 0);
    addRow((j) => (j === k ? -2 : j === n + k ? 2 * least : 0), -Infinity, 0);
  }
  const [count, heaviest] = [dice.whole(2, 5), dice.pick([1, 1, 2])];
  if (kind !== "lots" && (kind !== "charges" || dice.chance(0.5))) {
    const fewest = kind === "exact holdings" ? count : -Infinity;
    addRow((j) => (j < n ? 0 : dice.whole(1, heaviest)), fewest, count);
  }
  const slope = kind === "subset" ? 40 : dice.pick([0, 5]);
  return {
    H,
    c: list(all, (j) =>
      j < n ? dice.whole(-slope, slope) : kind === "charges" ? dice.whole(-1, 8) / 4 : 0,
    ),
    A: rows.map((row) => row[0]),
    rowLower: rows.map((row) => row[1]),
    rowUpper: rows.map((row) => row[2]),
    lower: list(all, (j) => (j >= n ? 0 : kind === "lots" ? -least : Math.min(0, least))),
    upper: list(all, (j) => (j >= n ? 1 : kind === "lots" ? most : Infinity)),
    integer: list(all, (j) => j).filter((j) => hasLots || j >= n),
  };
}

function solveWithParts(problem: Problem, settings: IntegerSettings) {
  let parts: readonly SearchPart[] = [];
  const result = solveInteger(problem, {
    ...settings,
    onEvent: (event) => void (event.type === "search-statistics" && (parts = event.parts)),
  });
  return { result, isHull: parts.some(({ name }) => name === "hull") };
}

it.each(KINDS)("agrees with the general relaxation: %s", (kind) => {
  let byHull = 0;
  for (let seed = 1; seed <= 6; seed++) {
    const problem = selection(new Dice(seed), kind, 12 + (seed % 3));
    const general = solveWithParts(problem, { method: "sparse" });
    const settings = [{}, { presolve: false }, { gap: 0 }, { presolve: true }][seed % 4];
    const { result, isHull } = solveWithParts(problem, settings);
    byHull += +isHull;
    expect(general.isHull).toBe(false);
    expect(result.status, `seed ${seed}`).toBe(general.result.status);
    if (result.status !== "optimal") continue;
    const { objective } = general.result;
    const allowed = 2e-6 * Math.max(1, Math.abs(objective));
    expect(Math.abs(result.objective - objective), `seed ${seed}`).toBeLessThan(allowed);
    expectVerified(problem, result);
  }
  expect(byHull).toBeGreaterThan(3);
});

it("returns a solution and a valid bound at a node limit", () => {
  const problem = selection(new Dice(3), "subset", 24);
  const { objective } = solveInteger(problem);
  const { result, isHull } = solveWithParts(problem, { nodeLimit: 3 });
  expect([isHull, result.status, result.nodes]).toEqual([true, "node-limit", 3]);
  expect(result.bound).toBeLessThanOrEqual(objective);
});

it("lends its subtrees to searches that use it too", () => {
  const problem = selection(new Dice(3), "subset", 20);
  const search = new PausableSearch(problem, { heuristics: false });
  let [outcome, loans] = [search.advance(0), 0];
  for (; typeof outcome === "string"; outcome = search.advance(0)) {
    const loan = search.lend(20, 10, 1);
    if (loan === undefined) continue;
    loans++;
    const worker = new SubtreeSearch(loan.model, () => false);
    loan.end(worker.explore(loan.subtrees, 20, Infinity));
    expect(worker["search"]?.subproblem.relaxation.hull).toBeDefined();
  }
  expect(loans).toBeGreaterThan(0);
  expect(outcome.status).toBe("optimal");
  expect(outcome.objective / solveInteger(problem).objective).toBeCloseTo(1, 5);
});

it("pauses in its plain search, but lends none of it", () => {
  const search = new PausableSearch(selection(new Dice(3), "subset", 20));
  let [outcome, pauses] = [search.advance(0), 0];
  for (; typeof outcome === "string"; outcome = search.advance(0), pauses++)
    expect(search.lend(20, 10, 1)).toBeUndefined();
  expect(pauses).toBeGreaterThan(5);
  expect(outcome.status).toBe("optimal");
});
