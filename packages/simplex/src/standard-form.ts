// The scaled problem that every method here reads:
//   minimize cost'x + ½x'Hx   subject to   (A −I)x = 0,   lower ≤ x ≤ upper.
// Variable k is column k of A, or for k ≥ n the slack of row k − n. Its column is called aₖ.
import type { RowBlock, SparseMatrix } from "@qp/core";
import {
  maxAbs,
  type LinearObjective,
  type Polyhedron,
  type ValidProblem,
} from "@qp/core/internal";
import type { Arena } from "@qp/sparse-lu/internal";
import type { Kernels } from "./generated/kernels.js";
import { IndexSet } from "./index-set.js";
import { LiveMatrix } from "./matrix/live-matrix.js";
import { Renumbering } from "./resize.js";
import { asScale, normalizeColumns, scaledDiagonal, type Scales } from "./scaling.js";
import type { Workvector } from "./workvector.js";

/** Columns to append, with their costs and bounds. */
export type ColumnBlock = Pick<ValidProblem, "A" | "c" | "lower" | "upper">;

/** Costs whose geometric mean is above this are scaled down to it. */
const LARGE_COST = 64;

/** The problem in scaled units. Its methods take costs and bounds in the caller's. */
export class StandardForm {
  n: number;
  m: number;
  readonly A: LiveMatrix;
  readonly kernels: Kernels;
  cost: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
  /** The caller's value of variable k is unit[k] · x[k]. */
  unit: Float64Array;
  /** The caller's objective is costUnit · (offset + ours). Negative when maximizing. */
  readonly costUnit: number;
  readonly offset: number;
  /** The columns whose bounds have changed since the last solve. */
  readonly changed: IndexSet;
  /** The same data, as the safe bound takes them. */
  constraints: Polyhedron;
  objective: LinearObjective;

  constructor(
    problem: ValidProblem,
    readonly scales: Scales,
    readonly arena: Arena,
  ) {
    const { n, m } = problem;
    const { rowScale, columnScale } = scales;
    const curvature = problem.H ? maxAbs(scaledDiagonal(problem, columnScale)) : 0;
    this.n = n;
    this.m = m;
    this.A = new LiveMatrix(problem.A, rowScale, columnScale, arena);
    this.kernels = this.A.kernels;
    this.cost = arena.doubles(n + m);
    this.lower = arena.doubles(n + m);
    this.upper = arena.doubles(n + m);
    this.unit = arena.doubles(n + m);
    this.unit.set(columnScale);
    for (let i = 0; i < m; i++) this.unit[n + i] = 1 / rowScale[i];
    this.costUnit = problem.sign * costSize(problem.c, columnScale, curvature);
    this.offset = problem.offset / this.costUnit;
    this.changed = new IndexSet(n);
    [this.constraints, this.objective] = this.views();
    this.load(problem);
  }

  /** Takes the costs and bounds of a problem with the same matrices. */
  load(problem: ValidProblem): void {
    this.loadColumns(0, problem);
    this.loadRows(0, problem.rowLower, problem.rowUpper);
  }

  /** Sets the bounds of column j. */
  setBounds(j: number, lower: number, upper: number): void {
    const [low, high] = [lower / this.unit[j], upper / this.unit[j]];
    if (low !== this.lower[j] || high !== this.upper[j]) this.changed.add(j);
    this.lower[j] = low;
    this.upper[j] = high;
  }

  /** If they are `scaled`, the new rows get about unit length. */
  addRows({ transposed, lower, upper }: RowBlock, scaled: boolean): Renumbering {
    const { n, m, scales } = this;
    const added = newScales(transposed, scales.columnScale, scaled);
    scales.rowScale = Renumbering.inserting(m, m, added.length).apply(scales.rowScale);
    scales.rowScale.set(added, m);
    this.A.addRows(transposed, scales.rowScale, scales.columnScale);
    const change = this.renumber(Renumbering.inserting(n + m, n + m, added.length));
    added.forEach((scale, t) => (this.unit[n + m + t] = 1 / scale));
    this.loadRows(m, lower, upper);
    return change;
  }

