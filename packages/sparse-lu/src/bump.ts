// The active submatrix of Gaussian elimination: values by columns, the pattern by rows, and both
// in buckets by their counts. Its rows and columns are numbered afresh from 0.
// A pivot (r, c) makes  aᵢⱼ ← aᵢⱼ − (aᵢ꜀ / aᵣ꜀)·aᵣⱼ  and moves row r to U and column c to L.
import type { SparseMatrix } from "@qp/core";
import type { Arena } from "./arena.js";
import { CountBuckets, NONE } from "./count-buckets.js";
import type { Factors } from "./factors.js";
import { LineStore } from "./line-store.js";
import type { Singletons } from "./singletons.js";
import { noiseLevel, zeroPivotLevel, type Tolerances } from "./tolerances.js";

/** Room in each row and column for fill. */
const HEADROOM = 4;

export class Bump {
  readonly columns: LineStore;
  readonly rows: LineStore;
  readonly columnBuckets: CountBuckets;
  readonly rowBuckets: CountBuckets;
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
  /** No row or column has more entries than this. */
  largestCount = 0;
  /** The entries visited so far. */
  work = 0;

  private readonly rowInBump: Int32Array;
  /** The current pivot's multipliers by row, zero elsewhere, and the rows that have one. */
  private readonly multiplier: Float64Array;
  private readonly pivotRows: Int32Array;
  /** Set for the rows in which the column being updated already had an entry. */
  private readonly met: Uint8Array;

  constructor(
    capacity: number,
    arena: Arena,
    private readonly factors: Factors,
    private readonly tolerances: Tolerances,
  ) {
    this.columns = new LineStore(capacity, arena);
    this.rows = new LineStore(capacity, arena, false);
    this.columnBuckets = new CountBuckets(capacity);
    this.rowBuckets = new CountBuckets(capacity);
    this.rowOfB = new Int32Array(capacity);
    this.columnOfB = new Int32Array(capacity);
    this.largest = new Float64Array(capacity);
    this.zeroPivot = new Float64Array(capacity);
    this.noise = new Float64Array(capacity);
    this.rowInBump = new Int32Array(capacity);
    this.multiplier = new Float64Array(capacity);
    this.pivotRows = new Int32Array(capacity);
    this.met = new Uint8Array(capacity);
  }

  /** Takes the rows and columns of B that the singletons left with entries but without a pivot. */
  load(B: SparseMatrix, { rowCount, columnCount, columnSize }: Singletons): void {
    const { rows, columns, rowInBump } = this;
    const { slotOfRow, slotOfColumn } = this.factors;
    const room = B.colStart[B.cols] + HEADROOM * Math.max(B.rows, B.cols);
    rows.reset(room);
    columns.reset(room);
    this.entries = this.work = 0;
    for (let i = 0; i < B.rows; i++) {
      rowInBump[i] = NONE;
      if (slotOfRow[i] !== NONE || rowCount[i] === 0) continue;
      rowInBump[i] = rows.lines;
      this.rowOfB[rows.lines] = i;
      rows.open(rowCount[i] + HEADROOM);
    }
    for (let j = 0; j < B.cols; j++) {
      if (slotOfColumn[j] !== NONE || columnCount[j] === 0) continue;
      const c = columns.lines;
      this.columnOfB[c] = j;
      this.zeroPivot[c] = zeroPivotLevel(this.tolerances, columnSize[j]);
      this.noise[c] = noiseLevel(columnSize[j]);
      columns.open(columnCount[j] + HEADROOM);
      this.loadColumn(B, j, c);
    }

    this.rowsLeft = rows.lines;
    this.columnsLeft = columns.lines;
    this.largestCount = Math.max(rows.lines, columns.lines);
    this.rowBuckets.reset(this.largestCount);
    this.columnBuckets.reset(this.largestCount);
    for (let r = rows.lines - 1; r >= 0; r--) this.rowBuckets.add(r, rows.length(r));
    for (let c = columns.lines - 1; c >= 0; c--) this.columnBuckets.add(c, columns.length(c));
  }

