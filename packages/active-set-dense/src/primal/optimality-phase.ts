// Phase 2: the inertia-controlling method. A constraint is released only at a minimizer on Zᵣ with
// Zᵣ'HZᵣ positive definite, so at most one direction ever lacks positive curvature. That one is
// followed downhill until constraints are met that remove it.
import { State } from "@qp/core";
import type { Controls } from "../controls.js";
import { NONE } from "../model/model.js";
import { multiplierSign } from "../model/point.js";
import type { NullSpace } from "../null-space/null-space.js";
import type { Progress } from "../progress.js";
import { DOUBTFUL, type Pricing } from "./pricing.js";
import type { RatioTest } from "./ratio-test.js";
import { isDownhill } from "./ray.js";

export class OptimalityPhase {
  /** Whether x is known to minimize the objective on Zᵣ. */
  stationary = false;
  /** The size of the multiplier on which the last release was made. */
  private gain = 0;
  /** The constraint released for the coming step, if any, and the sign of a move off its bound. */
  private released = NONE;
  private inward = 0;
  private releasedState: State = State.Inactive;
  /** ‖Zᵣ'g‖ before the last Newton step. */
  private reducedNorm = 0;
  private bounced = false;
  private refactorized = false;

  constructor(
    private readonly parts: NullSpace,
    private readonly pricing: Pricing,
    private readonly ratioTest: RatioTest,
    private readonly progress: Progress,
  ) {}

  begin(): void {
    this.stationary = this.bounced = this.refactorized = false;
    this.released = NONE;
  }

  /** Releases a constraint if x is a minimizer on Zᵣ. Says so if there is none to release, or no room. */
  prepare(controls: Controls): "descent" | "stationary" | "superbasics-limit" {
    const { pricing } = this;
    const { model, point, working, direction } = this.parts;
    const { reduced, tq } = working;
    if (reduced.singular) return "descent";
    pricing.setObjectiveScale();
    if (this.needsNewtonStep(controls)) return "descent";

    working.multipliers(point.gradient, point.multiplier);
    const k = pricing.choose();
    const artificial = direction.largestArtificial(
      point.gradient,
      Math.max(pricing.gain, pricing.tolerance),
    );
    if (k === NONE && artificial === NONE) return "stationary";
    if (reduced.size >= controls.superbasicsLimit && reduced.size < model.curved)
      return "superbasics-limit";

    if (artificial === NONE) {
      this.gain = pricing.gain;
      this.released = k;
      this.releasedState = point.state[k] as State;
      this.inward = multiplierSign(point.state[k]);
      this.progress.released(
        k,
        point.state[k],
        model.sign * point.multiplier[k],
        pricing.nonoptimal,
      );
      working.remove(k);
      reduced.release(tq.nullity - 1);
    } else {
      const multiplier = direction.reducedVector[artificial];
      this.gain = Math.abs(multiplier);
      this.progress.released(
        artificial - reduced.size,
        State.Inactive,
        model.sign * multiplier,
        pricing.nonoptimal,
      );
      reduced.release(artificial);
    }
    pricing.noteRelease(this.gain);
    this.stationary = false;
    if (!reduced.singular) this.reducedNorm = direction.reduce(point.gradient, reduced.size);
    return "descent";
  }

  /** Takes back a release whose step is not to be taken: on other factors it might lead back in. */
  retract(): void {
    if (this.released === NONE) return;
    this.parts.working.add(this.released, this.releasedState, 0);
    this.released = NONE;
  }

  /** Finds the direction and the step. False if the descent was only rounding error. */
  search(): boolean {
    const { released } = this;
    const found = this.findStep();
    this.bounced = released !== NONE && this.inward * this.parts.direction.rate[released] < 0;
    this.released = NONE;
    return found;
  }

  private findStep(): boolean {
    const { ratioTest } = this;
    const { model, point, working, direction } = this.parts;
    const { reduced } = working;
    if (!reduced.singular) {
      direction.newton(-1);
      ratioTest.limit(1);
      this.stationary = ratioTest.blocking === NONE;
      return true;
    }
    const slope = model.dot(point.gradient, reduced.singularDirection);
    direction.along(slope > 0 ? -1 : 1, reduced.singularDirection);
    ratioTest.limit(Infinity);
    if (ratioTest.blocking !== NONE) {
      if (reduced.curvature === 0) this.avoidOvershoot(Math.abs(slope));
      return true;
    }
    if (reduced.curvature < 0 || isDownhill(this.parts, this.pricing.tolerance)) return true;
    reduced.singular = false;
    this.pricing.dismiss(Math.min(this.gain, Math.abs(slope)));
    return false;
  }

  /**
   * Two things show that R has lost its accuracy: a full Newton step that does not even halve Zᵣ'g,
   * and a direction that runs back into the constraint just released. The first time R is made
   * afresh; the second, what set it off is taken for rounding error.
   */
  private needsNewtonStep({ rankTolerance, superbasicsLimit }: Controls): boolean {
    const { pricing, bounced, reducedNorm: before } = this;
    const { point, working, direction } = this.parts;
    const norm = (this.reducedNorm = direction.reduce(point.gradient, working.reduced.size));
    if (!bounced) {
      if (!this.stationary) return norm > pricing.tolerance;
      if (norm <= Math.max(pricing.tolerance, DOUBTFUL * pricing.scale)) return false;
      if (norm < before / 2) return true;
    }
    this.bounced = false;
    this.refactorized = !this.refactorized;
    if (!this.refactorized) {
      pricing.dismiss(bounced ? this.gain : norm);
      pricing.setObjectiveScale();
      return false;
    }
    working.reduced.clear();
    working.reduced.complete(rankTolerance, superbasicsLimit);
    this.reducedNorm = direction.reduce(point.gradient, working.reduced.size);
    return true;
  }

  /** Curvature too slight to trust can still undo a slope that is slighter. Stop at the bottom then. */
  private avoidOvershoot(slope: number): void {
    const { ratioTest } = this;
    const { model, working, direction } = this.parts;
    const curvature = model.dot(direction.rate, direction.product);
    if (ratioTest.step * curvature <= 2 * slope) return;
    ratioTest.step = slope / curvature;
    ratioTest.blocking = NONE;
    working.reduced.singular = false;
    this.pricing.noteRelease(0);
  }
}
