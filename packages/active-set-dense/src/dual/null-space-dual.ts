// The dual active-set method on the primal method's own factors, for any convex H. For an LP it is
// the dual simplex method. It is the way back to feasibility after bounds have changed.
//
// x minimizes the objective on the working set, with multipliers of the right signs. A violated
// constraint with normal a is pulled to its bound along the p in Zᵣ for which Hp = a + Σ Δλₖaₖ,
// and a constraint whose multiplier falls to zero on the way is released. Multipliers that start
// with the wrong sign are given the right one, which amounts to a change of c. So this method only
// finds a good feasible point: the primal method has the last word, mostly without a step.
import type { Status } from "@qp/core";
import type { DenseVector, Workspace } from "@qp/dense-la/internal";
import type { Controls } from "../controls.js";
import { NONE } from "../model/model.js";
import { multiplierSign } from "../model/point.js";
import type { NullSpace } from "../null-space/null-space.js";
import type { IterateSummary, Observable, Progress } from "../progress.js";

/** The least cosine, or relative change in a multiplier, on which to pivot. */
const PIVOT_TOLERANCE = 1e-9;
/** Multipliers are kept this far from zero, relative to the gradient, to break ties. */
const PERTURBATION = 1e-9;

export class NullSpaceDual implements Observable {
  /** The multipliers of the changed problem, and their rates of change Δλ. */
  private readonly lambda: DenseVector;
  private readonly change: DenseVector;
  private readonly normal: DenseVector;
  private readonly residual: DenseVector;
  private perturbation = 0;
  private tolerance = 0;

  static size(n: number, m: number): number {
    return 4 * (n + 1) + 2 * m;
  }

  constructor(
    space: Workspace,
    private readonly parts: NullSpace,
    private readonly progress: Progress,
  ) {
    const { n, m } = parts.model;
    this.lambda = space.vector(n + m);
    this.change = space.vector(n + m);
    this.normal = space.vector(n);
    this.residual = space.vector(n);
  }

  /** From a point on its working set. Undefined when the primal method should take over; `infeasible` is only a suspicion. */
  solve(controls: Controls, isCutOff?: () => boolean): Status | undefined {
    const { progress } = this;
    const { model, point } = this.parts;
    const patience = progress.iterations + 50 + 3 * (model.n + model.m);
    this.tolerance = controls.feasibilityTolerance;
    this.minimizeOnWorkingSet(controls);
    let k = point.mostViolated(this.tolerance);
    if (k !== NONE) this.makeDualFeasible();
    for (; k !== NONE && progress.iterations < patience; k = point.mostViolated(this.tolerance)) {
      if (isCutOff?.()) return "cutoff";
      const outcome = this.pullIn(k, controls.iterationLimit, patience);
      if (outcome !== "added") return outcome;
    }
    return undefined;
  }

  summarize(): IterateSummary {
    return this.parts.summarize("dual", this.tolerance, this.parts.point.gradient);
  }

  private minimizeOnWorkingSet(controls: Controls): void {
    const { point, working, direction } = this.parts;
    working.reduced.complete(controls.rankTolerance, controls.superbasicsLimit);
    if (direction.reduce(point.gradient, working.reduced.size) === 0) return;
    direction.newton(-1);
    direction.move(1);
  }

  private makeDualFeasible(): void {
    const { lambda } = this;
    const { model, point, working } = this.parts;
    const { state } = point;
    working.multipliers(point.gradient, lambda);
    this.perturbation =
      PERTURBATION * (Math.sqrt(model.dot(point.gradient, point.gradient) / model.n) || 1);
    for (let k = 0; k < state.length; k++) {
      const sign = multiplierSign(state[k]);
      if (sign === 0) continue;
      const least = (this.perturbation * (1 + ((k * 0.618034) % 1))) / model.norm[k];
      if (sign * lambda[k] < least) lambda[k] = sign * least;
    }
    this.progress.started(this);
  }

