// H = R'R for a positive definite H that changes by rank one, or gains and loses a row and column.
// There is no pivoting, so every index is the caller's own. Each update costs O(n²).
import { QpError, type Matrix, type Vector } from "@qp/core";
import { EPSILON, readMatrix, shapeOf, symmetrize } from "@qp/core/internal";
import { readVector, requirePosition } from "./arguments.js";
import { TriangularFactor } from "./triangular-factor.js";

/**
 * The Cholesky factorization of a symmetric positive definite H, with its updates. A call that is
 * malformed, or would leave H not positive definite, throws `QpError` and changes nothing.
 */
export class Cholesky {
  private readonly R = new TriangularFactor();

  /** Factorizes H, which is given whole or as one triangle. Without H, the order is 0. */
  constructor(H: Matrix = []) {
    const given = readMatrix(H, "H");
    if (given.rows !== given.cols) {
      const message = `H must be square, but is ${given.rows} × ${given.cols}.`;
      throw new QpError("wrong-length", message, { field: "H" });
    }
    const { cols, colStart, rowIndex, values } = symmetrize(given, shapeOf(given));
    const column = new Float64Array(cols);
    for (let j = 0; j < cols; j++) {
      column.fill(0);
      for (let p = colStart[j]; p < colStart[j + 1]; p++) column[rowIndex[p]] = values[p];
      this.border(column, "H");
    }
  }

  /** The order of H. */
  get size(): number {
    return this.R.size;
  }

  /** The rows of the upper triangular R with a positive diagonal for which R'R = H. */
  factor(): Float64Array[] {
    const { R, size } = this;
    return Array.from({ length: size }, (_, i) => {
      const sign = Math.sign(R.entry(i, i));
      return new Float64Array(size).map((_, j) => sign * R.entry(i, j) + 0);
    });
  }

  /** The solution x of Hx = b, as a new array. */
  solve(b: Vector): Float64Array {
    const x = readVector(b, "b", this.size);
    this.R.solveTransposed(x);
    this.R.solve(x);
    return x;
  }

  /** H ← H + vv'. */
  update(v: Vector): void {
    this.addOuterProduct(1, readVector(v, "v", this.size));
  }

  /** H ← H − vv'. */
  downdate(v: Vector): void {
    this.addOuterProduct(-1, readVector(v, "v", this.size));
  }

  /** Gives H a last row and column. `column` has `size` + 1 entries, and ends with the diagonal. */
  append(column: Vector): void {
    this.border(readVector(column, "column", this.size + 1), "column");
  }

  /** Removes row and column j of H. Later ones move up. */
  remove(j: number): void {
    requirePosition(j, "j", this.size);
    this.R.deleteColumn(j);
  }

  /** For the new column (h, η) of H, that of R is (r, ρ) with R'r = h and ρ² = η − r'r. */
  private border(column: Float64Array, field: string): void {
    const { R, size } = this;
    R.solveTransposed(column);
    const pivot = column[size] - sumOfSquares(column, size);
    if (!(pivot > this.rounding * column[size])) {
      const message = `H is not positive definite: pivot ${size} is ${pivot}, beside a diagonal entry of ${column[size]}.`;
      throw new QpError("out-of-range", message, { field, index: size });
    }
    R.appendColumn(column, Math.sqrt(pivot));
  }

  /** With R'p = v and α = σ / (1 + √(1 + σp'p)), (R + αpv')'(R + αpv') = H + σvv'. */
  private addOuterProduct(sigma: 1 | -1, v: Float64Array): void {
    const p = v.slice();
    this.R.solveTransposed(p);
    const growth = 1 + sigma * sumOfSquares(p, p.length);
    if (!Number.isFinite(growth)) {
      throw new QpError("not-finite", "v is so large beside H that v'H⁻¹v overflows.", {
        field: "v",
      });
    }
    if (growth <= this.rounding) {
      const message = `H − vv' is not positive definite: v'H⁻¹v is ${1 - growth}, and must be below 1.`;
      throw new QpError("out-of-range", message, { field: "v" });
    }
    const alpha = sigma / (1 + Math.sqrt(growth));
    this.R.addRankOne(
      p.map((entry) => alpha * entry),
      v,
    );
  }

  /** A pivot that keeps no more than this share of its diagonal entry is rounding error. */
  private get rounding(): number {
    return 4 * (this.size + 1) * EPSILON;
  }
}

function sumOfSquares(x: Float64Array, count: number): number {
  let sum = 0;
  for (let k = 0; k < count; k++) sum += x[k] * x[k];
  return sum;
}
