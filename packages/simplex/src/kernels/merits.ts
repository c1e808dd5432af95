// The merits and the weights of the pricing rules. See `SteepestEdge` and `DevexPricing`.
import type { Bytes, Doubles, Int, Ints, Real } from "@qp/core/internal";
import { Side } from "./side.js";

/**
 * Sets the merits of the listed positions, and appends those above the threshold to the shortlist,
 * which has this `length`. Returns its new length.
 */
// prettier-ignore
export function ratePositions(
  list: Ints, count: Int, basic: Ints, x: Doubles, lower: Doubles, upper: Doubles, tolerance: Doubles,
  weight: Doubles, merit: Doubles, threshold: Real, listed: Bytes, shortlist: Ints, length: Int,
): Int {
  for (let p = 0; p < count; p++) {
    const r = list[p];
    const k = basic[r];
    const below = lower[k] - x[k];
    const above = x[k] - upper[k];
    merit[r] = 0;
    if (!(below > tolerance[k] || above > tolerance[k])) continue;
    merit[r] = (below > above ? below * below : above * above) / weight[k];
    if (!(merit[r] > threshold) || listed[r] === 1) continue;
    listed[r] = 1;
    shortlist[length++] = r;
  }
  return length;
}

/** Drops the positions that are not above the threshold, and puts the best first. Returns the length. */
export function pruneShortlist(
  merit: Doubles,
  threshold: Real,
  listed: Bytes,
  shortlist: Ints,
  length: Int,
): Int {
  let kept = 0;
  let best = 0;
  let bestMerit = threshold;
  for (let p = 0; p < length; p++) {
    const r = shortlist[p];
    const stays = +(merit[r] > threshold);
    if (merit[r] > bestMerit) {
      best = kept;
      bestMerit = merit[r];
    }
    listed[r] = stays;
    shortlist[kept] = r;
    kept += stays;
  }
  if (kept === 0) return 0;
  const first = shortlist[0];
  shortlist[0] = shortlist[best];
  shortlist[best] = first;
  return kept;
}

/** wᵢ ← max(smallest, wᵢ + a·columnᵢ² + b·columnᵢτᵢ) at the listed positions. */
// prettier-ignore
export function updateWeights(
  column: Doubles, list: Ints, count: Int, tau: Doubles, a: Real, b: Real, smallest: Real,
  basic: Ints, weight: Doubles,
): void {
  for (let p = 0; p < count; p++) {
    const i = list[p];
    const updated = weight[basic[i]] + column[i] * (a * column[i] + b * tau[i]);
    weight[basic[i]] = updated > smallest ? updated : smallest;
  }
}

/** The attractive variable with the largest dₖ² / wₖ above `merit`, or −1. */
// prettier-ignore
export function steepestColumn(
  begin: Int, end: Int, side: Bytes, d: Doubles, tolerance: Real, weight: Doubles, merit: Real,
): Int {
  let best = -1;
  for (let k = begin; k < end; k++) {
    if (!(d[k] * d[k] > merit * weight[k]) || side[k] === Side.Basic) continue;
    if (!((side[k] <= Side.Lower ? -d[k] * side[k] : Math.abs(d[k])) > tolerance)) continue;
    best = k;
    merit = (d[k] * d[k]) / weight[k];
  }
  return best;
}

/** wₖ ← max(wₖ, scale · rowₖ²) for the listed variables. */
export function raiseWeights(
  row: Doubles,
  list: Ints,
  count: Int,
  scale: Real,
  weight: Doubles,
): void {
  for (let p = 0; p < count; p++) {
    const k = list[p];
    if (scale * row[k] * row[k] > weight[k]) weight[k] = scale * row[k] * row[k];
  }
}
