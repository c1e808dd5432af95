// A row with one entry becomes bounds on its variable. If the variable ends on such a bound, its
// dual passes to the row, and the two exchange states.
import { State } from "@qp/core";
import { restsOn, scaledState } from "../solution.js";
import type { WorkingProblem } from "../working-problem.js";

export function removeSingletonRow(problem: WorkingProblem, i: number): boolean {
  const { rows, columns, value } = problem.matrix;
  if (rows.length[i] !== 1) return false;
  const j = columns.of[rows.first[i]];
  const a = value[rows.first[i]];
  const tightened = problem.confine(j, a, problem.rowLower[i], problem.rowUpper[i]);
  if (tightened === undefined) return false;
  problem.removeRow(i);

  problem.record(({ y, z, columnState, rowState }) => {
    if (!restsOn(columnState[j], tightened)) return;
    y[i] = z[j] / a;
    z[j] = 0;
    rowState[i] = scaledState(columnState[j], a);
    columnState[j] = State.Inactive;
  });
  return true;
}