  /** If they are `scaled`, the new columns get about unit length. */
  addColumns(columns: ColumnBlock, scaled: boolean): Renumbering {
    const { n, m, scales } = this;
    const added = newScales(columns.A, scales.rowScale, scaled);
    scales.columnScale = Renumbering.inserting(n, n, added.length).apply(scales.columnScale);
    scales.columnScale.set(added, n);
    this.A.addColumns(columns.A, scales.rowScale, scales.columnScale);
    const change = this.renumber(Renumbering.inserting(n + m, n, added.length));
    this.unit.set(added, n);
    this.loadColumns(n, columns);
    return change;
  }

  deleteRows(rows: Int32Array): Renumbering {
    const { n, m, scales } = this;
    scales.rowScale = Renumbering.deleting(m, rows).apply(scales.rowScale);
    this.A.deleteRows(rows);
    return this.renumber(Renumbering.deleting(n + m, rows, n));
  }

  deleteColumns(columns: Int32Array): Renumbering {
    const { n, m, scales } = this;
    scales.columnScale = Renumbering.deleting(n, columns).apply(scales.columnScale);
    this.A.deleteColumns(columns);
    return this.renumber(Renumbering.deleting(n + m, columns));
  }

  /** The rows, in the caller's units. */
  unscaledRows(): Pick<ValidProblem, "A" | "rowLower" | "rowUpper"> {
    const { n, unit } = this;
    const A = this.A.compact();
    for (let j = 0; j < n; j++) {
      for (let p = A.colStart[j]; p < A.colStart[j + 1]; p++) {
        A.values[p] *= unit[n + A.rowIndex[p]] / unit[j];
      }
    }
    const unscale = (side: number, i: number): number => side * unit[n + i];
    const { rowLower, rowUpper } = this.constraints;
    return { A, rowLower: rowLower.map(unscale), rowUpper: rowUpper.map(unscale) };
  }

  /** v ← v + α·aₖ */
  addColumn(k: number, alpha: number, v: Workvector): void {
    if (k >= this.n) return v.add(k - this.n, -alpha);
    const { start, end, index, value } = this.A.byColumns;
    v.count = this.kernels.addLine(
      index,
      value,
      start[k],
      end[k],
      alpha,
      v.values,
      v.index,
      v.count,
    );
  }

  /** aₖ'y */
  dotColumn(k: number, y: Float64Array): number {
    if (k >= this.n) return -y[k - this.n];
    const { start, end, index, value } = this.A.byColumns;
    let sum = 0;
    for (let p = start[k], last = end[k]; p < last; p++) sum += value[p] * y[index[p]];
    return sum;
  }

  /** out ← −(A −I)x, which is zero when the rows hold. Returns the entries visited. */
  residual(x: Float64Array, out: Float64Array): number {
    const { n, m } = this;
    const { start, end, index, value } = this.A.byColumns;
    return n + m + this.kernels.residual(start, end, index, value, n, m, x, out);
  }

  private loadColumns(first: number, { c, lower, upper }: ColumnBlock): void {
    for (let t = 0, j = first; t < c.length; t++, j++) {
      this.cost[j] = (c[t] * this.unit[j]) / this.costUnit;
      this.setBounds(j, lower[t], upper[t]);
    }
  }

  private loadRows(first: number, lower: Float64Array, upper: Float64Array): void {
    for (let t = 0, k = this.n + first; t < lower.length; t++, k++) {
      this.lower[k] = lower[t] / this.unit[k];
      this.upper[k] = upper[t] / this.unit[k];
    }
  }

  /** Follows a change in the shape of A. */
  private renumber(change: Renumbering): Renumbering {
    if (this.n !== this.A.cols) this.changed.resize(this.A.cols);
    this.n = this.A.cols;
    this.m = this.A.rows;
    this.cost = change.apply(this.cost);
    this.lower = change.apply(this.lower);
    this.upper = change.apply(this.upper);
    this.unit = change.apply(this.unit);
    [this.constraints, this.objective] = this.views();
    return change;
  }

  private views(): [Polyhedron, LinearObjective] {
    const { n, A, lower, upper, cost, offset } = this;
    const [rowLower, rowUpper] = [lower.subarray(n), upper.subarray(n)];
    return [
      { A, lower, upper, rowLower, rowUpper },
      { c: cost, offset },
    ];
  }
}

/** The scales of new rows or columns, given as the columns of C, across lines that have theirs. */
function newScales(C: SparseMatrix, crossingScale: Float64Array, scaled: boolean): Float64Array {
  const scale = new Float64Array(C.cols).fill(1);
  if (scaled) normalizeColumns(C, crossingScale, scale);
  return scale.map(asScale);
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
