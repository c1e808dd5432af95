// The current x with what is known of each constraint there. All methods work on the same point,
// which is how one hands over to another.
import { State } from "@qp/core";
import type { DenseVector, IndexVector, Workspace } from "@qp/dense-la/internal";
import { NONE, type Model } from "./model.js";

export class Point {
  /** aₖ'x: x, then Ax. */
  readonly value: DenseVector;
  /** g = c + Hx. */
  readonly gradient: DenseVector;
  /** λ with g = Σ λₖaₖ. For a free variable it holds the residual of that equation. */
  readonly multiplier: DenseVector;
  /** `Inactive`, or how the constraint is held in the working set. */
  readonly state: Int32Array;
  readonly outside: IndexVector;

  static size(n: number, m: number): number {
    return 4 * (n + m + 2);
  }

  constructor(
    space: Workspace,
    private readonly model: Model,
  ) {
    const { n, m } = model;
    this.value = space.vector(n + m);
    this.gradient = space.vector(n);
    this.multiplier = space.vector(n + m);
    this.state = space.integers(n + m);
    this.outside = space.integers(n + m);
  }

  /** Recomputes Ax and g from x. */
  refresh(): void {
    this.model.completeWithRows(this.value);
    this.refreshGradient();
  }

  refreshGradient(): void {
    const { model, gradient } = this;
    model.multiplyHessian(this.value, gradient);
    model.kernels.axpy(model.n, 1, model.c.address, gradient.address);
  }

  /** offset + c'x + ½x'Hx, from the gradient. */
  objective(): number {
    const { model, value } = this;
    return model.offset + (model.dot(model.c, value) + model.dot(this.gradient, value)) / 2;
  }

  /** The value at which working constraint k is held. */
  target(k: number): number {
    const state = this.state[k];
    if (state === State.Held) return this.value[k];
    return state === State.AtUpper ? this.model.upper[k] : this.model.lower[k];
  }

  /** The state of constraint k when it is held at its upper bound, or else its lower. */
  stateAt(k: number, upper: boolean): State {
    if (this.model.lower[k] === this.model.upper[k]) return State.Equality;
    return upper ? State.AtUpper : State.AtLower;
  }

  /** The nearest state to `wanted` that the present bounds of constraint k allow. */
  allowedState(k: number, wanted: number): State {
    const lower = this.model.lower[k];
    const upper = this.model.upper[k];
    if (wanted !== State.AtLower && wanted !== State.AtUpper && wanted !== State.Equality)
      return State.Inactive;
    if (lower === upper) return State.Equality;
    const value = this.value[k];
    const atUpper =
      wanted === State.Equality ? upper - value < value - lower : wanted === State.AtUpper;
    if (atUpper) return upper < Infinity ? State.AtUpper : State.Inactive;
    return lower > -Infinity ? State.AtLower : State.Inactive;
  }

  /** How far constraint k is outside its bounds; negative inside them. */
  violation(k: number): number {
    const below = this.model.lower[k] - this.value[k];
    const above = this.value[k] - this.model.upper[k];
    return below > above ? below : above;
  }

  /** The size against which a violation of constraint k is judged: 1, unless its data is far from that. */
  unit(k: number): number {
    const size = LARGE_VALUE_SHARE * Math.abs(this.value[k]);
    const unit = this.model.unit[k];
    return size > unit ? size : unit;
  }

  /** Lists in `outside` the constraints that are beyond a bound, however slightly. Returns how many. */
  listOutside(): number {
    const { kernels, lower, upper } = this.model;
    return kernels.listOutside(
      lower.length,
      this.value.address,
      lower.address,
      upper.address,
      this.outside.address,
    );
  }

  /** The inactive constraint that is farthest from x, among those violated beyond the tolerance. */
  mostViolated(tolerance: number): number {
    const { outside, state } = this;
    const { norm } = this.model;
    let chosen = NONE;
    let farthest = 0;
    for (let p = 0, count = this.listOutside(); p < count; p++) {
      const k = outside[p];
      const violation = this.violation(k);
      if (state[k] !== State.Inactive || violation <= farthest * norm[k]) continue;
      if (violation <= tolerance * this.unit(k)) continue;
      chosen = k;
      farthest = violation / norm[k];
    }
    return chosen;
  }
}

/** Past the reciprocal of this, a value's tolerance grows with it, as its rounding error does. */
const LARGE_VALUE_SHARE = 1e-6;

/** +1 if the multiplier of a constraint in this state must be ≥ 0, −1 if ≤ 0, else 0. */
export function multiplierSign(state: number): number {
  return state === State.AtLower ? 1 : state === State.AtUpper ? -1 : 0;
}
