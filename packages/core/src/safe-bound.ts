// A lower bound on c'x over rowLower ≤ Ax ≤ rowUpper, lower ≤ x ≤ upper, from any row duals y.
// With z = c − A'y, every x has c'x = y'Ax + z'x, and each term is least at one of its bounds:
//
//   c'x ≥ Σᵢ min yᵢ·[rowLowerᵢ, rowUpperᵢ] + Σⱼ min zⱼ·[lowerⱼ, upperⱼ].
//
// Inexact duals only weaken the bound, and the rounding error of computing it is subtracted.
// With c = 0, a positive bound proves that there is no x at all.
//
// Floating-point duals cannot make a basic variable's zⱼ exactly zero, so without one assumption an
// unbounded variable would leave no bound. A zⱼ that cancels to a tiny fraction of its own terms is
// zero for data changed by that fraction. Such a variable is taken to stay within `REACH` times its
// present size, and is charged for going that far. Any other zⱼ without its bound gives −∞.
import { CompensatedSum } from "./compensated.js";
import type { SparseMatrix } from "./sparse-matrix.js";
import { DOUBLE_ZERO, EPSILON, Tolerance } from "./tolerances.js";

/** The columns of a matrix. Column k holds the positions start[k] ≤ p < end[k]. */
interface Columns {
  readonly start: Int32Array;
  readonly end: Int32Array;
  readonly index: Int32Array;
  readonly value: Float64Array;
}

/** A matrix with gaps between its columns, which has a quicker way to its own products. */
interface LiveMatrix {
  readonly rows: number;
  readonly cols: number;
  readonly byColumns: Columns;
  /** Sets `product` to A'y, and `terms` to |A|'|y|. */
  multiplyTransposed(y: Float64Array): void;
  readonly product: Float64Array;
  readonly terms: Float64Array;
}

/** The constraints. Only the first `A.cols` or `A.rows` entries of each array are read. */
export interface Polyhedron {
  readonly A: SparseMatrix | LiveMatrix;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
}

/**
 * offset + c'x, to be minimized. A convex quadratic lies above its tangent at any point x₀, so it
 * is bounded through the gradient c + Hx₀ and the constant offset − ½x₀'Hx₀.
 */
export interface LinearObjective {
  readonly c: Float64Array;
  readonly offset: number;
  /** For a computed gradient, the summed sizes of each entry's terms: |c| + |H||x₀|. */
  readonly terms?: Float64Array;
}

/** A variable whose reduced cost is only noise stays within this many times its size, which counts as 1 at least. */
export const REACH = 1e3;
/** A rounding error above this fraction of the bound is worth a pass in compensated arithmetic. */
const NOTICEABLE_ERROR = 1e-10;
/** Duals below each of these fractions of the largest are tried as zeros, while there is no bound. */
const NOISE_LEVELS = [1e-13, 1e-10];

/** Computes safe bounds. It allocates only when it meets a larger problem than before. */
export class SafeBound {
  /** The y of the last bound: the caller's, less noise and any dual that lacks its side. */
  rowDual = new Float64Array(0);
  /**
   * The z of the last finite bound, rounded toward zero. Keeping xⱼ a distance d from the bound
   * that zⱼ points to raises the bound by at least |zⱼ|·d.
   */
  reducedCost = new Float64Array(0);

  private readonly total = new CompensatedSum();
  private readonly column = new CompensatedSum();
  /** The most by which `total` can be in error. */
  private error = DOUBLE_ZERO;
  /** A'y, and the summed sizes of each entry's terms. */
  private product: Float64Array = new Float64Array(0);
  private productTerms: Float64Array = new Float64Array(0);

  /** A lower bound on the objective. `x` is the solver's point, of which only the sizes are used. */
  lowerBound(
    set: Polyhedron,
    objective: LinearObjective,
    y: Float64Array,
    x: Float64Array,
  ): number {
    if (!this.sumWithoutNoise(set, objective, y, x)) return -Infinity;
    const isRough = this.error > NOTICEABLE_ERROR * Math.abs(this.total.value);
    if (isRough && !this.sum(set, objective, x, true)) return -Infinity;
    const bound = this.total.minus(this.error);
    return bound < Infinity ? bound : -Infinity;
  }

  /** Whether y, positive on lower sides, is a Farkas certificate. If so, `rowDual` holds it. */
  provesInfeasible(set: Polyhedron, y: Float64Array, x: Float64Array): boolean {
    if (!this.sumWithoutNoise(set, undefined, y, x)) return false;
    const isRough = Math.abs(this.total.value) <= this.error;
    if (isRough && !this.sum(set, undefined, x, true)) return false;
    return this.total.value > this.error;
  }

