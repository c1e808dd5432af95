// Crossover, followed by the simplex method and its check of the answer.
import type { Result, SparseSettings, Status } from "@qp/core";
import { Budget, type ValidProblem } from "@qp/core/internal";
import { crossover } from "@qp/simplex/internal";
import { solveSparse } from "./loaded-problem.js";

/** Solves an LP from an optimum that is no vertex. A status alone says why no basis was reached. */
export function solveSparseFrom(
  problem: ValidProblem,
  optimum: Result,
  settings: SparseSettings,
): Result | Status {
  const budget = new Budget(settings);
  const start = crossover(problem, optimum, settings, budget);
  if (typeof start === "string") return start;
  const timeLimit = settings.timeLimit === undefined ? undefined : budget.remaining;
  return solveSparse(problem, { ...settings, start, timeLimit });
}
