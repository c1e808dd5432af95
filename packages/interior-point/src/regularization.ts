// The proximal terms ρ and δ. Rounding errors set a floor under their product, but their ratio is
// free. A step (dx, dy) leaves residuals near ρ·dx and δ·dy, so the ratio is steered to make the two
// equally harmless: problems with huge duals get a tiny δ, and those with huge values a tiny ρ.
import type { ByBlock } from "./refinement.js";

/** √(ρδ). */
const MEAN = 1e-9;
/** The most that one iteration changes ρ, and the farthest that it goes from `MEAN`. */
const MAX_CHANGE = 10;
const MAX_TILT = 1e7;
/** A residual below this fraction of what is allowed gives no reason to change. */
const HARMLESS = 0.01;

const clamp = (factor: number, limit: number): number =>
  Math.max(1 / limit, Math.min(factor, limit));

export class Regularization implements ByBlock {
  private tilt = 1;

  get variables(): number {
    return MEAN * this.tilt;
  }

  get rows(): number {
    return MEAN / this.tilt;
  }

  /** Before any step: ρ has the units of duals over values. */
  suit(primalSize: number, dualSize: number): void {
    this.tilt = clamp((1 + dualSize) / (1 + primalSize), MAX_TILT);
  }

  /** After a step, with its residuals as multiples of what was allowed. */
  rebalance(harm: ByBlock): void {
    const change = Math.sqrt((HARMLESS + harm.rows) / (HARMLESS + harm.variables));
    this.tilt = clamp(this.tilt * clamp(change, MAX_CHANGE), MAX_TILT);
  }
}
