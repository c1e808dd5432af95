// Vectors and sparse matrices put together from blocks.
import type { SparseMatrix } from "@qp/core";
import { joined, transpose } from "@qp/core/internal";

/** [A B], with as many rows as A. */
export function sideBySide(A: SparseMatrix, B: SparseMatrix): SparseMatrix {
  const entries = A.values.length;
  return {
    rows: A.rows,
    cols: A.cols + B.cols,
    colStart: Int32Array.from(
      joined(
        A.colStart,
        B.colStart.subarray(1).map((p) => p + entries),
      ),
    ),
    rowIndex: Int32Array.from(joined(A.rowIndex, B.rowIndex)),
    values: joined(A.values, B.values),
  };
}

/** [A; B], with as many columns as A. */
export function stacked(A: SparseMatrix, B: SparseMatrix): SparseMatrix {
  return transpose(sideBySide(transpose(A), transpose(B)));
}

/** The matrix whose column j holds only `entries[j]`, in row `places[j]`. */
export function singletonColumns(rows: number, places: number[], entries: number[]): SparseMatrix {
  const cols = places.length;
  const colStart = Int32Array.from({ length: cols + 1 }, (_, j) => j);
  return {
    rows,
    cols,
    colStart,
    rowIndex: Int32Array.from(places),
    values: Float64Array.from(entries),
  };
}
