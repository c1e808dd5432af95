// If an inequality can be exceeded by at most e, then it is slack as soon as an integer with |aⱼ| > e
// leaves its worst bound. So |aⱼ| may fall to e, with the side moved to match: the integer points are
// the same, and the relaxation is smaller. The sums are compensated, so a big M cancels exactly.
// In a range, e is the greater of the two sides' excesses.
import { CompensatedSum } from "@qp/core/internal";
import { signedBy } from "@qp/propagation/internal";
import { NEGLIGIBLE, padded } from "../../tolerances.js";
import type { IntegerProblem } from "../integer-problem.js";

/** A coefficient is changed if it falls by this fraction. */
export const WORTHWHILE_FALL = 1e-3;
/** It stays at least this fraction of the row's smallest entry, or of 1. */
export const LEAST_COEFFICIENT = 1e-4;

export function tightenCoefficients(problem: IntegerProblem, i: number): void {
  const { matrix, activities } = problem;
  if (problem.isEquation(i) || activities.continuous[i] === matrix.rows.length[i]) return;
  const excess = Math.max(activities.excess(i, 1), activities.excess(i, -1));
  if (excess <= problem.tolerance || excess >= activities.largest[i]) return;
  const errorOf = (sign: number): number =>
    problem.side(i, sign) < Infinity ? activities.error(i, -sign) : 0;
  const error = Math.max(errorOf(1), errorOf(-1));
  tightenToExcess(problem, i, padded(excess, error), matrix.rowEntries(i));
}

/** Tightens these entries of row i, whose excess counts each at its variable's worst bound. */
export function tightenToExcess(
  problem: IntegerProblem,
  i: number,
  excess: number,
  entries: number[],
): void {
  const { columns, value } = problem.matrix;
  const least = LEAST_COEFFICIENT * Math.min(1, problem.activities.smallest[i]);
  const target = Math.max(excess, least);
  const large = entries.filter(
    (p) =>
      problem.integer[columns.of[p]] === 1 && (1 - WORTHWHILE_FALL) * Math.abs(value[p]) > target,
  );
  if (large.length === 0) return;
  const lower = 0 - movedSide(problem, i, -1, large, target);
  const upper = movedSide(problem, i, 1, large, target);
  if (!(lower <= upper)) return;
  for (const p of large) value[p] = Math.sign(value[p]) * target;
  problem.setRowBounds(i, lower, upper);
  problem.tightenings++;
}

/** A side of row i once these entries fall to the size `target`. NaN if it would have to be rounded. */
function movedSide(
  problem: IntegerProblem,
  i: number,
  sign: number,
  entries: number[],
  target: number,
): number {
  if (problem.side(i, sign) === Infinity) return Infinity;
  const { columns, value } = problem.matrix;
  const side = new CompensatedSum().reset(problem.side(i, sign));
  for (const p of entries) {
    const worst = problem.greatest(signedBy(columns.of[p], sign * value[p]));
    side.addProduct(-Math.abs(value[p]), worst).addProduct(target, worst);
  }
  return Math.abs(side.minus(side.value)) <= NEGLIGIBLE ? side.value : NaN;
}
