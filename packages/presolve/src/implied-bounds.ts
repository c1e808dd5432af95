// A bound on a variable is implied when one row, with the bounds of its other variables, enforces
// it. It can then be dropped without changing the feasible set.
import { NONE } from "./linked-matrix.js";
import { margin } from "./tolerances.js";
import type { WorkingProblem } from "./working-problem.js";

/** The rounding error of an activity, as a fraction of it. */
const ROUNDING = 1e-15;

/**
 * Whether the bound that stops variable j from moving in `direction`, ±1, is absent or implied.
 * The row of the entry `tight` is taken for an equation, at the bound that stops the opposite move.
 */
export function isImplied(
  problem: WorkingProblem,
  j: number,
  direction: number,
  tight = NONE,
): boolean {
  const bound = direction > 0 ? problem.upper[j] : problem.lower[j];
  if (!Number.isFinite(bound)) return true;
  const opposite = direction > 0 ? problem.lower[j] : problem.upper[j];
  const { matrix, activities } = problem;
  const { rows, columns, value } = matrix;
  for (let p = columns.first[j]; p !== NONE; p = columns.next[p]) {
    const i = rows.of[p];
    const a = value[p];
    const rising = a * direction > 0;
    const side = rising !== (p === tight) ? problem.rowUpper[i] : problem.rowLower[i];
    matrix.visits++;
    if (!Number.isFinite(side) || !activities.known(i)) continue;
    const end = rising ? activities.least : activities.most;
    const implied = (side - end.without(i, a * opposite)) / a;
    const doubt = ROUNDING * Math.abs(end.sum[i] / a);
    if (direction * (implied - bound) + doubt <= margin(bound)) return true;
  }
  return false;
}