  private loadColumn({ colStart, rowIndex, values }: SparseMatrix, j: number, c: number): void {
    const { columns, rowInBump } = this;
    const { index, value } = columns;
    const { index: rowPattern, end: rowEnd } = this.rows;
    let next = columns.start[c];
    let largest = 0;
    for (let p = colStart[j], last = colStart[j + 1]; p < last; p++) {
      const r = rowInBump[rowIndex[p]];
      if (r === NONE) continue;
      index[next] = r;
      value[next++] = values[p];
      rowPattern[rowEnd[r]++] = c;
      const size = Math.abs(values[p]);
      if (size > largest) largest = size;
    }
    columns.end[c] = next;
    this.largest[c] = largest;
    this.entries += columns.length(c);
  }

  /** Gives up a column in which nothing is large enough to be a pivot. */
  discardColumn(c: number): void {
    const { columns, rows } = this;
    for (let p = columns.start[c]; p < columns.end[c]; p++) {
      const r = columns.index[p];
      rows.remove(r, c);
      this.rowBuckets.move(r, rows.length(r));
    }
    this.retireColumn(c);
  }

  eliminate(r: number, c: number): void {
    const { columns, rows, factors, multiplier, pivotRows } = this;
    const pivot = columns.value[columns.find(c, r)];
    const k = factors.addPivot(
      this.rowOfB[r],
      this.columnOfB[c],
      pivot,
      columns.length(c) - 1,
      rows.length(r) - 1,
    );
    const count = this.formMultipliers(r, c, k);

    const { rowsOfU } = factors;
    const length = rows.length(r);
    let next = rowsOfU.start[k];
    // Row r may move within its pool while the others fill, so its start is read each time.
    for (let t = 0; t < length; t++) {
      const j = rows.index[rows.start[r] + t];
      const p = columns.find(j, r);
      const last = --columns.end[j];
      rowsOfU.index[next] = this.columnOfB[j];
      rowsOfU.value[next] = columns.value[p];
      columns.index[p] = columns.index[last];
      columns.value[p] = columns.value[last];
      this.updateColumn(j, next++, count);
      this.columnBuckets.move(j, columns.length(j));
    }
    rowsOfU.end[k] = next;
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
  private formMultipliers(r: number, c: number, k: number): number {
    const { columns, rows, multiplier, pivotRows, rowOfB } = this;
    const { index, value } = columns;
    const { columnsOfL, diagonal } = this.factors;
    const first = columnsOfL.start[k];
    let count = 0;
    for (let p = columns.start[c], last = columns.end[c]; p < last; p++) {
      const i = index[p];
      rows.remove(i, c);
      if (i === r) continue;
      const ratio = value[p] / diagonal[k];
      if (ratio === 0) {
        this.rowBuckets.move(i, rows.length(i));
        continue;
      }
      columnsOfL.index[first + count] = rowOfB[i];
      columnsOfL.value[first + count] = multiplier[i] = ratio;
      pivotRows[count++] = i;
    }
    columnsOfL.end[k] = first + count;
    this.retireColumn(c);
    return count;
  }

  /** Column j ← column j − u · multipliers, where u is at `positionInU`. */
  private updateColumn(j: number, positionInU: number, count: number): void {
    const { columns, rows, multiplier, pivotRows, met } = this;
    const u = this.factors.rowsOfU.value[positionInU];
    const noise = this.noise[j];
    const before = columns.length(j);
    let { index, value } = columns;
    let last = columns.end[j];
    let fill = count;
    let largest = 0;
    for (let p = last - 1, first = columns.start[j]; p >= first; p--) {
      const i = index[p];
      const ratio = multiplier[i];
      let entry = value[p];
      if (ratio !== 0) {
        met[i] = 1;
        fill--;
        value[p] = entry -= ratio * u;
        if (Math.abs(entry) <= noise) {
          index[p] = index[--last];
          value[p] = value[last];
          rows.remove(i, j);
          continue;
        }
      }
      if (Math.abs(entry) > largest) largest = Math.abs(entry);
    }
    columns.end[j] = last;

    if (fill > 0) {
      columns.reserve(j, fill);
      ({ index, value } = columns);
      last = columns.end[j];
    }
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
      rows.append(i, j, 0);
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
