// The row lower ≤ Σ aₖzₖ ≤ upper of the switches, moved into their prices πₖ = cₖ + λaₖ. Any λ gives a
// bound. The bound is concave in λ, with the row's excess for its slope, and Newton's method raises it.
import { DOUBLE_ZERO } from "@qp/core/internal";
import { NONE } from "@qp/propagation/internal";
import type { PiecewiseQP } from "./piecewise-qp.js";
import type { Structure } from "./structure.js";
import { Switch, type HullTerms } from "./terms.js";

/** One step changes a positive λ by no more than this factor. */
const LONGEST_STEP = 4;

export class SwitchRow {
  multiplier = DOUBLE_ZERO;
  /** The switch of each amount, the row's excess, and the slope of the bound in λ, after `measure`. */
  readonly z: Float64Array;
  excess = DOUBLE_ZERO;
  slope = DOUBLE_ZERO;
  private readonly weight: Float64Array;
  private readonly cost: Float64Array;
  /** The rate at which Σ aₖzₖ rises with each amount. */
  private readonly rate: Float64Array;
  private readonly limit: Structure["limit"];
  /** The best λ of the present node lies between these. */
  private least = -Infinity;
  private most = Infinity;

  constructor(
    { amounts, limit }: Structure,
    c: Float64Array,
    private readonly terms: HullTerms,
    private readonly tolerance: number,
  ) {
    this.limit = limit;
    this.weight = Float64Array.from(amounts, ({ weight }) => weight);
    this.cost = Float64Array.from(amounts, ({ on }) => (on === NONE ? 0 : c[on]));
    [this.z, this.rate] = [new Float64Array(amounts.length), new Float64Array(amounts.length)];
  }

  /** λ times the side that it belongs to. */
  get constant(): number {
    const { multiplier, limit } = this;
    return multiplier === 0 ? 0 : multiplier * (multiplier > 0 ? limit.upper : limit.lower);
  }

  /** Begins a node, and turns off the open switches for which the row has no room. False if it cannot hold. */
  begin(): boolean {
    const { terms, weight, limit, tolerance } = this;
    let [taken, open] = [0, 0];
    for (let k = 0; k < weight.length; k++) if (terms.state[k] === Switch.On) taken += weight[k];
    const room = limit.upper - taken + tolerance * Math.max(1, taken);
    for (let k = 0; k < weight.length; k++) {
      if (terms.state[k] !== Switch.Open) continue;
      if (weight[k] > room) terms.setState(k, Switch.Off);
      else open += weight[k];
    }
    [this.least, this.most] = [-Infinity, Infinity];
    const isIdle = taken >= limit.lower && taken + open <= limit.upper;
    this.setMultiplier(isIdle ? 0 : this.multiplier);
    return room >= 0 && taken + open + tolerance * Math.max(1, taken + open) >= limit.lower;
  }

  measure(x: Float64Array): void {
    const { multiplier, limit } = this;
    // A switch that costs nothing may be turned up as far as the row allows.
    const most = multiplier === 0 ? this.activity(x, true) : Infinity;
    const activity = most <= limit.upper ? most : this.activity(x, false);
    const [above, below] = [activity - limit.upper, activity - limit.lower];
    this.excess = Math.max(0, above) + Math.min(0, below);
    if (multiplier !== 0) this.slope = multiplier > 0 ? above : below;
    else this.slope = Math.max(0, above) + Math.min(0, most - limit.lower);
  }

  /** The next λ to try, after `measure`. */
  propose(qp: PiecewiseQP): number {
    const { multiplier, slope } = this;
    if (slope > 0) this.least = multiplier;
    else this.most = multiplier;
    const curvature = this.curvature(qp);
    const usual = Math.abs(multiplier) || this.usualMultiplier(qp);
    let next = multiplier + slope / curvature;
    if (multiplier * slope >= 0)
      next = Math.sign(slope) * Math.min(Math.abs(next), LONGEST_STEP * usual);
    else if (multiplier * next <= 0 && curvature > 0 && this.least < 0 && this.most > 0) next = 0;
    else if (!(next / multiplier > 1 / LONGEST_STEP))
      next = curvature > 0 ? multiplier / LONGEST_STEP : 0;
    return next > this.least && next < this.most ? next : (this.least + this.most) / 2;
  }

  setMultiplier(multiplier: number): void {
    const { terms, cost, weight } = this;
    this.multiplier = multiplier;
    for (let k = 0; k < cost.length; k++) terms.price[k] = cost[k] + multiplier * weight[k];
  }

  private activity(x: Float64Array, most: boolean): number {
    const { z, weight, terms } = this;
    let sum = 0;
    for (let k = 0; k < z.length; k++) sum += weight[k] * (z[k] = terms.share(k, x[k], most));
    return sum;
  }

  /** How fast the slope falls: a higher λ moves the amounts, and raises the levels that are within their ranges. */
  private curvature(qp: PiecewiseQP): number {
    const { z, rate, weight, terms } = this;
    let byLevels = 0;
    for (let k = 0; k < z.length; k++) {
      rate[k] = z[k] > 0 && z[k] < 1 ? (weight[k] * z[k]) / qp.x[k] : 0;
      if (rate[k] === 0) continue;
      const level = Math.sign(qp.x[k]) * terms.level(k, qp.x[k]);
      if (level > terms.low[k] && level < terms.high[k] && terms.price[k] > 0)
        byLevels += (weight[k] ** 2 * z[k]) / (2 * terms.price[k]);
    }
    return byLevels + qp.response(rate);
  }

  /** A λ of the right order: what an amount in use costs by itself, for each unit of the row. */
  private usualMultiplier({ x, root }: PiecewiseQP): number {
    const { weight, terms } = this;
    let [cost, used] = [0, 0];
    for (let k = 0; k < weight.length; k++) {
      if (x[k] === 0 || weight[k] === 0) continue;
      cost += (terms.d[k] * x[k] ** 2 || (root[k] * x[k]) ** 2) / 2;
      used += weight[k];
    }
    return cost / used;
  }
}
