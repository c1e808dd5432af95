// Finds the bound that ends a step. The first pass finds the longest step that keeps every variable
// within the working tolerance; the second takes the largest pivot among the bounds reached by then.
// A variable that is infeasible already is stopped only by its far bound.
import { NONE } from "../basis.js";
import { Side, type Point } from "../point.js";
import { resized } from "../resize.js";
import type { Direction } from "./direction.js";
import type { Expand } from "./expand.js";

/** In the first phase, a bound on the way is preferred to a pivot below this fraction of its own. */
const ACCEPTABLE_PIVOT = 0.1;

export class PrimalRatioTest {
  /** The variable that ends the step, or NONE; the bound it reaches; its rate; and the step. */
  blocking = NONE;
  side: Side.Lower | Side.Upper = Side.Lower;
  rate = NaN;
  step = NaN;

  /** The distance of each entry of the direction from the bound that would stop it. */
  private distance: Float64Array;

  constructor(
    private readonly point: Point,
    private readonly expand: Expand,
  ) {
    this.distance = new Float64Array(point.x.length);
  }

  resize(): void {
    this.distance = resized(this.distance, this.point.x.length);
  }

  /** Looks for a bound within `longest`, among rates above `smallestPivot`. */
  findBound(direction: Direction, longest: number, smallestPivot: number): void {
    const { variable, rate, count } = direction;
    const { distance } = this;
    const relaxedStep = this.longestRelaxedStep(direction, smallestPivot);
    this.blocking = NONE;
    this.step = longest;
    if (relaxedStep >= longest) return;

    let best = NONE;
    let bestPivot = 0;
    for (let p = 0; p < count; p++) {
      const pivot = Math.abs(rate[p]);
      if (pivot > bestPivot && distance[p] <= relaxedStep * pivot) {
        best = p;
        bestPivot = pivot;
      }
    }
    if (best === NONE) return;
    const shortest = this.expand.growth * this.point.tolerance[variable[best]];
    const step = Math.max(distance[best], shortest) / bestPivot;
    this.stopAt(variable[best], rate[best], rate[best] > 0 ? Side.Upper : Side.Lower, step);
  }

  /**
   * After `findBound` in the first phase. The sum of infeasibilities falls at `slope`, and less
   * steeply each time a variable becomes feasible: shortens the step to where it stops falling.
   */
  stopAtLeastInfeasibility(direction: Direction, slope: number, smallestPivot: number): void {
    const { variable, rate, count } = direction;
    const passed: { p: number; step: number }[] = [];
    for (let p = 0; p < count; p++) {
      const step = -this.point.violation(variable[p]) / rate[p];
      if (step > 0 && step <= this.step && Math.abs(rate[p]) > smallestPivot)
        passed.push({ p, step });
    }
    passed.sort((a, b) => a.step - b.step);
    let [last, largest] = [NONE, 0];
    while (slope > 0 && last + 1 < passed.length) {
      const pivot = Math.abs(rate[passed[++last].p]);
      slope -= pivot;
      largest = Math.max(largest, pivot);
    }
    const acceptable = ACCEPTABLE_PIVOT * largest;
    const blocked = this.blocking !== NONE && Math.abs(this.rate) >= acceptable;
    if (last === NONE || (slope > 0 && blocked)) return;
    while (Math.abs(rate[passed[last].p]) < acceptable) last--;
    const { p, step } = passed[last];
    this.stopAt(variable[p], rate[p], rate[p] > 0 ? Side.Lower : Side.Upper, step);
  }

  private longestRelaxedStep({ variable, rate, count }: Direction, smallestPivot: number): number {
    const { distance } = this;
    const { x, lower, upper, tolerance } = this.point;
    const { fraction, growth } = this.expand;
    let step = Infinity;
    for (let p = 0; p < count; p++) {
      const k = variable[p];
      const pivot = Math.abs(rate[p]);
      const gap = rate[p] > 0 ? upper[k] - x[k] : x[k] - lower[k];
      distance[p] = Infinity;
      if (pivot <= smallestPivot || gap < -tolerance[k]) continue;
      distance[p] = gap;
      const relaxed = Math.max(gap + fraction * tolerance[k], growth * tolerance[k]);
      if (relaxed < step * pivot) step = relaxed / pivot;
    }
    // A hair more, so that the second pass finds the variable that set the step.
    return step * (1 + 1e-15);
  }

  private stopAt(k: number, rate: number, side: Side.Lower | Side.Upper, step: number): void {
    this.blocking = k;
    this.rate = rate;
    this.side = side;
    this.step = step;
  }
}
