// The problem as the dense methods read it: a minimization, held in a workspace.
// Constraint k is the bound on variable k, or for k ≥ n row k − n. Its normal is aₖ.
import type { Names, SparseMatrix } from "@qp/core";
import { allocateMatrix, transpose, ValidProblem } from "@qp/core/internal";
import { Block, type DenseVector, type Kernels, type Workspace } from "@qp/dense-la/internal";

/** Stands for no constraint. */
export const NONE = -1;

/** A length outside this and its reciprocal may have lost its squares to underflow or overflow. */
const SAFE_LENGTH = 1e-140;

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
  /** The caller's variable j is scale[j] times ours. Undefined when they are the same. */
  scale: Float64Array | undefined = undefined;
  /** The size against which a violation of each constraint is judged: 1, or less for small data. */
  readonly unit: DenseVector;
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
    return Block.size(hessianSize, n) + Block.size(m, n) + Block.size(n, m) + 9 * (n + m + 1);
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
    this.unit = space.vector(n + m);
    this.hessianNorm = space.vector(n);
    this.H = space.matrix(shape.hessianSize, n);
    this.A = space.matrix(m, n);
    this.columns = space.matrix(n, m);
  }

  /** Takes note of new matrices, given as the caller has them. False if they are not finite. */
  measure(): boolean {
    const { kernels, H } = this;
    const size = this.shape.hessianSize;
    if (this.sign < 0) for (let i = 0; i < size; i++) kernels.scale(size, -1, H.at(i), H.at(i));
    this.scale = undefined;
    this.unit.fill(1);
    return this.measureRows();
  }

  /** Changes to the variables x / scale. No unit grows, so the caller's tolerances still hold. */
  rescale(scale: Float64Array): void {
    const { n, m, curved, A, H, c, lower, upper, unit } = this;
    this.scale = scale;
    for (let j = 0; j < n; j++) {
      c[j] *= scale[j];
      lower[j] /= scale[j];
      upper[j] /= scale[j];
      unit[j] = Math.min(1, 1 / scale[j]);
    }
    for (let i = 0; i < m; i++) for (let j = 0; j < n; j++) A.data[i * A.stride + j] *= scale[j];
    for (let i = 0; i < curved; i++) {
      for (let j = 0; j < curved; j++) H.data[i * H.stride + j] *= scale[i] * scale[j];
    }
    this.measureRows();
  }

  /** The caller's value of constraint k is this times ours, and its multiplier is ours over this. */
  scaleOf(k: number): number {
    return this.scale !== undefined && k < this.n ? this.scale[k] : 1;
  }

  private measureRows(): boolean {
    const { kernels, n, m, H, A, norm, unit, hessianNorm } = this;
    const size = this.shape.hessianSize;
    const total =
      kernels.rowNorms(m, n, A.address, A.stride, norm.address + 8 * n) +
      kernels.rowNorms(size, size, H.address, H.stride, hessianNorm.address);
    this.hasColumns = false;
    for (let k = n; k < n + m; k++) {
      if (!isSafe(norm[k])) norm[k] = carefulLength(A, k - n, n);
      if (norm[k] > 0 && norm[k] < unit[k]) unit[k] = norm[k];
    }
    this.curved = this.hessianScale = 0;
    for (let j = 0; j < size; j++) {
      if (!isSafe(hessianNorm[j])) hessianNorm[j] = carefulLength(H, j, size);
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

  /** The caller's problem again. The matrices are copied only if they are not given. */
  toProblem(
    { A, H }: Pick<ValidProblem, "A" | "H"> = { A: this.callersRows(), H: this.callersHessian() },
  ): ValidProblem {
    const { n, sign, lower, upper } = this;
    return new ValidProblem({
      sense: sign < 0 ? "maximize" : "minimize",
      c: this.c.map((c, j) => (sign * c) / this.scaleOf(j)),
      offset: sign * this.offset,
      H,
      A,
      lower: lower.subarray(0, n).map((bound, j) => bound * this.scaleOf(j)),
      upper: upper.subarray(0, n).map((bound, j) => bound * this.scaleOf(j)),
      rowLower: lower.slice(n),
      rowUpper: upper.slice(n),
      integer: [],
      names: this.names,
    });
  }

  callersRows(): SparseMatrix {
    return transpose(this.compressRows(this.A, this.m, this.n, () => 1));
  }

  private callersHessian(): SparseMatrix | undefined {
    const { H, curved, sign } = this;
    if (curved === 0) return undefined;
    return this.compressRows(H, curved, curved, (i) => sign / this.scaleOf(i));
  }

  /** The transpose of a matrix, in the caller's variables and with row i times weight(i). */
  private compressRows(
    { data, stride }: Block,
    rows: number,
    cols: number,
    weight: (i: number) => number,
  ): SparseMatrix {
    let entries = 0;
    for (let i = 0; i < rows; i++)
      for (let j = 0; j < cols; j++) if (data[i * stride + j] !== 0) entries++;
    const T = allocateMatrix(cols, rows, entries);
    const { colStart, rowIndex, values } = T;
    for (let i = 0, p = 0; i < rows; colStart[++i] = p) {
      const rowWeight = weight(i);
      for (let j = 0; j < cols; j++) {
        if (data[i * stride + j] === 0) continue;
        rowIndex[p] = j;
        values[p++] = (rowWeight * data[i * stride + j]) / this.scaleOf(j);
      }
    }
    return T;
  }
}

function isSafe(length: number): boolean {
  return length > SAFE_LENGTH && length < 1 / SAFE_LENGTH;
}

function carefulLength({ data, stride }: Block, i: number, cols: number): number {
  let length = 0;
  for (let p = i * stride; p < i * stride + cols; p++)
    if (data[p] !== 0) length = Math.hypot(length, data[p]);
  return length;
}
