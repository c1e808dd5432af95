// If an inequality can be exceeded by at most e, then it is slack as soon as an integer with |aⱼ| > e
// leaves its worst bound. So |aⱼ| may fall to e, with the side moved to match: the integer points are
// the same, and the relaxation is smaller. The sums are compensated, so a big M cancels exactly.
import { CompensatedSum } from "@qp/core/internal";
import { signedBy } from "@qp/propagation/internal";
import { NONE } from "../../linked-matrix.js";
import { NEGLIGIBLE, padded } from "../../tolerances.js";
import type { IntegerProblem } from "../integer-problem.js";

/** A coefficient is changed if it falls by this fraction. */
export const WORTHWHILE_FALL = 1e-3;
/** It stays at least this fraction of the row's smallest entry, or of 1. */
export const LEAST_COEFFICIENT = 1e-4;

export function tightenCoefficients(problem: IntegerProblem, i: number): void {
  const { matrix, activities, integer } = problem;
  const { rows, columns, value } = matrix;
  const sign = problem.soleSide(i);
  if (sign === 0 || activities.excess(i, sign) <= problem.tolerance) return;
  const excess = padded(activities.excess(i, sign), activities.error(i, -sign));
  const target = Math.max(excess, LEAST_COEFFICIENT * Math.min(1, activities.smallest[i]));
  const threshold = target / (1 - WORTHWHILE_FALL);
  if (activities.largest[i] <= threshold) return;

  const side = new CompensatedSum().reset(problem.side(i, sign));
  const entries: number[] = [];
  for (let p = rows.first[i]; p !== NONE; p = rows.next[p]) {
    if (integer[columns.of[p]] === 0 || Math.abs(value[p]) <= threshold) continue;
    const worst = problem.greatest(signedBy(columns.of[p], sign * value[p]));
    side.addProduct(-Math.abs(value[p]), worst).addProduct(target, worst);
    entries.push(p);
  }
  matrix.visits += rows.length[i];
  if (entries.length === 0 || Math.abs(side.minus(side.value)) > NEGLIGIBLE) return;
  for (const p of entries) value[p] = Math.sign(value[p]) * target;
  problem.setSide(i, sign, side.value);
  problem.tightenings++;
}
