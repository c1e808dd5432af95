// Chooses the constraint to release: the one whose multiplier, times the length of its normal, has
// the wrong sign by most. A temporary bound may go on a multiplier of either sign.
import { State } from "@qp/core";
import { EPSILON } from "@qp/core/internal";
import { NONE, type Model } from "../model/model.js";
import { multiplierSign, type Point } from "../model/point.js";

/** A multiplier below this fraction of the gradient's size may be rounding error. */
export const DOUBTFUL = 1e-9;
/** Each release on such a multiplier raises the tolerance by this factor, so they cannot go on for ever. */
const DOUBT_GROWTH = 1.03;

export class Pricing {
  /** The size of the gradient, and the size under which a scaled multiplier is zero. */
  scale = 0;
  tolerance = 0;
  /** Of the last choice: by how much its sign is wrong, and how many signs were. */
  gain = 0;
  nonoptimal = 0;
  private relativeTolerance = 0;

  constructor(
    private readonly model: Model,
    private readonly point: Point,
  ) {}

  begin(relativeTolerance: number): void {
    this.relativeTolerance = relativeTolerance;
  }

  /** Sets the tolerance for a gradient of the given size, known to within `error`. */
  setScale(scale: number, error = 0): void {
    this.scale = scale + error / DOUBTFUL;
    this.tolerance = this.relativeTolerance * scale + error;
  }

  /** Sets the tolerance for the gradient of the objective, in which Hx may have cancelled. */
  setObjectiveScale(): void {
    const { n, c, curved, hessianNorm } = this.model;
    const { gradient, value } = this.point;
    let scale = 0;
    let terms = 0;
    for (let j = 0; j < n; j++) {
      const size = Math.abs(c[j]) + Math.abs(gradient[j]);
      if (size > scale) scale = size;
    }
    for (let j = 0; j < curved; j++) {
      const size = hessianNorm[j] * Math.abs(value[j]);
      if (size > terms) terms = size;
    }
    this.setScale(scale, 8 * EPSILON * terms);
  }

  /** When `elastic`, a constraint may also go to its violated side, at a cost of 1 a unit. */
  choose(elastic = false): number {
    const { state, multiplier } = this.point;
    const { norm } = this.model;
    const { tolerance } = this;
    let chosen = NONE;
    let largest = 0;
    let nonoptimal = 0;
    for (let k = 0; k < state.length; k++) {
      if (state[k] === State.Inactive) continue;
      let gain =
        state[k] === State.Held
          ? Math.abs(multiplier[k])
          : -multiplierSign(state[k]) * multiplier[k];
      if (elastic) gain = Math.max(gain, Math.abs(multiplier[k]) - 1);
      gain *= norm[k];
      if (!(gain > tolerance)) continue;
      nonoptimal++;
      if (gain <= largest) continue;
      largest = gain;
      chosen = k;
    }
    this.gain = largest;
    this.nonoptimal = nonoptimal;
    return chosen;
  }

  /** Notes a release on a multiplier of this size. */
  noteRelease(gain: number): void {
    if (gain < DOUBTFUL * this.scale) this.relativeTolerance *= DOUBT_GROWTH;
  }

  /** A multiplier or reduced gradient of this size led nowhere: treat the like as zero from now on. */
  dismiss(gain: number): void {
    this.relativeTolerance = Math.max(2 * this.relativeTolerance, (2 * gain) / this.scale);
  }

  /** Whether working inequality k could leave at no cost, to first order. */
  isWeak(k: number): boolean {
    const { state, multiplier } = this.point;
    if (state[k] === State.Inactive || state[k] === State.Equality) return false;
    const negligible = Math.max(this.tolerance, DOUBTFUL * this.scale);
    return Math.abs(multiplier[k]) * this.model.norm[k] <= negligible;
  }
}
