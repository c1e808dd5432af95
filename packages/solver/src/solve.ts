import { checkSettings, settingsFor, unknownFields, validate } from "@qp/core";
import type { Problem, Result, SolveSettings } from "@qp/core";
import { solveSparse } from "@qp/reduced-gradient";

/** Solves a linear or convex quadratic program. */
export function solve(problem: Problem, settings: SolveSettings = {}): Result {
  const warnings = checkSettings(settings, "sparse");
  const result = solveSparse(validate(problem, settings), settingsFor(settings, "sparse"));
  result.warnings.unshift(...warnings, ...unknownFields(problem));
  return result;
}
