// Each side of a row against the row's activity: a side that cannot be met proves the problem
// infeasible, and one that is always met is dropped, which frees the variables that it locked.
import { isRedundant } from "../../reductions/redundant-row.js";
import { NEGLIGIBLE } from "../../tolerances.js";
import { Infeasible, type IntegerProblem } from "../integer-problem.js";

/**
 * A row's tolerance shrinks with its entries. Once its large terms have gone or cancelled, the errors
 * that they left in the sides may exceed it, and could round an integer's bound the wrong way. The
 * sides are then moved out by those errors. True if they were.
 */
export function widenInexactSides(problem: IntegerProblem, i: number): boolean {
  const { activities, sideError, rowLower, rowUpper, tolerance } = problem;
  const error = Math.min(sideError[i], NEGLIGIBLE);
  const largest = activities.largest[i];
  if (largest === 0 || error <= tolerance * largest) return false;
  sideError[i] = 0;
  problem.setRowBounds(i, rowLower[i] - error, rowUpper[i] + error);
  return true;
}

export function checkSides(problem: IntegerProblem, i: number): void {
  const { activities, tolerance, matrix } = problem;
  for (let sign = -1; sign <= 1; sign += 2) {
    if (activities.slack(i, sign) < -tolerance - activities.error(i, sign)) throw new Infeasible();
  }
  if (matrix.rows.length[i] === 0) return problem.removeRow(i);
  if (problem.soleSide(i) !== 0 || problem.isEquation(i)) return;
  const sign = isRedundant(problem, i, 1) ? 1 : isRedundant(problem, i, -1) ? -1 : 0;
  if (sign === 0) return;
  problem.setSide(i, sign, Infinity);
  problem.touchColumnsOf(i);
}
