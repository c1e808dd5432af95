// Propagates the inequality c'x ≤ cutoff − offset, whose side falls with each better solution.
import { inequalitiesOf, LinearPropagator, type Domain } from "@qp/propagation/internal";
import { RowList } from "../row-list.js";
import type { Subproblem } from "../subproblem.js";

export class ObjectivePropagator extends LinearPropagator {
  /** The trail's length when the inequality was last looked at in full. */
  private reviewedAt = 0;
  private wasUndone = false;
  private cutoff = Infinity;
  /** The inequality is in units of the objective's step, if it has one, so that its sums are exact. */
  private readonly unit: number;

  constructor(
    private readonly subproblem: Subproblem,
    domain: Domain,
  ) {
    const { model, run } = subproblem;
    const { n, c } = model.problem;
    const step = model.objectiveStep;
    const row = new RowList(n);
    for (let j = 0; j < n; j++) row.put(j, step > 0 ? Math.round(c[j] / step) : c[j]);
    row.endRow();
    const rows = inequalitiesOf(row.block().transposed, [-Infinity], [0]);
    rows.side[0] = Infinity;
    super("objective", domain, rows, run.strategy.feasibilityTolerance);
    this.unit = step || 1;
  }

  override propagate(): boolean {
    const { cutoff, model } = this.subproblem;
    if (cutoff < this.cutoff || this.wasUndone) {
      this.lowerSide(0, (cutoff - model.problem.offset) / this.unit);
      this.review(0);
      [this.cutoff, this.reviewedAt, this.wasUndone] = [cutoff, this.domain.trail.length, false];
    }
    return this.cutoff === Infinity || super.propagate();
  }

  override undo(position: number): void {
    super.undo(position);
    this.wasUndone ||= position <= this.reviewedAt;
  }
}
