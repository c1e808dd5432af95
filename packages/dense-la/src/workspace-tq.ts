// W(Z Y) = (0 T) for a matrix W that gains and loses rows, and whose columns can be set aside
// ("fixed") and brought back. (Z Y) is orthogonal on the free columns and T is lower triangular:
// it is U' of the thin factorization W' = YU. Every update is a sweep of plane rotations.
import type { Address, Kernels } from "./kernels/kernels.js";
import type { ThinQR } from "./thin-qr.js";
import type { Block, DenseVector, Workspace } from "./workspace.js";

/**
 * The TQ factorization. Vectors of length n are in the natural order of the columns, and all
 * vectors given to it lie in its workspace.
 */
export class WorkspaceTQ {
  /** The rotations that the last `addRow` or `fix` applied to the columns of Z. */
  readonly sweep: DenseVector;
  /** The free columns, in the order in which Q holds them, and the position of each column. */
  private readonly free: Int32Array;
  private readonly position: Int32Array;
  /** Column k of Z is row k. */
  private readonly Q: Block;
  private readonly kernels: Kernels;
  private readonly packed: DenseVector;
  private readonly work: DenseVector;
  /** Whether Z is still the identity that `reset` made. */
  private identity = false;

  /** The doubles of a workspace taken for n columns, besides those of the `ThinQR`. */
  static size(n: number): number {
    return 5 * n + 12;
  }

  constructor(
    space: Workspace,
    readonly range: ThinQR,
    private readonly n: number,
  ) {
    this.kernels = space.kernels;
    this.Q = range.basis;
    this.sweep = space.vector(2 * n + 2);
    this.free = space.integers(n);
    this.position = space.integers(n);
    this.packed = space.vector(n);
    this.work = space.vector(n);
  }

  /** The number of columns of Z. */
  get nullity(): number {
    return this.range.length - this.range.size;
  }

  /** Starts again with no rows, and Z = I on the columns that are free. */
  reset(isFree: (j: number) => boolean): void {
    const { free, position, Q } = this;
    let count = 0;
    for (let j = 0; j < this.n; j++) if (isFree(j)) free[(position[j] = count++)] = j;
    this.range.size = 0;
    this.range.length = count;
    this.identity = true;
    for (let k = 0; k < count; k++) {
      this.kernels.clear(count, Q.at(k));
      Q.data[k * Q.stride + k] = 1;
    }
  }

  /** w ← the first `count` entries of Z'v. */
  reduce(v: DenseVector, count: number, w: DenseVector): void {
    const { Q, kernels } = this;
    if (count === 0) return;
    if (this.identity) kernels.scale(count, 1, this.pack(v), w.address);
    else kernels.multiply(count, this.range.length, Q.address, Q.stride, this.pack(v), w.address);
  }

  /** w ← Z'eⱼ, for a free column j. */
  reduceUnit(j: number, w: DenseVector): void {
    const { data, stride } = this.Q;
    for (let k = 0, p = this.position[j], end = this.nullity; k < end; k++, p += stride)
      w[k] = data[p];
  }

  /** v ← alpha · Zw, with the first `count` columns of Z. */
  expand(alpha: number, w: DenseVector, count: number, v: DenseVector): void {
    const { Q, kernels, packed, range } = this;
    kernels.clear(range.length, packed.address);
    kernels.addRows(count, range.length, alpha, Q.address, Q.stride, w.address, packed.address);
    this.unpack(packed, 0, v);
  }

  /** v ← column k of Z. */
  nullVector(k: number, v: DenseVector): void {
    this.unpack(this.Q.data, k * this.Q.stride, v);
  }

  /** v ← column t of Y. */
  rangeVector(t: number, v: DenseVector): void {
    this.unpack(this.Q.data, (this.n - 1 - t) * this.Q.stride, v);
  }

  /** y ← the least-squares solution of W'y = v on the free columns. */
  solveTransposed(v: DenseVector, y: DenseVector): void {
    if (this.range.size === 0) return;
    this.range.project(this.pack(v), y.address);
    this.range.solve(y.address);
  }

