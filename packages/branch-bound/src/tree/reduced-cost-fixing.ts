// By convexity the objective is at least bound + dⱼ(xⱼ − xⱼ*), where dⱼ is the reduced cost of a
// variable that the relaxation leaves at a bound. So xⱼ can move only so far below the cutoff.
import { lowerOf, upperOf, type Domain } from "../domain.js";
import { HUGE_BOUND } from "../tolerances.js";

/** The reduced costs are trusted to this fraction. */
const MARGIN = 1e-6;

/** The optimum of a relaxation, in arrays of the search's own. */
export interface Optimum {
  objective: number;
  x: Float64Array;
  columnDual: Float64Array;
}

/** The bounds that follow for the integers, as pairs of a bound and its value. */
export function boundsFromReducedCosts(
  { objective, x, columnDual }: Optimum,
  cutoff: number,
  { lower, upper, model }: Domain,
): number[] {
  const found: number[] = [];
  const room = (cutoff - objective) * (1 + MARGIN) + 1e-9 * Math.abs(objective);
  if (!(room >= 0 && room < Infinity)) return found;
  const { integer } = model.problem;
  for (let k = 0; k < integer.length; k++) {
    const j = integer[k];
    const d = columnDual[j];
    if (!(Math.abs(d) * (upper[j] - lower[j]) > room)) continue;
    const reach = Math.floor(room / Math.abs(d) + MARGIN);
    if (reach >= HUGE_BOUND) continue;
    if (d > 0 && x[j] <= lower[j] + MARGIN) found.push(upperOf(j), Math.round(x[j]) + reach);
    if (d < 0 && x[j] >= upper[j] - MARGIN) found.push(lowerOf(j), Math.round(x[j]) - reach);
  }
  return found;
}
