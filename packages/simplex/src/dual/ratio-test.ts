// Chooses the entering variable. Along the dual step the objective is concave and piecewise linear:
// its slope starts at the leaving variable's violation, and drops by |αₖ|·(upperₖ − lowerₖ) where
// dₖ changes sign and k flips to its other bound. Breakpoints within the tolerance of one another
// form a group (Harris), and the largest pivot is taken from the group where the slope runs out.
import { NONE } from "../basis.js";
import type { Kernels } from "../generated/kernels.js";
import type { Point } from "../point.js";
import type { ReducedCosts } from "../reduced-costs.js";
import { resized } from "../resize.js";
import type { Tableau } from "../tableau.js";
import type { Workvector } from "../workvector.js";

/** A shorter step is preferred to a pivot below this fraction of the best on the way. */
const ACCEPTABLE_PIVOT = 0.1;

/** The bound-flipping ratio test. */
export class DualRatioTest {
  /** The first `flips` of these are the variables to flip. */
  variable: Int32Array;
  flips = 0;
  /** The slope never ran out: the row suggests that the problem is infeasible. */
  exhausted = false;

  /** |αₖ|, and the distance of dₖ from zero, for each candidate. */
  private pivot: Float64Array;
  private slack: Float64Array;
  private groupEnd: Int32Array;
  private count = 0;
  private readonly kernels: Kernels;
  private readonly point: Point;
  private readonly costs: ReducedCosts;

  constructor({ form: { arena, kernels }, point, costs }: Tableau) {
    this.kernels = kernels;
    this.point = point;
    this.costs = costs;
    const size = point.x.length;
    this.variable = arena.ints(size + 1);
    this.pivot = arena.doubles(size + 1);
    this.slack = arena.doubles(size + 1);
    this.groupEnd = arena.ints(size + 2);
  }

  resize(): void {
    const size = this.point.x.length;
    this.variable = resized(this.variable, size + 1);
    this.pivot = resized(this.pivot, size + 1);
    this.slack = resized(this.slack, size + 1);
    this.groupEnd = resized(this.groupEnd, size + 2);
  }

  /** `violation` is the leaving variable's, with its sign. NONE if no pivot is large enough. */
  chooseColumn(row: Workvector, violation: number, smallestPivot: number): number {
    this.flips = 0;
    this.exhausted = true;
    const firstStep = this.gather(row, Math.sign(violation), smallestPivot);
    if (this.count === 0) return NONE;
    this.keepReachable(firstStep, Math.abs(violation));
    const groups = this.group(firstStep, Math.abs(violation));
    return this.pickPivot(groups);
  }

  /** Without flips: the best pivot of the first group, or NONE if a step of `longest` stays clear. */
  chooseNearest(row: Workvector, sign: number, smallestPivot: number, longest: number): number {
    const step = this.gather(row, sign, smallestPivot);
    if (step >= longest) return NONE;
    this.groupEnd[1] = Math.max(1, this.moveForward(0, step));
    return this.pickPivot(1);
  }

  /** Lists the variables whose reduced cost moves towards zero. Returns Harris's bound on the step. */
  private gather({ values, index, count }: Workvector, sign: number, smallest: number): number {
    const { variable, pivot, slack } = this;
    const { d, tolerance } = this.costs;
    // prettier-ignore
    this.count = this.kernels.gatherBreakpoints(
      sign, values, index, count, this.point.side, d, smallest, variable, pivot, slack,
    );
    return this.kernels.harrisStep(pivot, slack, 0, this.count, tolerance);
  }

  /** Drops the candidates far beyond the end of the slope, found by steps that grow tenfold. */
  private keepReachable(firstStep: number, slope: number): void {
    let kept = 0;
    for (let step = Math.max(firstStep, 1e-12); slope > 0 && kept < this.count; step *= 10) {
      const before = kept;
      kept = this.moveForward(kept, step);
      slope -= this.drop(before, kept);
      if (step === Infinity) break;
    }
    this.count = kept;
  }

  /** Sorts the candidates into groups, as far as the slope lasts. Returns the number of groups. */
  private group(firstStep: number, slope: number): number {
    const { pivot, slack, groupEnd, count } = this;
    const { tolerance } = this.costs;
    let groups = 0;
    for (let step = firstStep; slope > 0 && groupEnd[groups] < count; groups++) {
      const begin = groupEnd[groups];
      const end = (groupEnd[groups + 1] = Math.max(begin + 1, this.moveForward(begin, step)));
      slope -= this.drop(begin, end);
      if (slope > 0) step = this.kernels.harrisStep(pivot, slack, end, count, tolerance);
    }
    this.exhausted = slope > 0;
    return groups;
  }

  private pickPivot(groups: number): number {
    const { pivot, groupEnd, kernels } = this;
    const largest = groups > 1 ? pivot[kernels.largestPivot(pivot, 0, groupEnd[groups])] : 0;
    const acceptable = Math.min(1, ACCEPTABLE_PIVOT * largest);
    for (let g = groups - 1; g >= 0; g--) {
      const best = kernels.largestPivot(pivot, groupEnd[g], groupEnd[g + 1]);
      if (pivot[best] < acceptable) continue;
      this.flips = groupEnd[g];
      return this.variable[best];
    }
    return NONE;
  }

  /** Brings the candidates from `begin` on that the step reaches to the front. Returns their end. */
  private moveForward(begin: number, step: number): number {
    const { variable, pivot, slack, count } = this;
    return this.kernels.moveForward(variable, pivot, slack, begin, count, step);
  }

  /** The loss of slope if these candidates flip. */
  private drop(begin: number, end: number): number {
    const { lower, upper } = this.point;
    return begin === end
      ? 0
      : this.kernels.slopeLoss(this.variable, this.pivot, begin, end, lower, upper);
  }
}
