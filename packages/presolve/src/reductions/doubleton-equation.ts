// In  a·xⱼ + b·xₖ = rhs  the bounds of xⱼ become bounds on xₖ, and xⱼ is then free to be substituted.
// If xₖ ends on such a bound, it is really xⱼ that is held: the dual passes through the equation.
import { State } from "@qp/core";
import { restsOn, scaledState, sideOf } from "../solution.js";
import { cleanDifference } from "../tolerances.js";
import type { WorkingProblem } from "../working-problem.js";
import { isSafePivot, substitute } from "./substitution.js";

export function removeDoubletonEquation(problem: WorkingProblem, i: number): boolean {
  const { rows, columns } = problem.matrix;
  if (rows.length[i] !== 2 || !problem.isEquation(i)) return false;
  let p = rows.first[i];
  let q = rows.next[p];
  // Merging the shorter column into the longer keeps a chain of these from taking quadratic time.
  if (columns.length[columns.of[q]] < columns.length[columns.of[p]]) [p, q] = [q, p];
  return eliminate(problem, p, q) || eliminate(problem, q, p);
}

function eliminate(problem: WorkingProblem, pivot: number, partner: number): boolean {
  const { rows, columns, value } = problem.matrix;
  const [i, j, k] = [rows.of[pivot], columns.of[pivot], columns.of[partner]];
  if (!problem.isLinear(j) || !isSafePivot(problem, pivot)) return false;
  const [a, b, rhs] = [value[pivot], value[partner], problem.rowLower[i]];
  const [lower, upper] = [problem.lower[j], problem.upper[j]];
  if (!problem.mayShiftRow(i, a, lower) || !problem.mayShiftRow(i, a, upper)) return false;
  const [one, other] = [cleanDifference(rhs, a * lower), cleanDifference(rhs, a * upper)];
  const tightened = problem.confine(k, b, one, other, b / a);
  if (tightened === undefined) return false;

  problem.record(({ x, y, z, columnState, rowState }) => {
    if (!restsOn(columnState[k], tightened)) return;
    y[i] += z[k] / b;
    z[j] = (-a * z[k]) / b;
    z[k] = 0;
    columnState[j] = scaledState(columnState[k], -a * b);
    columnState[k] = State.Inactive;
    rowState[i] = sideOf(y[i]);
    x[j] = columnState[j] === State.AtLower ? lower : upper;
  });
  substitute(problem, pivot);
  return true;
}
