// The reason that an inequality Σ aₚsₚ ≤ b gives. If the bounds violate it by some excess, then they can
// be weakened, towards the global ones, by as much in all. Bounds that become global drop out.
import type { Domain } from "./domain.js";
import type { Reason } from "./propagator.js";
import { columnOf } from "./signed.js";

/** Terms `coefficient[p] · variable[p]`. The last ones are the first to be weakened. */
export interface Terms {
  variable: ArrayLike<number>;
  coefficient: ArrayLike<number>;
}

/**
 * Gives the bounds, as they were before `position`, of the terms from `start` to `end` other than
 * `skipped`, weakened so that their least activity falls by less than `excess`.
 */
export function explainTerms(
  domain: Domain,
  { variable, coefficient }: Terms,
  start: number,
  end: number,
  skipped: number,
  position: number,
  excess: number,
  reason: Reason,
): void {
  const { globalBound, isInteger } = domain;
  for (let p = end - 1; p >= start; p--) {
    const s = variable[p];
    if (s === skipped || domain.position[s] < 0) continue;
    let value = domain.boundBefore(s, position);
    if (value <= globalBound[s]) continue;
    const a = coefficient[p];
    const rise = a * (value - globalBound[s]);
    if (rise < excess) {
      excess -= rise;
      continue;
    }
    if (a < excess && isInteger[columnOf(s)] === 1) {
      const steps = Math.ceil(excess / a) - 1;
      value -= steps;
      excess -= a * steps;
    }
    reason.add(s, value);
  }
  domain.work += end - start;
}
