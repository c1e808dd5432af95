// Phase 2: the inertia-controlling method. A constraint is released only at a minimizer on Zᵣ with
// Zᵣ'HZᵣ positive definite, so at most one direction ever lacks positive curvature. That one is
// followed downhill until constraints are met that remove it.
import { State, Tolerance } from "@qp/core";
import { NONE } from "../model/model.js";
import type { NullSpace } from "../null-space/null-space.js";
import type { Progress } from "../progress.js";
import type { Pricing } from "./pricing.js";
import type { RatioTest } from "./ratio-test.js";

export class OptimalityPhase {
  /** Whether x is known to minimize the objective on Zᵣ. */
  stationary = false;
  /** The size of the multiplier on which the last release was made. */
  private gain = 0;

  constructor(
    private readonly parts: NullSpace,
    private readonly pricing: Pricing,
    private readonly ratioTest: RatioTest,
    private readonly progress: Progress,
  ) {}

  /** Releases a constraint if x is a minimizer on Zᵣ. Says so if there is none to release, or no room. */
  prepare(superbasicsLimit: number): "descent" | "stationary" | "superbasics-limit" {
    const { pricing } = this;
    const { model, point, working, direction } = this.parts;
    const { reduced, tq } = working;
    if (reduced.singular) return "descent";
    pricing.setObjectiveScale();
    if (!this.stationary && direction.reduce(point.gradient, reduced.size) > pricing.tolerance)
      return "descent";

    working.multipliers(point.gradient, point.multiplier);
    const k = pricing.choose();
    const artificial = direction.largestArtificial(
      point.gradient,
      Math.max(pricing.gain, pricing.tolerance),
    );
    if (k === NONE && artificial === NONE) return "stationary";
    if (reduced.size >= superbasicsLimit && reduced.size < model.curved) return "superbasics-limit";

    if (artificial === NONE) {
      this.gain = pricing.gain;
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
    if (!reduced.singular) direction.reduce(point.gradient, reduced.size);
    return "descent";
  }

  /** Finds the direction and the step. False if the descent was only rounding error. */
  search(): boolean {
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
    if (ratioTest.blocking !== NONE || reduced.curvature < 0 || this.isDownhill()) return true;
    reduced.singular = false;
    this.pricing.dismiss(Math.min(this.gain, Math.abs(slope)));
    return false;
  }

  /** Whether the slope along p is clear enough to call the problem unbounded. */
  private isDownhill(): boolean {
    const { model, point, direction } = this.parts;
    let terms = 0;
    for (let j = 0; j < model.n; j++) {
      terms +=
        (Math.abs(model.c[j]) + Math.abs(point.gradient[j] - model.c[j])) *
        Math.abs(direction.rate[j]);
    }
    const noise = Tolerance.cancellation * terms + this.pricing.tolerance * direction.length;
    return model.dot(point.gradient, direction.rate) < -noise;
  }
}
