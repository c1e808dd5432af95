// Gomory's cuts: mixed-integer rounding of the tableau rows of fractional variables.
import type { SeparationRound } from "./round.js";
import type { Separator } from "./separator.js";

const MOST_ROWS = 100;
const LEAST_FRACTION = 0.01;
/** Any multipliers give a valid equation, so those at rounding level are left out. */
const NEGLIGIBLE = 1e-11;
const METHODS = { covers: false, wholeRows: true };

export class GomorySeparator implements Separator {
  readonly name = "Gomory";

  separate(round: SeparationRound): void {
    const { relaxation, run } = round.subproblem;
    const { value, rows } = round.vertex;
    const multipliers = new Float64Array(rows.length);
    const chosen = round.fractional
      .map((j) => ({ j, away: Math.abs(value[j] - Math.round(value[j])) }))
      .filter(({ away }) => away > LEAST_FRACTION)
      .map(({ j, away }) => ({ j, key: away * (1 + run.random()) }))
      .sort((a, b) => b.key - a.key);
    for (const { j } of chosen.slice(0, MOST_ROWS)) {
      if (round.isSpent) return;
      if (!relaxation.solver.cuts?.tableauRow(j, multipliers)) continue;
      round.work += 2 * rows.length;
      round.equation.clear();
      for (let i = 0; i < rows.length; i++) {
        if (Math.abs(multipliers[i]) > NEGLIGIBLE) round.addRow(i, multipliers[i]);
      }
      round.cutFromEquation(1, METHODS);
      round.cutFromEquation(-1, METHODS);
    }
  }
}
