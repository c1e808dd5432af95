// Answers that differ from the exact one, and are right for data changed within the tolerances.
import { verify, type Result } from "@qp/core";
import { maxAbs, Tolerance } from "@qp/core/internal";
import { cancelsWithin, exactOutcome, holdsWithin, type Outcome } from "./exact.js";
import { dot, type Case } from "./generate.js";

/** A Farkas certificate must at least rule out all points within this many times the size of x. */
const NEARBY = 1e3;

function normalized(v: Float64Array): number[] {
  const length = maxAbs(v);
  return Array.from(v, (entry) => entry / length);
}

/** A point that nearly holds where none does exactly, or a certificate that only last digits spoil. */
export function isWithinTolerance(truth: Outcome, problem: Case, result: Result): boolean {
  const { status, certificate } = result;
  const x = [...result.x];
  if (!verify(problem, result).ok) return false;
  if (status === "infeasible")
    return certificate?.type === "farkas" && isNearlyFarkas(problem, certificate.rowMultiplier, x);
  if (!holdsWithin(problem, x, Tolerance.feasibility)) return false;
  if (status === "unbounded")
    return certificate?.type === "ray" && isNearlyRay(problem, certificate.direction);
  if (status !== "optimal") return false;
  if (truth.status === "infeasible") return true;
  if (!(result.objective < truth.objective)) return false;
  // x may beat the exact optimum by the last digits of an LP's rows, or by a choice of integers that
  // only nearly holds. If the choice holds exactly, the gain comes from violations, which is wrong.
  if (problem.H === undefined && holdsWithin(problem, x, 0)) return true;
  if (problem.integer.length === 0) return false;
  return isInfeasibleWithin(problem, (bound, j) => (problem.integer.includes(j) ? x[j] : bound));
}

/** Whether no point, integer or not, is exactly feasible once each bound is replaced. */
function isInfeasibleWithin(problem: Case, replace: (bound: number, j: number) => number): boolean {
  const [lower, upper] = [problem.lower.map(replace), problem.upper.map(replace)];
  return exactOutcome({ ...problem, lower, upper, integer: [] }).status === "infeasible";
}

function isNearlyFarkas(problem: Case, y: Float64Array, x: number[]): boolean {
  const nearby = (bound: number, j: number): number =>
    Number.isFinite(bound) ? bound : Math.sign(bound) * NEARBY * Math.max(1, Math.abs(x[j]));
  return (
    cancelsWithin(problem, normalized(y), Tolerance.rounding) && isInfeasibleWithin(problem, nearby)
  );
}

function isNearlyRay(problem: Case, direction: Float64Array): boolean {
  const d = normalized(direction);
  const isFlat = (problem.H ?? []).every(
    (row) => Math.abs(dot(row, d)) <= Tolerance.rounding * maxAbs(row),
  );
  const cone = (bounds: number[]): number[] => bounds.map((b) => (Number.isFinite(b) ? 0 : b));
  const recession = {
    ...problem,
    rowLower: cone(problem.rowLower),
    rowUpper: cone(problem.rowUpper),
    lower: cone(problem.lower),
    upper: cone(problem.upper),
    integer: [],
  };
  return isFlat && dot(problem.c, d) < 0 && holdsWithin(recession, d, Tolerance.rounding);
}
