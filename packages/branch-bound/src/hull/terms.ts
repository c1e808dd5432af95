// The separable terms ½dx² of the amounts, each replaced by its convex hull φ over the values that the
// amount may take.
// - For an integer, φ joins the values at neighbouring integers by straight lines.
// - For an amount whose switch is open and has the price π, φ is the perspective min ½dx²/z + πz over z.
//   It is linear from 0 to the level p = √(2π/d), kept within the range, and ½dx² + π beyond. There z = x/p.
// The pieces describe φ − ½dx², which is what the hull adds to the objective.
import { Tolerance } from "@qp/core/internal";
import { NONE } from "@qp/propagation/internal";
import type { Piece, PiecewiseTerms } from "./piecewise-qp.js";
import type { Amount } from "./structure.js";

export const enum Switch {
  Off,
  /** Also for an amount that has no switch. */
  On,
  Open,
}

export class HullTerms implements PiecewiseTerms {
  readonly d: Float64Array;
  readonly price: Float64Array;
  readonly state: Uint8Array;
  /** The range of each amount when it is on. */
  readonly low: Float64Array;
  readonly high: Float64Array;
  /** The ends of the hull's domain. */
  readonly from: Float64Array;
  readonly to: Float64Array;

  constructor(
    private readonly amounts: readonly Amount[],
    readonly isInteger: Uint8Array,
  ) {
    const vector = (): Float64Array => new Float64Array(amounts.length);
    [this.d, this.price, this.low, this.high] = [vector(), vector(), vector(), vector()];
    [this.from, this.to] = [vector(), vector()];
    this.state = new Uint8Array(amounts.length);
  }

  /** Takes amount k's state from the bounds of the model's columns. False if they leave it no value. */
  restrict(k: number, lower: Float64Array, upper: Float64Array, tolerance: number): boolean {
    const { column: j, on, low: least, high: most } = this.amounts[k];
    let low = Math.max(least, lower[j]);
    let high = Math.min(most, upper[j]);
    if (this.isInteger[k]) {
      low = Math.ceil(low - Tolerance.integrality);
      high = Math.floor(high + Tolerance.integrality);
    } else if (low > high && low - high <= tolerance * Math.max(1, Math.abs(low))) {
      low = high = Math.max(lower[j], high);
    }
    const mayBeOn = low <= high && (on === NONE || upper[on] >= 1);
    const mayBeOff = on !== NONE && lower[on] <= 0 && lower[j] <= 0 && upper[j] >= 0;
    this.low[k] = low;
    this.high[k] = high;
    this.setState(k, !mayBeOn ? Switch.Off : mayBeOff ? Switch.Open : Switch.On);
    return mayBeOn || mayBeOff;
  }

  setState(k: number, state: Switch): void {
    const { low, high } = this;
    this.state[k] = state;
    this.from[k] = state === Switch.Off ? 0 : state === Switch.On ? low[k] : Math.min(0, low[k]);
    this.to[k] = state === Switch.Off ? 0 : state === Switch.On ? high[k] : Math.max(0, high[k]);
  }

  /** The size of the level of an open amount, on the side of 0 that has this sign. */
  level(k: number, sign: number): number {
    const price = this.price[k];
    const nearest = Math.max(0, sign > 0 ? this.low[k] : -this.high[k]);
    const furthest = sign > 0 ? this.high[k] : -this.low[k];
    if (price < 0) return nearest;
    const free = this.d[k] > 0 ? Math.sqrt((2 * price) / this.d[k]) : Infinity;
    return Math.max(nearest, Math.min(free, furthest));
  }

  /** The least z that attains the hull at x; or with `most`, the greatest that a nonzero x has use for. */
  share(k: number, x: number, most = false): number {
    const { state, price, low, high } = this;
    if (state[k] !== Switch.Open) return state[k];
    if (x === 0) return price[k] < 0 && low[k] <= 0 && high[k] >= 0 ? 1 : 0;
    const level =
      most && price[k] === 0 ? Math.max(0, x > 0 ? low[k] : -high[k]) : this.level(k, x);
    return Math.min(1, Math.abs(x) / level);
  }

  findPiece(k: number, x: number, way: number, piece: Piece): void {
    const d = this.d[k];
    piece.from = this.from[k];
    piece.to = this.to[k];
    piece.slope = piece.curvature = 0;
    if (this.state[k] === Switch.Open) {
      const sign = x > 0 || (x === 0 && way > 0) ? 1 : -1;
      const level = this.level(k, sign);
      const isInner = sign * x < level || (sign * x === level && sign * way < 0);
      if (isInner) {
        piece.from = Math.min(0, sign * level);
        piece.to = Math.max(0, sign * level);
        piece.slope = sign * ((d * level) / 2 + this.price[k] / level);
        piece.curvature = -d;
      } else if (sign > 0) piece.from = level;
      else piece.to = 0 - level;
    } else if (this.isInteger[k] && d > 0) {
      piece.from = way > 0 ? Math.floor(x) : Math.ceil(x) - 1;
      piece.to = piece.from + 1;
      piece.slope = d * (piece.from + 0.5);
      piece.curvature = -d;
    }
  }

  /** The least of slope · x + ½dx² over the values of an amount that is on, and over slopes within ±`error`. */
  leastWhenOn(k: number, slope: number, error: number): number {
    const above = this.high[k] >= 0 ? this.leastAt(k, slope - error) : Infinity;
    return this.low[k] < 0 ? Math.min(above, this.leastAt(k, slope + error)) : above;
  }

  private leastAt(k: number, slope: number): number {
    const d = this.d[k];
    const best = d > 0 ? -slope / d : slope > 0 ? -Infinity : Infinity;
    const whole = this.isInteger[k] ? Math.round(best) : best;
    const x = Math.max(this.low[k], Math.min(whole, this.high[k]));
    return x * (slope + (d * x) / 2);
  }
}
