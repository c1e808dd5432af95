// A matrix held by columns and by rows, to which both are added and from which both are deleted in
// place. Invariants: the entries of a column are in the order of their rows, and in each row those
// of the priced columns come first, so that a product y'A can leave out the others.
import type { SparseMatrix } from "@qp/core";
import { allocateMatrix } from "@qp/core/internal";
import type { Arena } from "@qp/sparse-lu/internal";
import { KERNELS, type Kernels } from "../generated/kernels.js";
import { IndexSet } from "../index-set.js";
import { Renumbering, resized } from "../resize.js";
import { Lines } from "./lines.js";

export class LiveMatrix {
  readonly byColumns: Lines;
  readonly byRows: Lines;
  entries: number;
  /** 1 for a priced column, and the number of such entries in each row. */
  priced: Int8Array;
  pricedCount: Int32Array;
  readonly kernels: Kernels;
  /** A'y and |A|'|y|, from `multiplyTransposed`, and the entries that it has visited. */
  product: Float64Array;
  terms: Float64Array;
  visited = 0;
  private y: Float64Array;

  /** Holds diag(rowScale) · A · diag(columnScale), with all its columns priced. */
  constructor(A: SparseMatrix, rowScale: Float64Array, columnScale: Float64Array, arena: Arena) {
    const { rows, cols, colStart, rowIndex, values } = A;
    this.entries = colStart[cols];
    this.priced = arena.bytes(cols).fill(1);
    this.pricedCount = arena.ints(rows);
    this.kernels = arena.link(KERNELS);
    [this.product, this.terms, this.y] = [arena.doubles(0), arena.doubles(0), arena.doubles(0)];
    for (let p = 0; p < this.entries; p++) this.pricedCount[rowIndex[p]]++;
    const rowStart = new Int32Array(rows + 1);
    for (let i = 0; i < rows; i++) rowStart[i + 1] = rowStart[i] + this.pricedCount[i];
    this.byColumns = new Lines(colStart, cols, arena);
    this.byRows = new Lines(rowStart, rows, arena);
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
    this.moveAcross(this.byColumns.start[j], this.byColumns.end[j], isPriced);
  }

  /** Sets `product` and `terms`, from the rows on which y is not zero. */
  multiplyTransposed(given: Float64Array): void {
    const { rows, cols, kernels } = this;
    const { start, end, index, value } = this.byRows;
    const product = (this.product = resized(this.product, cols).fill(0));
    const terms = (this.terms = resized(this.terms, cols).fill(0));
    (this.y = resized(this.y, rows)).set(given.subarray(0, rows));
    this.visited += kernels.addRowsWithTerms(
      start,
      end,
      index,
      value,
      rows,
      this.y,
      product,
      terms,
    );
  }

  /** Appends the columns of T as rows. The scales are those of the whole matrix, new rows included. */
  addRows(T: SparseMatrix, rowScale: Float64Array, columnScale: Float64Array): void {
    const { byColumns, byRows, rows } = this;
    byRows.extend(T.cols);
    this.pricedCount = resized(this.pricedCount, rows + T.cols);
    for (let t = 0, i = rows; t < T.cols; t++, i++) {
      byRows.reserve(i, T.colStart[t + 1] - T.colStart[t]);
      for (let p = T.colStart[t]; p < T.colStart[t + 1]; p++) {
        const j = T.rowIndex[p];
        if (T.values[p] === 0) continue;
        byColumns.reserve(j, 1);
        this.append(i, j, rowScale[i] * T.values[p] * columnScale[j]);
        this.entries++;
        if (this.priced[j] === 1) this.moveAcross(byColumns.end[j] - 1, byColumns.end[j], true);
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

  /** Makes the entries at these positions of the columns priced ones, or not. */
  private moveAcross(first: number, last: number, isPriced: boolean): void {
    const { byColumns: C, byRows: R, pricedCount } = this;
    // prettier-ignore
    this.kernels.moveAcrossPriced(
      first, last, +isPriced, C.start, C.index, C.twin, R.start, pricedCount, R.index, R.value, R.twin,
    );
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
