// The active submatrix of Gaussian elimination: values by columns, the pattern by rows, and both
// in buckets by their counts. Its rows and columns are numbered afresh from 0.
// A pivot (r, c) makes  aᵢⱼ ← aᵢⱼ − (aᵢ꜀ / aᵣ꜀)·aᵣⱼ  and moves row r to U and column c to L.
import type { SparseMatrix } from "@qp/core";
import { DOUBLE_ZERO } from "@qp/core/internal";
import type { Arena } from "../arena.js";
import { NONE, type Factors } from "../factors.js";
import { noiseLevel, zeroPivotLevel } from "../kernels/levels.js";
import { HEADROOM, LineStore } from "../line-store.js";
import { Buckets } from "./buckets.js";
import type { Singletons } from "./singletons.js";

export class Bump {
  readonly columns: LineStore;
  readonly rows: LineStore;
  readonly columnBuckets: Buckets;
  readonly rowBuckets: Buckets;
  /** The index in B of each row and column. */
  readonly rowOfB: Int32Array;
  readonly columnOfB: Int32Array;
  /** For each column: its largest entry now, and the sizes of a zero pivot and of noise. */
  readonly largest: Float64Array;
  readonly zeroPivot: Float64Array;
  readonly noise: Float64Array;

  /** What is left to eliminate. */
  rowsLeft = 0;
  columnsLeft = 0;
  entries = 0;
  /** The entries visited so far. */
  work = DOUBLE_ZERO;

  /** The current pivot's multipliers by row, zero elsewhere, and the rows that have one. */
  private readonly multiplier: Float64Array;
  private readonly pivotRows: Int32Array;
  /** Set for the rows in which the column being updated already had an entry. */
  private readonly met: Int8Array;

  constructor(capacity: number, arena: Arena) {
    this.columns = new LineStore(capacity, arena);
    this.rows = new LineStore(capacity, arena, false);
    this.columnBuckets = new Buckets(capacity, arena);
    this.rowBuckets = new Buckets(capacity, arena);
    this.rowOfB = arena.ints(capacity);
    this.columnOfB = arena.ints(capacity);
    this.largest = arena.doubles(capacity);
    this.zeroPivot = arena.doubles(capacity);
    this.noise = arena.doubles(capacity);
    this.multiplier = arena.doubles(capacity);
    this.pivotRows = arena.ints(capacity);
    this.met = arena.bytes(capacity);
  }

  /** Takes the rows and columns of B that the singletons left with entries but without a pivot. */
  load(B: SparseMatrix, singletons: Singletons, factors: Factors): void {
    const { rowCount, columnCount, columnSize, queue: rowInBump } = singletons;
    const { rows, columns } = this;
    const room = B.colStart[B.cols] + HEADROOM * Math.max(B.rows, B.cols);
    rows.reset(room);
    columns.reset(room);
    this.entries = 0;
    this.work = 0;
    for (let i = 0; i < B.rows; i++) {
      rowInBump[i] = NONE;
      if (factors.slotOfRow[i] !== NONE || rowCount[i] === 0) continue;
      rowInBump[i] = rows.lines;
      this.rowOfB[rows.lines] = i;
      rows.open(rowCount[i] + HEADROOM);
    }
    for (let j = 0; j < B.cols; j++) {
      if (factors.slotOfColumn[j] !== NONE || columnCount[j] === 0) continue;
      const c = columns.lines;
      this.columnOfB[c] = j;
      this.zeroPivot[c] = zeroPivotLevel(singletons.tolerances.singularityTolerance, columnSize[j]);
      this.noise[c] = noiseLevel(columnSize[j]);
      columns.open(columnCount[j] + HEADROOM);
      this.loadColumn(B, j, rowInBump, c);
    }

    this.rowsLeft = rows.lines;
    this.columnsLeft = columns.lines;
    for (let count = this.largestCount(); count >= 0; count--) {
      this.rowBuckets.first[count] = NONE;
      this.columnBuckets.first[count] = NONE;
    }
    for (let r = rows.lines - 1; r >= 0; r--) this.rowBuckets.add(r, rows.length(r));
    for (let c = columns.lines - 1; c >= 0; c--) {
      this.columnBuckets.add(c, columns.length(c));
    }
  }

  /** No row or column has more entries than this. */
  largestCount(): number {
    return Math.max(this.rows.lines, this.columns.lines);
  }

  private loadColumn(B: SparseMatrix, j: number, rowInBump: Int32Array, c: number): void {
    const { colStart, rowIndex, values } = B;
    const { start, end, index, value } = this.columns;
    const { index: rowPattern, end: rowEnd } = this.rows;
    let next = start[c];
    let largest = 0;
    for (let p = colStart[j], last = colStart[j + 1]; p < last; p++) {
      const r = rowInBump[rowIndex[p]];
      if (r === NONE) continue;
      index[next] = r;
      value[next++] = values[p];
      rowPattern[rowEnd[r]] = c;
      rowEnd[r] += 1;
      const size = Math.abs(values[p]);
      if (size > largest) largest = size;
    }
    end[c] = next;
    this.largest[c] = largest;
    this.entries += next - start[c];
  }

