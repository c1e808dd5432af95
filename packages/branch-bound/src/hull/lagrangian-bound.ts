// The safe bound of the hull relaxation. With Q = H − D convex, the tangent of ½x'Qx at any point x̂
// and any multipliers y and λ leave a problem that falls apart by amounts:
//   offset − ½x̂'Qx̂ + y'(sides) − λ(side) + Σₖ min { qₖx + ½dₖx² + πₖz },   q = c + Qx̂ − B'y.
// Each minimum is over the values that the amount and its switch may take. Rounding errors are subtracted.
import { Tolerance } from "@qp/core/internal";
import type { PiecewiseQP } from "./piecewise-qp.js";
import type { SwitchRow } from "./switch-row.js";
import { Switch, type HullTerms } from "./terms.js";

export class LagrangianBound {
  /** By how much the last bound rises for each unit that an integer amount leaves its bound, or a switch its value. */
  readonly amountDual: Float64Array;
  readonly switchDual: Float64Array;

  constructor(
    private readonly qp: PiecewiseQP,
    private readonly terms: HullTerms,
    private readonly switches: SwitchRow,
    private readonly offset: number,
  ) {
    [this.amountDual, this.switchDual] = [new Float64Array(qp.n), new Float64Array(qp.n)];
  }

  compute(): number {
    const { qp, terms, amountDual, switchDual } = this;
    const { x, y, c, Hx, root, n } = qp;
    const { d, state, price, low, high, isInteger } = terms;
    const reach = qp.size + qp.combinedSize(y);
    const byRows = qp.combineRows(y);
    const { constant } = this.switches;
    let sum = this.offset - constant;
    let size = Math.abs(this.offset) + Math.abs(constant) + qp.size * reach;
    for (let i = 0; i < y.length; i++) sum += y[i] * x[n + i];
    for (let k = 0; k < n; k++) {
      const Qx = Hx[k] - d[k] * x[k];
      sum -= (x[k] * Qx) / 2;
      amountDual[k] = switchDual[k] = 0;
      if (state[k] === Switch.Off) continue;
      const slope = c[k] + Qx - byRows[k];
      const error = Tolerance.rounding * (Math.abs(c[k]) + root[k] * reach);
      const whenOn = price[k] + terms.leastWhenOn(k, slope, error);
      if (state[k] === Switch.Open) switchDual[k] = whenOn;
      else if (isInteger[k] && x[k] === low[k])
        amountDual[k] = Math.max(0, slope - error + d[k] * (x[k] + 0.5));
      else if (isInteger[k] && x[k] === high[k])
        amountDual[k] = Math.min(0, slope + error + d[k] * (x[k] - 0.5));
      if (state[k] === Switch.Open && whenOn > 0) continue;
      sum += whenOn;
      size += Math.abs(whenOn) + Math.abs(price[k]);
    }
    qp.work += 6 * n;
    return sum - Tolerance.rounding * size;
  }

  /** Whether the residual r = Bx̂ is a Farkas certificate: r'Bx > 0 for all x, even with the rows widened by the tolerance. */
  provesInfeasible(tolerance: number): boolean {
    const { qp, terms } = this;
    const { residual, root, n } = qp;
    let sum = 0;
    for (let i = 0; i < residual.length; i++) {
      const side = residual[i] > 0 ? qp.rowUpper[i] : qp.rowLower[i];
      if (!Number.isFinite(side)) residual[i] = 0;
      if (residual[i] === 0) continue;
      const allowance = tolerance * Math.max(qp.rowScale[i], Math.abs(side));
      sum -= residual[i] * side + Math.abs(residual[i]) * allowance;
    }
    const error = Tolerance.rounding * qp.combinedSize(residual);
    const combined = qp.combineRows(residual);
    for (let k = 0; k < n; k++) {
      const [from, to] = [terms.from[k], terms.to[k]];
      sum += combined[k] * (combined[k] > 0 ? from : to) - error * root[k] * Math.max(-from, to);
    }
    return sum > 0;
  }
}
