// If an inequality can be exceeded by at most e, then it is slack as soon as an integer with |aⱼ| > e
// leaves its worst bound. So |aⱼ| may fall to e, with the side moved to match: the integer points are
// the same, and the relaxation is smaller. The sums are compensated, so a big M cancels exactly.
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
  const sign = problem.soleSide(i);
  if (sign === 0 || activities.continuous[i] === matrix.rows.length[i]) return;
  const excess = activities.excess(i, sign);
  if (excess <= problem.tolerance || excess >= activities.largest[i]) return;
  tightenToExcess(problem, i, padded(excess, activities.error(i, -sign)), matrix.rowEntries(i));
}

/** Tightens these entries of an inequality, whose excess counts each at its variable's worst bound. */
export function tightenToExcess(
  problem: IntegerProblem,
  i: number,
  excess: number,
  entries: number[],
): void {
  const { columns, value } = problem.matrix;
  const sign = problem.soleSide(i);
  const least = LEAST_COEFFICIENT * Math.min(1, problem.activities.smallest[i]);
  const target = Math.max(excess, least);
  const large = entries.filter(
    (p) => problem.integer[columns.of[p]] === 1 && (1 - WORTHWHILE_FALL) * Math.abs(value[p]) > target,
  );
  if (large.length === 0) return;
  const side = new CompensatedSum().reset(problem.side(i, sign));
  for (const p of large) {
    const worst = problem.greatest(signedBy(columns.of[p], sign * value[p]));
    side.addProduct(-Math.abs(value[p]), worst).addProduct(target, worst);
  }
  if (Math.abs(side.minus(side.value)) > NEGLIGIBLE) return;
  for (const p of large) value[p] = Math.sign(value[p]) * target;
  problem.setSide(i, sign, side.value);
  problem.tightenings++;
}
