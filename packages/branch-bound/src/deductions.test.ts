// Every deduction of a search is checked, as it is made, against an optimum that a plain search has found.
import { validate } from "@qp/core/internal";
import { ConflictPool, valueAt } from "@qp/propagation/internal";
import { Dice, expectClose, STRUCTURES, structuredTrial } from "@qp/testing";
import { afterEach, describe, expect, it, vi } from "vitest";
import { Pseudocosts } from "./branching/pseudocosts.js";
import { Integrality } from "./handlers/integrality.js";
import { solveInteger } from "./index.js";
import { Job } from "./job.js";
import { ConflictDrivenSearch } from "./learning/conflict-driven-search.js";
import type { Run } from "./run.js";
import { CutPool } from "./separators/pool.js";
import { activityOf } from "./separators/row.js";
import { Subproblem } from "./subproblem.js";
import { RootRevisit } from "./tree/root-revisit.js";

const SEEDS = 8;
const PLAIN = { cuts: false, heuristics: false, propagation: false, presolve: false };

afterEach(() => vi.restoreAllMocks());

/** Calls `check` with the first argument of each call of `add`. */
function watch(prototype, check) {
  const { add } = prototype;
  vi.spyOn(prototype, "add").mockImplementation(function (this: unknown, ...given) {
    check(given[0]);
    add.apply(this, given);
  });
}

describe.each(Object.keys(STRUCTURES))("on %s models", (name) => {
  const cases = Array.from({ length: SEEDS }, (_, seed) => structuredTrial(new Dice(seed), name));
  let known;
  const solved = () =>
    (known ??= cases.map((problem) => ({ problem, best: solveInteger(problem, PLAIN) })));

  it("no cut removes the optimum, nor any conflict until one as good is known", () => {
    let [optimum, isKnown, cuts, conflicts] = [undefined, false, 0, 0];
    const cases = solved().filter(({ best }) => best.status === "optimal");
    watch(CutPool.prototype, (cut) => {
      cuts++;
      if (!isKnown) expect(activityOf(cut, optimum.x)).toBeLessThanOrEqual(cut.upper + 1e-7);
    });
    watch(ConflictPool.prototype, (bounds) => {
      conflicts++;
      const holds = bounds.every((s, k) => k % 2 === 1 || valueAt(optimum.x, s) >= bounds[k + 1]);
      expect(holds && !isKnown).toBe(false);
    });
    for (const { problem, best } of cases) {
      for (const cutoff of [undefined, best.objective + 1.5]) {
        [optimum, isKnown] = [best, false];
        const onEvent = (event) =>
          (isKnown ||= event.type === "search-solution" && event.objective < best.objective + 1e-6);
        // Without presolve and heuristics, there is one tree, in the caller's variables.
        const result = solveInteger(problem, {
          presolve: false,
          heuristics: false,
          cuts: !cutoff,
          cutoff,
          onEvent,
        });
        expectClose([result.objective], [best.objective], 1e-6);
      }
    }
    expect(Math.min(cuts, conflicts)).toBeGreaterThan(0);
  });

  it("the learning search alone finds the optimum and proves it", () => {
    for (const { problem, best } of solved().slice(0, 4)) {
      const run = new Job(validate(problem), { presolve: false }).begin() as Run;
      const subproblem = new Subproblem(run.model, run, new Pseudocosts(run.model), run.statistics);
      new ConflictDrivenSearch(subproblem, "test").advance(Infinity);
      expect(subproblem.isExhausted).toBe(true);
      expect(run.incumbent.objective).toBeCloseTo(best.feasible ? best.objective : Infinity, 5);
    }
  });

  it("the search agrees when every tree goes back to its root at once", () => {
    vi.spyOn(RootRevisit.prototype, "isDue", "get").mockReturnValue(true);
    for (const { problem, best } of solved()) {
      const result = solveInteger(problem, { presolve: true, heuristics: false });
      expect(result.status).toBe(best.status);
      if (best.feasible) expectClose([result.objective], [best.objective], 1e-6);
    }
  });

  it.each([{}, { cuts: false }, { heuristics: false }, { propagation: false }])(
    "the search with %j agrees",
    (settings) => {
      solved().forEach(({ problem, best }, seed) => {
        const result = solveInteger(problem, { presolve: true, ...settings, seed });
        expect(result.status).toBe(best.status);
        if (best.feasible) expectClose([result.objective], [best.objective], 1e-6);
      });
    },
  );
});

it("goes back to the root of a cutting stock, whose bound only many rounds of cuts can move", () => {
  vi.spyOn(RootRevisit.prototype, "isDue", "get").mockReturnValue(true);
  const [rolls, widths, demands] = [120, [45, 36, 31, 14], [24, 152, 99, 53]];
  const n = 5 * rolls;
  const row = (entry) => Array.from({ length: n }, (_, j) => entry(Math.floor(j / 5), j % 5));
  const loads = Array.from({ length: rolls }, (_, roll) =>
    row((own, k) => (own === roll ? (widths[k] ?? -100) : 0)),
  );
  const result = solveInteger(
    {
      c: row((_, k) => +(k === 4)),
      A: [...loads, ...widths.map((_, item) => row((_, k) => +(k === item)))],
      rowLower: [...loads.map(() => -Infinity), ...demands],
      rowUpper: [...loads.map(() => 0), ...demands],
      lower: row(() => 0),
      upper: row((_, k) => (k === 4 ? 1 : 2)),
      integer: [...Array(n).keys()],
    },
    { nodeLimit: 300 },
  );
  expect(result).toMatchObject({ status: "optimal", objective: 113 });
});

it.each(["priorities", "branching"])("lets `%s` choose among all declared integers", (name) => {
  const { enforce } = Integrality.prototype;
  let generalCandidates = 0;
  vi.spyOn(Integrality.prototype, "enforce").mockImplementation(function (this: unknown, optimum) {
    const { x, fractional } = optimum;
    const isFractional = (j: number) => Math.abs(x[j] - Math.round(x[j])) > 1e-3;
    expect(fractional).toEqual(expect.arrayContaining([...x.keys()].filter(isFractional)));
    generalCandidates += fractional.filter((j) => x[j] > 1).length;
    return enforce.call(this, optimum);
  });
  const trial = structuredTrial(new Dice(1), "sequencing");
  solveInteger(
    { ...trial, integer: [...trial.c.keys()] },
    {
      presolve: true,
      heuristics: false,
      nodeLimit: 10,
      [name]: name === "priorities" ? trial.upper : "in-order",
    },
  );
  expect(generalCandidates).toBeGreaterThan(0);
});

it("searches independent components apart", () => {
  const names = Array(6).fill("knapsacks");
  const dice = new Dice(3);
  const sum = names.reduce(
    (total, name) => total + solveInteger(structuredTrial(dice, name)).objective,
    0,
  );
  const result = solveInteger(structuredTrial(new Dice(3), ...names), { cuts: false });
  expect(result).toMatchObject({ status: "optimal", objective: sum });
  expect(result.nodes).toBeLessThan(3000);
});
