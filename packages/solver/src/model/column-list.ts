import type { SparseMatrix } from "@qp/core";

/** A sparse matrix that grows by whole columns. */
export class ColumnList {
  private readonly colStart = [0];
  private readonly rowIndex: number[] = [];
  private readonly values: number[] = [];

  add(indices: number[], values: ArrayLike<number>, scale = 1): void {
    for (let k = 0; k < indices.length; k++) {
      if (values[k] === 0) continue;
      this.rowIndex.push(indices[k]);
      this.values.push(scale * values[k]);
    }
    this.colStart.push(this.values.length);
  }

  matrix(rows: number): SparseMatrix {
    return {
      rows,
      cols: this.colStart.length - 1,
      colStart: new Int32Array(this.colStart),
      rowIndex: new Int32Array(this.rowIndex),
      values: new Float64Array(this.values),
    };
  }
}
