// Chooses the entering variable. Along the dual step the objective is concave and piecewise linear:
// its slope starts at the leaving variable's violation, and drops by |αₖ|·(upperₖ − lowerₖ) where
// dₖ changes sign and k flips to its other bound. Breakpoints within the tolerance of one another
// form a group (Harris), and the largest pivot is taken from the group where the slope runs out.
import { DOUBLE_ZERO } from "@qp/core/internal";
import type { Kernels } from "../generated/kernels.js";
import type { Breakpoints, Nonbasics } from "../kernels/breakpoints.js";
import type { Point } from "../point.js";
import type { ReducedCosts } from "../reduced-costs.js";
import { resized } from "../resize.js";
import type { Tableau } from "../tableau.js";
import type { Workvector } from "../workvector.js";

/** The bound-flipping ratio test. */
export class DualRatioTest implements Breakpoints {
  /** The first `flips` of these are the variables to flip. */
  variable: Int32Array;
  flips = 0;
  pivot: Float64Array;
  slack: Float64Array;
  groupEnd: Int32Array;
  slopeLeft = DOUBLE_ZERO;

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

  /** The slope never ran out: the row suggests that the problem is infeasible. */
  get exhausted(): boolean {
    return this.slopeLeft > 0;
  }

  resize(): void {
    const size = this.point.x.length;
    this.variable = resized(this.variable, size + 1);
    this.pivot = resized(this.pivot, size + 1);
    this.slack = resized(this.slack, size + 1);
    this.groupEnd = resized(this.groupEnd, size + 2);
  }

  /** `violation` is the leaving variable's, with its sign. NONE if no pivot is large enough. */
  chooseColumn({ values, index, count }: Workvector, violation: number, smallest: number): number {
    // prettier-ignore
    return this.kernels.chooseWithFlips(
      this, this.nonbasics(), Math.sign(violation), values, index, count, smallest, Math.abs(violation),
    );
  }

  /** Without flips: the best pivot of the first group, or NONE if a step of `longest` stays clear. */
  chooseNearest(row: Workvector, sign: number, smallest: number, longest: number): number {
    // prettier-ignore
    return this.kernels.chooseNearest(
      this, this.nonbasics(), sign, row.values, row.index, row.count, smallest, longest,
    );
  }

  private nonbasics(): Nonbasics {
    const { side, lower, upper } = this.point;
    const { d, tolerance } = this.costs;
    return { side, lower, upper, d, tolerance };
  }
}
