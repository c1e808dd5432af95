import { solveDense } from "@qp/active-set-dense";
import { fitsDense } from "@qp/active-set-dense/internal";
import { solveInteger } from "@qp/branch-bound";
import {
  Budget,
  checkSettings,
  chooseMethods,
  takesAll,
  unknownFields,
  hasFailed,
} from "@qp/core/internal";
import { conicField, needsSearch, validate, withLastingStop } from "@qp/core/internal";
import type { Problem, Result, SolveSettings } from "@qp/core";
import { tryMethods } from "./continuous.js";
import { isObviouslyDense } from "./obviously-dense.js";
import { tryMethodsOnOperator } from "./operator.js";

/**
 * Solves a linear, quadratic or mixed-integer program, by a method chosen from its size and
 * structure. Malformed input throws `QpError`; every outcome of solving is a `status`.
 */
export function solve(problem: Problem, settings: SolveSettings = {}): Result {
  if (needsSearch(problem, settings)) return solveInteger(problem, settings);

  // Examining a small dense problem would take longer than solving it.
  const shortcut = takesAll(settings, "dense") && problem != null && isObviouslyDense(problem);
  if (!shortcut) checkSettings(settings, "dense");
  settings = withLastingStop(settings);
  const budget = new Budget(settings);
  const first = shortcut ? solveDense(problem, settings) : undefined;
  if (first && !hasFailed(first, settings)) return first;

  const valid = validate(problem, settings);
  const methods = chooseMethods(valid, settings, fitsDense).filter(
    (method) => method !== first?.method,
  );
  const testsOperator =
    valid.H &&
    "multiply" in valid.H &&
    !conicField(valid) &&
    (settings.method ?? "auto") === "auto";
  const result = (testsOperator ? tryMethodsOnOperator : tryMethods)(
    methods,
    valid,
    settings,
    budget,
  );
  result.warnings.push(...unknownFields(problem));
  result.seconds = budget.seconds;
  return result;
}
