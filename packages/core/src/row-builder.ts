// Builds a sparse matrix a row at a time.
import { transpose, type SparseMatrix } from "./sparse-matrix.js";

/** Entries given twice in a row are added up, and zeros are left out. */
export class RowBuilder {
  private readonly rowStart = [0];
  private readonly columns: number[] = [];
  private readonly values: number[] = [];
  /** Where the latest entry of each column lies. */
  private readonly latest: number[] = [];

  /** The number of finished rows, which is the index of the one being built. */
  get rows(): number {
    return this.rowStart.length - 1;
  }

  add(j: number, value: number): void {
    const { latest, values } = this;
    while (latest.length <= j) latest.push(-1);
    if (latest[j] >= this.rowStart[this.rows]) values[latest[j]] += value;
    else if (value !== 0) {
      latest[j] = values.push(value) - 1;
      this.columns.push(j);
    }
  }

  /** The entry so far of the row being built. */
  entry(j: number): number {
    return this.latest[j] >= this.rowStart[this.rows] ? this.values[this.latest[j]] : 0;
  }

  /** Adds column k of M, which holds a row of another matrix. */
  addColumnOf(M: SparseMatrix, k: number): void {
    for (let p = M.colStart[k]; p < M.colStart[k + 1]; p++) this.add(M.rowIndex[p], M.values[p]);
  }

  /** Adds these columns of M, each as a whole row. */
  addRows(M: SparseMatrix, columns: Iterable<number>): void {
    for (const k of columns) {
      this.addColumnOf(M, k);
      this.endRow();
    }
  }

  endRow(): void {
    const { columns, values, latest } = this;
    let end = this.rowStart[this.rows];
    for (let p = end; p < values.length; p++) {
      latest[columns[p]] = -1;
      if (values[p] === 0) continue;
      columns[end] = columns[p];
      values[end++] = values[p];
    }
    columns.length = values.length = end;
    this.rowStart.push(end);
  }

  matrix(cols: number): SparseMatrix {
    return transpose({
      rows: cols,
      cols: this.rows,
      colStart: Int32Array.from(this.rowStart),
      rowIndex: Int32Array.from(this.columns),
      values: Float64Array.from(this.values),
    });
  }
}