  /** v ← the shortest solution of Wv = r that is zero on the fixed columns. Overwrites r. */
  solve(r: DenseVector, v: DenseVector): void {
    const { range, packed } = this;
    range.solveTransposed(r.address);
    this.kernels.clear(range.length, packed.address);
    range.addCombination(1, r.address, packed.address);
    this.unpack(packed, 0, v);
  }

  /** Swaps two columns of Z. */
  swapNull(k: number, l: number): void {
    if (k === l) return;
    this.identity = false;
    const { kernels, Q, range } = this;
    kernels.rotate(range.length, Q.at(k), Q.at(l), 0, 1);
    kernels.scale(range.length, -1, Q.at(l), Q.at(l));
  }

  /** Appends the row a, given w = Z'a ≠ 0. */
  addRow(a: DenseVector, w: DenseVector): void {
    const { range, work } = this;
    const diagonal = this.gather(w);
    range.project(this.pack(a), work.address);
    range.append(work, diagonal, 1, this.Q.at(this.nullity - 1));
  }

  /** Removes row t. Z gains a last column. */
  removeRow(t: number): void {
    const { range } = this;
    range.remove(t);
    this.kernels.scale(range.length, 1, range.column(range.size), this.Q.at(this.nullity - 1));
  }

  /** Sets column j aside, given w = Z'eⱼ ≠ 0. The last column of Z is turned into eⱼ, and dropped. */
  fix(j: number, w: DenseVector): void {
    const { range, kernels, Q, free, position, n } = this;
    const { data, stride } = Q;
    let carried = this.gather(w);
    const z = Q.at(this.nullity - 1);
    const p = position[j];
    const last = range.length - 1;
    const spike = this.work.address;
    for (let k = 0, end = this.nullity; k < end; k++)
      data[k * stride + p] = data[k * stride + last];
    kernels.clear(range.size, spike);
    for (let t = range.size - 1; t >= 0; t--) {
      const row = (n - 1 - t) * stride;
      const entry = data[row + p];
      data[row + p] = data[row + last];
      if (entry === 0) continue;
      const length = Math.sqrt(carried * carried + entry * entry);
      const c = carried / length;
      const s = entry / length;
      kernels.rotate(last, z, range.column(t), c, s);
      kernels.rotate(range.size - t, spike + 8 * t, range.U.at(t, t), c, s);
      carried = length;
    }
    position[(free[p] = free[last])] = p;
    range.length = last;
  }

  /** Brings back column j, whose entries in W are `column`, which is overwritten. Z gains a last column. */
  release(j: number, column: DenseVector): void {
    const { range, kernels, Q, sweep, n } = this;
    const { data, stride } = Q;
    const k = this.nullity;
    const p = range.length++;
    this.identity = false;
    this.free[(this.position[j] = p)] = j;
    for (let l = 0; l < k; l++) data[l * stride + p] = 0;
    kernels.clear(p, Q.at(k));
    data[k * stride + p] = 1;
    for (let t = 0; t < range.size; t++) {
      data[(n - 1 - t) * stride + p] = 0;
      if (column[t] === 0) continue;
      kernels.annihilate(range.size - t, range.U.at(t, t), column.address + 8 * t, sweep.address);
      kernels.rotate(p + 1, range.column(t), Q.at(k), sweep[0], sweep[1]);
    }
  }

  /** Rotates Z so that all of w = Z'a lies in its last column, and returns that entry. */
  private gather(w: DenseVector): number {
    const { kernels, Q, nullity } = this;
    const sweep = this.sweep.address;
    this.identity = false;
    const length = kernels.planSweep(nullity, w.address, sweep);
    kernels.sweepRows(nullity, this.range.length, Q.address, Q.stride, sweep);
    return length;
  }

  private pack(v: DenseVector): Address {
    const { free, packed } = this;
    for (let p = 0, end = this.range.length; p < end; p++) packed[p] = v[free[p]];
    return packed.address;
  }

  private unpack(from: Float64Array, start: number, v: DenseVector): void {
    const { free } = this;
    this.kernels.clear(this.n, v.address);
    for (let p = 0, end = this.range.length; p < end; p++) v[free[p]] = from[start + p];
  }
}
