// Each side of a row against the row's activity: a side that cannot be met proves the problem
// infeasible, and one that is always met is dropped, which frees the variables that it locked.
import { isRedundant } from "../../reductions/redundant-row.js";
import { Infeasible, type IntegerProblem } from "../integer-problem.js";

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
