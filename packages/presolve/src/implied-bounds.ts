// A bound on a variable is implied when one row, with the bounds of its other variables, enforces
// it. It can then be dropped without changing the feasible set.
import { EPSILON } from "@qp/core/internal";
import { NONE } from "./linked-matrix.js";
import { margin } from "./tolerances.js";
import type { WorkingProblem } from "./working-problem.js";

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
  const bound = problem.limit(j, direction);
  if (!Number.isFinite(bound)) return true;
  const opposite = problem.limit(j, -direction);
  const ownInfinite = Number.isFinite(opposite) ? 0 : 1;
  const distance = direction * (ownInfinite ? bound : bound - opposite);
  const { matrix, activities } = problem;
  const { rows, columns, value } = matrix;
  for (let p = columns.first[j]; p !== NONE; p = columns.next[p]) {
    const i = rows.of[p];
    const sign = value[p] * direction > 0 ? 1 : -1;
    matrix.visits++;
    if (problem.side(i, p === tight ? -sign : sign) === Infinity || !activities.known(i)) continue;
    if (activities.infiniteTerms(i, sign) > ownInfinite) continue;
    const room = p === tight ? activities.finiteExcess(i, -sign) : activities.finiteSlack(i, sign);
    const error = activities.error(i, sign) + 4 * EPSILON * Math.abs(room);
    if ((room + error) / Math.abs(value[p]) - distance <= margin(bound)) return true;
  }
  return false;
}
