// Activity bounds. The least activity of Σ aⱼxⱼ ≤ b is Σ aⱼ·(the bound of xⱼ that makes its term least),
// and what it leaves of b is the slack. The sum is compensated, so that a big M, or a large side,
// cancels exactly and leaves no rounding error behind.
import { productError, sumError, Tolerance } from "@qp/core/internal";

/** Whole numbers below this size add and multiply exactly. */
const LARGEST_EXACT = 2 ** 53;
/** The rounding error of a smaller product is bounded, which is cheaper than computing it. */
const LARGE_TERM = 1e4;

/** One activity bound, summed term by term. For the greatest activity, negate the row. */
export class Activity {
  /** The number of terms that are −∞. The sum leaves them out. */
  infinite = 0;
  /** The most by which a slack can be in error, beyond its own last digit. */
  error = 0;
  private sum = 0;
  private compensation = 0;

  clear(): void {
    this.infinite = 0;
    this.error = this.sum = this.compensation = 0;
  }

  /**
   * Adds the term a · bound. A bound that is not a whole number may have been computed, so its last
   * digits are not trusted.
   */
  add(a: number, bound: number): void {
    if (bound === 0) return;
    const term = a * bound;
    const size = Math.abs(term);
    if (size === Infinity) {
      this.infinite++;
      return;
    }
    const sum = this.sum + term;
    this.compensation += sumError(this.sum, term, sum);
    this.sum = sum;
    if (bound === 1 || bound === -1) return;
    if (!Number.isInteger(bound) || (size < LARGE_TERM && !Number.isInteger(a))) {
      this.error += Tolerance.rounding * size;
    } else if (size >= LARGEST_EXACT || !Number.isInteger(a)) {
      this.compensation += productError(a, bound, term);
    }
  }

  /** The side less the finite terms. */
  slack(side: number): number {
    return side - this.sum - this.compensation;
  }

  /** The side less the finite terms other than a · bound, which is among those added. */
  slackWithout(side: number, a: number, bound: number): number {
    const term = a * bound;
    if (Math.abs(term) === Infinity) return this.slack(side);
    const rest = this.sum - term;
    const lost = sumError(this.sum, -term, rest) + this.compensation;
    const isCompensated = Number.isInteger(bound) && Math.abs(term) >= LARGE_TERM;
    return side - rest - (isCompensated ? lost - productError(a, bound, term) : lost);
  }
}
