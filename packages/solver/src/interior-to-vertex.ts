// The interior method with crossover: an optimum of an LP is moved to a vertex, which the simplex
// method confirms or improves. If that fails, the interior optimum stands.
import type { Result, Settings } from "@qp/core";
import { Budget, type ValidProblem } from "@qp/core/internal";
import { solveInterior } from "@qp/interior-point";
import { solveSparseFrom } from "@qp/reduced-gradient/internal";

export function solveInteriorToVertex(problem: ValidProblem, settings: Settings): Result {
  const budget = new Budget(settings);
  const interior = solveInterior(problem, settings);
  if (interior.status !== "optimal") return interior;

  const vertex = solveSparseFrom(problem, interior, whatIsLeft(settings, budget, interior));
  const hasRun = typeof vertex !== "string";
  const status = hasRun ? vertex.status : vertex;
  const iterations = interior.iterations + (hasRun ? vertex.iterations : 0);
  const best = hasRun && status === "optimal" ? vertex : interior;
  if (best === interior) {
    best.warnings.push(`Crossover ended in ${status}, so this optimum may not be a vertex.`);
  }
  return { ...best, method: "interior", iterations, seconds: budget.seconds };
}

/** The settings for a solve that follows `earlier` within the same limits. */
function whatIsLeft(settings: Settings, budget: Budget, earlier: Result): Settings {
  const { timeLimit, iterationLimit } = settings;
  const left = { ...settings };
  if (timeLimit !== undefined) left.timeLimit = budget.remaining;
  if (iterationLimit !== undefined) {
    left.iterationLimit = Math.max(0, iterationLimit - earlier.iterations);
  }
  return left;
}
