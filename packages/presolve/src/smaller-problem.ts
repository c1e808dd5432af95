// Writes out what is left of a working problem, renumbered and in the original's sense.
import type { Names, SparseMatrix } from "@qp/core";
import { ValidProblem } from "@qp/core/internal";
import { NONE, WORK_PER_VISIT } from "./linked-matrix.js";
import type { WorkingProblem } from "./working-problem.js";

/** The indices that were not removed. */
export function keptIndices(removed: Uint8Array): Int32Array {
  const kept = new Int32Array(removed.length);
  let count = 0;
  for (let k = 0; k < removed.length; k++) if (removed[k] === 0) kept[count++] = k;
  return kept.slice(0, count);
}

/** The place of each of n indices among those kept, or NONE. */
export function placesOf(kept: Int32Array, n: number): Int32Array {
  const place = new Int32Array(n).fill(NONE);
  for (let k = 0; k < kept.length; k++) place[kept[k]] = k;
  return place;
}

/** A problem from which nothing was removed. */
export function unchanged(problem: ValidProblem): {
  problem: ValidProblem;
  columns: Int32Array;
  rows: Int32Array;
} {
  const all = (length: number): Int32Array => keptIndices(new Uint8Array(length));
  return { problem, columns: all(problem.n), rows: all(problem.m) };
}

export function gather(values: Float64Array, kept: Int32Array, factor = 1): Float64Array {
  const gathered = new Float64Array(kept.length);
  for (let k = 0; k < kept.length; k++) gathered[k] = factor * values[kept[k]] + 0;
  return gathered;
}

export function smallerProblem(
  problem: WorkingProblem,
  rows: Int32Array,
  columns: Int32Array,
  integer = problem.original.integer,
): ValidProblem {
  const { original, H } = problem;
  const renumbered = placesOf(columns, original.n);
  return new ValidProblem({
    sense: original.sense,
    c: gather(problem.c, columns, original.sign),
    offset: original.sign * problem.offset,
    H: H ? smallerHessian(H, columns, renumbered) : original.H,
    A: smallerMatrix(problem, rows, columns, renumbered),
    rowLower: gather(problem.rowLower, rows),
    rowUpper: gather(problem.rowUpper, rows),
    lower: gather(problem.lower, columns),
    upper: gather(problem.upper, columns),
    integer: integer.map((j) => renumbered[j]).filter((k) => k !== NONE),
    names: smallerNames(original.names, rows, columns),
  });
}

/** Filled row by row, which leaves each column in order. */
function smallerMatrix(
  { matrix, pace }: WorkingProblem,
  rows: Int32Array,
  columns: Int32Array,
  renumbered: Int32Array,
): SparseMatrix {
  const cols = columns.length;
  const colStart = new Int32Array(cols + 1);
  for (let k = 0; k < cols; k++) colStart[k + 1] = colStart[k] + matrix.columns.length[columns[k]];
  const rowIndex = new Int32Array(colStart[cols]);
  const values = new Float64Array(colStart[cols]);
  const end = colStart.slice();
  for (let i = 0; i < rows.length; i++) {
    pace.spend(WORK_PER_VISIT * matrix.rows.length[rows[i]]);
    for (let p = matrix.rows.first[rows[i]]; p !== NONE; p = matrix.rows.next[p]) {
      const q = end[renumbered[matrix.columns.of[p]]]++;
      rowIndex[q] = i;
      values[q] = matrix.value[p];
    }
  }
  return { rows: rows.length, cols, colStart, rowIndex, values };
}

export function smallerHessian(
  H: SparseMatrix,
  columns: Int32Array,
  renumbered: Int32Array,
): SparseMatrix | undefined {
  const size = columns.filter((j) => j < H.cols).length;
  if (size === H.cols) return H;
  const colStart = new Int32Array(size + 1);
  let most = 0;
  for (let k = 0; k < size; k++) most += H.colStart[columns[k] + 1] - H.colStart[columns[k]];
  const rowIndex = new Int32Array(most);
  const values = new Float64Array(most);
  let entries = 0;
  for (let k = 0; k < size; k++) {
    for (let p = H.colStart[columns[k]]; p < H.colStart[columns[k] + 1]; p++) {
      if (renumbered[H.rowIndex[p]] === NONE) continue;
      rowIndex[entries] = renumbered[H.rowIndex[p]];
      values[entries++] = H.values[p];
    }
    colStart[k + 1] = entries;
  }
  if (entries === 0) return undefined;
  return {
    rows: size,
    cols: size,
    colStart,
    rowIndex: rowIndex.slice(0, entries),
    values: values.slice(0, entries),
  };
}

export function smallerNames(names: Names, rows: Int32Array, columns: Int32Array): Names {
  const smaller = { ...names };
  const { rows: rowNames, columns: columnNames } = names;
  if (rowNames) smaller.rows = namesAt(rowNames, rows);
  if (columnNames) smaller.columns = namesAt(columnNames, columns);
  return smaller;
}

function namesAt(names: readonly string[], indices: Int32Array): string[] {
  const kept: string[] = [];
  for (let k = 0; k < indices.length; k++) kept.push(names[indices[k]]);
  return kept;
}
