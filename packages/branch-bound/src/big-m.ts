// Big-M rows, in which a tolerance on an integer, or on the row's dual, is worth a real amount.
import type { NodeOutcome } from "@qp/core";
import type { ValidProblem } from "@qp/core/internal";
import type { Domain } from "./domain.js";
import { SAME_OBJECTIVE } from "./tolerances.js";

const BIG = 1e5;

export function hasBigM({
  A: { rows, colStart, rowIndex, values },
  integer,
}: ValidProblem): boolean {
  const smallest = new Float64Array(rows).fill(Infinity);
  for (let p = 0; p < values.length; p++) {
    smallest[rowIndex[p]] = Math.min(smallest[rowIndex[p]], Math.abs(values[p]));
  }
  for (const j of integer) {
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      if (Math.abs(values[p]) >= BIG * smallest[rowIndex[p]]) return true;
    }
  }
  return false;
}

/**
 * A row's dual may have the wrong sign by less than the solver's tolerance, and still hide a real gain
 * once M multiplies it. This moves such duals onto the variables, and lowers the optimum's bound by
 * all that the reduced costs could then gain within the domain.
 */
export function discountWrongDuals(outcome: NodeOutcome, { model, lower, upper }: Domain): void {
  const { x, columnDual, rowDual } = outcome;
  const { n, m, rowLower, rowUpper } = model.problem;
  const { colStart, rowIndex, values } = model.rows;
  for (let i = 0; i < m; i++) {
    const y = rowDual[i];
    if (y === 0 || Number.isFinite(y > 0 ? rowLower[i] : rowUpper[i])) continue;
    for (let p = colStart[i]; p < colStart[i + 1]; p++) columnDual[rowIndex[p]] += y * values[p];
    rowDual[i] = 0;
  }
  let gain = 0;
  for (let j = 0; j < n; j++) {
    const room = x[j] - (columnDual[j] > 0 ? lower[j] : upper[j]);
    if (Number.isFinite(room)) gain += Math.max(0, columnDual[j] * room);
  }
  if (gain > SAME_OBJECTIVE * Math.abs(outcome.bound)) outcome.bound -= gain;
}
