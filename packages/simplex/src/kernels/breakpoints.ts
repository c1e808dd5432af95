// The breakpoints of the dual ratio test. Candidate p is `variable[p]`, whose reduced cost is
// `slack[p]` from zero, and moves towards it at the rate `pivot[p]`.
import type { Bytes, Doubles, Int, Ints, Real } from "@qp/core/internal";
import { Side } from "./side.js";

/** Lists the variables of sign · row that move at more than the `smallest` rate. Returns the count. */
// prettier-ignore
export function gatherBreakpoints(
  sign: Real, row: Doubles, list: Ints, count: Int, side: Bytes, d: Doubles, smallest: Real,
  variable: Ints, pivot: Doubles, slack: Doubles,
): Int {
  let found = 0;
  for (let p = 0; p < count; p++) {
    const k = list[p];
    const alpha = sign * row[k];
    let direction: Real = side[k];
    if (side[k] > Side.Lower) direction = alpha > 0 ? 1 : -1;
    variable[found] = k;
    pivot[found] = direction * alpha;
    slack[found] = direction * d[k];
    found += +(direction * alpha > smallest);
  }
  return found;
}

/** Harris's bound: the longest step that takes no candidate more than the tolerance past zero. */
export function harrisStep(
  pivot: Doubles,
  slack: Doubles,
  begin: Int,
  end: Int,
  tolerance: Real,
): Real {
  let step = Infinity;
  for (let p = begin; p < end; p++) {
    if (slack[p] + tolerance < step * pivot[p]) step = (slack[p] + tolerance) / pivot[p];
  }
  return step;
}

/** Brings the candidates from `begin` on that the step reaches to the front. Returns their end. */
export function moveForward(
  variable: Ints,
  pivot: Doubles,
  slack: Doubles,
  begin: Int,
  count: Int,
  step: Real,
): Int {
  let end = begin;
  for (let p = begin; p < count; p++) {
    const alpha = pivot[p];
    const distance = slack[p];
    if (distance > step * alpha) continue;
    const k = variable[p];
    variable[p] = variable[end];
    pivot[p] = pivot[end];
    slack[p] = slack[end];
    variable[end] = k;
    pivot[end] = alpha;
    slack[end++] = distance;
  }
  return end;
}

/** The loss of slope if these candidates flip. */
export function slopeLoss(
  variable: Ints,
  pivot: Doubles,
  begin: Int,
  end: Int,
  lower: Doubles,
  upper: Doubles,
): Real {
  let sum: Real = 0;
  for (let p = begin; p < end; p++) sum += pivot[p] * (upper[variable[p]] - lower[variable[p]]);
  return sum;
}

/** The first candidate with the largest pivot. */
export function largestPivot(pivot: Doubles, begin: Int, end: Int): Int {
  let best = begin;
  for (let p = begin + 1; p < end; p++) if (pivot[p] > pivot[best]) best = p;
  return best;
}
