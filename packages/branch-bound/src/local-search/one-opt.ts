// 1-opt: the value of one variable that gives the least objective while every row still holds.
import { HUGE_BOUND } from "@qp/propagation/internal";
import type { WeightedPoint } from "./weighted-point.js";

/** How far xⱼ can go in a direction, ±1, from a feasible point. */
function longestStep(point: WeightedPoint, j: number, direction: number): number {
  const { x, lower, upper, activity, rowLower, rowUpper, tolerance } = point;
  const { colStart, rowIndex, values } = point.A;
  const isInteger = point.isInteger[j] === 1;
  let length = direction > 0 ? upper[j] - x[j] : x[j] - lower[j];
  for (let p = colStart[j]; p < colStart[j + 1] && length > 0; p++) {
    const i = rowIndex[p];
    const rate = direction * values[p];
    const slack = rate > 0 ? rowUpper[i] - activity[i] : activity[i] - rowLower[i];
    const room = (isInteger ? slack + tolerance[i] / 2 : slack) / Math.abs(rate);
    length = Math.min(length, isInteger ? Math.floor(room) : room);
    point.work++;
  }
  return Math.max(0, length);
}

/** It is xⱼ itself if no value is better. The point must be feasible. */
export function oneOptValue(point: WeightedPoint, j: number): number {
  const { x, lower, upper, gradient, curvature } = point;
  let best = 0;
  // Where the objective is concave in xⱼ, the far end uphill may be the lower one.
  for (let direction = -1; direction <= 1; direction += 2) {
    const slope = direction * gradient[j];
    if (slope >= 0 && curvature[j] >= 0) continue;
    const minimizer = curvature[j] > 0 ? -slope / curvature[j] : Infinity;
    const wanted = point.isInteger[j] ? Math.round(minimizer) : minimizer;
    const delta = direction * Math.min(wanted, longestStep(point, j, direction));
    if (!(Math.abs(x[j] + delta) < HUGE_BOUND)) continue;
    if (point.objectiveChange(j, delta) < point.objectiveChange(j, best)) best = delta;
  }
  point.work++;
  return Math.max(lower[j], Math.min(x[j] + best, upper[j]));
}
