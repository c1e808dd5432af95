// The first-order conditions, with y the rows' duals and z the variables':
//   c + Hx = A'y + z,   and a nonzero dual has the sign of a bound that is reached.
// Each column's equation is judged against its own largest term, so that a residual of δ means the
// point is optimal for data changed by δ relatively. The duality gap then guards the objective.
import type { Hessian } from "../hessian.js";
import type { Vector } from "../problem.js";
import { maxAbs } from "../sparse-matrix.js";
import { EPSILON, Tolerance } from "../tolerances.js";
import type { ValidProblem } from "../valid-problem.js";
import type { ObjectiveAt } from "./objective.js";
import type { PrimalPoint } from "./primal.js";
import { Worst } from "./worst.js";

/** An objective nearer to zero than this fraction of its data's size has its gap judged absolutely. */
const SMALL_OBJECTIVE = 1e-3;
/** The rounding error of x'Hx excuses a gap of at most this fraction of the objective. */
const MOST_EXCUSED = 1e-4;
/** The rounding error of Hx may hide a residual of at most this fraction of the gradient's terms. */
const MOST_UNCERTAIN = 0.1;

interface Duals {
  columnDual: Vector;
  rowDual: Vector;
}

/**
 * Σᵢ |Hᵢⱼxᵢ| where H's entries are known: Hx may be far smaller, and no more accurate. And the most by
 * which (Hx)ⱼ can be in error, as each product and each partial sum is rounded once.
 */
function hessianTerms({ H }: ValidProblem, x: Vector, j: number): { terms: number; error: number } {
  let terms = 0;
  let sum = 0;
  let sums = 0;
  if (H && "values" in H && j < H.cols) {
    for (let p = H.colStart[j]; p < H.colStart[j + 1]; p++) {
      const term = H.values[p] * x[H.rowIndex[p]];
      terms += Math.abs(term);
      sums += Math.abs((sum += term));
    }
  }
  return { terms, error: EPSILON * (terms + sums) };
}

/** The residuals of a point and its duals. Integers count as fixed, so their duals are free. */
export class DualResiduals {
  readonly stationarity = new Worst();
  readonly dualSign = new Worst();
  readonly complementarity = new Worst();
  /** The constraint whose distance from its bound, times its dual, adds most to the gap. */
  readonly largestGap = new Worst();
  readonly dualityGap: number;
  /** The size of the objective, as the gap is measured against it. */
  readonly gapScale: number;
  /** The largest entry of c, H and Hx. */
  readonly dataSize: number;
  /** |r'x| for the residuals r of stationarity, with nothing excused as rounding error. */
  residualTimesX = 0;

  /** The size under which a gradient's entries are judged absolutely: 1, or less for small data. */
  private readonly unit: number;
  /** weight[k] · |dual k| is the relative change in stationarity if that dual were dropped. */
  private readonly weight: Float64Array;
  private readonly isInteger: Uint8Array | undefined;

  constructor(
    private readonly point: PrimalPoint,
    hessian: Hessian,
    private readonly objective: ObjectiveAt,
    private readonly duals: Duals,
    tolerance: number,
  ) {
    const { n, m, c, offset, integer } = point.problem;
    const { value, terms, Hx } = objective;
    const dataSize = (this.dataSize = Math.max(maxAbs(c), hessian.largestEntry(), maxAbs(Hx)));
    this.unit = Math.min(1, dataSize) || 1;
    this.weight = new Float64Array(n + m);
    this.isInteger = integer.length > 0 ? new Uint8Array(n) : undefined;
    if (this.isInteger) for (const j of integer) this.isInteger[j] = 1;
    this.gapScale = Math.max(
      Math.abs(value),
      Math.abs(value - offset),
      SMALL_OBJECTIVE * this.unit,
    );

    const residualGap = this.judgeColumns();
    // The objective is no more accurate than its own terms, unless x is huge and they cancel.
    const rounding = Math.min(Tolerance.rounding * terms, Tolerance.optimality * dataSize);
    const slackGap = Math.max(0, this.judgeDuals(tolerance) - rounding);
    this.dualityGap = (residualGap + slackGap) / this.gapScale;
  }

