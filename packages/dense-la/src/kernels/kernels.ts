// The contract of the kernels, which the SIMD module and its TypeScript twin both meet.

/** A position in a workspace, in bytes: the `address` of a vector, or `Block.at(i, j)`. */
export type Address = number;

/**
 * Inner loops on data in a workspace. Matrices are stored by rows, `stride` numbers apart; a
 * negative stride reads rows upwards. Below the diagonal, a triangle's storage is scratch.
 * The rotation (c, s) maps (x, y) to (cx + sy, cy − sx). A sweep is a list of such pairs, of which
 * number k acts on positions k and k + 1.
 */
// prettier-ignore
export interface Kernels {
  /** x'y. */
  dot(n: number, x: Address, y: Address): number;
  /** y += alpha · x. */
  axpy(n: number, alpha: number, x: Address, y: Address): void;
  /** y ← alpha · x, where y may be x. */
  scale(n: number, alpha: number, x: Address, y: Address): void;
  /** x ← 0. */
  clear(n: number, x: Address): void;
  /** Lists, as 32-bit integers, each k for which lowerₖ ≤ xₖ ≤ upperₖ fails. Returns how many. */
  listOutside(n: number, x: Address, lower: Address, upper: Address, list: Address): number;
  /** y ← Ax. */
  multiply(rows: number, cols: number, A: Address, stride: number, x: Address, y: Address): void;
  /** y += alpha · A'x. A row whose weight is zero costs nothing. */
  addRows(rows: number, cols: number, alpha: number, A: Address, stride: number, x: Address, y: Address): void;
  /** y ← the Euclidean length of each row. Returns their sum, which is finite only if A is. */
  rowNorms(rows: number, cols: number, A: Address, stride: number, y: Address): number;
  /** 1 if A equals A' exactly, else 0. */
  isSymmetric(n: number, A: Address, stride: number): number;

  /** x ← R⁻¹x. */
  solveUpper(n: number, R: Address, stride: number, x: Address): void;
  /** x ← R⁻ᵀx. Leading zeros of x cost nothing. */
  solveUpperTransposed(n: number, R: Address, stride: number, x: Address): void;

  /** Applies one rotation to two vectors. */
  rotate(n: number, x: Address, y: Address, c: number, s: number): void;
  /** Applies to x and y the rotation that makes y₀ zero, and writes its (c, s). */
  annihilate(n: number, x: Address, y: Address, rotation: Address): void;
  /** Writes the sweep that gathers all of w into its last entry, and returns that entry. */
  planSweep(n: number, w: Address, sweep: Address): number;
  /** Applies a sweep to the rows of A. */
  sweepRows(rows: number, cols: number, A: Address, stride: number, sweep: Address): void;
  /** Applies a sweep to the columns of a triangle, which leaves it upper Hessenberg. */
  sweepColumns(n: number, R: Address, stride: number, sweep: Address): void;
  /** Closes up a triangle over one of its columns, which leaves it upper Hessenberg from there. */
  removeColumn(n: number, R: Address, stride: number, column: number): void;
  /** Makes an upper Hessenberg matrix triangular by a sweep of its rows, and writes the sweep. */
  retriangulate(rows: number, cols: number, R: Address, stride: number, sweep: Address): void;

  /**
   * C −= B'DA, for C rows × cols, B depth × rows, A depth × cols, and D = diag(d), or I if d is 0.
   * With `upperOnly` 1, C is a trapezoid and what lies below its diagonal is scratch.
   */
  subtractProduct(
    rows: number, cols: number, depth: number, B: Address, strideB: number, d: Address,
    A: Address, strideA: number, C: Address, strideC: number, upperOnly: 0 | 1,
  ): void;
  /**
   * Overwrites the upper triangle of a symmetric S with R, where R'R = S. Stops at the first pivot
   * Rᵢᵢ² that does not exceed floors[i], and returns the number of rows finished. It works in
   * stages: from `first` finished rows to at most `end`.
   */
  cholesky(first: number, end: number, n: number, R: Address, stride: number, floors: Address): number;
}
