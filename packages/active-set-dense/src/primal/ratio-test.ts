// How far x may go along p, and which constraint stops it.
// The first pass finds the longest step that keeps every constraint within the EXPAND tolerance.
// The second takes, among the constraints reached by then, the one at the steepest angle to p.
import { State } from "@qp/core";
import { EPSILON } from "@qp/core/internal";
import type { DenseVector, Workspace } from "@qp/dense-la/internal";
import { NONE } from "../model/model.js";
import type { NullSpace } from "../null-space/null-space.js";
import type { Expand } from "./expand.js";

/** A constraint is parallel to p when the cosine of their angle is below this. */
export const PIVOT_TOLERANCE = EPSILON ** (2 / 3);
/** Phase 1 stops at a breakpoint that leaves less than this of the slope. */
const SPENT_SLOPE = 1e-5;

export class RatioTest {
  step = 0;
  /** The constraint that ends the step, or NONE, and whether at its upper bound. */
  blocking = NONE;
  atUpper = false;

  private readonly candidates: Int32Array;
  /** The step at which each candidate reaches its bound. */
  private readonly reach: DenseVector;

  static size(n: number, m: number): number {
    return 2 * (n + m + 1);
  }

  constructor(
    space: Workspace,
    private readonly parts: NullSpace,
    private readonly expand: Expand,
  ) {
    const { n, m } = parts.model;
    this.candidates = space.integers(n + m);
    this.reach = space.vector(n + m);
  }

  /** Keeps satisfied bounds satisfied. `side` is ∓1 for a constraint that violates its lower or upper bound. */
  limit(longest: number, side?: DenseVector): void {
    const { candidates, reach } = this;
    const { model, point, direction } = this.parts;
    const { lower, upper, norm } = model;
    const { value, state } = point;
    const { rate } = direction;
    const { tolerance, increment } = this.expand;
    const parallel = PIVOT_TOLERANCE * direction.length;
    let relaxed = longest;
    let count = 0;
    for (let k = 0; k < rate.length; k++) {
      const speed = Math.abs(rate[k]);
      if (state[k] !== State.Inactive || speed <= parallel * norm[k]) continue;
      const slack = rate[k] > 0 ? upper[k] - value[k] : value[k] - lower[k];
      if (!(slack < relaxed * speed) || (side && side[k] * rate[k] > 0)) continue;
      relaxed = Math.min(relaxed, Math.max(0, slack + tolerance * point.unit(k)) / speed);
      reach[k] = slack / speed;
      candidates[count++] = k;
    }

    this.step = longest;
    this.blocking = NONE;
    let steepest = 0;
    for (let p = 0; p < count && relaxed < longest; p++) {
      const k = candidates[p];
      const speed = Math.abs(rate[k]);
      if (reach[k] > relaxed || speed <= steepest * norm[k]) continue;
      steepest = speed / norm[k];
      this.blocking = k;
      this.atUpper = rate[k] > 0;
      this.step = Math.max(reach[k], Math.min((increment * point.unit(k)) / speed, relaxed));
    }
  }

  /**
   * For phase 1: ends the step sooner if the sum of infeasibilities, which starts with the given
   * slope, stops falling. The slope rises at each violated constraint that is passed.
   */
  stopAtLeastSum(side: DenseVector, slope: number): void {
    const { candidates, reach } = this;
    const { model, point, direction } = this.parts;
    const { rate } = direction;
    const parallel = PIVOT_TOLERANCE * direction.length;
    let count = 0;
    for (let k = 0; k < rate.length; k++) {
      if (side[k] * rate[k] >= -parallel * model.norm[k]) continue;
      const bound = side[k] > 0 ? model.upper[k] : model.lower[k];
      reach[k] = Math.max(0, (bound - point.value[k]) / rate[k]);
      if (reach[k] <= this.step) candidates[count++] = k;
    }
    // With nothing else to end the step, the last breakpoint does, whatever slope is left.
    let rise = 0;
    for (let p = 0; p < count; p++) rise += Math.abs(rate[candidates[p]]);
    const descent = this.blocking === NONE ? Math.min(rise, -slope) : -slope;
    const k = this.breakpointAt((1 - SPENT_SLOPE) * descent, count);
    if (k === NONE) return;
    this.blocking = k;
    this.atUpper = side[k] > 0;
    this.step = reach[k];
  }

  /** The first candidate by which the slope has risen by `needed`: a weighted selection, without sorting. */
  private breakpointAt(needed: number, count: number): number {
    const { candidates, reach } = this;
    const { rate } = this.parts.direction;
    let found = NONE;
    while (count > 0) {
      const middle = reach[candidates[count >> 1]];
      let rise = 0;
      let steepest = NONE;
      for (let p = 0; p < count; p++) {
        const k = candidates[p];
        if (reach[k] <= middle) rise += Math.abs(rate[k]);
        if (
          reach[k] === middle &&
          (steepest === NONE || Math.abs(rate[k]) > Math.abs(rate[steepest]))
        )
          steepest = k;
      }
      const enough = rise >= needed;
      if (enough) found = steepest;
      else needed -= rise;
      let kept = 0;
      for (let p = 0; p < count; p++) {
        const k = candidates[p];
        if (enough ? reach[k] < middle : reach[k] > middle) candidates[kept++] = k;
      }
      count = kept;
    }
    return found;
  }
}