  /** Gives up a column in which nothing is large enough to be a pivot. */
  discardColumn(c: number): void {
    const { columns, rows } = this;
    for (let p = columns.start[c]; p < columns.end[c]; p++) {
      const r = columns.index[p];
      removeFromRow(rows, r, c);
      this.rowBuckets.move(r, rows.length(r));
    }
    this.retireColumn(c);
  }

  /** Takes entry (r, c) as the next pivot. */
  eliminate(factors: Factors, r: number, c: number): void {
    const { columns, rows, multiplier, pivotRows } = this;
    const { rowsOfU } = factors;
    const pivot = columns.value[columns.find(c, r)];
    const length = rows.length(r) - 1;
    const roomInL = columns.length(c) - 1;
    const k = factors.addPivot(this.rowOfB[r], this.columnOfB[c], pivot, roomInL, length);
    const count = this.formMultipliers(factors, r, c, k);

    let next = rowsOfU.start[k];
    for (let t = 0; t < length; t++) {
      // An update may compress the pool of rows, so row r is found afresh each time.
      const j = rows.index[rows.start[r] + t];
      const p = columns.find(j, r);
      const u = columns.value[p];
      const last = columns.end[j] - 1;
      rowsOfU.index[next] = this.columnOfB[j];
      rowsOfU.value[next++] = u;
      columns.end[j] = last;
      columns.index[p] = columns.index[last];
      columns.value[p] = columns.value[last];
      this.updateColumn(j, u, count, length - t);
      this.columnBuckets.move(j, columns.length(j));
    }
    factors.closeRowOfU(k, next);
    this.entries -= length;
    rows.end[r] = rows.start[r];
    this.rowBuckets.remove(r);
    this.rowsLeft--;

    for (let t = 0; t < count; t++) {
      const i = pivotRows[t];
      multiplier[i] = 0;
      this.rowBuckets.move(i, rows.length(i));
    }
  }

  /** Turns column c into column k of L. Returns the number of multipliers. */
  private formMultipliers(factors: Factors, r: number, c: number, k: number): number {
    const { rows, multiplier, pivotRows, rowOfB } = this;
    const { start, end, index, value } = this.columns;
    const { columnsOfL } = factors;
    const pivot = factors.diagonal[k];
    const first = columnsOfL.start[k];
    let count = 0;
    for (let p = start[c], last = end[c]; p < last; p++) {
      const i = index[p];
      removeFromRow(rows, i, c);
      if (i === r) continue;
      const ratio = value[p] / pivot;
      if (ratio === 0) {
        this.rowBuckets.move(i, rows.length(i));
        continue;
      }
      columnsOfL.index[first + count] = rowOfB[i];
      columnsOfL.value[first + count] = ratio;
      multiplier[i] = ratio;
      pivotRows[count++] = i;
    }
    factors.closeColumnOfL(k, first + count);
    this.retireColumn(c);
    return count;
  }

  /**
   * Column j ← column j − u · multipliers, of which there are `count`.
   * A full row makes room for all the columns to come.
   */
  private updateColumn(j: number, u: number, count: number, columnsToCome: number): void {
    const { columns, rows, multiplier, pivotRows, met } = this;
    let { index, value } = columns;
    const noise = this.noise[j];
    const before = columns.length(j);
    let last = columns.end[j];
    let fill = count;
    let largest = 0;
    for (let p = last - 1, first = columns.start[j]; p >= first; p--) {
      const i = index[p];
      const isMet = +(multiplier[i] !== 0);
      const entry = value[p] - multiplier[i] * u;
      const size = Math.abs(entry);
      met[i] = isMet;
      fill -= isMet;
      value[p] = entry;
      if (size <= noise && isMet === 1) {
        index[p] = index[--last];
        value[p] = value[last];
        removeFromRow(rows, i, j);
      } else if (size > largest) largest = size;
    }
    columns.end[j] = last;

    columns.reserve(j, fill);
    ({ index, value } = columns);
    last = columns.end[j];
    for (let t = 0; t < count; t++) {
      const i = pivotRows[t];
      if (met[i] === 1) {
        met[i] = 0;
        continue;
      }
      const entry = -multiplier[i] * u;
      const size = Math.abs(entry);
      if (size <= noise) continue;
      if (size > largest) largest = size;
      index[last] = i;
      value[last++] = entry;
      if (rows.end[i] === rows.limit[i]) rows.move(i, columnsToCome);
      rows.index[rows.end[i]] = j;
      rows.end[i] += 1;
    }
    columns.end[j] = last;
    this.largest[j] = largest;
    this.entries += columns.length(j) - before;
    this.work += before + count;
  }

  private retireColumn(c: number): void {
    const { columns } = this;
    this.entries -= columns.length(c);
    columns.end[c] = columns.start[c];
    this.columnBuckets.remove(c);
    this.columnsLeft--;
  }
}

function removeFromRow(rows: LineStore, r: number, c: number): void {
  const p = rows.find(r, c);
  rows.index[p] = rows.index[--rows.end[r]];
}
