// A row that holds for all values of its variables, an empty one included, is dropped. It comes
// back basic with a dual of zero, which is how every row starts, so there is nothing to undo.
import type { WorkingProblem } from "../working-problem.js";

export function removeIfRedundant(problem: WorkingProblem, i: number): boolean {
  if (!problem.activities.known(i)) return false;
  const redundant = isRedundant(problem, i, 1) && isRedundant(problem, i, -1);
  if (redundant) problem.removeRow(i);
  return redundant;
}

/** Whether this side of a row with known activities always holds. */
export function isRedundant({ activities }: WorkingProblem, i: number, sign: number): boolean {
  return activities.excess(i, sign) <= activities.margin[i];
}
