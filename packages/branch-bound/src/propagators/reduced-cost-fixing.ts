// By convexity the objective is at least bound + dⱼ(xⱼ − xⱼ*), where dⱼ is the reduced cost of a
// variable that the relaxation leaves at a bound. So xⱼ can move only so far below the cutoff.
import { HUGE_BOUND, negated, signedBy, valueAt } from "@qp/propagation/internal";
import type { BoundList } from "@qp/propagation/internal";
import type { Optimum } from "../search-relaxation.js";
import type { Subproblem } from "../subproblem.js";

/** The reduced costs are trusted to this fraction. */
const MARGIN = 1e-6;

/** The bounds that follow for the integers, and are tighter than the domain's. */
export function boundsFromReducedCosts(optimum: Optimum, subproblem: Subproblem): BoundList {
  const { bound, x, columnDual } = optimum;
  const { domain, cutoff, model } = subproblem;
  const { lower, upper } = domain;
  const found: BoundList = [];
  const room = (cutoff - bound) * (1 + MARGIN) + 1e-9 * Math.abs(bound);
  if (!(room >= 0 && room < Infinity)) return found;
  const { integer } = model.problem;
  for (let k = 0; k < integer.length; k++) {
    const j = integer[k];
    const d = columnDual[j];
    if (!(Math.abs(d) * (upper[j] - lower[j]) > room)) continue;
    const s = signedBy(j, d);
    const most = Math.floor(valueAt(x, s) + room / Math.abs(d) + 2 * MARGIN);
    if (most < domain.greatest(s) && Math.abs(most) < HUGE_BOUND) found.push(negated(s), 0 - most);
  }
  subproblem.spend(integer.length);
  return found;
}
