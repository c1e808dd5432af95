// A linear variable with one entry is a slack of its row. Its cost can be moved onto the
// row's other variables if the row is an equation; without a cost, it only widens the row's bounds.
import { State } from "@qp/core";
import { dot, NONE } from "../linked-matrix.js";
import { scaledState, sideOf } from "../solution.js";
import { cleanDifference } from "../tolerances.js";
import type { WorkingProblem } from "../working-problem.js";
import { isSafePivot, substituteIfFree } from "./substitution.js";
import { soleLock, tightenRow } from "./tight-row.js";

export function removeSingletonColumn(problem: WorkingProblem, j: number): boolean {
  const { rows, columns } = problem.matrix;
  if (columns.length[j] !== 1 || !problem.isLinear(j)) return false;
  const p = columns.first[j];
  // An integer slack would leave its row's dual and state undefined.
  if (problem.integer[j] === 1 && !(problem.definitions && problem.isEquation(rows.of[p])))
    return false;
  if (!isSafePivot(problem, p)) return false;
  if (problem.c[j] !== 0 && !problem.isEquation(rows.of[p])) {
    const direction = -Math.sign(problem.c[j]);
    if (soleLock(problem, j, direction) === NONE) return false;
    tightenRow(problem, p, direction);
  }
  return substituteIfFree(problem, j) || absorbSlack(problem, p);
}

function absorbSlack(problem: WorkingProblem, p: number): boolean {
  const { matrix } = problem;
  const [i, j, a] = [matrix.rows.of[p], matrix.columns.of[p], matrix.value[p]];
  const [lower, upper] = [problem.lower[j], problem.upper[j]];
  if (!problem.mayShiftRow(i, a, lower) || !problem.mayShiftRow(i, a, upper)) return false;
  const [rowLower, rowUpper] = [problem.rowLower[i], problem.rowUpper[i]];
  const [least, most] = a > 0 ? [a * lower, a * upper] : [a * upper, a * lower];
  const shift = problem.c[j] / a;
  const row = matrix.copyRow(i, p);
  problem.shiftCosts(row, rowLower, shift);
  problem.removeColumn(j);
  problem.setRowBounds(i, cleanDifference(rowLower, most), cleanDifference(rowUpper, least));
  const side = rowLower > -Infinity ? rowLower : rowUpper;
  problem.define(j, a, row, Number.isFinite(side) ? side : 0);

  problem.record(({ x, y, z, columnState, rowState }) => {
    const state = rowState[i];
    z[j] = -a * y[i];
    y[i] += shift;
    if (state === State.AtLower || state === State.AtUpper) {
      columnState[j] = scaledState(state, -a);
      x[j] = columnState[j] === State.AtLower ? lower : upper;
    } else {
      // One of the two takes the row's state. The row goes to a bound if the variable can follow.
      const rest = dot(row, x);
      const wanted = Number.isFinite(side) ? (side - rest) / a : 0;
      x[j] = Math.max(lower, Math.min(wanted, upper));
      if (rowLower === rowUpper || (x[j] === wanted && Number.isFinite(side))) {
        columnState[j] = state;
        rowState[i] = side === rowLower ? State.AtLower : State.AtUpper;
      } else
        columnState[j] =
          x[j] === lower ? State.AtLower : x[j] === upper ? State.AtUpper : State.Held;
    }
    if (rowLower === rowUpper) rowState[i] = sideOf(y[i]);
  });
  return true;
}
