// The problem as the dense methods read it: a minimization, held in a workspace.
// Constraint k is the bound on variable k, or for k ≥ n row k − n. Its normal is aₖ.
import { validate, ValidProblem, type Names } from "@qp/core";
import { Block, type DenseVector, type Kernels, type Workspace } from "@qp/dense-la";

/** Stands for no constraint. */
export const NONE = -1;

export interface Shape {
  n: number;
  m: number;
  /** H is given on this many leading variables. */
  hessianSize: number;
}

export class Model {
  readonly n: number;
  readonly m: number;
  /** The leading variables on which H is not zero. */
  curved = 0;
  /** c, H and the offset are the caller's times this. */
  sign: 1 | -1 = 1;
  offset = 0;
  names: Names = {};
  readonly c: DenseVector;
  readonly H: Block;
  readonly A: Block;
  readonly lower: DenseVector;
  readonly upper: DenseVector;
  /** ‖aₖ‖. */
  readonly norm: DenseVector;
  /** The length of each row of H, and the largest of them. */
  readonly hessianNorm: DenseVector;
  hessianScale = 0;

  readonly kernels: Kernels;
  /** A', with which a product costs only the nonzeros of its vector. Made when it is first needed. */
  private readonly columns: Block;
  private hasColumns = false;
  /** During an update, a copy of c, lower and upper, which lie just before it. Otherwise scratch. */
  private readonly saved: DenseVector;

  static size({ n, m, hessianSize }: Shape): number {
    return Block.size(hessianSize, n) + Block.size(m, n) + Block.size(n, m) + 8 * (n + m + 1);
  }

  constructor(
    space: Workspace,
    readonly shape: Shape,
  ) {
    const { n, m } = shape;
    this.n = n;
    this.m = m;
    this.kernels = space.kernels;
    this.c = space.vector(n);
    this.lower = space.vector(n + m);
    this.upper = space.vector(n + m);
    this.saved = space.vector(3 * (n + m + 1) - m);
    this.norm = space.vector(n + m).fill(1);
    this.hessianNorm = space.vector(n);
    this.H = space.matrix(shape.hessianSize, n);
    this.A = space.matrix(m, n);
    this.columns = space.matrix(n, m);
  }

  /** Takes note of new matrices, given as the caller has them. False if they are not finite. */
  measure(): boolean {
    const { kernels, n, m, H, A, hessianNorm } = this;
    const size = this.shape.hessianSize;
    if (this.sign < 0) for (let i = 0; i < size; i++) kernels.scale(size, -1, H.at(i), H.at(i));
    const total =
      kernels.rowNorms(m, n, A.address, A.stride, this.norm.address + 8 * n) +
      kernels.rowNorms(size, size, H.address, H.stride, hessianNorm.address);
    this.hasColumns = false;
    this.curved = this.hessianScale = 0;
    for (let j = 0; j < size; j++) {
      if (hessianNorm[j] > 0) this.curved = j + 1;
      if (hessianNorm[j] > this.hessianScale) this.hessianScale = hessianNorm[j];
    }
    return total < Infinity;
  }

  /** Prepares for many products with vectors that are zero on fixed variables. */
  storeColumns(): void {
    if (this.hasColumns) return;
    const { n, m, A } = this;
    const { data, stride } = this.columns;
    for (let i = 0; i < m; i++) {
      for (let j = 0; j < n; j++) data[j * stride + i] = A.data[i * A.stride + j];
    }
    this.hasColumns = true;
  }

  /** For v of length n + m, sets its last m entries to A times its first n. */
  completeWithRows(v: DenseVector): void {
    const { kernels, n, m, A, columns } = this;
    const x = v.address;
    if (m === 0) return;
    if (!this.hasColumns) return kernels.multiply(m, n, A.address, A.stride, x, x + 8 * n);
    kernels.clear(m, x + 8 * n);
    kernels.addRows(n, m, 1, columns.address, columns.stride, x, x + 8 * n);
  }

  /** out += alpha · A'y, where y is the last m of the n + m `weights`. */
  addRowNormals(alpha: number, weights: DenseVector, out: DenseVector): void {
    const { n, m, A } = this;
    this.kernels.addRows(m, n, alpha, A.address, A.stride, weights.address + 8 * n, out.address);
  }

  /** out ← Hv. */
  multiplyHessian(v: DenseVector, out: DenseVector): void {
    const { kernels, curved, H } = this;
    kernels.clear(this.n, out.address);
    kernels.addRows(curved, curved, 1, H.address, H.stride, v.address, out.address);
  }

  /** out ← aₖ. */
  normal(k: number, out: DenseVector): void {
    const { kernels, n } = this;
    if (k >= n) return kernels.scale(n, 1, this.A.at(k - n), out.address);
    kernels.clear(n, out.address);
    out[k] = 1;
  }

  /** u'v over the variables. */
  dot(u: DenseVector, v: DenseVector): number {
    return this.kernels.dot(this.n, u.address, v.address);
  }

  /** Keeps a copy of c and the bounds, in case an update must be undone. */
  saveVectors(): void {
    const { c, saved } = this;
    this.kernels.scale((saved.address - c.address) / 8, 1, c.address, saved.address);
  }

  restoreVectors(): void {
    const { c, saved } = this;
    this.kernels.scale((saved.address - c.address) / 8, 1, saved.address, c.address);
  }

  hasCrossedBounds(): boolean {
    const { kernels, lower, upper, saved } = this;
    return (
      kernels.listOutside(
        lower.length,
        lower.address,
        lower.address,
        upper.address,
        saved.address,
      ) > 0
    );
  }

  /** The caller's problem again. With `matrices`, an earlier form of it, only the vectors are copied. */
  toProblem(matrices?: ValidProblem): ValidProblem {
    const { n, m, sign, lower, upper } = this;
    const vectors = {
      c: this.c.map((c) => sign * c),
      lower: lower.slice(0, n),
      upper: upper.slice(0, n),
      rowLower: lower.slice(n),
      rowUpper: upper.slice(n),
    };
    if (matrices) return new ValidProblem({ ...matrices, ...vectors });
    const size = this.shape.hessianSize;
    const rows = ({ data, stride }: Block, count: number, cols: number): Float64Array[] =>
      Array.from({ length: count }, (_, i) => data.subarray(i * stride, i * stride + cols));
    return validate({
      ...vectors,
      sense: sign < 0 ? "maximize" : "minimize",
      offset: sign * this.offset,
      H: rows(this.H, size, size).map((row) => (sign < 0 ? row.map((h) => -h) : row)),
      A: rows(this.A, m, n),
      names: this.names,
    });
  }
}
