// Runs the chosen methods on a continuous problem until one gives an answer, within one time limit.
// This is the last step of the recovery policy: each method has taken the earlier ones itself.
import { fitsDense } from "@qp/active-set-dense/internal";
import { checkSettings, conicField, hasFailed, rangeWarnings } from "@qp/core/internal";
import type { Method, Result, SolveSettings } from "@qp/core";
import type { Budget, ValidProblem } from "@qp/core/internal";
import { presolveObstacle, runMethod } from "./run-method.js";

export function tryMethods(
  methods: readonly Method[],
  problem: ValidProblem,
  settings: SolveSettings,
  budget: Budget,
): Result {
  const mayChoose = (settings.method ?? "auto") === "auto" && settings.basisFactor === undefined;
  const isLinear = !conicField(problem);
  const untried = [...methods];
  const notes: string[] = [];
  let iterations = 0;
  let best: Result | undefined;
  for (let method = untried.shift(); method !== undefined; method = untried.shift()) {
    const result = runMethod(method, problem, settings, budget);
    iterations += result.iterations;
    const failed = hasFailed(result, settings);
    if (!failed || !best?.feasible) best = result;
    if (
      result.status === "indefinite" &&
      mayChoose &&
      isLinear &&
      fitsDense(problem.n, problem.m)
    ) {
      untried.splice(0, Infinity, ...(method === "dense" ? [] : (["dense"] as const)));
    } else if (!failed) break;
    else if (untried.length > 0) {
      notes.push(`The ${method} method ended in ${result.status}, so another was tried.`);
    }
  }
  const result = best as Result;
  const mayCross = result.method === "interior" && problem.H === undefined && isLinear;
  const warnings = [
    ...checkSettings(
      settings,
      result.method,
      "driver",
      ...(mayCross ? (["crossover"] as const) : []),
    ),
    ...notes,
    ...new Set([...result.warnings, ...rangeWarnings(problem)]),
  ];
  const obstacle = settings.presolve && presolveObstacle(settings);
  if (obstacle) warnings.push(`The setting presolve cannot go with ${obstacle}, and was not used.`);
  result.iterations = iterations;
  result.warnings = warnings;
  return result;
}
