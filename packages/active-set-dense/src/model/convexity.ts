// The definiteness of H, by the rule of `classifyHessian`. H + shift·D is factorized in place of
// S + shift·I, where D is the diagonal that scales H to S.
import { classifyHessian, standInDiagonal, type Definiteness } from "@qp/core/internal";
import { Block, type DenseVector, type Workspace } from "@qp/dense-la/internal";
import type { Checkpoint } from "../progress.js";
import type { Model } from "./model.js";

/** A pivot above this fraction of its diagonal entry cannot be rounding error. */
const CLEAR_PIVOT = 1e-6;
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
  classify(): Definiteness {
    const { n, curved } = this.model;
    if (curved === 0) return "semidefinite";
    if (this.factorize(0, CLEAR_PIVOT)) return curved === n ? "definite" : "semidefinite";
    const scale = new Array<number>(curved);
    for (let j = 0; j < curved; j++) scale[j] = 1 / Math.sqrt(this.diagonalScale(j));
    if (scale.includes(Infinity)) return "indefinite";
    return classifyHessian({
      order: curved,
      mayBeDefinite: curved === n,
      // A definite H is factorized once more, to leave its own factor in R.
      isDefiniteWith: (shift) => this.factorize(shift) && (shift > 0 || this.factorize()),
      multiply: (x, out) => this.multiplyScaled(scale, x, out),
    });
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

  /** Dⱼ. An empty column takes no part, whatever positive diagonal it is given. */
  private diagonalScale(j: number): number {
    const { H, curved, hessianNorm } = this.model;
    const own = H.data[j * H.stride + j];
    if (own > 0) return own;
    if (hessianNorm[j] === 0) return 1;
    let neighbour = 0;
    for (let i = 0; i < curved; i++) {
      if (H.data[j * H.stride + i] !== 0) neighbour = Math.max(neighbour, H.data[i * H.stride + i]);
    }
    return standInDiagonal(neighbour);
  }

  private multiplyScaled(scale: number[], x: Float64Array, out: Float64Array): void {
    const { model, floors: argument, product } = this;
    this.checkpoint();
    for (let j = 0; j < model.curved; j++) argument[j] = scale[j] * x[j];
    model.multiplyHessian(argument, product);
    for (let j = 0; j < model.curved; j++) out[j] = scale[j] * product[j];
  }
}
