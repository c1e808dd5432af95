// Phase 1: lowers the sum of infeasibilities by steepest descent in the null space.
// A satisfied constraint stays satisfied. When no descent is left the multipliers prove the problem
// infeasible, and only then may the phase turn elastic and trade one violation for another.
import { State } from "@qp/core";
import type { DenseVector, Workspace } from "@qp/dense-la/internal";
import { NONE } from "../model/model.js";
import { multiplierSign } from "../model/point.js";
import type { NullSpace } from "../null-space/null-space.js";
import type { Progress } from "../progress.js";
import type { Pricing } from "./pricing.js";
import type { RatioTest } from "./ratio-test.js";

/** In a certificate, a multiplier below this fraction of the largest is rounding error. */
const NEGLIGIBLE_MULTIPLIER = 1e-14;

export class FeasibilityPhase {
  /** The gradient of the sum of infeasibilities, Σ sideₖaₖ. */
  readonly gradient: DenseVector;
  /** Whether satisfied constraints may be given up. */
  elastic = false;
  /** The largest violation, in its constraint's units. */
  worst = 0;
  /** −1 below the lower bound, +1 above the upper, else 0. */
  private readonly side: DenseVector;
  private largestNorm = 0;
  private reducedNorm = 0;

  static size(n: number, m: number): number {
    return 2 * (n + 1) + m;
  }

  constructor(
    space: Workspace,
    private readonly parts: NullSpace,
    private readonly pricing: Pricing,
    private readonly ratioTest: RatioTest,
    private readonly progress: Progress,
  ) {
    const { n, m } = parts.model;
    this.gradient = space.vector(n);
    this.side = space.vector(n + m);
  }

  /** Finds the violated constraints and their gradient. False if there are none. */
  survey(tolerance: number): boolean {
    const { side } = this;
    const { model, point } = this.parts;
    const { lower, upper, norm } = model;
    const { value, state } = point;
    let worst = 0;
    let largestNorm = 0;
    for (let k = 0; k < side.length; k++) {
      const was = side[k];
      side[k] = 0;
      const inside = value[k] >= lower[k] && value[k] <= upper[k];
      if (state[k] !== State.Inactive || (inside && !this.elastic)) continue;
      const violation = point.violation(k) / point.unit(k);
      if (violation > tolerance) {
        side[k] = value[k] < lower[k] ? -1 : 1;
        worst = Math.max(worst, violation);
      } else if (this.elastic && violation > -tolerance) {
        // One that was released to its violated side stays there until it is well inside again.
        side[k] =
          Math.abs(value[k] - (was < 0 ? lower[k] : upper[k])) <= tolerance * point.unit(k)
            ? was
            : 0;
      }
      if (side[k] !== 0) largestNorm = Math.max(largestNorm, norm[k]);
    }
    this.worst = worst;
    this.largestNorm = largestNorm;
    if (worst > 0) this.sumNormals();
    return worst > 0;
  }

  /** Releases a constraint if that is needed for descent. False if there is no descent. */
  prepare(): boolean {
    const { pricing, gradient } = this;
    const { point, working, direction } = this.parts;
    pricing.setScale(this.largestNorm);
    this.reducedNorm = direction.reduce(gradient, working.tq.nullity);
    if (this.reducedNorm > pricing.tolerance) return true;

    working.multipliers(gradient, point.multiplier);
    const k = pricing.choose(this.elastic);
    if (k === NONE) return false;
    const state = point.state[k];
    const multiplier = point.multiplier[k];
    pricing.noteRelease(pricing.gain);
    this.progress.released(k, state, multiplier, pricing.nonoptimal);
    working.remove(k);
    if (state !== State.Held && multiplierSign(state) * multiplier >= 0) {
      this.side[k] = -Math.sign(multiplier);
      this.sumNormals();
    }
    this.reducedNorm = direction.reduce(gradient, working.tq.nullity);
    return true;
  }

  /** Finds the direction and the step. False if the descent was only rounding error. */
  search(): boolean {
    const { ratioTest, side, reducedNorm } = this;
    this.parts.direction.steepestDescent();
    ratioTest.limit(Infinity, side);
    ratioTest.stopAtLeastSum(side, -reducedNorm * reducedNorm);
    if (ratioTest.blocking !== NONE) return true;
    this.pricing.dismiss(reducedNorm);
    return false;
  }

  /** When there is no descent, Σ (λₖ − sideₖ)aₖ = 0, and the rows' weights are a Farkas certificate. */
  certificate(): Float64Array {
    const { model, point } = this.parts;
    const { n, m, norm } = model;
    this.refineMultipliers();
    const y = new Float64Array(m);
    let largest = 0;
    for (let k = n; k < n + m; k++) {
      const wrongSign = multiplierSign(point.state[k]) * point.multiplier[k] < 0;
      if (!wrongSign) y[k - n] = point.multiplier[k] - this.side[k];
      largest = Math.max(largest, Math.abs(y[k - n]) * norm[k]);
    }
    const isNoise = (i: number): boolean =>
      this.side[n + i] === 0 && Math.abs(y[i]) * norm[n + i] < NEGLIGIBLE_MULTIPLIER * largest;
    return y.map((weight, i) => (isNoise(i) ? 0 : weight));
  }

  /** A certificate is judged column by column, so its small multipliers must be accurate too. */
  private refineMultipliers(): void {
    const { model, point, working, direction } = this.parts;
    const { kernels, n, m } = model;
    const { product: residual, rate: correction } = direction;
    kernels.scale(n, 1, this.gradient.address, residual.address);
    model.addRowNormals(-1, point.multiplier, residual);
    working.multipliers(residual, correction);
    kernels.axpy(m, 1, correction.address + 8 * n, point.multiplier.address + 8 * n);
  }

  private sumNormals(): void {
    const { side, gradient } = this;
    const { model } = this.parts;
    model.kernels.scale(model.n, 1, side.address, gradient.address);
    model.addRowNormals(1, side, gradient);
  }
}
