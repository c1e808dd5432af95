// The jump value of Luteberget and Sartor's feasibility jump: the value of one variable that
// minimizes Σ wᵢvᵢ, the weighted violation. Along a direction that sum is convex and piecewise linear,
// so its minimum is at the first breakpoint after which the slope is no longer negative.
// The objective's row is taken at its tangent.
import type { WeightedPoint } from "./weighted-point.js";

/** A jump passes no more breakpoints than this, since finding each takes a pass over them all. */
const MOST_BREAKPOINTS = 8;

export class Jump {
  /** The distance to each breakpoint, and what the slope gains there. */
  private readonly distance: Float64Array;
  private readonly slopeChange: Float64Array;
  private count = 0;

  constructor(private readonly point: WeightedPoint) {
    this.distance = new Float64Array(2 * point.activity.length);
    this.slopeChange = new Float64Array(2 * point.activity.length);
  }

  /** The jump value of xⱼ in a direction, ±1. It is xⱼ itself if the sum does not fall that way. */
  value(j: number, direction: number): number {
    const { point, distance } = this;
    const { colStart, rowIndex, values } = point.A;
    this.count = 0;
    let slope = this.addRow(point.objectiveRow, direction * point.gradient[j]);
    for (let p = colStart[j]; p < colStart[j + 1]; p++)
      slope += this.addRow(rowIndex[p], direction * values[p]);
    point.work += 2 + colStart[j + 1] - colStart[j];

    let length = 0;
    for (let passed = 0; slope < 0 && passed < Math.min(this.count, MOST_BREAKPOINTS); passed++) {
      let nearest = 0;
      for (let k = 1; k < this.count; k++) if (distance[k] < distance[nearest]) nearest = k;
      length = distance[nearest];
      slope += this.slopeChange[nearest];
      distance[nearest] = Infinity;
      point.work += this.count >> 1;
    }
    const value = point.x[j] + direction * (point.isInteger[j] ? Math.round(length) : length);
    return Math.max(point.lower[j], Math.min(value, point.upper[j]));
  }

  /** Records the breakpoints of a row whose activity changes at this rate. Returns its slope now. */
  private addRow(i: number, rate: number): number {
    if (rate === 0) return 0;
    const { activity, rowLower, rowUpper, weight, tolerance } = this.point;
    const speed = Math.abs(rate);
    const toEnter = rate > 0 ? rowLower[i] - activity[i] : activity[i] - rowUpper[i];
    const toLeave = rate > 0 ? rowUpper[i] - activity[i] : activity[i] - rowLower[i];
    const slope = weight[i] * speed;
    if (toLeave <= tolerance[i]) return slope;
    if (toLeave < Infinity) this.addBreakpoint(toLeave / speed, slope);
    if (toEnter <= tolerance[i]) return 0;
    this.addBreakpoint(toEnter / speed, slope);
    return -slope;
  }

  private addBreakpoint(distance: number, slopeChange: number): void {
    this.distance[this.count] = distance;
    this.slopeChange[this.count++] = slopeChange;
  }
}
