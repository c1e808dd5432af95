// The inequality that proves a node hopeless. With multipliers y on the rows, and b the side of each row
// that the sign of its multiplier selects, every improving point satisfies
//   (c − A'y)'x ≤ cutoff − offset − y'b,
// and with a Farkas ray the same holds without the objective. That is so for any y, however inexact.
import type { NodeOutcome } from "@qp/core";
import { Tolerance } from "@qp/core/internal";
import { Activity, explainTerms, NONE, signedBy, sortTerms } from "@qp/propagation/internal";
import type { Domain, Reason } from "@qp/propagation/internal";
import { SparseSum } from "../separators/row.js";
import type { Subproblem } from "../subproblem.js";

export class DualProof {
  /** The terms whose bounds are tighter than at the root, and by how much each raises the activity. */
  readonly variable: Int32Array;
  readonly coefficient: Float64Array;
  private readonly rise: Float64Array;
  private count = 0;
  /** By how much the domain's bounds violate the inequality, beyond its rounding error. */
  private excess = 0;
  private readonly sum: SparseSum;
  private readonly activity = new Activity();

  constructor(
    private readonly subproblem: Subproblem,
    private readonly domain: Domain,
  ) {
    const { n } = subproblem.model.problem;
    this.variable = new Int32Array(n);
    this.coefficient = new Float64Array(n);
    this.rise = new Float64Array(n);
    this.sum = new SparseSum(n);
  }

  /** False if the outcome gives no inequality that the domain violates. */
  build({ status, proof, rowDual, x }: NodeOutcome): boolean {
    const { sum, subproblem } = this;
    const { c, H, offset } = subproblem.model.problem;
    const usesObjective = status === "cutoff";
    const y = proof ?? (usesObjective ? rowDual : undefined);
    if (y === undefined || (usesObjective && H)) return false;
    const rows = subproblem.relaxation.rows.all;
    let side = usesObjective ? subproblem.cutoff - offset : 0;
    let terms = Math.abs(side);
    sum.clear();
    if (usesObjective) for (let j = 0; j < c.length; j++) sum.add(j, c[j]);
    for (let i = 0; i < rows.length; i++) {
      if (y[i] === 0) continue;
      const b = y[i] > 0 ? rows[i].lower : rows[i].upper;
      if (!Number.isFinite(b)) continue;
      sum.addRow(rows[i], -y[i]);
      side -= y[i] * b;
      terms += Math.abs(y[i] * b);
      this.domain.work += 2 * rows[i].index.length;
    }
    this.domain.work += rows.length + 6 * sum.count;
    return this.measure(side, terms, x);
  }

  explain(reason: Reason): boolean {
    const { domain, count } = this;
    sortTerms(this, this.rise, 0, count);
    domain.work += 10 * count;
    explainTerms(domain, this, 0, count, NONE, domain.trail.length, this.excess, reason);
    return true;
  }

  private measure(side: number, sideTerms: number, x: Float64Array): boolean {
    const { activity, domain } = this;
    const { bound, globalBound, isInteger } = domain;
    const { index, values, terms, count } = this.sum;
    let error = Tolerance.rounding * sideTerms;
    activity.clear();
    this.count = 0;
    for (let p = 0; p < count; p++) {
      const j = index[p];
      const a = Math.abs(values[j]);
      const s = signedBy(j, values[j]);
      // As in the safe bound, what has cancelled is not multiplied by an infinite bound.
      if (a <= Tolerance.cancellation * terms[j] && globalBound[s] === -Infinity) {
        error += (a + Tolerance.rounding * terms[j]) * Math.abs(x[j]);
        continue;
      }
      activity.add(a, bound[s]);
      error += Tolerance.rounding * terms[j] * Math.max(Math.abs(bound[s]), Math.abs(x[j]));
      if (bound[s] === globalBound[s]) continue;
      this.variable[this.count] = s;
      this.coefficient[this.count] = a;
      // Continuous variables sort last, so that they are the first to be left out.
      this.rise[this.count++] = isInteger[j] ? a * (bound[s] - globalBound[s]) : -1;
    }
    const violation = -activity.slack(side);
    this.excess = (1 - Tolerance.optimality) * violation - error - activity.error;
    return activity.infinite === 0 && this.excess > 0;
  }
}
