// Subtracts a multiple of an equation from another row, where that cancels all of the equation's
// entries there, or all but one. The relaxation is the same, and has fewer entries.
import { NONE } from "../../linked-matrix.js";
import { cleanDifference, isModerate } from "../../tolerances.js";
import type { IntegerProblem } from "../integer-problem.js";

const STEPS_PER_ENTRY = 10;
/** The multiple lies between this and its reciprocal. */
const LARGEST_MULTIPLE = 1e3;

export function sparsify(problem: IntegerProblem): void {
  const { matrix, activities, rowRemoved } = problem;
  const { rows, columns, value } = matrix;
  const limit = matrix.visits + STEPS_PER_ENTRY * matrix.entries;
  for (let e = 0; e < rowRemoved.length && matrix.visits < limit; e++) {
    if (rowRemoved[e] === 1 || !problem.isEquation(e) || rows.length[e] < 3) continue;
    if (!activities.known(e)) continue;
    // A row that lacks at most one of the equation's variables has one of the two rarest.
    const entries = matrix.rowEntries(e);
    entries.sort((p, q) => columns.length[columns.of[p]] - columns.length[columns.of[q]]);
    for (const p of entries.slice(0, 2)) {
      const { index, value: coefficient } = matrix.copyColumn(columns.of[p], p);
      index.forEach((i, t) => {
        const multiple = coefficient[t] / value[p];
        if (suits(problem, e, i, multiple) && cancels(problem, entries, i, multiple))
          subtract(problem, e, i, multiple);
      });
    }
  }
}

/** Whether row i would stay well scaled, exact, and free of fractions if it is. */
function suits(problem: IntegerProblem, e: number, i: number, multiple: number): boolean {
  const { matrix, activities, rowLower } = problem;
  const size = Math.abs(multiple);
  if (matrix.rows.length[i] < matrix.rows.length[e] - 1 || matrix.room === 0) return false;
  if (size > LARGEST_MULTIPLE || size * LARGEST_MULTIPLE < 1) return false;
  const staysWhole = activities.continuous[e] === 0 && Number.isInteger(multiple);
  return (
    (staysWhole || activities.continuous[i] > 0) &&
    isModerate(size * Math.max(activities.largest[e], Math.abs(rowLower[e]))) &&
    problem.mayShiftRow(i, multiple, rowLower[e]) &&
    isModerate(activities.largest[i])
  );
}

function cancels(
  { matrix }: IntegerProblem,
  entries: number[],
  i: number,
  multiple: number,
): boolean {
  let misses = 0;
  for (const p of entries) {
    const q = matrix.find(i, matrix.columns.of[p]);
    if (q !== NONE && cleanDifference(matrix.value[q], multiple * matrix.value[p]) === 0) continue;
    if (++misses > 1) return false;
  }
  return true;
}

function subtract(problem: IntegerProblem, e: number, i: number, multiple: number): void {
  const { matrix } = problem;
  const { index, value } = matrix.copyRow(e);
  index.forEach((j, t) => matrix.add(i, j, -multiple * value[t]));
  problem.shiftRow(i, multiple * problem.rowLower[e]);
  problem.touchRow(i);
  problem.touchColumnsOf(e);
  problem.tightenings++;
}
