// Holds the search, under random settings, against enumeration.
import { verify, type IntegerSettings, type Problem, type Result } from "@qp/core";
import { enumerate } from "./trial-solutions.js";
import { badlyScaled, Dice, randomTrial, withFreeIntegers } from "./integer-trials.js";
import type { FAMILIES, Trial } from "./integer-trials.js";

export type Disguise = "none" | "scaled" | "free";

function randomSettings(dice: Dice, n: number): IntegerSettings {
  const method = dice.pick(["auto", "dense", "sparse", "sparse"] as const);
  // Asking for presolve passes over the plain search, which would finish most of these problems.
  if (dice.chance(0.4)) return { method, presolve: dice.pick([undefined, true]) };
  return {
    method,
    search: dice.pick(["default", "default", "classic"] as const),
    nodeSelection: dice.pick([undefined, "best-bound", "depth-first"] as const),
    branching: dice.pick([undefined, "reliability", "in-order"] as const),
    branchSide: dice.pick(["auto", "down", "up", "nearest", "random"] as const),
    cuts: dice.pick([undefined, true, false]),
    heuristics: dice.pick([undefined, true, false]),
    propagation: dice.pick([undefined, true, false]),
    presolve: dice.pick([undefined, true, false]),
    priorities: dice.chance(0.2) ? Array.from({ length: n }, () => dice.whole(0, 2)) : undefined,
    seed: dice.whole(0, 9),
  };
}

export function makeCase(
  family: keyof typeof FAMILIES,
  disguise: Disguise,
  seed: number,
): { problem: Trial; settings: IntegerSettings; optimum: number | undefined; unit: number } {
  const dice = new Dice(seed);
  const trial = randomTrial(family, dice);
  const best = enumerate(trial).at(0);
  const unit = disguise === "scaled" ? 10 ** dice.whole(-6, 6) : 1;
  let problem = trial;
  if (disguise === "scaled") problem = badlyScaled(trial, dice, unit);
  if (disguise === "free") problem = withFreeIntegers(trial);
  const settings = randomSettings(dice, trial.c.length);
  return { problem, settings, optimum: best && unit * best.objective, unit };
}

/** What is wrong with the search's answer to one case, if anything is. */
export function disagreement(
  which: Parameters<typeof makeCase>,
  solve: (problem: Problem, settings: IntegerSettings) => Result,
): string | undefined {
  const { problem, settings, optimum, unit } = makeCase(...which);
  const result = solve(problem, settings);
  const { status, objective, bound = NaN, x } = result;
  const fault = (what: string): string => `${which.join(" ")}: ${what} ${JSON.stringify(settings)}`;
  if (status !== (optimum === undefined ? "infeasible" : "optimal")) {
    return fault(`${status}, but the optimum is ${optimum}. ${result.warnings.join(" ")}`);
  }
  if (optimum === undefined) return undefined;
  if (!(Math.abs(objective - optimum) <= 2e-6 * Math.abs(optimum) + 1e-7 * unit)) {
    return fault(`the optimum is ${optimum}, not ${objective}.`);
  }
  if (!(Math.abs(objective - bound) <= 1e-6 * Math.abs(objective) + 1e-9)) {
    return fault(`the bound ${bound} is far from ${objective}.`);
  }
  if (!problem.integer.every((j) => Number.isInteger(x[j]))) return fault("not exactly integral.");
  const { faults } = verify(problem, result);
  return faults.length > 0 ? fault(faults.join(" ")) : undefined;
}
