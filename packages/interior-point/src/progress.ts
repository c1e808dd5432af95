// Tells when the path leads nowhere: the problem has no optimum, or rounding errors have won.
import type { Residuals } from "./residuals.js";

/** Iterations allowed in which none of the three errors falls to this fraction of its record. */
const PATIENCE = 20;
const HESITATION = 2;
const IMPROVEMENT = 0.8;
/** Errors below this are as good as zero, and their fall is no progress. */
const NEGLIGIBLE = 1e-12;
/** A part of the error below this fraction of it is not what holds the method back. */
const MINOR = 1e-3;
/** Values or duals that outgrow their first size by this factor are diverging. */
const DIVERGENCE = 1e14;

export class Progress {
  lost = false;
  private readonly records = [Infinity, Infinity, Infinity];
  private idle = 0;
  private firstSize = 0;

  /** True once in each spell without progress. */
  get hesitating(): boolean {
    return this.idle === HESITATION;
  }

  note(residuals: Residuals): void {
    const { primalNorm, dualNorm, mu, primalError, dualError, gap, error } = residuals;
    const relative = [primalError, dualError, gap];
    this.idle++;
    [primalNorm, dualNorm, mu].forEach((norm, k) => {
      // The gap cannot close while the residuals are what keeps it open.
      const matters =
        relative[k] > NEGLIGIBLE && (k < 2 || residuals.complementarityGap > MINOR * error);
      if (!(matters && norm < IMPROVEMENT * this.records[k])) return;
      this.records[k] = norm;
      this.idle = 0;
    });
    const size = 1 + Math.max(residuals.primalSize, residuals.dualSize);
    this.firstSize ||= size;
    this.lost = this.idle > PATIENCE || !(size < DIVERGENCE * this.firstSize && error < Infinity);
  }
}
