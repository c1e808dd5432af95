// Small symmetric matrices in full storage, by rows, and their inverses.
import type { SparseMatrix } from "@qp/core";
import { Block, Workspace, type DenseVector } from "@qp/dense-la/internal";

/** A pivot that has fallen to this fraction of its diagonal entry shows a singular matrix. */
const SINGULAR = 1e-9;

/** The rows and columns `members` of H. */
export function denseBlock(H: SparseMatrix, members: readonly number[]): Float64Array {
  const size = members.length;
  const place = new Int32Array(H.cols).fill(-1);
  members.forEach((j, k) => (place[j] = k));
  const block = new Float64Array(size * size);
  members.forEach((j, k) => {
    for (let p = H.colStart[j]; p < H.colStart[j + 1]; p++) {
      if (place[H.rowIndex[p]] >= 0) block[k * size + place[H.rowIndex[p]]] = H.values[p];
    }
  });
  return block;
}

/** v ← column k of M, read from its lower triangle. */
export function readColumn(M: Float64Array, k: number, v: Float64Array): void {
  const size = v.length;
  for (let i = 0; i < size; i++) v[i] = M[i < k ? k * size + i : i * size + k];
}

/** M ← M + weight · vv', in the lower triangle alone. */
export function addOuterProduct(M: Float64Array, v: Float64Array, weight: number): void {
  const size = v.length;
  for (let i = 0; i < size; i++) {
    const multiple = weight * v[i];
    if (multiple === 0) continue;
    for (let j = 0, p = i * size; j <= i; j++, p++) M[p] += multiple * v[j];
  }
}

/** Undefined unless M is safely positive definite. */
export function definiteInverse(M: Float64Array, size: number): Float64Array | undefined {
  const inverse = new ShiftedInverse(M, size);
  if (!inverse.factorize(new Float64Array(size))) return undefined;
  inverse.invert();
  return M.map((_, p) => inverse.entry(Math.floor(p / size), p % size));
}

/** The upper triangle of V = (H − D)⁻¹. */
export class ShiftedInverse {
  private readonly space: Workspace;
  private readonly R: Block;
  private readonly V: Block;
  private readonly column: DenseVector;
  private readonly multiple: DenseVector;

  constructor(
    private readonly H: Float64Array,
    private readonly size: number,
  ) {
    const space = (this.space = new Workspace(Block.size(2 * size + 2, size)));
    [this.R, this.V] = [space.matrix(size, size), space.matrix(size, size)];
    [this.column, this.multiple] = [space.vector(size), space.vector(size)];
  }

  /** R'R = H − D. False unless that is safely positive definite. */
  factorize(d: Float64Array): boolean {
    const { H, R, size, column: floors } = this;
    for (let j = 0; j < size; j++) {
      R.data.set(H.subarray(j * size, (j + 1) * size), j * R.stride);
      floors[j] = Math.max(0, SINGULAR * (R.data[j * R.stride + j] -= d[j]));
    }
    return this.space.kernels.cholesky(0, size, size, R.address, R.stride, floors.address) === size;
  }

  /** From its diagonal on, row j of V depends only on the rows of R from j on. */
  invert(): void {
    const { R, V, size } = this;
    const { kernels } = this.space;
    for (let j = 0; j < size; j++) {
      V.data[j * V.stride + j] = 1;
      kernels.solveUpperTransposed(size - j, R.at(j, j), R.stride, V.at(j, j));
      kernels.solveUpper(size - j, R.at(j, j), R.stride, V.at(j, j));
    }
  }

  entry(i: number, j: number): number {
    const { data, stride } = this.V;
    return data[i < j ? i * stride + j : j * stride + i];
  }

  /** By how much dⱼ alone can rise before H − D is singular. */
  room(j: number): number {
    return 1 / this.entry(j, j);
  }

  /** Follows a fall of entry (j, j) of H − D by `step`. */
  lower(j: number, step: number): void {
    const { V, size, column, multiple } = this;
    this.space.claim();
    const weight = step / (step / this.room(j) - 1);
    for (let i = 0; i < size; i++) {
      column[i] = this.entry(i, j);
      multiple[i] = weight * column[i];
    }
    const [u, v] = [multiple.address, column.address];
    this.space.kernels.subtractProduct(size, size, 1, u, 0, 0, v, 0, V.address, V.stride, 1);
  }
}
