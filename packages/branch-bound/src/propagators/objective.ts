// Propagates an inequality constant + unit · a'x ≤ cutoff, whose left side is never above the objective.
// Its side falls with each better solution.
import { inequalitiesOf, LinearPropagator, type Domain } from "@qp/propagation/internal";
import { RowList } from "../row-list.js";
import type { SearchModel } from "../search-model.js";
import type { Optimum } from "../search-relaxation.js";
import type { Subproblem } from "../subproblem.js";

/** Reduced costs are rounded down to multiples of this fraction of the gap. */
const RESOLUTION = 1e-5;

/** A linear function that is at most the objective at every feasible point. With whole aⱼ its sums are exact. */
export interface Underestimate {
  a: Float64Array;
  unit: number;
  constant: number;
}

/** A linear objective itself. */
export function byCosts({
  problem: { c, offset },
  objectiveStep: step,
}: SearchModel): Underestimate {
  return {
    a: step > 0 ? c.map((cost) => Math.round(cost / step)) : c,
    unit: step || 1,
    constant: offset,
  };
}

/**
 * By convexity the objective is at least bound + d'(x − x*), for an optimum x* of the root with reduced
 * costs d. No term is negative, so each may be rounded down or left out.
 */
export function byReducedCosts(
  { model, cutoff }: Subproblem,
  { bound, x, columnDual }: Optimum,
): Underestimate {
  const unit = RESOLUTION * (cutoff - bound);
  const a = new Float64Array(x.length);
  let atOptimum = 0;
  for (const j of model.problem.integer) {
    const size = Math.min(Math.floor(Math.abs(columnDual[j]) / unit), 2 / RESOLUTION);
    if (!(size > 0 && Number.isInteger(x[j]))) continue;
    a[j] = Math.sign(columnDual[j]) * size;
    atOptimum += a[j] * x[j];
  }
  return { a, unit, constant: bound - unit * (atOptimum + 1) };
}

export class ObjectivePropagator extends LinearPropagator {
  /** The trail's length when the inequality was last looked at in full. */
  private reviewedAt = 0;
  private wasUndone = false;
  private cutoff = Infinity;

  constructor(
    private readonly subproblem: Subproblem,
    domain: Domain,
    private readonly estimate: Underestimate,
  ) {
    const row = new RowList(estimate.a.length);
    estimate.a.forEach((a, j) => row.put(j, a));
    row.endRow();
    const rows = inequalitiesOf(row.block().transposed, [-Infinity], [0]);
    rows.side[0] = Infinity;
    super("objective", domain, rows, subproblem.run.strategy.feasibilityTolerance);
  }

  override propagate(): boolean {
    const { cutoff } = this.subproblem;
    if (cutoff < this.cutoff || this.wasUndone) {
      this.lowerSide(0, (cutoff - this.estimate.constant) / this.estimate.unit);
      this.review(0);
      this.cutoff = cutoff;
      this.reviewedAt = this.domain.trail.length;
      this.wasUndone = false;
    }
    return this.cutoff === Infinity || super.propagate();
  }

  override undo(position: number): void {
    super.undo(position);
    this.wasUndone ||= position <= this.reviewedAt;
  }
}
