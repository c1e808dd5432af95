// Answers that differ from the exact one, and are right for data changed within the tolerances.
import { verify, type Result } from "@qp/core";
import { maxAbs, Tolerance } from "@qp/core/internal";
import { cancelsWithin, holdsWithin, type Outcome } from "./exact.js";
import type { Case } from "./generate.js";

function normalized(v: Float64Array): number[] {
  const length = maxAbs(v);
  return Array.from(v, (entry) => entry / length);
}

/** A point that nearly holds where none does exactly, or a certificate that only last digits spoil. */
export function isWithinTolerance(truth: Outcome, problem: Case, result: Result): boolean {
  const x = [...result.x];
  if (result.feasible && truth.status === "infeasible")
    return holdsWithin(problem, x, Tolerance.feasibility);
  // Integers cannot be refined, so a choice that nearly holds may beat the exact optimum. The point of
  // an LP may do so only by the last digits of its rows.
  if (result.status === "optimal" && result.objective < truth.objective) {
    if (problem.integer.length > 0) return holdsWithin(problem, x, Tolerance.feasibility);
    return problem.H === undefined && holdsWithin(problem, x, 0);
  }
  const { certificate } = result;
  if (certificate === undefined || !verify(problem, result).ok) return false;
  if (certificate.type === "farkas")
    return cancelsWithin(problem, normalized(certificate.rowMultiplier), Tolerance.rounding);
  if (truth.status !== "optimal" || problem.H) return false;
  const cone = (bounds: number[]): number[] => bounds.map((b) => (Number.isFinite(b) ? 0 : b));
  const recession = {
    ...problem,
    rowLower: cone(problem.rowLower),
    rowUpper: cone(problem.rowUpper),
    lower: cone(problem.lower),
    upper: cone(problem.upper),
    integer: [],
  };
  return holdsWithin(recession, normalized(certificate.direction), Tolerance.rounding);
}
