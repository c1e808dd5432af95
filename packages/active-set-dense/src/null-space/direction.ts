// A search direction p in the null space of the working set, and steps along it.
import type { DenseVector, Workspace } from "@qp/dense-la/internal";
import { NONE, type Model } from "../model/model.js";
import type { Point } from "../model/point.js";
import type { WorkingSet } from "./working-set.js";

export class Direction {
  /** aₖ'p: p, then Ap. */
  readonly rate: DenseVector;
  /** Hp. */
  readonly product: DenseVector;
  /** Z'v, for the v last given to `reduce`. */
  readonly reducedVector: DenseVector;
  /** ‖p‖. */
  length = 0;

  static size(n: number, m: number): number {
    return 3 * (n + 1) + m;
  }

  constructor(
    space: Workspace,
    private readonly model: Model,
    private readonly point: Point,
    private readonly working: WorkingSet,
  ) {
    this.rate = space.vector(model.n + model.m);
    this.product = space.vector(model.n);
    this.reducedVector = space.vector(model.n);
  }

  /** Finds the first `count` entries of Z'v, and returns their Euclidean length. */
  reduce(v: DenseVector, count: number): number {
    const w = this.reducedVector;
    this.working.tq.reduce(v, count, w);
    return Math.sqrt(this.model.kernels.dot(count, w.address, w.address));
  }

  /** The column z of Zₐ with the largest |z'v|, if that exceeds `least`. Reduces v. */
  largestArtificial(v: DenseVector, least: number): number {
    const { tq, reduced } = this.working;
    if (reduced.size === tq.nullity) return NONE;
    tq.reduce(v, tq.nullity, this.reducedVector);
    let chosen = NONE;
    for (let k = reduced.size; k < tq.nullity; k++) {
      const size = Math.abs(this.reducedVector[k]);
      if (!(size > least)) continue;
      least = size;
      chosen = k;
    }
    return chosen;
  }

  /** p ← −ZZ'v, for the v last reduced. Phase 1 has no use for Hp, so the gradient goes stale. */
  steepestDescent(): void {
    const { tq } = this.working;
    tq.expand(-1, this.reducedVector, tq.nullity, this.rate);
    this.model.kernels.clear(this.model.curved, this.product.address);
    this.measure();
  }

  /** p ← alpha · Zᵣ(R'R)⁻¹Zᵣ'v, for the v last reduced. With v = g and alpha = −1 it is Newton's. */
  newton(alpha: number): void {
    const { tq, reduced } = this.working;
    reduced.solve(this.reducedVector);
    tq.expand(alpha, this.reducedVector, reduced.size, this.rate);
    this.complete();
  }

  /** p ← alpha · v. */
  along(alpha: number, v: DenseVector): void {
    this.model.kernels.scale(this.model.n, alpha, v.address, this.rate.address);
    this.complete();
  }

  /** Finds Ap, Hp and the length of the p that `rate` holds. */
  complete(): void {
    this.model.multiplyHessian(this.rate, this.product);
    this.measure();
  }

  private measure(): void {
    const { model, rate } = this;
    model.completeWithRows(rate);
    this.length = Math.sqrt(model.dot(rate, rate));
  }

  /** x += step · p, with Ax and the gradient. */
  move(step: number): void {
    const { kernels, n, m, curved } = this.model;
    kernels.axpy(n + m, step, this.rate.address, this.point.value.address);
    kernels.axpy(curved, step, this.product.address, this.point.gradient.address);
  }
}
