// The scaled problem that every method here reads:
//   minimize cost'x + ½x'Hx   subject to   (A −I)x = 0,   lower ≤ x ≤ upper.
// Variable k is column k of A, or for k ≥ n the slack of row k − n. Its column is called aₖ.
import type { SparseMatrix } from "@qp/core";
import type { ValidProblem } from "@qp/core/internal";
import type { Workvector } from "./workvector.js";
import { asScale, type Scales } from "./scaling.js";

/** Costs whose geometric mean is above this are scaled down to it. */
const LARGE_COST = 64;

export class StandardForm {
  readonly n: number;
  readonly m: number;
  readonly A: SparseMatrix;
  readonly cost: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The caller's value of variable k is unit[k] · x[k]. */
  readonly unit: Float64Array;
  /** The caller's objective is offset + costUnit · ours. Negative when maximizing. */
  readonly costUnit: number;
  readonly offset: number;

  /** `curvature` is the size of the largest entry of the scaled H. */
  constructor(
    problem: ValidProblem,
    readonly scales: Scales,
    curvature: number,
  ) {
    const { n, m } = problem;
    this.n = n;
    this.m = m;
    this.A = scaledMatrix(problem.A, scales);
    this.cost = new Float64Array(n + m);
    this.lower = new Float64Array(n + m);
    this.upper = new Float64Array(n + m);
    this.unit = new Float64Array(n + m);
    this.unit.set(scales.columnScale);
    for (let i = 0; i < m; i++) this.unit[n + i] = 1 / scales.rowScale[i];
    this.costUnit = problem.sign * costSize(problem.c, scales.columnScale, curvature);
    this.offset = problem.offset;
    this.load(problem);
  }

  /** Takes the costs and bounds of a problem with the same matrices. */
  load({ c, lower, upper, rowLower, rowUpper }: ValidProblem): void {
    const { n, m } = this;
    for (let j = 0; j < n; j++) {
      this.cost[j] = (c[j] * this.unit[j]) / this.costUnit;
      this.setBounds(j, lower[j], upper[j]);
    }
    for (let i = 0; i < m; i++) this.setBounds(n + i, rowLower[i], rowUpper[i]);
  }

  /** The bounds are in the caller's units. */
  setBounds(k: number, lower: number, upper: number): void {
    this.lower[k] = lower / this.unit[k];
    this.upper[k] = upper / this.unit[k];
  }

  /** v ← v + α·aₖ */
  addColumn(k: number, alpha: number, v: Workvector): void {
    if (k >= this.n) return v.add(k - this.n, -alpha);
    const { colStart, rowIndex, values } = this.A;
    for (let p = colStart[k], end = colStart[k + 1]; p < end; p++) {
      v.add(rowIndex[p], alpha * values[p]);
    }
  }

  /** aₖ'y */
  dotColumn(k: number, y: Float64Array): number {
    if (k >= this.n) return -y[k - this.n];
    const { colStart, rowIndex, values } = this.A;
    let sum = 0;
    for (let p = colStart[k], end = colStart[k + 1]; p < end; p++) {
      sum += values[p] * y[rowIndex[p]];
    }
    return sum;
  }

  /** out ← −(A −I)x, which is zero when the rows hold. */
  residual(x: Float64Array, out: Float64Array): void {
    const { n, m } = this;
    const { colStart, rowIndex, values } = this.A;
    for (let i = 0; i < m; i++) out[i] = x[n + i];
    for (let j = 0; j < n; j++) {
      const xj = x[j];
      if (xj === 0) continue;
      for (let p = colStart[j], end = colStart[j + 1]; p < end; p++) {
        out[rowIndex[p]] -= values[p] * xj;
      }
    }
  }
}

function scaledMatrix(A: SparseMatrix, { rowScale, columnScale }: Scales): SparseMatrix {
  const { rows, cols, colStart, rowIndex } = A;
  const values = new Float64Array(colStart[cols]);
  for (let j = 0; j < cols; j++) {
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      values[p] = rowScale[rowIndex[p]] * A.values[p] * columnScale[j];
    }
  }
  return { rows, cols, colStart, rowIndex, values };
}

/** The unit in which the objective is neither swamped by the tolerances nor huge beside them. */
function costSize(c: Float64Array, columnScale: Float64Array, curvature: number): number {
  let [sumOfLogs, count] = curvature > 0 ? [Math.log(curvature), 1] : [0, 0];
  for (let j = 0; j < c.length; j++) {
    if (c[j] === 0) continue;
    sumOfLogs += Math.log(Math.abs(c[j]) * columnScale[j]);
    count++;
  }
  const mean = count > 0 ? Math.exp(sumOfLogs / count) : 1;
  return asScale(mean < 1 ? mean : Math.max(1, mean / LARGE_COST));
}
