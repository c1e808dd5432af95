// The best move of one variable towards satisfying a given row. Each variable of the row offers its
// tight value, which just satisfies the row; one that is not binary offers its jump value as well.
// A long row is sampled.
import type { SparseMatrix } from "@qp/core";
import { Tolerance, transpose, type ValidProblem } from "@qp/core/internal";
import { HUGE_BOUND, NONE } from "@qp/propagation/internal";
import { Jump } from "./jump.js";
import type { WeightedPoint } from "./weighted-point.js";

/** A' with the entries of each row in random order, so that any stretch of a row is a fair sample. */
function shuffledRows(A: SparseMatrix, random: () => number): SparseMatrix {
  const rows = transpose(A);
  const { colStart: start, rowIndex: column, values } = rows;
  for (let i = 0; i < rows.cols; i++) {
    for (let p = start[i + 1] - 1; p > start[i]; p--) {
      const q = start[i] + Math.floor(random() * (p + 1 - start[i]));
      const j = column[p];
      const entry = values[p];
      column[p] = column[q];
      values[p] = values[q];
      column[q] = j;
      values[q] = entry;
    }
  }
  return rows;
}

/** The variables on which the objective depends, in random order. */
function objectiveColumns({ c }: ValidProblem, H: SparseMatrix, random: () => number): Int32Array {
  const columns: number[] = [];
  for (let j = 0; j < c.length; j++) {
    if (c[j] === 0 && (j >= H.cols || H.colStart[j] === H.colStart[j + 1])) continue;
    const k = Math.floor(random() * (columns.length + 1));
    columns.push(columns[k] ?? j);
    columns[k] = j;
  }
  return Int32Array.from(columns);
}

export class Repair {
  /** The move that `choose` found: x[column] ← value, which lowers the penalty by `gain`. */
  column = NONE;
  value = NaN;
  gain = -Infinity;

  /** Variable j may not fall before step `tabuUntil[2j]`, nor rise before `tabuUntil[2j + 1]`. */
  readonly tabuUntil: Float64Array;
  step = 0;
  readonly objectiveColumns: Int32Array;

  private readonly rows: SparseMatrix;
  private readonly jump: Jump;
  private readonly isQuadratic: boolean;

  constructor(
    problem: ValidProblem,
    private readonly point: WeightedPoint,
    private readonly random: () => number,
  ) {
    this.rows = shuffledRows(problem.A, random);
    this.objectiveColumns = objectiveColumns(problem, point.H, random);
    this.tabuUntil = new Float64Array(2 * problem.n);
    this.jump = new Jump(point);
    this.isQuadratic = problem.H !== undefined;
  }

  /** Whether violated row i has a move. Its variables are tried until `sample` work is spent. */
  choose(i: number, sample: number): boolean {
    this.column = NONE;
    this.gain = -Infinity;
    if (i === this.point.objectiveRow) this.scanObjective(sample);
    else this.scanRow(i, sample);
    return this.column !== NONE;
  }

  private scanRow(i: number, sample: number): void {
    const { point } = this;
    const { x, lower, upper, activity, rowLower, rowUpper } = point;
    const { colStart, rowIndex: column, values } = this.rows;
    const start = colStart[i];
    const length = colStart[i + 1] - start;
    const shortfall = (activity[i] < rowLower[i] ? rowLower[i] : rowUpper[i]) - activity[i];
    const limit = point.work + sample;
    let p = start + Math.floor(this.random() * length);
    let k = 0;
    for (; k < length && point.work < limit; k++) {
      if (++p === start + length) p = start;
      const j = column[p];
      if (x[j] !== (shortfall * values[p] > 0 ? upper[j] : lower[j]))
        this.consider(j, shortfall / values[p]);
    }
    point.work += 4 + (k >> 1);
  }

  private scanObjective(sample: number): void {
    const { point, objectiveColumns: columns } = this;
    const { x, lower, upper, gradient, curvature } = point;
    const excess = point.objective - point.rowUpper[point.objectiveRow];
    const limit = point.work + sample;
    let p = Math.floor(this.random() * columns.length);
    let k = 0;
    for (; k < columns.length && point.work < limit; k++) {
      if (++p === columns.length) p = 0;
      const j = columns[p];
      const slope = gradient[j];
      if (slope !== 0 && x[j] !== (slope < 0 ? upper[j] : lower[j]))
        this.consider(j, curvature[j] > 0 ? -slope / curvature[j] : -excess / slope);
      if (!this.isQuadratic || !point.isInteger[j]) continue;
      // A step that raises a quadratic objective can open the way to others that lower it.
      if (slope >= 0 && x[j] < upper[j]) this.consider(j, 1);
      if (slope <= 0 && x[j] > lower[j]) this.consider(j, -1);
    }
    point.work += 4 + (k >> 1);
  }

  /** Tries the moves of xⱼ in the direction of δ, the change that would just satisfy the row. */
  private consider(j: number, delta: number): void {
    const { x, lower, upper, isInteger } = this.point;
    const rises = delta > 0;
    if (this.tabuUntil[2 * j + (rises ? 1 : 0)] > this.step) return;
    const bound = rises ? upper[j] : lower[j];
    if (isInteger[j] && Math.abs(bound - x[j]) === 1) return this.offer(j, bound);
    const length = isInteger[j]
      ? Math.max(1, Math.ceil(Math.abs(delta) - Tolerance.integrality))
      : Math.abs(delta);
    const tight = rises ? Math.min(bound, x[j] + length) : Math.max(bound, x[j] - length);
    this.offer(j, tight);
    const jump = this.jump.value(j, rises ? 1 : -1);
    if (jump !== tight) this.offer(j, jump);
  }

  private offer(j: number, value: number): void {
    const delta = value - this.point.x[j];
    if (delta === 0 || !(Math.abs(value) < HUGE_BOUND)) return;
    const gain = this.point.gain(j, delta, this.gain);
    if (!(gain > this.gain)) return;
    this.column = j;
    this.value = value;
    this.gain = gain;
  }
}
