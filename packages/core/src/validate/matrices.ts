// Reads a matrix in any of its three layouts into sorted columns without zeros.
import { QpError, show } from "../error.js";
import type { Vector } from "../problem.js";
import { allocateMatrix, transpose, type SparseMatrix } from "../sparse-matrix.js";
import { badEntry, requireDimension, requireIndex, requireVector } from "./vectors.js";

type Fields = Record<string, unknown>;

/** `colsIfEmpty` is the width of an array with no rows, which cannot tell its own. */
export function readMatrix(given: unknown, field: string, colsIfEmpty = 0): SparseMatrix {
  if (Array.isArray(given)) return readRows(given, field, colsIfEmpty);
  if (typeof given === "object" && given !== null) {
    if ("data" in given) return readRowMajor(given, field);
    if ("colStart" in given) return readColumns(given, field);
  }
  const message = `${field} must be an array of rows, { rows, cols, data } or { rows, cols, colStart, rowIndex, values }, but is ${show(given)}.`;
  throw new QpError("wrong-type", message, { field });
}

function readRows(given: unknown[], field: string, colsIfEmpty: number): SparseMatrix {
  const cols = given.length > 0 ? requireVector(given[0], `${field}[0]`).length : colsIfEmpty;
  requireDimension(cols, `The length of ${field}[0]`, field);
  for (let index = 1; index < given.length; index++) {
    const { length } = requireVector(given[index], `${field}[${index}]`);
    if (length === cols) continue;
    const message = `${field}[${index}] has length ${length}, but ${field}[0] has length ${cols}.`;
    throw new QpError("wrong-length", message, { field, index });
  }
  return compress(given.length, cols, (i) => given[i] as Vector, 0, field);
}

function readRowMajor(given: Fields, field: string): SparseMatrix {
  const rows = requireDimension(given.rows, `${field}.rows`, field);
  const cols = requireDimension(given.cols, `${field}.cols`, field);
  const data = requireVector(given.data, `${field}.data`, rows * cols);
  return compress(rows, cols, () => data, cols, field);
}

/** The nonzeros of the matrix whose entry (i, j) is rowOf(i)[i·stride + j]. */
function compress(
  rows: number,
  cols: number,
  rowOf: (i: number) => Vector,
  stride: number,
  field: string,
): SparseMatrix {
  const next = new Int32Array(cols);
  let entries = 0;
  for (let i = 0; i < rows; i++) {
    const row = rowOf(i);
    for (let j = 0; j < cols; j++) {
      const value = row[i * stride + j];
      if (value === 0) continue;
      if (!Number.isFinite(value)) throw badEntry(value, `${field}[${i}][${j}]`, field, i);
      next[j]++;
      entries++;
    }
  }
  const matrix = allocateMatrix(rows, cols, entries);
  const { colStart, rowIndex, values } = matrix;
  for (let j = 0; j < cols; j++) {
    colStart[j + 1] = colStart[j] + next[j];
    next[j] = colStart[j];
  }
  for (let i = 0; i < rows; i++) {
    const row = rowOf(i);
    for (let j = 0; j < cols; j++) {
      const value = row[i * stride + j];
      if (value === 0) continue;
      rowIndex[next[j]] = i;
      values[next[j]++] = value;
    }
  }
  return matrix;
}

function readColumnStarts(given: Fields, cols: number, field: string): Vector {
  const colStart = requireVector(given.colStart, `${field}.colStart`, cols + 1);
  for (let index = 0; index <= cols; index++) {
    const start = colStart[index];
    if (index === 0 ? start === 0 : Number.isInteger(start) && start >= colStart[index - 1])
      continue;
    const message = `${field}.colStart[${index}] is ${show(start)}, but the starts must be whole numbers that begin at 0 and never decrease.`;
    throw new QpError("out-of-range", message, { field, index });
  }
  return colStart;
}

function readColumns(given: Fields, field: string): SparseMatrix {
  const rows = requireDimension(given.rows, `${field}.rows`, field);
  const cols = requireDimension(given.cols, `${field}.cols`, field);
  const colStart = readColumnStarts(given, cols, field);
  const rowIndex = requireVector(given.rowIndex, `${field}.rowIndex`, colStart[cols]);
  const values = requireVector(given.values, `${field}.values`, colStart[cols]);

  const matrix = allocateMatrix(rows, cols, colStart[cols]);
  const lastColumn = new Int32Array(rows).fill(-1);
  const indexPlace = `${field}.rowIndex`;
  let sorted = true;
  let q = 0;
  for (let j = 0; j < cols; j++) {
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      const i = rowIndex[p];
      const value = values[p];
      requireIndex(i, rows, indexPlace, field, p);
      if (!Number.isFinite(value)) throw badEntry(value, `${field}.values[${p}]`, field, p);
      if (lastColumn[i] === j) {
        const message = `${indexPlace}[${p}] repeats row ${i} in column ${j}; add the two entries up.`;
        throw new QpError("repeated-entry", message, { field, index: p });
      }
      lastColumn[i] = j;
      if (p > colStart[j] && i < rowIndex[p - 1]) sorted = false;
      if (value === 0) continue;
      matrix.rowIndex[q] = i;
      matrix.values[q++] = value;
    }
    matrix.colStart[j + 1] = q;
  }
  return sorted && q === colStart[cols] ? matrix : transpose(transpose(matrix));
}

/** The entries (i, j) of the leading rows × cols block for which `keep` holds. */
export function selectEntries(
  A: SparseMatrix,
  rows: number,
  cols: number,
  keep: (i: number, j: number) => boolean = () => true,
): SparseMatrix {
  const block = allocateMatrix(rows, cols, A.colStart[cols]);
  let q = 0;
  for (let j = 0; j < cols; j++) {
    for (let p = A.colStart[j]; p < A.colStart[j + 1]; p++) {
      const i = A.rowIndex[p];
      if (i >= rows || !keep(i, j)) continue;
      block.rowIndex[q] = i;
      block.values[q++] = A.values[p];
    }
    block.colStart[j + 1] = q;
  }
  return { ...block, rowIndex: block.rowIndex.slice(0, q), values: block.values.slice(0, q) };
}
