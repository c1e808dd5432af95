// The entries of a matrix as a file lists them, and their sorting into columns in linear time.
import type { SparseMatrix } from "@qp/core";
import { UNBUFFERED_LENGTH } from "@qp/core/internal";
import { faultAt } from "../diagnostics.js";
import { Limit } from "../limits.js";

/** Told of each entry (i, j) that is added to an earlier one. */
export type OnRepeat = (i: number, j: number, line: number) => void;

/** The least capacity once the first few entries, which need no buffer, are outgrown. */
const LEAST_GROWN = 256;

/** Entry k is `value[k]` at (`row[k]`, `column[k]`), and stands on `line[k]` of the file. */
export class Entries {
  count = 0;
  row: Int32Array;
  column: Int32Array;
  line: Int32Array;
  value: Float64Array;

  /** A generous guess costs little: memory that is never written is never really taken. */
  constructor(expected = 0) {
    const capacity = Math.max(Math.ceil(expected), UNBUFFERED_LENGTH);
    this.row = new Int32Array(capacity);
    this.column = new Int32Array(capacity);
    this.line = new Int32Array(capacity);
    this.value = new Float64Array(capacity);
  }

  add(i: number, j: number, value: number, line: number): void {
    if (this.count === this.value.length) this.grow(line);
    const k = this.count++;
    this.row[k] = i;
    this.column[k] = j;
    this.line[k] = line;
    this.value[k] = value;
  }

  /** The matrix, with rows in order within each column, repeats summed, and no zeros. */
  toMatrix(rows: number, cols: number, onRepeat?: OnRepeat): SparseMatrix {
    const { count, row, column, value, line } = this;
    const order = sortBy(column, cols, count, sortBy(row, rows, count));
    const colStart = new Int32Array(cols + 1);
    const rowIndex = new Int32Array(count);
    const values = new Float64Array(count);
    let q = 0;
    for (let p = 0; p < count;) {
      const first = order[p++];
      const i = row[first];
      const j = column[first];
      let sum = value[first];
      for (; p < count && row[order[p]] === i && column[order[p]] === j; p++) {
        sum += value[order[p]];
        onRepeat?.(i, j, line[order[p]]);
      }
      if (sum === 0) continue;
      if (!Number.isFinite(sum)) throw overflowAt(line[order[p - 1]]);
      rowIndex[q] = i;
      values[q++] = sum;
      colStart[j + 1]++;
    }
    for (let j = 0; j < cols; j++) colStart[j + 1] += colStart[j];
    if (q === count) return { rows, cols, colStart, rowIndex, values };
    return { rows, cols, colStart, rowIndex: rowIndex.slice(0, q), values: values.slice(0, q) };
  }

  private grow(line: number): void {
    if (this.count === Limit.entries) {
      throw faultAt(line, `a matrix has more than ${Limit.entries} entries.`, "too-large");
    }
    const capacity = Math.min(Math.max(2 * this.count, LEAST_GROWN), Limit.entries);
    this.row = copyInto(new Int32Array(capacity), this.row);
    this.column = copyInto(new Int32Array(capacity), this.column);
    this.line = copyInto(new Int32Array(capacity), this.line);
    this.value = copyInto(new Float64Array(capacity), this.value);
  }
}

export function overflowAt(line: number): Error {
  return faultAt(line, "a coefficient is too large for double precision.", "not-finite");
}

function copyInto<T extends Int32Array | Float64Array>(target: T, source: T): T {
  target.set(source);
  return target;
}

/** A stable counting sort of the entries, taken in the given order or else as they came. */
function sortBy(key: Int32Array, keys: number, count: number, order?: Int32Array): Int32Array {
  const next = new Int32Array(keys + 1);
  for (let k = 0; k < count; k++) next[key[k] + 1]++;
  for (let i = 0; i < keys; i++) next[i + 1] += next[i];
  const sorted = new Int32Array(count);
  for (let p = 0; p < count; p++) {
    const k = order === undefined ? p : order[p];
    sorted[next[key[k]]++] = k;
  }
  return sorted;
}
