// The inertia of H, from Cholesky factorizations of H + shift · diag(H), which is H scaled to a
// unit diagonal and shifted.
import { EPSILON, Tolerance } from "@qp/core/internal";
import { Block, type DenseVector, type Workspace } from "@qp/dense-la/internal";
import type { Checkpoint } from "../progress.js";
import type { Model } from "./model.js";

/** `nearly-semidefinite` has negative eigenvalues past rounding, but small enough to forgive. */
export type Convexity = "definite" | "semidefinite" | "nearly-semidefinite" | "indefinite";

/** A pivot above this fraction of its diagonal entry cannot be rounding error. */
const CLEAR_PIVOT = 1e-6;
/** In the scaling, a diagonal entry counts as at least this fraction of H's size. */
const LEAST_DIAGONAL = 1e-10;
const POWER_STEPS = 8;
const ROWS_PER_CHECKPOINT = 32;

export class HessianFactor {
  /** R'R = H after `factorize`. The reduced Hessian borrows this storage. */
  readonly R: Block;
  private readonly floors: DenseVector;
  private readonly product: DenseVector;

  static size(n: number, quadratic: boolean): number {
    return (quadratic ? Block.size(n, n) : 2) + 2 * (n + 1);
  }

  constructor(
    space: Workspace,
    private readonly model: Model,
    private readonly checkpoint: Checkpoint,
  ) {
    const order = model.shape.hessianSize > 0 ? model.n : 1;
    this.R = space.matrix(order, order);
    this.floors = space.vector(model.n);
    this.product = space.vector(model.n);
  }

  /** Leaves the factor of H in R when H is definite. */
  classify(): Convexity {
    const { n, curved } = this.model;
    if (curved === 0) return "semidefinite";
    if (this.factorize(0, CLEAR_PIVOT)) return curved === n ? "definite" : "semidefinite";
    const rounding = 16 * EPSILON * (curved + 8);
    if (curved === n && this.factorize(-rounding) && this.factorize()) return "definite";
    if (this.factorize(16 * rounding)) return "semidefinite";
    const forgiven = Tolerance.convexity * this.largestScaledEigenvalue();
    return this.factorize(forgiven) ? "nearly-semidefinite" : "indefinite";
  }

  /** False unless every pivot exceeds `floor` times its diagonal entry. */
  factorize(shift = 0, floor = 0): boolean {
    const { model, R, floors } = this;
    const { kernels, curved, H } = model;
    kernels.scale((curved - 1) * H.stride + curved, 1, H.address, R.address);
    for (let j = 0; j < curved; j++) {
      floors[j] = floor * H.data[j * H.stride + j];
      if (shift !== 0) R.data[j * R.stride + j] += shift * this.diagonalScale(j);
    }
    for (let first = 0; first < curved; first += ROWS_PER_CHECKPOINT) {
      const end = Math.min(first + ROWS_PER_CHECKPOINT, curved);
      this.checkpoint();
      if (kernels.cholesky(first, end, curved, R.address, R.stride, floors.address) < end)
        return false;
    }
    return true;
  }

  private diagonalScale(j: number): number {
    const { H, hessianScale } = this.model;
    const diagonal = H.data[j * H.stride + j];
    return diagonal > 0 ? diagonal : LEAST_DIAGONAL * hessianScale;
  }

  /** An estimate from below, by the power method. It is at most the order of a convex H. */
  private largestScaledEigenvalue(): number {
    const { model, floors: u, product } = this;
    const { curved } = model;
    const scale = Array.from({ length: curved }, (_, j) => this.diagonalScale(j) ** -0.5);
    let v = scale.map((_, j) => 1 + Math.sin(j) / 2);
    let growth = 1;
    for (let step = 0; step < POWER_STEPS; step++) {
      this.checkpoint();
      const length = Math.hypot(...v) || 1;
      u.set(v.map((entry, j) => (entry * scale[j]) / length));
      model.multiplyHessian(u, product);
      v = scale.map((s, j) => s * product[j]);
      growth = Math.hypot(...v);
    }
    return Math.max(1, Math.min(growth, curved));
  }
}
