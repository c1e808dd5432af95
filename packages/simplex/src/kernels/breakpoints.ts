// The breakpoints of the dual ratio test, which `DualRatioTest` describes.
import type { Bytes, Doubles, Int, Ints, Real } from "@qp/core/internal";
import { Side } from "./side.js";

export interface Breakpoints {
  /** Candidate p's reduced cost is `slack[p]` from zero, and moves towards it at the rate `pivot[p]`. */
  readonly variable: Ints;
  readonly pivot: Doubles;
  readonly slack: Doubles;
  /** Group g holds the candidates from `groupEnd[g]` up to `groupEnd[g + 1]`. */
  readonly groupEnd: Ints;
  /** The candidates before the chosen one's group, and the slope that all the groups leave. */
  flips: Int;
  slopeLeft: Real;
}

/** Where the variables stand, and their reduced costs. */
export interface Nonbasics {
  readonly side: Bytes;
  readonly lower: Doubles;
  readonly upper: Doubles;
  readonly d: Doubles;
  readonly tolerance: Real;
}

/** A shorter step is preferred to a pivot below this fraction of the best on the way. */
const ACCEPTABLE_PIVOT = 0.1;
/** The end of the slope is estimated afresh after this many entries of the row. */
const BLOCK = 64;

/** The entering variable for sign · row and this initial slope, or −1 if no pivot is large enough. */
// prettier-ignore
export function chooseWithFlips(
  points: Breakpoints, nonbasics: Nonbasics,
  sign: Real, row: Doubles, list: Ints, length: Int, smallestPivot: Real, slope: Real,
): Int {
  const { pivot, slack, groupEnd } = points;
  const { tolerance } = nonbasics;
  let count = gatherBreakpoints(points, nonbasics, sign, row, list, length, smallestPivot, slope);
  let step = harrisStep(pivot, slack, 0, count, tolerance);
  count = keepReachable(points, nonbasics, count, step, slope);
  let groups = 0;
  for (; slope > 0 && groupEnd[groups] < count; groups++) {
    const begin = groupEnd[groups];
    const reached = moveForward(points, begin, count, step);
    const end = reached > begin ? reached : begin + 1;
    groupEnd[groups + 1] = end;
    slope -= slopeLoss(points, nonbasics, begin, end);
    if (slope > 0) step = harrisStep(pivot, slack, end, count, tolerance);
  }
  points.slopeLeft = slope;
  return pickPivot(points, groups);
}

/** The best pivot of the first group, or −1 if a step of `longest` stays clear. */
// prettier-ignore
export function chooseNearest(
  points: Breakpoints, nonbasics: Nonbasics,
  sign: Real, row: Doubles, list: Ints, length: Int, smallestPivot: Real, longest: Real,
): Int {
  const count = gatherBreakpoints(points, nonbasics, sign, row, list, length, smallestPivot, 0);
  const step = harrisStep(points.pivot, points.slack, 0, count, nonbasics.tolerance);
  if (step >= longest) return -1;
  const reached = moveForward(points, 0, count, step);
  points.groupEnd[1] = reached > 0 ? reached : 1;
  return pickPivot(points, 1);
}

/**
 * Lists the variables whose reduced cost moves towards zero, and returns the count. No step passes
 * one whose flip alone would use up the slope, so those that are known to lie further on are left out.
 */
// prettier-ignore
function gatherBreakpoints(
  points: Breakpoints, nonbasics: Nonbasics,
  sign: Real, row: Doubles, list: Ints, length: Int, smallestPivot: Real, slope: Real,
): Int {
  const { variable, pivot, slack } = points;
  const { side, lower, upper, d, tolerance } = nonbasics;
  let longest = Infinity;
  let count = 0;
  for (let first = 0; first < length; first += BLOCK) {
    let found = count;
    for (let p = first, last = Math.min(length, first + BLOCK); p < last; p++) {
      const k = list[p];
      const direction = directionOf(side[k], sign * row[k]);
      const rate = direction * sign * row[k];
      variable[found] = k;
      found += +(rate > smallestPivot) & +(direction * d[k] <= longest * rate);
    }
    for (; count < found; count++) {
      const k = variable[count];
      const rate = Math.abs(row[k]);
      const distance = directionOf(side[k], sign * row[k]) * d[k];
      pivot[count] = rate;
      slack[count] = distance;
      const isNearer = +(distance + tolerance < longest * rate);
      if ((isNearer & +(rate * (upper[k] - lower[k]) >= slope)) === 0) continue;
      longest = distance > -tolerance ? (distance + tolerance) / rate : 0;
    }
  }
  return count;
}

/** The way in which a variable may leave its place. One that is on no bound follows its entry. */
function directionOf(side: Int, entry: Real): Real {
  if (side <= Side.Lower) return side;
  return entry > 0 ? 1 : -1;
}

/** Drops the candidates far beyond the end of the slope, found by steps that grow tenfold. */
// prettier-ignore
function keepReachable(
  points: Breakpoints, nonbasics: Nonbasics, count: Int, firstStep: Real, slope: Real,
): Int {
  let kept = 0;
  for (let step = firstStep > 1e-12 ? firstStep : 1e-12; slope > 0 && kept < count; step *= 10) {
    const before = kept;
    kept = moveForward(points, kept, count, step);
    slope -= slopeLoss(points, nonbasics, before, kept);
    if (step === Infinity) break;
  }
  return kept;
}

/** Harris's bound: the longest step that takes no candidate more than the tolerance past zero. */
function harrisStep(pivot: Doubles, slack: Doubles, begin: Int, end: Int, tolerance: Real): Real {
  let step = Infinity;
  for (let p = begin; p < end; p++) {
    if (slack[p] + tolerance < step * pivot[p]) step = (slack[p] + tolerance) / pivot[p];
  }
  return step;
}

/** Brings the candidates from `begin` on that the step reaches to the front. Returns their end. */
function moveForward(points: Breakpoints, begin: Int, count: Int, step: Real): Int {
  const { variable, pivot, slack } = points;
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
function slopeLoss(points: Breakpoints, nonbasics: Nonbasics, begin: Int, end: Int): Real {
  const { variable, pivot } = points;
  const { lower, upper } = nonbasics;
  let sum: Real = 0;
  for (let p = begin; p < end; p++) sum += pivot[p] * (upper[variable[p]] - lower[variable[p]]);
  return sum;
}

/** The largest pivot of the last group that has an acceptable one. Sets `flips`. */
function pickPivot(points: Breakpoints, groups: Int): Int {
  const { pivot, groupEnd } = points;
  const largest: Real = groups > 1 ? pivot[largestPivot(pivot, 0, groupEnd[groups])] : 0;
  points.flips = 0;
  for (let g = groups - 1; g >= 0; g--) {
    const best = largestPivot(pivot, groupEnd[g], groupEnd[g + 1]);
    if (pivot[best] < 1 && pivot[best] < ACCEPTABLE_PIVOT * largest) continue;
    points.flips = groupEnd[g];
    return points.variable[best];
  }
  return -1;
}

/** The first candidate with the largest pivot. */
function largestPivot(pivot: Doubles, begin: Int, end: Int): Int {
  let best = begin;
  for (let p = begin + 1; p < end; p++) if (pivot[p] > pivot[best]) best = p;
  return best;
}
