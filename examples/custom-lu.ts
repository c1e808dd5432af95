// A basis factorization of your own: dense Gaussian elimination with partial pivoting, PB = LU.
// Use it with  solve(problem, { basisFactor: () => new DenseLU() }).
import type { BasisFactor, IndexedVector, SparseMatrix } from "@qp/core";

const ZERO_PIVOT = 1e-11;

export class DenseLU implements BasisFactor {
  /** By rows: L below the diagonal, U on and above it. Row k came from row `rowOf[k]` of B. */
  private lu: Float64Array[] = [];
  private rowOf: number[] = [];

  factorize({
    rows: n,
    colStart,
    rowIndex,
    values,
  }: SparseMatrix): { column: number; row: number }[] {
    const lu = (this.lu = Array.from({ length: n }, () => new Float64Array(n)));
    const rowOf = (this.rowOf = lu.map((_, i) => i));
    for (let j = 0; j < n; j++) {
      for (let p = colStart[j]; p < colStart[j + 1]; p++) lu[rowIndex[p]][j] = values[p];
    }
    const dependent: number[] = [];
    let rank = 0;
    for (let j = 0; j < n; j++) {
      let best = rank;
      for (let i = rank; i < n; i++) if (Math.abs(lu[i][j]) > Math.abs(lu[best][j])) best = i;
      if (Math.abs(lu[best][j]) < ZERO_PIVOT) {
        dependent.push(j);
        continue;
      }
      [lu[rank], lu[best], rowOf[rank], rowOf[best]] = [
        lu[best],
        lu[rank],
        rowOf[best],
        rowOf[rank],
      ];
      const pivotRow = lu[rank++];
      for (const row of lu.slice(rank)) {
        row[j] /= pivotRow[j];
        for (let k = j + 1; k < n && row[j] !== 0; k++) row[k] -= row[j] * pivotRow[k];
      }
    }
    return dependent.map((column, k) => ({ column, row: rowOf[rank + k] }));
  }

  solve(v: IndexedVector): void {
    const { lu } = this;
    const x = this.rowOf.map((i) => v.values[i]);
    for (let i = 0; i < x.length; i++) for (let k = 0; k < i; k++) x[i] -= lu[i][k] * x[k];
    for (let i = x.length - 1; i >= 0; i--) {
      for (let k = i + 1; k < x.length; k++) x[i] -= lu[i][k] * x[k];
      x[i] /= lu[i][i];
    }
    v.values.set(x);
    v.count = -1; // the nonzeros are not listed
  }

  solveTransposed(v: IndexedVector): void {
    const { lu } = this;
    const y = v.values.slice(0, lu.length);
    for (let i = 0; i < y.length; i++) {
      y[i] /= lu[i][i];
      for (let k = i + 1; k < y.length; k++) y[k] -= lu[i][k] * y[i];
    }
    for (let i = y.length - 1; i >= 0; i--) for (let k = 0; k < i; k++) y[k] -= lu[i][k] * y[i];
    this.rowOf.forEach((i, k) => (v.values[i] = y[k]));
    v.count = -1;
  }

  /** Without an update of its own, it asks for a fresh factorization each time. */
  replaceColumn(): boolean {
    return false;
  }
}
