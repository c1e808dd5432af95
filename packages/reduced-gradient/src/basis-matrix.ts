import type { SparseMatrix } from "@qp/core";
import type { StandardForm } from "./standard-form.js";

/** Storage for a matrix made of chosen columns of (A −I). */
export class BasisMatrix implements SparseMatrix {
  readonly rows: number;
  cols = 0;
  readonly colStart: Int32Array;
  readonly rowIndex: Int32Array;
  readonly values: Float64Array;

  constructor(private readonly form: StandardForm) {
    const { n, m, A } = form;
    this.rows = m;
    this.colStart = new Int32Array(n + m + 1);
    this.rowIndex = new Int32Array(A.colStart[n] + m);
    this.values = new Float64Array(A.colStart[n] + m);
  }

  gather(variables: Int32Array): this {
    const { colStart, rowIndex, values } = this;
    const { n, A } = this.form;
    let q = 0;
    for (let r = 0; r < variables.length; r++) {
      const k = variables[r];
      if (k >= n) {
        rowIndex[q] = k - n;
        values[q++] = -1;
      } else {
        for (let p = A.colStart[k], end = A.colStart[k + 1]; p < end; p++) {
          rowIndex[q] = A.rowIndex[p];
          values[q++] = A.values[p];
        }
      }
      colStart[r + 1] = q;
    }
    this.cols = variables.length;
    return this;
  }
}
