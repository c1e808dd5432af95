// Z = (Zᵣ Zₐ) with Zᵣ'HZᵣ = R'DR and D = diag(1, …, 1, μ).
// The first `size` columns of Z have positive curvature and are covered by R. While `singular`, the
// next one belongs to Zᵣ too, with μ ≤ 0. The rest, Zₐ, are held still by artificial constraints.
import { EPSILON } from "@qp/core/internal";
import {
  type Block,
  type DenseVector,
  pivotedCholesky,
  type WorkspaceTQ,
  type Workspace,
} from "@qp/dense-la/internal";
import type { Model } from "../model/model.js";
import type { Checkpoint } from "../progress.js";

/** μ is trusted as computed when it is this fraction of H's size; else it is computed again as p'Hp. */
const CLEAR_CURVATURE = 1e-7;
/** p'Hp is rounding error below this fraction of its terms, */
const CURVATURE_ROUNDING = 50 * EPSILON;
/** and below this fraction of ‖H‖‖p‖² it may come from the error in p alone. */
const DIRECTION_ROUNDING = 1e-22;

export class ReducedHessian {
  size = 0;
  singular = false;
  /** μ, while `singular`. It is exactly 0 when it cannot be told from 0. */
  curvature = 0;
  /** While `singular`, the direction p in Zᵣ with p'Hp = μ that is conjugate to the others. */
  readonly singularDirection: DenseVector;

  private readonly product: DenseVector;
  private readonly column: DenseVector;
  private readonly scratch: DenseVector;

  static size(n: number): number {
    return 5 * (n + 1);
  }

  constructor(
    private readonly space: Workspace,
    private readonly model: Model,
    private readonly tq: WorkspaceTQ,
    readonly R: Block,
    private readonly checkpoint: Checkpoint,
  ) {
    this.singularDirection = space.vector(model.n);
    this.product = space.vector(model.n);
    this.column = space.vector(model.n);
    this.scratch = space.vector(2 * model.n);
  }

  /** The number of columns of Zᵣ. */
  get freedom(): number {
    return this.singular ? this.size + 1 : this.size;
  }

  /** Makes all of Z artificial. */
  clear(): void {
    this.size = 0;
    this.singular = false;
  }

  /** Takes into Zᵣ as much of Z as has positive curvature, up to `limit` columns. */
  complete(rankTolerance: number, limit: number): void {
    const { tq } = this;
    this.singular = false;
    if (this.model.curved === 0 || this.size === tq.nullity) return;
    if (2 * this.size < tq.nullity) return this.factorize(rankTolerance, limit);
    this.absorb(limit);
  }

  /** Tries each column of Zₐ in turn, and keeps those with positive curvature. */
  absorb(limit: number): void {
    if (this.model.curved === 0) return;
    for (let k = this.size; k < this.tq.nullity && this.size < limit; k++) {
      this.checkpoint();
      this.release(k);
      this.singular = false;
    }
  }

  /** Moves column k of Z, an artificial one, into Zᵣ, which must not be singular. */
  release(k: number): void {
    const { model, tq, R, size, column, product, singularDirection: p } = this;
    const { kernels } = model;
    tq.swapNull(size, k);
    tq.nullVector(size, p);
    this.singular = true;
    this.curvature = 0;
    if (model.curved === 0) return;

    // R'r = Zᵣ'Hz and μ = z'Hz − r'r.
    model.multiplyHessian(p, product);
    tq.reduce(product, size + 1, column);
    kernels.solveUpperTransposed(size, R.address, R.stride, column.address);
    for (let i = 0; i < size; i++) R.data[i * R.stride + size] = column[i];
    let curvature = column[size] - kernels.dot(size, column.address, column.address);
    if (!(curvature > CLEAR_CURVATURE * model.hessianScale)) {
      kernels.solveUpper(size, R.address, R.stride, column.address);
      column[size] = -1;
      tq.expand(-1, column, size + 1, p);
      curvature = this.curvatureAlong(p, product);
    }
    this.curvature = curvature;
    if (!(curvature > 0)) return;
    R.data[size * R.stride + size] = Math.sqrt(curvature);
    this.size++;
    this.singular = false;
  }

  /** p'Hp, or 0 if that is rounding error. Sets Hp. */
  curvatureAlong(p: DenseVector, Hp: DenseVector): number {
    const { model } = this;
    const { hessianNorm } = model;
    model.multiplyHessian(p, Hp);
    let terms = 0;
    for (let j = 0; j < model.curved; j++) terms += hessianNorm[j] * p[j] * p[j];
    const noise =
      CURVATURE_ROUNDING * terms + DIRECTION_ROUNDING * model.hessianScale * model.dot(p, p);
    const curvature = model.dot(p, Hp);
    return Math.abs(curvature) > noise ? curvature : 0;
  }

  /** Follows the sweep by which a new constraint took a column from Z. */
  followSweep(): void {
    const { R, size, singular, tq } = this;
    const { kernels } = this.model;
    this.singular = false;
    if (size === 0) return;
    const untouched = size <= tq.nullity && tq.sweep[2 * size - 1] === 0;
    if (untouched) return;
    kernels.sweepColumns(size, R.address, R.stride, tq.sweep.address);
    kernels.retriangulate(size, size - 1, R.address, R.stride, this.scratch.address);
    this.size--;
    // The last rotation mixed in the singular column, so the curvature there is found afresh.
    if (singular) this.release(this.size);
  }

  /** w ← (R'R)⁻¹w. */
  solve(w: DenseVector): void {
    const { R, size } = this;
    this.model.kernels.solveUpperTransposed(size, R.address, R.stride, w.address);
    this.model.kernels.solveUpper(size, R.address, R.stride, w.address);
  }

  /** The pivoted partial Cholesky factorization of Z'HZ. */
  private factorize(tolerance: number, maxRank: number): void {
    const { model, tq, R, column, product, singularDirection: z } = this;
    const { nullity } = tq;
    const { checkpoint } = this;
    for (let k = 0; k < nullity; k++) {
      checkpoint();
      tq.nullVector(k, z);
      model.multiplyHessian(z, product);
      tq.reduce(product, k + 1, column);
      for (let i = 0; i <= k; i++) R.data[i * R.stride + k] = column[i];
    }
    // Pivots near the rounding error of H are left to `release`, which judges each with care.
    const limits = { tolerance, floor: 1e4 * EPSILON * model.hessianScale, maxRank, checkpoint };
    this.size = pivotedCholesky(this.space, R, nullity, this.scratch, limits, (k, p) =>
      tq.swapNull(k, p),
    );
  }
}