  /** Judges each column's equation. Returns |r'x| less its rounding error, for the residuals r. */
  private judgeColumns(): number {
    const { stationarity, weight, unit } = this;
    const { problem, x } = this.point;
    const { n, c } = problem;
    const { colStart, rowIndex, values } = problem.A;
    const { columnDual: z, rowDual: y } = this.duals;
    const { Hx } = this.objective;
    let residualTimesX = 0;
    let rounding = 0;
    let curvatureRounding = 0;
    for (let j = 0; j < n; j++) {
      let residual = c[j] + Hx[j] - z[j];
      let scale = Math.max(unit, Math.abs(c[j]), Math.abs(Hx[j]));
      for (let p = colStart[j]; p < colStart[j + 1]; p++) {
        const term = values[p] * y[rowIndex[p]];
        residual -= term;
        scale = Math.max(scale, Math.abs(term));
      }
      const { terms: curvatureTerms, error } = hessianTerms(problem, x, j);
      rounding += Tolerance.rounding * scale * Math.abs(x[j]);
      curvatureRounding += Tolerance.rounding * curvatureTerms * Math.abs(x[j]);
      // A gradient that is lost in its own rounding error is not known to be zero.
      const doubt = Math.min(Tolerance.rounding * curvatureTerms, Math.abs(residual) + error);
      stationarity.note(j, doubt / scale - MOST_UNCERTAIN);
      scale += (Tolerance.rounding / Tolerance.optimality) * curvatureTerms;
      stationarity.note(j, Math.abs(residual) / scale);
      residualTimesX += residual * x[j];
      weight[j] = 1 / scale;
      for (let p = colStart[j]; p < colStart[j + 1]; p++) {
        const k = n + rowIndex[p];
        weight[k] = Math.max(weight[k], Math.abs(values[p]) / scale);
      }
    }
    // Far out along a flat direction, the rounding error of x'Hx would excuse any gradient.
    rounding += Math.min(curvatureRounding, MOST_EXCUSED * this.gapScale);
    this.residualTimesX = Math.abs(residualTimesX);
    return Math.max(0, this.residualTimesX - rounding);
  }

  /**
   * Judges each dual's sign and bound. Returns Σ |dual| · (distance from its bound), on either side
   * of it: to first order, the most by which slacks and violations have moved the objective.
   */
  private judgeDuals(tolerance: number): number {
    const { point, weight, isInteger } = this;
    const { n, m, sign } = point.problem;
    const { columnDual: z, rowDual: y } = this.duals;
    let gap = 0;
    let rounding = 0;
    for (let k = 0; k < n + m; k++) {
      const dual = sign * (k < n ? z[k] : y[k - n]);
      if (dual === 0 || (k < n && isInteger?.[k])) continue;
      const size = Math.abs(dual) * weight[k];
      const bound = dual > 0 ? point.lower(k) : point.upper(k);
      const other = dual > 0 ? point.upper(k) : point.lower(k);
      let distance = Math.abs(point.minus(k, bound));
      const fromOther = Math.abs(point.minus(k, other));
      const onWrongBound =
        fromOther < distance && point.relativeDistance(k, other) <= Tolerance.feasibility;
      const away = Number.isFinite(bound) ? point.relativeDistance(k, bound) : Infinity;
      const kind = onWrongBound || away === Infinity ? this.dualSign : this.complementarity;
      kind.note(k, Math.min(size, away));

      // A negligible dual is an error in stationarity, and says nothing of a distant bound.
      if (size <= tolerance) distance = Math.min(distance, fromOther, Math.abs(point.value(k)));
      gap += Math.abs(dual) * distance;
      this.largestGap.note(k, Math.abs(dual) * distance);
      if (k >= n) rounding += Tolerance.rounding * Math.abs(dual) * point.terms[k - n];
    }
    // Rounding x excuses the gap at an objective near zero. Magnified by a big M, it excuses no more.
    return gap - Math.min(rounding, Tolerance.optimality * this.unit);
  }
}
