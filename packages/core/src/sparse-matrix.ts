// Matrices stored by columns, and their products. i is a row, j a column, p a position.
import type { Vector } from "./problem.js";

/** Column j holds `values[p]` in row `rowIndex[p]`, for colStart[j] ≤ p < colStart[j + 1]. */
export interface SparseMatrix {
  rows: number;
  cols: number;
  colStart: Int32Array;
  rowIndex: Int32Array;
  values: Float64Array;
}

/** A matrix of zeros with room for so many entries. */
export function allocateMatrix(rows: number, cols: number, entries: number): SparseMatrix {
  return {
    rows,
    cols,
    colStart: new Int32Array(cols + 1),
    rowIndex: new Int32Array(entries),
    values: new Float64Array(entries),
  };
}

/** A', with the rows of each column in increasing order. */
export function transpose(A: SparseMatrix): SparseMatrix {
  const { rows, cols, colStart, rowIndex, values } = A;
  const T = allocateMatrix(cols, rows, colStart[cols]);
  for (let p = 0; p < colStart[cols]; p++) T.colStart[rowIndex[p] + 1]++;
  for (let i = 0; i < rows; i++) T.colStart[i + 1] += T.colStart[i];
  const next = T.colStart.slice(0, rows);
  for (let j = 0; j < cols; j++) {
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      const q = next[rowIndex[p]]++;
      T.rowIndex[q] = j;
      T.values[q] = values[p];
    }
  }
  return T;
}

/** out ← Ax, in the first `A.rows` entries of `out`. */
export function multiply(A: SparseMatrix, x: Vector, out: Float64Array): void {
  const { rows, cols, colStart, rowIndex, values } = A;
  out.fill(0, 0, rows);
  for (let j = 0; j < cols; j++) {
    const xj = x[j];
    if (xj === 0) continue;
    for (let p = colStart[j], end = colStart[j + 1]; p < end; p++)
      out[rowIndex[p]] += values[p] * xj;
  }
}

/** out ← A'y, in the first `A.cols` entries of `out`. */
export function multiplyTransposed(A: SparseMatrix, y: Vector, out: Float64Array): void {
  const { cols, colStart, rowIndex, values } = A;
  for (let j = 0; j < cols; j++) {
    let sum = 0;
    for (let p = colStart[j], end = colStart[j + 1]; p < end; p++)
      sum += values[p] * y[rowIndex[p]];
    out[j] = sum;
  }
}

/** The entry (j, j), or 0 if it is not stored. */
export function diagonalEntry({ colStart, rowIndex, values }: SparseMatrix, j: number): number {
  for (let p = colStart[j]; p < colStart[j + 1]; p++) if (rowIndex[p] === j) return values[p];
  return 0;
}

/** a'b. */
export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

/** target ← target + multiple · v. */
export function addMultiple(target: Float64Array, multiple: number, v: Float64Array): void {
  for (let k = 0; k < v.length; k++) target[k] += multiple * v[k];
}

/** The largest |vₖ|, or 0 for an empty vector. */
export function maxAbs(v: Vector): number {
  let largest = 0;
  for (let k = 0; k < v.length; k++) largest = Math.max(largest, Math.abs(v[k]));
  return largest;
}

/** One vector after the other. */
export function joined(first: ArrayLike<number>, second: ArrayLike<number>): Float64Array {
  const whole = new Float64Array(first.length + second.length);
  whole.set(first);
  whole.set(second, first.length);
  return whole;
}
