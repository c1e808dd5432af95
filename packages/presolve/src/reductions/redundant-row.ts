// A row that holds for all values of its variables, an empty one included, is dropped. It comes
// back basic with a dual of zero, which is how every row starts, so there is nothing to undo.
import { margin } from "../tolerances.js";
import type { WorkingProblem } from "../working-problem.js";

export function removeIfRedundant(problem: WorkingProblem, i: number): boolean {
  const { activities, rowLower, rowUpper } = problem;
  if (!activities.known(i)) return false;
  const allowance = margin(0) * Math.min(1, activities.smallest[i]);
  const redundant =
    activities.least.of(i) >= rowLower[i] - allowance &&
    activities.most.of(i) <= rowUpper[i] + allowance;
  if (redundant) problem.removeRow(i);
  return redundant;
}
