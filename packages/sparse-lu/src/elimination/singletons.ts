// The pivots that need no arithmetic. Column singletons, taken over and over, give an upper
// triangle that goes into U; then row singletons give a lower one that goes into L. Neither kind
// makes new singletons of the other. What remains is the "bump".
import type { SparseMatrix } from "@qp/core";
import { DOUBLE_ZERO } from "@qp/core/internal";
import type { Arena } from "../arena.js";
import { NONE, type Factors } from "../factors.js";
import { zeroPivotLevel } from "../kernels/levels.js";
import { LineStore } from "../line-store.js";
import type { Tolerances } from "../tolerances.js";

export class Singletons {
  /** Entries in the part that has no pivots yet; valid for the rows and columns of that part. */
  readonly rowCount: Int32Array;
  readonly columnCount: Int32Array;
  /** The size of the largest entry in each column of B, and in all of B. */
  readonly columnSize: Float64Array;
  largestEntry = DOUBLE_ZERO;
  /** The number of column singletons. */
  upperTriangle = 0;
  /** The singletons that wait. Others may use it as scratch once all are taken. */
  readonly queue: Int32Array;
  private readonly rowsOfB: LineStore;

  constructor(
    capacity: number,
    arena: Arena,
    readonly tolerances: Tolerances,
  ) {
    this.rowCount = arena.ints(capacity);
    this.columnCount = arena.ints(capacity);
    this.columnSize = arena.doubles(capacity);
    this.rowsOfB = new LineStore(capacity, arena);
    this.queue = arena.ints(capacity);
  }

  /** Takes all singletons, for empty factors. Returns a column of B that is malformed, or NONE. */
  take(B: SparseMatrix, factors: Factors): number {
    this.rowsOfB.reset(B.colStart[B.cols]);
    let malformed = this.measure(B);
    if (malformed === NONE) malformed = this.copyByRows(B);
    if (malformed !== NONE) return malformed;
    for (let i = 0; i < B.rows; i++) factors.slotOfRow[i] = NONE;
    for (let j = 0; j < B.cols; j++) factors.slotOfColumn[j] = NONE;
    this.takeColumns(B, factors);
    this.upperTriangle = factors.rank;
    this.takeRows(B, factors);
    return NONE;
  }

  /** Sets the counts and the sizes. Stops at a column with a bad end, row or value. */
  private measure(B: SparseMatrix): number {
    const { rows, cols, colStart, rowIndex, values } = B;
    const { rowCount, columnCount, columnSize } = this;
    for (let i = 0; i < rows; i++) rowCount[i] = 0;
    let largestEntry = 0;
    for (let j = 0; j < cols; j++) {
      const last = colStart[j + 1];
      let largest = 0;
      if (last < colStart[j]) return j;
      for (let p = colStart[j]; p < last; p++) {
        const i = rowIndex[p];
        const size = Math.abs(values[p]);
        if (!(i >= 0 && i < rows && size < Infinity)) return j;
        if (size > largest) largest = size;
        rowCount[i] += 1;
      }
      columnCount[j] = last - colStart[j];
      columnSize[j] = largest;
      if (largest > largestEntry) largestEntry = largest;
    }
    this.largestEntry = largestEntry;
    return NONE;
  }

  /** Stops at a column with two entries in one row. */
  private copyByRows(B: SparseMatrix): number {
    const { rows, cols, colStart, rowIndex, values } = B;
    const { rowsOfB, rowCount, queue: latestColumn } = this;
    const { end, index, value } = rowsOfB;
    for (let i = 0; i < rows; i++) {
      rowsOfB.open(rowCount[i]);
      latestColumn[i] = NONE;
    }
    for (let j = 0; j < cols; j++) {
      for (let p = colStart[j], last = colStart[j + 1]; p < last; p++) {
        const i = rowIndex[p];
        if (latestColumn[i] === j) return j;
        latestColumn[i] = j;
        const q = end[i];
        end[i] = q + 1;
        index[q] = j;
        value[q] = values[p];
      }
    }
    return NONE;
  }

  private takeColumns(B: SparseMatrix, factors: Factors): void {
    const { cols, colStart, rowIndex, values } = B;
    const { columnCount, columnSize, queue } = this;
    const { singularityTolerance } = this.tolerances;
    const { start, end, index, value } = this.rowsOfB;
    const { slotOfRow, rowsOfU } = factors;
    const { index: indexOfU, value: valueOfU } = rowsOfU;
    let queued = 0;
    for (let j = 0; j < cols; j++) if (columnCount[j] === 1) queue[queued++] = j;

    for (let head = 0; head < queued; head++) {
      const j = queue[head];
      if (columnCount[j] === 0) continue;
      let p = colStart[j];
      while (slotOfRow[rowIndex[p]] !== NONE) p++;
      if (Math.abs(values[p]) <= zeroPivotLevel(singularityTolerance, columnSize[j])) continue;

      const i = rowIndex[p];
      const k = factors.addPivot(i, j, values[p], 0, end[i] - start[i] - 1);
      let next = rowsOfU.start[k];
      for (let q = start[i], last = end[i]; q < last; q++) {
        const other = index[q];
        // The pivot is written too, into the headroom, and then passed over: no branch could be predicted.
        const isOther = +(other !== j);
        indexOfU[next] = other;
        valueOfU[next] = value[q];
        next += isOther;
        const left = columnCount[other] - 1;
        columnCount[other] = left;
        if (left === 1) queue[queued++] = other;
      }
      factors.closeRowOfU(k, next);
    }
  }

  /** A row singleton that would make too large a multiplier stays in the bump. */
  private takeRows(B: SparseMatrix, factors: Factors): void {
    const { rows, colStart, rowIndex, values } = B;
    const { rowCount, columnCount, queue } = this;
    const { start, index, value } = this.rowsOfB;
    const { slotOfRow, slotOfColumn, columnsOfL } = factors;
    const { index: indexOfL, value: valueOfL } = columnsOfL;
    let queued = 0;
    for (let i = 0; i < rows; i++) {
      if (rowCount[i] === 1 && slotOfRow[i] === NONE) queue[queued++] = i;
    }

    for (let head = 0; head < queued; head++) {
      const i = queue[head];
      if (rowCount[i] === 0) continue;
      let q = start[i];
      while (slotOfColumn[index[q]] !== NONE) q++;
      const j = index[q];
      const pivot = value[q];
      if (!this.isStable(B, slotOfRow, j, Math.abs(pivot))) continue;

      const k = factors.addPivot(i, j, pivot, columnCount[j] - 1, 0);
      let next = columnsOfL.start[k];
      for (let p = colStart[j], last = colStart[j + 1]; p < last; p++) {
        const other = rowIndex[p];
        if (slotOfRow[other] !== NONE) continue;
        indexOfL[next] = other;
        valueOfL[next++] = values[p] / pivot;
        rowCount[other] -= 1;
        if (rowCount[other] === 1) queue[queued++] = other;
      }
      factors.closeColumnOfL(k, next);
    }
  }

  /** Whether a pivot of this size in column j is not zero, and makes no multiplier too large. */
  private isStable(B: SparseMatrix, slotOfRow: Int32Array, j: number, size: number): boolean {
    const { colStart, rowIndex, values } = B;
    const largest = this.columnSize[j];
    if (size <= zeroPivotLevel(this.tolerances.singularityTolerance, largest)) return false;
    const ceiling = size * this.tolerances.factorTolerance;
    if (largest <= ceiling) return true;
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      if (Math.abs(values[p]) > ceiling && slotOfRow[rowIndex[p]] === NONE) return false;
    }
    return true;
  }
}