  /** Sums in plain arithmetic. A zⱼ made only of noise does not cancel, so noise may have to go. */
  private sumWithoutNoise(
    set: Polyhedron,
    objective: LinearObjective | undefined,
    y: Float64Array,
    x: Float64Array,
  ): boolean {
    const { rows, cols } = set.A;
    if (this.rowDual.length < rows) this.rowDual = new Float64Array(2 * rows);
    if (this.reducedCost.length < cols) this.reducedCost = new Float64Array(cols);
    const { rowDual } = this;
    let largest = 0;
    for (let i = 0; i < rows; i++) {
      const side = y[i] > 0 ? set.rowLower[i] : set.rowUpper[i];
      rowDual[i] = Number.isFinite(side) ? y[i] : 0;
      largest = Math.max(largest, Math.abs(rowDual[i]));
    }
    if (this.sum(set, objective, x, false)) return true;
    for (const level of NOISE_LEVELS) {
      let dropped = false;
      for (let i = 0; i < rows; i++) {
        if (rowDual[i] === 0 || Math.abs(rowDual[i]) > level * largest) continue;
        rowDual[i] = 0;
        dropped = true;
      }
      if (dropped && this.sum(set, objective, x, false)) return true;
    }
    return false;
  }

  /** Sets `total`, `error` and `reducedCost` from `rowDual`. False if there is no bound. */
  private sum(
    { A, lower, upper, rowLower, rowUpper }: Polyhedron,
    objective: LinearObjective | undefined,
    x: Float64Array,
    isCompensated: boolean,
  ): boolean {
    const { rows, cols } = A;
    const { start: colStart, end: colEnd, index: rowIndex, value: values } = columnsOf(A);
    if (!isCompensated) this.multiply(A);
    const { rowDual: y, reducedCost, total, column, product, productTerms } = this;
    const c = objective?.c;
    // A bound is charged for what it takes as zero. A false proof of infeasibility loses everything.
    const cancellation = objective ? Tolerance.cancellation : Tolerance.sharpCancellation;
    const gradientTerms = objective?.terms;
    const roundoff = isCompensated ? EPSILON * EPSILON * (rows + cols) : EPSILON;
    // A flat direction of H moves many variables at once. So in a QP, a variable counts as large
    // enough for its share of the objective to be the largest share of any.
    let largestShare = 0;
    for (let j = 0; gradientTerms && j < cols; j++) {
      largestShare = Math.max(largestShare, gradientTerms[j] * Math.abs(x[j]));
    }
    let error = 0;
    total.reset(objective?.offset ?? 0);
    for (let i = 0; i < rows; i++) {
      if (y[i] === 0) continue;
      const side = y[i] > 0 ? rowLower[i] : rowUpper[i];
      total.addProduct(y[i], side);
      error += roundoff * Math.abs(y[i] * side);
    }

    for (let j = 0; j < cols; j++) {
      let z = c ? c[j] : 0;
      const terms = (gradientTerms ? gradientTerms[j] : Math.abs(z)) + productTerms[j];
      reducedCost[j] = 0;
      if (terms === 0) continue;
      z -= product[j];
      const start = colStart[j];
      const end = colEnd[j];
      // The true zⱼ is within zError of z + zLow.
      let zLow = 0;
      let zError = (end - start + 2) * roundoff * terms;
      if (isCompensated) {
        column.reset(c ? c[j] : 0);
        for (let p = start; p < end; p++) column.addProduct(-values[p], y[rowIndex[p]]);
        z = column.value;
        zLow = column.minus(z);
      }
      if (gradientTerms) error += 2 * EPSILON * gradientTerms[j] * Math.abs(x[j]);

      let bound = z > 0 ? lower[j] : upper[j];
      const size = Math.abs(z);
      const isBounded = Number.isFinite(bound);
      if (size > (isBounded ? Tolerance.rounding : cancellation) * terms && size > zError) {
        if (!isBounded) return false;
        reducedCost[j] = z - Math.sign(z) * zError;
        zError *= Math.abs(bound);
      } else {
        const reach = REACH * Math.max(1, Math.abs(x[j]), largestShare / terms);
        const low = Math.max(lower[j], Math.min(upper[j], -reach));
        const high = Math.min(upper[j], Math.max(lower[j], reach));
        bound = z > 0 ? low : high;
        zError *= Math.max(Math.abs(low), Math.abs(high));
      }
      error += zError;
      if (bound !== 0) total.addProduct(z, bound).low += zLow * bound;
    }
    this.error = error;
    return true;
  }

  /** Sets `product` and `productTerms` from `rowDual`. */
  private multiply(A: Polyhedron["A"]): void {
    const { cols } = A;
    const { rowDual: y } = this;
    if ("byColumns" in A) {
      A.multiplyTransposed(y);
      [this.product, this.productTerms] = [A.product, A.terms];
      return;
    }
    if (this.product.length < cols) {
      this.product = new Float64Array(cols);
      this.productTerms = new Float64Array(cols);
    }
    const product = this.product.fill(0);
    const terms = this.productTerms.fill(0);
    for (let j = 0; j < cols; j++) {
      for (let p = A.colStart[j], last = A.colStart[j + 1]; p < last; p++) {
        const term = A.values[p] * y[A.rowIndex[p]];
        product[j] += term;
        terms[j] += Math.abs(term);
      }
    }
  }
}

function columnsOf(A: Polyhedron["A"]): Columns {
  if ("byColumns" in A) return A.byColumns;
  return { start: A.colStart, end: A.colStart.subarray(1), index: A.rowIndex, value: A.values };
}
