// V = YU for a set of independent vectors that join at the end and leave from anywhere: the columns
// of Y are orthonormal and U is upper triangular. Each update costs O(size · length).
import type { Address, Kernels } from "./kernels/kernels.js";
import { Block, type DenseVector, type Workspace } from "./workspace.js";

/** A projection that leaves less than this of a vector's squared length is done twice. */
const CANCELLATION = 1e-2;

/** A QR factorization with updates. All vectors given to it lie in its workspace. */
export class ThinQR {
  /** The number of vectors. */
  size = 0;
  /** Their length. */
  length: number;
  /** Column t of Y is row t from the bottom, which leaves the top to a basis of the complement. */
  readonly basis: Block;
  readonly U: Block;
  private readonly kernels: Kernels;
  private readonly first: Address;
  private readonly scratch: Address;

  /** The doubles of a workspace taken for at most `capacity` vectors of length n. */
  static size(n: number, capacity: number): number {
    return Block.size(n, n) + Block.size(capacity, capacity) + 2 * n + 2;
  }

  constructor(space: Workspace, n: number, capacity: number) {
    this.kernels = space.kernels;
    this.length = n;
    this.basis = space.matrix(n, n);
    this.U = space.matrix(capacity, capacity);
    this.first = this.basis.at(n - 1);
    this.scratch = space.vector(2 * n + 2).address;
  }

  /** The address of column t of Y. */
  column(t: number): Address {
    return this.first - 8 * t * this.basis.stride;
  }

  /** Uₜₜ. */
  diagonal(t: number): number {
    return this.U.data[t * (this.U.stride + 1)];
  }

  /** d ← Y'v. */
  project(v: Address, d: Address): void {
    this.kernels.multiply(this.size, this.length, this.first, -this.basis.stride, v, d);
  }

  /** v += alpha · Yd. */
  addCombination(alpha: number, d: Address, v: Address): void {
    this.kernels.addRows(this.size, this.length, alpha, this.first, -this.basis.stride, d, v);
  }

  /** Splits v, of squared length `squares`, as Yd + z. Overwrites v with z and returns z'z. */
  orthogonalize(v: Address, squares: number, d: Address): number {
    const { kernels, scratch, length, size } = this;
    if (size === 0) return squares;
    this.project(v, d);
    this.addCombination(-1, d, v);
    const left = kernels.dot(length, v, v);
    if (left > CANCELLATION * squares) return left;
    this.project(v, scratch);
    this.addCombination(-1, scratch, v);
    kernels.axpy(size, 1, scratch, d);
    return kernels.dot(length, v, v);
  }

  /** d ← U⁻¹d. */
  solve(d: Address): void {
    this.kernels.solveUpper(this.size, this.U.address, this.U.stride, d);
  }

  /** d ← U⁻ᵀd. */
  solveTransposed(d: Address): void {
    this.kernels.solveUpperTransposed(this.size, this.U.address, this.U.stride, d);
  }

  /** Appends the vector Yd + diagonal · y, where y = scale · z is a unit vector orthogonal to Y. */
  append(d: DenseVector, diagonal: number, scale: number, z: Address): void {
    const { data, stride } = this.U;
    const t = this.size++;
    for (let i = 0; i < t; i++) data[i * stride + t] = d[i];
    data[t * stride + t] = diagonal;
    this.kernels.scale(this.length, scale, z, this.column(t));
  }

  /** Removes vector t. The direction that Y gives up is left at `column(size)`. */
  remove(t: number): void {
    const { kernels, U, scratch } = this;
    const rows = this.size - t;
    kernels.removeColumn(this.size--, U.address, U.stride, t);
    kernels.retriangulate(rows, rows - 1, U.at(t, t), U.stride, scratch);
    kernels.sweepRows(rows, this.length, this.column(t), -this.basis.stride, scratch);
  }
}