  private pullIn(k: number, limit: number, patience: number): "added" | Status | undefined {
    const { progress, lambda, change, normal } = this;
    const { model, point, working, direction } = this.parts;
    const sign = point.value[k] < model.lower[k] ? 1 : -1;
    const bound = sign > 0 ? model.lower[k] : model.upper[k];
    let multiplier = 0;
    model.normal(k, normal);
    while (progress.iterations < patience) {
      const interruption = progress.interruption(progress.iterations, limit);
      if (interruption) return interruption;
      const flat = this.findDirection(k, sign);
      const speed = sign * direction.rate[k];
      const full = speed > 0 ? Math.max(0, (bound - point.value[k]) / direction.rate[k]) : Infinity;
      const leaving = flat ? NONE : this.firstToVanish(full, PIVOT_TOLERANCE * model.norm[k]);
      const step = leaving === NONE ? full : Math.max(0, -lambda[leaving] / change[leaving]);
      if (!(step < Infinity)) {
        change[k] += sign;
        return speed === 0 ? "infeasible" : undefined;
      }

      direction.move(step);
      if (!flat) {
        model.kernels.axpy(lambda.length, step, change.address, lambda.address);
        multiplier += sign * step;
      }
      if (leaving === NONE) {
        if (working.add(k, point.stateAt(k, sign < 0), 0) === 0) return undefined;
        lambda[k] = multiplier;
        progress.added(k, point.state[k]);
      } else {
        progress.released(leaving, point.state[leaving]);
        working.remove(leaving);
        working.reduced.release(working.tq.nullity - 1);
      }
      progress.iterated(this, step);
      if (leaving === NONE) return "added";
    }
    return undefined;
  }

  /**
   * Sets p and Δλ. Returns true if instead a direction without curvature moves constraint k: then
   * p is that direction, along which no multiplier changes.
   */
  private findDirection(k: number, sign: number): boolean {
    const { normal, residual } = this;
    const { model, working, direction } = this.parts;
    const { reduced, tq } = working;
    const least = PIVOT_TOLERANCE * model.norm[k];
    for (let tried = 0; ; tried++) {
      if (reduced.singular) {
        const p = reduced.singularDirection;
        const speed = sign * model.dot(normal, p);
        if (Math.abs(speed) > least * Math.sqrt(model.dot(p, p))) {
          direction.along(Math.sign(speed), p);
          return true;
        }
        reduced.singular = false;
      }
      direction.newton(direction.reduce(normal, reduced.size) > least ? sign : 0);
      model.kernels.scale(model.n, -sign, normal.address, residual.address);
      model.kernels.axpy(model.curved, 1, direction.product.address, residual.address);
      const artificial =
        tried < tq.nullity - reduced.size ? direction.largestArtificial(residual, least) : NONE;
      if (artificial === NONE) break;
      reduced.release(artificial);
    }
    working.multipliers(residual, this.change);
    return false;
  }

  /** Harris's ratio test on λ += step · Δλ: among the first to vanish, the one that falls fastest. */
  private firstToVanish(step: number, negligible: number): number {
    const { lambda, change, perturbation } = this;
    const { state } = this.parts.point;
    const { norm } = this.parts.model;
    let relaxed = step;
    for (let k = 0; k < state.length; k++) {
      const sign = multiplierSign(state[k]);
      const rate = -sign * change[k] * norm[k];
      if (rate <= negligible) continue;
      const room = Math.max(0, sign * lambda[k] * norm[k] + perturbation / 2);
      if (room < relaxed * rate) relaxed = room / rate;
    }
    if (relaxed === step) return NONE;
    let chosen = NONE;
    let fastest = negligible;
    for (let k = 0; k < state.length; k++) {
      const sign = multiplierSign(state[k]);
      const rate = -sign * change[k] * norm[k];
      if (rate <= fastest || sign * lambda[k] * norm[k] > relaxed * rate) continue;
      fastest = rate;
      chosen = k;
    }
    return chosen;
  }

  /** With p = 0, a + Σ Δλₖaₖ = 0: the rows' weights in that sum, as a certificate yet to be checked. */
  farkasMultipliers(): Float64Array {
    const { n, lower, upper } = this.parts.model;
    const isUsable = (weight: number, k: number): boolean =>
      Number.isFinite(weight > 0 ? lower[k] : upper[k]);
    return this.change.subarray(n).map((y, i) => (isUsable(y, n + i) ? y : 0));
  }
}
