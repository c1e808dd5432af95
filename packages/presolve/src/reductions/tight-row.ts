// If one row is all that stops a continuous variable from moving the way its cost favours, that row
// is tight at an optimum and can be made an equation. The variable's implied bound on that side is
// dropped, so that its stationarity keeps the row's dual to the right sign.
import { State } from "@qp/core";
import { isImplied } from "../implied-bounds.js";
import { NONE } from "../linked-matrix.js";
import type { WorkingProblem } from "../working-problem.js";

/** The entry of the one inequality that stops variable j from moving in `direction`, ±1; or NONE. */
export function soleLock(problem: WorkingProblem, j: number, direction: number): number {
  const { matrix, rowLower, rowUpper } = problem;
  const { rows, columns, value } = matrix;
  if (!problem.isPlain(j) || direction * problem.c[j] > 0) return NONE;
  let lock = NONE;
  for (let p = columns.first[j]; p !== NONE; p = columns.next[p], matrix.visits++) {
    const i = rows.of[p];
    if (!Number.isFinite(direction * value[p] > 0 ? rowUpper[i] : rowLower[i])) continue;
    if (lock !== NONE || problem.isEquation(i)) return NONE;
    lock = p;
  }
  return lock !== NONE && isImplied(problem, j, direction) ? lock : NONE;
}

/** Entry p is the `soleLock` of its variable in this direction. */
export function tightenRow(problem: WorkingProblem, p: number, direction: number): void {
  const { rows, columns, value } = problem.matrix;
  const [i, j] = [rows.of[p], columns.of[p]];
  const atUpper = direction * value[p] > 0;
  const side = atUpper ? problem.rowUpper[i] : problem.rowLower[i];
  if (direction > 0) problem.setBounds(j, problem.lower[j], Infinity);
  else problem.setBounds(j, -Infinity, problem.upper[j]);
  problem.setRowBounds(i, side, side);
  problem.activities.refresh(i);

  problem.record(({ rowState }) => {
    if (rowState[i] !== State.Inactive) rowState[i] = atUpper ? State.AtUpper : State.AtLower;
  });
}
