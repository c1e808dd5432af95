// An upper triangle R that grows and shrinks by columns, for callers whose vectors are ordinary
// arrays. Each update changes R'R as stated, and restores the triangle by rotations of its rows.
import type { Vector } from "@qp/core";
import { pivotedCholesky, type PivotLimits } from "./pivoted-cholesky.js";
import { Block, Workspace, type DenseVector } from "./workspace.js";

const FIRST_CAPACITY = 16;
const GROWTH = 1.5;

/** A Cholesky factor with its updates. Its diagonal may have either sign. */
export class TriangularFactor {
  private order = 0;
  private capacity = 0;
  private space!: Workspace;
  private R!: Block;
  private operand!: DenseVector;
  private scratch!: DenseVector;

  constructor() {
    this.reserve(FIRST_CAPACITY);
  }

  /** The number of columns. */
  get size(): number {
    return this.order;
  }

  /** Rᵢⱼ. */
  entry(i: number, j: number): number {
    this.space.claim();
    return i > j ? 0 : this.R.data[i * this.R.stride + j];
  }

  /** Sets Rᵢⱼ, for i ≤ j. */
  setEntry(i: number, j: number, value: number): void {
    this.space.claim();
    this.R.data[i * this.R.stride + j] = value;
  }

  /** Keeps the first `size` columns. */
  truncate(size: number): void {
    this.order = Math.min(this.order, size);
  }

  /**
   * Factorizes the largest positive definite block of the n × n symmetric S, given by rows, of
   * which the upper triangle is read. Returns the pivot order: column k of R stands for column
   * order[k] of S. Afterwards `size` is the rank.
   */
  factorize(S: Float64Array, n: number, limits: PivotLimits): Int32Array {
    this.order = 0;
    this.reserve(n);
    const { data, stride } = this.R;
    for (let i = 0; i < n; i++) data.set(S.subarray(i * n + i, (i + 1) * n), i * stride + i);
    const order = Int32Array.from({ length: n }, (_, k) => k);
    this.order = pivotedCholesky(this.space, this.R, n, this.scratch, limits, (k, p) => {
      [order[k], order[p]] = [order[p], order[k]];
    });
    return order;
  }

  /** x ← R⁻¹x, with the leading block of the given size. */
  solve(x: Float64Array, size = this.order): void {
    const operand = this.load(x, size);
    this.space.kernels.solveUpper(size, this.R.address, this.R.stride, operand.address);
    for (let j = 0; j < size; j++) x[j] = operand[j];
  }

  /** x ← R⁻ᵀx, with the leading block of the given size. */
  solveTransposed(x: Float64Array, size = this.order): void {
    const operand = this.load(x, size);
    const { address, stride } = this.R;
    this.space.kernels.solveUpperTransposed(size, address, stride, operand.address);
    for (let j = 0; j < size; j++) x[j] = operand[j];
  }

  /** Borders R with a last column: `size` entries above the given diagonal. */
  appendColumn(column: Vector, diagonal: number): void {
    const n = this.order;
    this.reserve(n + 1);
    const { data, stride } = this.R;
    for (let i = 0; i < n; i++) data[i * stride + n] = column[i];
    data[n * stride + n] = diagonal;
    this.order++;
  }

  /** Removes row and column j of R'R. Later columns move up. */
  deleteColumn(j: number): void {
    const { space, R, scratch } = this;
    space.claim();
    const n = this.order--;
    space.kernels.removeColumn(n, R.address, R.stride, j);
    space.kernels.retriangulate(n - j, n - j - 1, R.at(j, j), R.stride, scratch.address);
  }

  /** R ← the triangular factor of R + uv'. Trailing zeros of u cost nothing. */
  addRankOne(u: Vector, v: Vector): void {
    const { R, order: n } = this;
    const { kernels } = this.space;
    const operand = this.load(u, n);
    const [w, sweep] = [operand.address, this.scratch.address];
    let last = n - 1;
    while (last >= 0 && operand[last] === 0) last--;
    if (last < 0) return;
    for (let k = last - 1; k >= 0; k--) {
      kernels.annihilate(1, w + 8 * k, w + 8 * (k + 1), sweep);
      R.data[(k + 1) * R.stride + k] = 0;
      kernels.rotate(n - k, R.at(k, k), R.at(k + 1, k), this.scratch[0], this.scratch[1]);
    }
    const length = operand[0];
    kernels.axpy(n, length, this.load(v, n).address, R.address);
    kernels.retriangulate(last + 1, n, R.address, R.stride, sweep);
  }

  private load(x: Vector, size: number): DenseVector {
    const { operand } = this;
    this.space.claim();
    for (let j = 0; j < size; j++) operand[j] = x[j];
    return operand;
  }

  private reserve(columns: number): void {
    this.space?.claim();
    if (columns <= this.capacity) return;
    // The new workspace may be dealt the old one's pages, so the numbers wait outside both.
    const stride = this.R?.stride;
    const old = this.R?.data.slice(0, this.order * stride);
    const n = (this.capacity = Math.max(columns, Math.ceil(GROWTH * this.capacity)));
    this.space = new Workspace(Block.size(n, n) + 3 * n + 2);
    this.R = this.space.matrix(n, n);
    this.operand = this.space.vector(n);
    this.scratch = this.space.vector(2 * n);
    for (let i = 0; i < this.order; i++) {
      this.R.data.set(old.subarray(i * stride + i, i * stride + this.order), i * this.R.stride + i);
    }
  }
}
