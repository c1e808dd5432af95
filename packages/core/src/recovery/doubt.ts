// An optimum within the tolerances can still be far from the true one. Holding a violated constraint
// may cost much more than its present dual says, as where rows are nearly parallel, and a faint slope
// is worth much where it can be followed far. The doubt is the largest such error over the level at
// which it could matter, so that a doubt above 1 is worth a second look.
import type { Result } from "../result.js";
import { Tolerance } from "../tolerances.js";
import { isSharp } from "../verify/certificates.js";
import type { DualResiduals } from "../verify/dual.js";
import type { PrimalPoint } from "../verify/primal.js";
import { Worst } from "../verify/worst.js";

/** The larger of the doubts from violations and from slopes, with its constraint. */
export class Doubt extends Worst {
  /** The doubt from violations alone. */
  primal = 0;
  /** Whether the claim should not stand unless refinement confirms it. */
  isGrave = false;
  /** Whether the certificate takes rows as parallel that differ by more than rounding error. */
  isBlunt = false;
}

/** `slip` is the farthest that the method's x lay outside its bounds, before it was moved to them. */
export function doubtOf(
  point: PrimalPoint,
  slip: Worst,
  { status, rowDual, certificate }: Result,
  { stationarity, dualSign, hiddenGain, gapScale, dataSize, residualTimesX }: DualResiduals,
): Doubt {
  const { n, m } = point.problem;
  const doubt = new Doubt();
  doubt.isBlunt = certificate !== undefined && !isSharp(point.problem, certificate, point.x);
  if (doubt.isBlunt) doubt.value = Infinity;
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
  doubt.note(hiddenGain.index, hiddenGain.value / (Tolerance.optimality * gapScale));
  doubt.isGrave = doubt.primal > 1 || residualTimesX > Tolerance.optimality * gapScale;
  return doubt;
}
