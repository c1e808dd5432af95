// Seeded matrices on which a factorization is tried, held as dense columns, and the measure of a
// solve against them.
import type { IndexedVector, SparseMatrix } from "@qp/core";
import { maxAbs } from "@qp/core/internal";

/** A column with up to so many entries, of sizes from ¼ to 1¼. */
export function randomColumn(size: number, entries: number, random: () => number): Float64Array {
  const column = new Float64Array(size);
  for (let t = 0; t < entries; t++) {
    column[Math.floor(random() * size)] = (random() < 0.5 ? -1 : 1) * (0.25 + random());
  }
  return column;
}

/** Random columns added to a permutation that is large enough to keep them well conditioned. */
export function randomMatrix(size: number, entries: number, random: () => number): Float64Array[] {
  const order = Array.from({ length: size }, (_, i) => ({ i, key: random() }));
  order.sort((a, b) => a.key - b.key);
  return order.map(({ i }) => {
    const column = randomColumn(size, entries, random);
    column[i] = 1 + entries * (0.5 + random());
    return column;
  });
}

export function sparse(columns: readonly Float64Array[], rows: number): SparseMatrix {
  const colStart = new Int32Array(columns.length + 1);
  const [rowIndex, values]: number[][] = [[], []];
  columns.forEach((column, j) => {
    for (let i = rows - 1; i >= 0; i--) {
      if (column[i] === 0) continue;
      rowIndex.push(i);
      values.push(column[i]);
    }
    colStart[j + 1] = values.length;
  });
  return {
    rows,
    cols: columns.length,
    colStart,
    rowIndex: Int32Array.from(rowIndex),
    values: Float64Array.from(values),
  };
}

/** A copy of the values, with their nonzeros listed or not. */
export function indexed(values: Float64Array, listed: boolean): IndexedVector {
  const index = new Int32Array(values.length);
  let count = 0;
  for (let i = 0; listed && i < values.length; i++) if (values[i] !== 0) index[count++] = i;
  return { values: values.slice(), index, count: listed ? count : -1 };
}

/** ‖Bx − b‖ / (‖B‖‖x‖ + ‖b‖) by largest entries, for B or for its transpose. */
export function backwardError(
  columns: readonly Float64Array[],
  x: Float64Array,
  b: Float64Array,
  transposed: boolean,
): number {
  const residual = b.slice();
  let largest = 0;
  columns.forEach((column, j) => {
    largest = Math.max(largest, maxAbs(column));
    for (let i = 0; i < column.length; i++) {
      if (transposed) residual[j] -= column[i] * x[i];
      else residual[i] -= column[i] * x[j];
    }
  });
  return maxAbs(residual) / (largest * maxAbs(x) + maxAbs(b));
}
