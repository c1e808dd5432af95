// The pivots that need no arithmetic. Column singletons, taken over and over, give an upper
// triangle that goes into U; then row singletons give a lower one that goes into L. Neither kind
// makes new singletons of the other. What remains is the "bump".
import type { Doubles, Int, Ints, Real } from "@qp/core/internal";
import { zeroPivotLevel } from "../kernels/levels.js";
import { openLine, type Lines } from "../kernels/lines.js";
import { addPivot, closeColumnOfL, closeRowOfU, NONE, type Pivots } from "./pivots.js";

export interface Matrix {
  readonly rows: Int;
  readonly cols: Int;
  readonly colStart: Ints;
  readonly rowIndex: Ints;
  readonly values: Doubles;
}

export interface Singletons {
  readonly factorTolerance: Real;
  readonly singularityTolerance: Real;
  /** Entries in the part that has no pivots yet; valid for the rows and columns of that part. */
  readonly rowCount: Ints;
  readonly columnCount: Ints;
  /** The size of the largest entry in each column of B, and in all of B. */
  readonly columnSize: Doubles;
  largestEntry: Real;
  /** The number of column singletons. */
  upperTriangle: Int;
  readonly rowsOfB: Lines;
  readonly queue: Ints;
}

/** Takes all singletons, for empty factors. Returns a column of B that is malformed, or NONE. */
export function takeSingletons(B: Matrix, singletons: Singletons, pivots: Pivots): Int {
  let malformed = measure(B, singletons);
  if (malformed === NONE) malformed = copyByRows(B, singletons);
  if (malformed !== NONE) return malformed;
  for (let i = 0; i < B.rows; i++) pivots.slotOfRow[i] = NONE;
  for (let j = 0; j < B.cols; j++) pivots.slotOfColumn[j] = NONE;
  takeColumns(B, singletons, pivots);
  singletons.upperTriangle = pivots.rank;
  takeRows(B, singletons, pivots);
  return NONE;
}

/** Sets the counts and the sizes. Stops at a column with a bad end, row or value. */
function measure(B: Matrix, singletons: Singletons): Int {
  const { rows, cols, colStart, rowIndex, values } = B;
  const { rowCount, columnCount, columnSize } = singletons;
  for (let i = 0; i < rows; i++) rowCount[i] = 0;
  let largestEntry: Real = 0;
  for (let j = 0; j < cols; j++) {
    const last = colStart[j + 1];
    let largest: Real = 0;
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
  singletons.largestEntry = largestEntry;
  return NONE;
}

/** Stops at a column with two entries in one row. */
function copyByRows(B: Matrix, singletons: Singletons): Int {
  const { rows, cols, colStart, rowIndex, values } = B;
  const { rowsOfB, rowCount, queue: latestColumn } = singletons;
  const { end, index, value } = rowsOfB;
  for (let i = 0; i < rows; i++) {
    openLine(rowsOfB, rowCount[i]);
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

function takeColumns(B: Matrix, singletons: Singletons, pivots: Pivots): void {
  const { cols, colStart, rowIndex, values } = B;
  const { columnCount, columnSize, queue, singularityTolerance } = singletons;
  const { start, end, index, value } = singletons.rowsOfB;
  const { slotOfRow, rowsOfU } = pivots;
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
    const k = addPivot(pivots, i, j, values[p], 0, end[i] - start[i] - 1);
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
    closeRowOfU(pivots, k, next);
  }
}

/** A row singleton that would make too large a multiplier stays in the bump. */
function takeRows(B: Matrix, singletons: Singletons, pivots: Pivots): void {
  const { rows, colStart, rowIndex, values } = B;
  const { rowCount, columnCount, queue } = singletons;
  const { start, index, value } = singletons.rowsOfB;
  const { slotOfRow, slotOfColumn, columnsOfL } = pivots;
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
    if (!isStable(B, singletons, slotOfRow, j, Math.abs(pivot))) continue;

    const k = addPivot(pivots, i, j, pivot, columnCount[j] - 1, 0);
    let next = columnsOfL.start[k];
    for (let p = colStart[j], last = colStart[j + 1]; p < last; p++) {
      const other = rowIndex[p];
      if (slotOfRow[other] !== NONE) continue;
      indexOfL[next] = other;
      valueOfL[next++] = values[p] / pivot;
      rowCount[other] -= 1;
      if (rowCount[other] === 1) queue[queued++] = other;
    }
    closeColumnOfL(pivots, k, next);
  }
}

/** Whether a pivot of this size in column j is not zero, and makes no multiplier too large. */
function isStable(B: Matrix, singletons: Singletons, slotOfRow: Ints, j: Int, size: Real): boolean {
  const { colStart, rowIndex, values } = B;
  const largest = singletons.columnSize[j];
  if (size <= zeroPivotLevel(singletons.singularityTolerance, largest)) return false;
  const ceiling = size * singletons.factorTolerance;
  if (largest <= ceiling) return true;
  for (let p = colStart[j]; p < colStart[j + 1]; p++) {
    if (Math.abs(values[p]) > ceiling && slotOfRow[rowIndex[p]] === NONE) return false;
  }
  return true;
}
