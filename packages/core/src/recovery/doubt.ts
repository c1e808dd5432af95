// Whether an answer that has passed its check should be solved for again. An optimum within the
// tolerances can still be far from the true one in two ways. Removing a small violation may cost much
// more than its present dual says, as where rows are nearly parallel. And a small reduced cost is
// worth much where its variable can move far, which the safe bound shows. The doubt is the largest
// such error, divided by the level at which it could matter: above 1, the answer is in doubt.
import { CompensatedSum } from "../compensated.js";
import type { Result } from "../result.js";
import { SafeBound } from "../safe-bound.js";
import { Tolerance } from "../tolerances.js";
import { isSharp } from "../verify/certificates.js";
import type { DualResiduals } from "../verify/dual.js";
import type { ObjectiveAt } from "../verify/objective.js";
import type { PrimalPoint } from "../verify/primal.js";
import { Worst } from "../verify/worst.js";
import { zeroVectors } from "../zero-vectors.js";

/** The larger of the doubts from violations and from slopes, with its constraint. */
export class Doubt extends Worst {
  /** The doubt from violations alone. */
  primal = 0;
  /** Whether the claim should not stand unless refinement confirms it. */
  needsRefinement = false;
  /** Whether the certificate takes rows as parallel that differ by more than rounding error. */
  hasWeakCertificate = false;
}

/** `slip` is the farthest that the method's x lay outside its bounds, before it was moved to them. */
export function doubtOf(
  point: PrimalPoint,
  objective: ObjectiveAt,
  slip: Worst,
  { status, rowDual, certificate }: Result,
  { stationarity, dualSign, gapScale, dataSize, residualTimesX }: DualResiduals,
): Doubt {
  const { n, m } = point.problem;
  const doubt = new Doubt();
  doubt.hasWeakCertificate =
    certificate !== undefined && !isSharp(point.problem, certificate, point.x);
  if (doubt.hasWeakCertificate) doubt.value = Infinity;
  if (status !== "optimal" && status !== "unbounded") return doubt;
  // A missing dual may well be as large as the costs.
  const unpriced = Math.min(Tolerance.faint, (Tolerance.optimality * gapScale) / dataSize);
  doubt.note(slip.index, slip.value / unpriced);
  for (let i = 0; i < m; i++) {
    // Under a big M or a large side, what passes for rounding error can be a real amount.
    const rounding = Math.min(Tolerance.rounding * point.terms[i], Tolerance.feasibility);
    const violation = (point.excess(n + i) - rounding) / point.leastUnit(i);
    doubt.note(n + i, violation / (rowDual[i] === 0 ? unpriced : Tolerance.faint));
  }
  doubt.primal = doubt.value;
  if (status === "unbounded") return doubt;
  for (const { index, value } of [stationarity, dualSign])
    doubt.note(index, value / Tolerance.faint);
  const gap = gapToSafeBound(point, objective, rowDual);
  doubt.value = Math.max(doubt.value, gap / (Tolerance.optimality * gapScale));
  doubt.needsRefinement = doubt.primal > 1 || residualTimesX > Tolerance.optimality * gapScale;
  return doubt;
}

/**
 * How far the safe bound lies below the objective at x, beyond rounding error. A bound that a variable
 * lacks is put at x, since a slope in that direction is already an error in the duals.
 */
function gapToSafeBound(
  point: PrimalPoint,
  { Hx, terms }: ObjectiveAt,
  rowDual: Float64Array,
): number {
  const { A, c, sign, lower, upper, rowLower, rowUpper } = point.problem;
  const [x, least, most, gradient] = zeroVectors(4, c.length);
  x.set(point.x);
  const atX = new CompensatedSum().reset();
  for (let j = 0; j < x.length; j++) {
    least[j] = lower[j] > -Infinity ? lower[j] : x[j];
    most[j] = upper[j] < Infinity ? upper[j] : x[j];
    gradient[j] = sign * (c[j] + Hx[j]);
    atX.addProduct(gradient[j], x[j]);
  }
  const box = { A, rowLower, rowUpper, lower: least, upper: most };
  const y = rowDual.map((dual) => sign * dual);
  const change = new SafeBound().lowerBound(box, { c: gradient, offset: -atX.value }, y, x);
  return -change - Tolerance.rounding * terms;
}
