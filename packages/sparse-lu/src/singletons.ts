// The pivots that need no arithmetic. Column singletons, taken over and over, give an upper
// triangle that goes into U; then row singletons give a lower one that goes into L. Neither kind
// makes new singletons of the other. What remains is the "bump".
import { QpError, type SparseMatrix } from "@qp/core";
import type { Arena } from "./arena.js";
import { NONE } from "./count-buckets.js";
import type { Factors } from "./factors.js";
import { LineStore } from "./line-store.js";
import { zeroPivotLevel, type Tolerances } from "./tolerances.js";

export class Singletons {
  /** Entries in the part that has no pivots yet; valid for the rows and columns of that part. */
  readonly rowCount: Int32Array;
  readonly columnCount: Int32Array;
  /** The size of the largest entry in each column of B, and in all of B. */
  readonly columnSize: Float64Array;
  largestEntry = 0;

  private readonly rowsOfB: LineStore;
  private readonly queue: Int32Array;

  constructor(
    capacity: number,
    arena: Arena,
    private readonly factors: Factors,
    private readonly tolerances: Tolerances,
  ) {
    this.rowCount = arena.ints(capacity);
    this.columnCount = arena.ints(capacity);
    this.columnSize = arena.doubles(capacity);
    this.rowsOfB = new LineStore(capacity, arena);
    this.queue = arena.ints(capacity);
  }

  /** Measures B and copies it by rows. Throws if an entry is malformed. */
  load(B: SparseMatrix): void {
    const { rows, cols, colStart, rowIndex, values } = B;
    const { rowCount, columnCount, columnSize, rowsOfB } = this;
    for (let i = 0; i < rows; i++) rowCount[i] = 0;
    let largestEntry = 0;
    for (let j = 0; j < cols; j++) {
      const last = colStart[j + 1];
      let largest = 0;
      if (last < colStart[j]) throw malformed("out-of-range", j, "ends before it starts");
      for (let p = colStart[j]; p < last; p++) {
        const i = rowIndex[p];
        const size = Math.abs(values[p]);
        if (!(i >= 0 && i < rows)) throw malformed("out-of-range", j, `has an entry in row ${i}`);
        if (!(size < Infinity)) throw malformed("not-finite", j, `holds ${values[p]}`);
        if (size > largest) largest = size;
        rowCount[i]++;
      }
      columnCount[j] = last - colStart[j];
      columnSize[j] = largest;
      if (largest > largestEntry) largestEntry = largest;
    }
    this.largestEntry = largestEntry;

    rowsOfB.reset(colStart[cols]);
    for (let i = 0; i < rows; i++) rowsOfB.open(rowCount[i]);
    const { start, end, index, value } = rowsOfB;
    for (let j = 0; j < cols; j++) {
      for (let p = colStart[j], last = colStart[j + 1]; p < last; p++) {
        const i = rowIndex[p];
        const q = end[i]++;
        if (q > start[i] && index[q - 1] === j) {
          throw malformed("repeated-entry", j, `has two entries in row ${i}`);
        }
        index[q] = j;
        value[q] = values[p];
      }
    }
  }

  takeColumns({ cols, colStart, rowIndex, values }: SparseMatrix): void {
    const { factors, columnCount, columnSize, queue, tolerances } = this;
    const { slotOfRow, rowsOfU } = factors;
    const { start, end, index, value } = this.rowsOfB;
    let queued = 0;
    for (let j = 0; j < cols; j++) if (columnCount[j] === 1) queue[queued++] = j;

    for (let head = 0; head < queued; head++) {
      const j = queue[head];
      if (columnCount[j] === 0) continue;
      let p = colStart[j];
      while (slotOfRow[rowIndex[p]] !== NONE) p++;
      if (Math.abs(values[p]) <= zeroPivotLevel(tolerances, columnSize[j])) continue;

      const i = rowIndex[p];
      const k = factors.addPivot(i, j, values[p], 0, end[i] - start[i] - 1);
      const { index: indexOfU, value: valueOfU } = rowsOfU;
      let next = rowsOfU.start[k];
      for (let q = start[i], last = end[i]; q < last; q++) {
        const other = index[q];
        if (other === j) continue;
        indexOfU[next] = other;
        valueOfU[next++] = value[q];
        if (--columnCount[other] === 1) queue[queued++] = other;
      }
      rowsOfU.end[k] = next;
    }
  }

  /** A row singleton that would make too large a multiplier stays in the bump. */
  takeRows(B: SparseMatrix): void {
    const { rows, colStart, rowIndex, values } = B;
    const { factors, rowCount, columnCount, queue } = this;
    const { slotOfRow, slotOfColumn, columnsOfL } = factors;
    const { start, index, value } = this.rowsOfB;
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
      if (!this.isStable(B, j, Math.abs(pivot))) continue;

      const k = factors.addPivot(i, j, pivot, columnCount[j] - 1, 0);
      const { index: indexOfL, value: valueOfL } = columnsOfL;
      let next = columnsOfL.start[k];
      for (let p = colStart[j], last = colStart[j + 1]; p < last; p++) {
        const other = rowIndex[p];
        if (slotOfRow[other] !== NONE) continue;
        indexOfL[next] = other;
        valueOfL[next++] = values[p] / pivot;
        if (--rowCount[other] === 1) queue[queued++] = other;
      }
      columnsOfL.end[k] = next;
    }
  }

  private isStable({ colStart, rowIndex, values }: SparseMatrix, j: number, size: number): boolean {
    if (size <= zeroPivotLevel(this.tolerances, this.columnSize[j])) return false;
    const ceiling = size * this.tolerances.factorTolerance;
    if (this.columnSize[j] <= ceiling) return true;
    const { slotOfRow } = this.factors;
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      if (Math.abs(values[p]) > ceiling && slotOfRow[rowIndex[p]] === NONE) return false;
    }
    return true;
  }
}

function malformed(code: QpError["code"], j: number, fault: string): QpError {
  return new QpError(code, `Column ${j} of the matrix ${fault}.`, { field: "B", index: j });
}
