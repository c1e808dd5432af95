// A matrix held by columns and by rows, to which both are added and from which both are deleted in
// place. Invariants: the entries of a column are in the order of their rows, and in each row those
// of the priced columns come first, so that a product y'A can leave out the others.
import type { SparseMatrix } from "@qp/core";
import { allocateMatrix } from "@qp/core/internal";
import { IndexSet } from "../index-set.js";
import { Renumbering, resized } from "../resize.js";
import { Lines } from "./lines.js";

export class LiveMatrix {
  readonly byColumns: Lines;
  readonly byRows: Lines;
  entries: number;
  /** 1 for a priced column, and the number of such entries in each row. */
  priced: Uint8Array;
  pricedCount: Int32Array;

  /** Holds diag(rowScale) · A · diag(columnScale), with all its columns priced. */
  constructor(A: SparseMatrix, rowScale: Float64Array, columnScale: Float64Array) {
    const { rows, cols, colStart, rowIndex, values } = A;
    this.entries = colStart[cols];
    this.priced = new Uint8Array(cols).fill(1);
    this.pricedCount = new Int32Array(rows);
    for (let p = 0; p < this.entries; p++) this.pricedCount[rowIndex[p]]++;
    const rowStart = new Int32Array(rows + 1);
    for (let i = 0; i < rows; i++) rowStart[i + 1] = rowStart[i] + this.pricedCount[i];
    this.byColumns = new Lines(colStart, cols);
    this.byRows = new Lines(rowStart, rows);
    for (let j = 0; j < cols; j++) {
      for (let p = colStart[j], end = colStart[j + 1]; p < end; p++) {
        this.append(rowIndex[p], j, rowScale[rowIndex[p]] * values[p] * columnScale[j]);
      }
    }
  }

  get rows(): number {
    return this.byRows.count;
  }

  get cols(): number {
    return this.byColumns.count;
  }

  /** Moves the entries of column j to the front of their rows, or away from it. */
  setPriced(j: number, isPriced: boolean): void {
    if (this.priced[j] === +isPriced) return;
    this.priced[j] = +isPriced;
    const { byColumns, byRows, pricedCount } = this;
    const { index, twin } = byColumns;
    for (let p = byColumns.start[j], end = byColumns.end[j]; p < end; p++) {
      const i = index[p];
      const border = isPriced ? pricedCount[i]++ : --pricedCount[i];
      byRows.swap(i, byRows.start[i] + twin[p], byRows.start[i] + border, byColumns);
    }
  }

  /** Appends the columns of T as rows. The scales are those of the whole matrix, new rows included. */
  addRows(T: SparseMatrix, rowScale: Float64Array, columnScale: Float64Array): void {
    const { byColumns, byRows, rows } = this;
    byRows.extend(T.cols);
    const pricedCount = (this.pricedCount = resized(this.pricedCount, rows + T.cols));
    for (let t = 0, i = rows; t < T.cols; t++, i++) {
      byRows.reserve(i, T.colStart[t + 1] - T.colStart[t]);
      for (let p = T.colStart[t]; p < T.colStart[t + 1]; p++) {
        const j = T.rowIndex[p];
        if (T.values[p] === 0) continue;
        byColumns.reserve(j, 1);
        this.append(i, j, rowScale[i] * T.values[p] * columnScale[j]);
        this.entries++;
        if (this.priced[j] === 0) continue;
        byRows.swap(i, byRows.end[i] - 1, byRows.start[i] + pricedCount[i]++, byColumns);
      }
    }
  }

  /** Appends the columns of C, which are not priced. The scales include theirs. */
  addColumns(C: SparseMatrix, rowScale: Float64Array, columnScale: Float64Array): void {
    const { byColumns, byRows, cols } = this;
    byColumns.extend(C.cols);
    this.priced = resized(this.priced, cols + C.cols);
    this.entries += C.colStart[C.cols];
    for (let t = 0, j = cols; t < C.cols; t++, j++) {
      byColumns.reserve(j, C.colStart[t + 1] - C.colStart[t]);
      for (let p = C.colStart[t]; p < C.colStart[t + 1]; p++) {
        const i = C.rowIndex[p];
        byRows.reserve(i, 1);
        this.append(i, j, rowScale[i] * C.values[p] * columnScale[j]);
      }
    }
  }

  /** `rows` is increasing. Returns the entries visited. */
  deleteRows(rows: Int32Array): number {
    const change = Renumbering.deleting(this.rows, rows);
    this.pricedCount = change.apply(this.pricedCount);
    return this.deleteLines(this.byRows, this.byColumns, change);
  }

  /** `columns` is increasing. Returns the entries visited. */
  deleteColumns(columns: Int32Array): number {
    for (const j of columns) this.setPriced(j, false);
    const change = Renumbering.deleting(this.cols, columns);
    this.priced = change.apply(this.priced);
    return this.deleteLines(this.byColumns, this.byRows, change);
  }

  /** A copy without gaps. */
  compact(): SparseMatrix {
    const { start, end, index, value } = this.byColumns;
    const A = allocateMatrix(this.rows, this.cols, this.entries);
    for (let j = 0, q = 0; j < A.cols; j++) {
      for (let p = start[j]; p < end[j]; p++) {
        A.rowIndex[q] = index[p];
        A.values[q++] = value[p];
      }
      A.colStart[j + 1] = q;
    }
    return A;
  }

  private append(i: number, j: number, value: number): void {
    const { byColumns, byRows } = this;
    const placeInColumn = byColumns.length(j);
    byColumns.push(j, i, value, byRows.length(i));
    byRows.push(i, j, value, placeInColumn);
  }

  /** Visits only the lines that cross one whose number changes, and keeps their order. */
  private deleteLines(lines: Lines, crossing: Lines, change: Renumbering): number {
    const { first, source } = change;
    const newNumber = new Int32Array(lines.count - first).fill(-1);
    source.forEach((old, t) => (newNumber[old - first] = first + t));
    const touched = new IndexSet(crossing.count);
    for (let k = first; k < lines.count; k++) {
      for (let p = lines.start[k]; p < lines.end[k]; p++) touched.add(lines.index[p]);
    }
    lines.renumber(change);

    const { start, end, index } = crossing;
    let visited = 0;
    for (const c of touched.index.subarray(0, touched.count)) {
      let q = start[c];
      for (let p = q; p < end[c]; p++) {
        if (index[p] >= first && (index[p] = newNumber[index[p] - first]) < 0) continue;
        if (p !== q) crossing.copyEntry(c, p, q, lines);
        q++;
      }
      visited += crossing.length(c);
      this.entries -= end[c] - q;
      end[c] = q;
    }
    return visited;
  }
}
