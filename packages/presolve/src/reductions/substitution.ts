// An equation defines a variable whose bounds are implied, so both can go:
//   xⱼ = (b − Σₖ aᵣₖxₖ) / aᵣⱼ   is put into the objective and the other rows.
// The variable comes back basic, and its stationarity gives the equation's dual.
import { State } from "@qp/core";
import { isImplied } from "../implied-bounds.js";
import { dot, NONE, type Line } from "../linked-matrix.js";
import { sideOf } from "../solution.js";
import { isModerate, isMultiple } from "../tolerances.js";
import type { WorkingProblem } from "../working-problem.js";
import { soleLock, tightenRow } from "./tight-row.js";

/** A pivot must be this fraction of the largest entry in its row, or else in its column. */
const PIVOT_THRESHOLD = 0.01;
/** Nor may it be below this fraction of its row's, as errors in the row reach xⱼ divided by it. */
const SMALLEST_PIVOT = 1e-4;
/** The entries that one substitution may add to the matrix, net. */
const MAX_GROWTH = 10;
/** Fill is not even counted when it could be this many times the entries that go. */
const MOST_POSSIBLE_FILL = 4;

/** Eliminates variable j by the shortest equation that suits, if its bounds are implied. */
export function substituteIfFree(problem: WorkingProblem, j: number): boolean {
  const { rows, columns } = problem.matrix;
  if (!problem.isLinear(j) || !isImplied(problem, j, 1) || !isImplied(problem, j, -1)) return false;
  let best = NONE;
  for (let p = columns.first[j]; p !== NONE; p = columns.next[p]) {
    const shorter = best === NONE || rows.length[rows.of[p]] < rows.length[rows.of[best]];
    if (shorter && problem.isEquation(rows.of[p]) && isSafePivot(problem, p)) best = p;
  }
  if (best === NONE || !staysSparse(problem, best)) return false;
  substitute(problem, best);
  return true;
}

/** The same by an inequality that the variable makes tight. */
export function substituteByTightRow(problem: WorkingProblem, j: number): boolean {
  for (let direction = -1; direction <= 1; direction += 2) {
    const p = soleLock(problem, j, direction);
    if (p === NONE || !isImplied(problem, j, -direction, p)) continue;
    if (!isSafePivot(problem, p) || !staysSparse(problem, p)) continue;
    tightenRow(problem, p, direction);
    substitute(problem, p);
    return true;
  }
  return false;
}

/** Whether elimination by entry p is stable, has room, and keeps an integer variable whole. */
export function isSafePivot(problem: WorkingProblem, p: number): boolean {
  const { matrix, activities, integer } = problem;
  const { rows, columns, value } = matrix;
  const r = rows.of[p];
  const j = columns.of[p];
  const size = Math.abs(value[p]);
  if ((rows.length[r] - 1) * (columns.length[j] - 1) > matrix.room || !activities.known(r))
    return false;
  if (size < SMALLEST_PIVOT * activities.largest[r]) return false;
  if (
    size < PIVOT_THRESHOLD * activities.largest[r] &&
    size < PIVOT_THRESHOLD * matrix.largest(columns, j)
  )
    return false;
  const reach = Math.max(activities.largest[r], largestSide(problem, r)) / size;
  if (!staysExact(problem, j, reach)) return false;
  if (integer[j] === 0) return true;
  if (activities.continuous[r] > 0) return false;
  for (let q = rows.first[r]; q !== NONE; q = rows.next[q], matrix.visits++) {
    if (!isMultiple(value[q], size)) return false;
  }
  return isMultiple(problem.rowLower[r], size);
}

function largestSide({ rowLower, rowUpper }: WorkingProblem, i: number): number {
  const lower = rowLower[i] > -Infinity ? Math.abs(rowLower[i]) : 0;
  return Math.max(lower, rowUpper[i] < Infinity ? Math.abs(rowUpper[i]) : 0);
}

/** Whether xⱼ may be replaced by terms with coefficients up to `reach`: no sum may hold a big M. */
export function staysExact(problem: WorkingProblem, j: number, reach: number): boolean {
  if (!problem.keepsSidesExact) return true;
  const { matrix, activities } = problem;
  const { rows, columns, value } = matrix;
  for (let p = columns.first[j]; p !== NONE; p = columns.next[p], matrix.visits++) {
    const i = rows.of[p];
    const present = Math.max(activities.largest[i], largestSide(problem, i));
    if (!isModerate(present + reach * Math.abs(value[p]))) return false;
  }
  return isModerate(reach);
}

function staysSparse({ matrix }: WorkingProblem, pivot: number): boolean {
  const { rows, columns } = matrix;
  const r = rows.of[pivot];
  const j = columns.of[pivot];
  let allowed = rows.length[r] + columns.length[j] - 1 + MAX_GROWTH;
  const worst = (rows.length[r] - 1) * (columns.length[j] - 1);
  if (worst <= allowed) return true;
  if (worst > MOST_POSSIBLE_FILL * allowed) return false;
  for (let p = columns.first[j]; p !== NONE; p = columns.next[p]) {
    for (let q = rows.first[r]; p !== pivot && q !== NONE; q = rows.next[q]) {
      if (q !== pivot && matrix.find(rows.of[p], columns.of[q]) === NONE && --allowed < 0)
        return false;
    }
  }
  return true;
}

export function substitute(problem: WorkingProblem, pivot: number): void {
  const { matrix } = problem;
  const r = matrix.rows.of[pivot];
  const j = matrix.columns.of[pivot];
  const a = matrix.value[pivot];
  const rhs = problem.rowLower[r];
  const cost = problem.c[j];
  const row = matrix.copyRow(r, pivot);
  problem.removeRow(r);
  const column = replaceColumn(problem, j, a, row, rhs);

  problem.record(({ x, y, columnState, rowState }) => {
    x[j] = (rhs - dot(row, x)) / a;
    y[r] = (cost - dot(column, y)) / a;
    columnState[j] = State.Inactive;
    rowState[r] = sideOf(y[r]);
  });
}

/** Removes variable j by  a·xⱼ + row·x = rhs,  which is not in the matrix. Returns its column. */
export function replaceColumn(
  problem: WorkingProblem,
  j: number,
  a: number,
  row: Line,
  rhs: number,
): Line {
  const { matrix } = problem;
  const column = matrix.copyColumn(j);
  problem.define(j, a, row, rhs);
  problem.removeColumn(j);
  problem.shiftCosts(row, rhs, problem.c[j] / a);
  for (let s = 0; s < column.index.length; s++) {
    const multiple = column.value[s] / a;
    problem.shiftRow(column.index[s], multiple * rhs);
    for (let t = 0; t < row.index.length; t++) {
      matrix.add(column.index[s], row.index[t], -multiple * row.value[t]);
    }
  }
  return column;
}
