// A row that can only just reach one of its bounds forces each of its variables to a bound.
// Its dual is the least that gives all their duals the right sign; the one that sets it turns basic.
import { State } from "@qp/core";
import { NONE } from "../linked-matrix.js";
import { sideOf } from "../solution.js";
import { NEGLIGIBLE } from "../tolerances.js";
import type { WorkingProblem } from "../working-problem.js";
import { fixColumn } from "./fixed-column.js";

export function removeIfForcing(problem: WorkingProblem, i: number): boolean {
  const { activities, lower, upper } = problem;
  if (problem.matrix.rows.length[i] === 0 || !activities.known(i)) return false;
  // The sign of the row's dual: +1 when it is held at its lower bound.
  const sign = isForcing(problem, i, -1) ? 1 : isForcing(problem, i, 1) ? -1 : 0;
  if (sign === 0) return false;
  const { index, value } = problem.matrix.copyRow(i);
  if (index.some((j) => problem.pinned[j] === 1)) return false;

  problem.removeRow(i);
  problem.record(({ y, z, columnState, rowState }) => {
    let basic = NONE;
    for (let t = 0; t < index.length; t++) {
      const needed = z[index[t]] / value[t];
      if (sign * needed <= sign * y[i]) continue;
      y[i] = needed;
      basic = index[t];
    }
    for (let t = 0; t < index.length; t++) {
      z[index[t]] -= value[t] * y[i];
      columnState[index[t]] = sideOf(-sign * value[t]);
    }
    if (basic === NONE) return;
    z[basic] = 0;
    columnState[basic] = State.Inactive;
    rowState[i] = sideOf(sign);
  });
  index.forEach((j, t) => fixColumn(problem, j, sign * value[t] > 0 ? upper[j] : lower[j]));
  return true;
}

function isForcing({ activities }: WorkingProblem, i: number, sign: number): boolean {
  const error = Math.min(activities.error(i, sign), NEGLIGIBLE);
  const allowance = activities.margin[i] + error * Math.min(1, activities.smallest[i]);
  return Math.abs(activities.slack(i, sign)) <= allowance;
}
