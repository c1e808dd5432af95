// The subproblem of one row, such as a customer's demand, that is shared among switched amounts:
//
//   φ(u) = min Σ zⱼ fⱼ(yⱼ)   subject to   lower ≤ Σ aⱼzⱼyⱼ + b'u ≤ upper,   lowⱼ ≤ yⱼ ≤ highⱼ,
//
// where u are the master's variables, the switches z are among them, xⱼ = zⱼyⱼ, and fⱼ(y) = qⱼy² + cⱼy.
// This is the perspective relaxation. Any multiplier λ of the row gives a cut that holds for all u:
//
//   φ(u) ≥ λ(side − b'u) + Σ zⱼ minᵧ (fⱼ(y) − λaⱼy).
import { Tolerance } from "@qp/core/internal";
import { NONE } from "@qp/propagation/internal";
import { activityOf, type Row, type SparseSum } from "../separators/row.js";

const MOST_STEPS = 100;

/** A variable with a cost qx² + cx, q > 0, which is within [low, high] if its switch is 1, and else 0. */
export interface Amount {
  /** Its index in the model. */
  column: number;
  /** Its switch's index in the master; NONE if it is always on. */
  on: number;
  a: number;
  q: number;
  c: number;
  low: number;
  high: number;
}

const levelAt = ({ a, q, c, low, high }: Amount, multiplier: number): number =>
  Math.max(low, Math.min((multiplier * a - c) / (2 * q), high));

const costAt = ({ q, c }: Amount, y: number): number => (q * y + c) * y;

const switchAt = ({ on }: Amount, u: Float64Array): number =>
  on === NONE ? 1 : Math.max(0, u[on]);

export class Allocation {
  /** λ at the last solve. */
  private multiplier = 0;
  /** The derivative of the last activity with respect to λ. */
  private slope = 0;
  /** The entries touched, for the caller to read and clear. */
  work = 0;

  /** `row` holds b and the sides. */
  constructor(
    readonly amounts: readonly Amount[],
    readonly row: Row,
  ) {}

  /** Values between which φ lies. */
  get range(): [number, number] {
    let [least, most] = [0, 0];
    for (const amount of this.amounts) {
      least += Math.min(0, costAt(amount, levelAt(amount, 0)));
      most += Math.max(0, costAt(amount, amount.low), costAt(amount, amount.high));
    }
    return [least * (1 + Tolerance.cancellation), most * (1 + Tolerance.cancellation)];
  }

  /** Returns φ(u), and writes the amounts into x. */
  solve(u: Float64Array, x: Float64Array): number {
    const given = activityOf(this.row, u);
    const unconstrained = this.activity(u, 0);
    const target = Math.max(
      this.row.lower - given,
      Math.min(unconstrained, this.row.upper - given),
    );
    this.multiplier =
      target === unconstrained ? 0 : this.findMultiplier(u, target, target > unconstrained);
    let value = 0;
    for (const amount of this.amounts) {
      const [z, y] = [switchAt(amount, u), levelAt(amount, this.multiplier)];
      x[amount.column] = z * y;
      value += z * costAt(amount, y);
    }
    return value;
  }

  /** Adds to `sum` the coefficients of the cut of the last solve, and returns its constant. */
  addCut(sum: SparseSum): number {
    const { row, multiplier } = this;
    let constant = multiplier === 0 ? 0 : multiplier * (multiplier > 0 ? row.lower : row.upper);
    let terms = Math.abs(constant);
    sum.addRow(row, -multiplier);
    for (const amount of this.amounts) {
      const y = levelAt(amount, multiplier);
      const least = costAt(amount, y) - multiplier * amount.a * y;
      if (amount.on === NONE) constant += least;
      else sum.add(amount.on, least);
      terms += Math.abs(least);
    }
    this.work += 10 * this.amounts.length;
    return constant - Tolerance.rounding * terms;
  }

  /**
   * Adds to `sum` the coefficients of the row's greatest activity (sign 1) or its least (sign −1) as
   * a function of u, and returns its constant.
   */
  addExtremeActivity(sum: SparseSum, sign: number): number {
    let constant = 0;
    sum.addRow(this.row, 1);
    for (const { on, a, low, high } of this.amounts) {
      const extreme = a * (sign * a > 0 ? high : low);
      if (on === NONE) constant += extreme;
      else sum.add(on, extreme);
    }
    return constant;
  }

  /** Σ aⱼzⱼyⱼ(λ), which is piecewise linear and never falls. Sets `slope`. */
  private activity(u: Float64Array, multiplier: number): number {
    let [activity, slope] = [0, 0];
    for (const amount of this.amounts) {
      const z = switchAt(amount, u);
      if (z === 0) continue;
      const y = levelAt(amount, multiplier);
      activity += amount.a * z * y;
      if (y > amount.low && y < amount.high) slope += (z * amount.a * amount.a) / (2 * amount.q);
    }
    this.slope = slope;
    this.work += 3 * this.amounts.length;
    return activity;
  }

  /** By Newton's method, safeguarded by bisection between 0 and the last breakpoint. */
  private findMultiplier(u: Float64Array, target: number, isPositive: boolean): number {
    let [below, above] = [0, 0];
    for (const amount of this.amounts) {
      if (switchAt(amount, u) === 0) continue;
      const { a, q, c, low, high } = amount;
      const breakpoint = (2 * q * (a > 0 === isPositive ? high : low) + c) / a;
      if (isPositive) above = Math.max(above, breakpoint);
      else below = Math.min(below, breakpoint);
    }
    const farthest = isPositive ? above : below;
    if (this.activity(u, farthest) <= target === isPositive) return farthest;
    let multiplier = this.multiplier;
    for (let step = 0; step < MOST_STEPS; step++) {
      if (!(multiplier > below && multiplier < above)) multiplier = (below + above) / 2;
      const excess = this.activity(u, multiplier) - target;
      const size = Math.abs(target) + this.slope * Math.abs(multiplier);
      if (Math.abs(excess) <= Tolerance.rounding * size) break;
      if (excess > 0) above = multiplier;
      else below = multiplier;
      multiplier -= excess / this.slope;
    }
    return Math.max(below, Math.min(multiplier, above));
  }
}
