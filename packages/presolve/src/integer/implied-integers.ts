// Continuous variables that may be taken for integers. An equation whose other terms are all multiples
// of a variable's coefficient makes it whole at every feasible point. Others are whole at a vertex.
import { NONE } from "../linked-matrix.js";
import { Infeasible, type IntegerProblem } from "./integer-problem.js";
import { continuousEntries, isWholeRow, unimodularColumns } from "./unimodular.js";

/** Makes an integer of the variable that equation i keeps whole, if there is one. */
export function promoteIfWhole(problem: IntegerProblem, i: number): void {
  if (problem.activities.continuous[i] !== 1) return;
  const j = variableKeptWhole(problem, i);
  if (j === NONE) return;
  makeInteger(problem, j);
  problem.promoted.push(j);
}

function makeInteger(problem: IntegerProblem, j: number): void {
  const lower = Math.ceil(problem.lower[j] - problem.tolerance) + 0;
  const upper = Math.floor(problem.upper[j] + problem.tolerance);
  if (lower > upper) throw new Infeasible();
  problem.integer[j] = 1;
  problem.setBounds(j, lower, upper);
}

/**
 * Once the reductions are over: the implied integers, and the promoted variables that have lost their
 * equation and must stay integers. All have whole bounds.
 */
export function findImpliedIntegers(problem: IntegerProblem): {
  implied: number[];
  kept: number[];
} {
  const { integer, matrix } = problem;
  const promoted = problem.promoted.filter((j) => problem.columnRemoved[j] === 0);
  for (const j of promoted) integer[j] = 0;
  const continuous = countContinuous(problem);
  const [implied, kept]: number[][] = [[], []];
  const waiting: number[] = [];
  continuous.forEach((count, i) => count === 1 && waiting.push(i));
  const mark = (j: number, list: number[]): void => {
    makeInteger(problem, j);
    list.push(j);
    forEachRow(problem, j, (i) => --continuous[i] === 1 && waiting.push(i));
  };
  for (let k = 0; waiting.length > 0 || k < promoted.length;) {
    const i = waiting.pop();
    const j = i === undefined ? promoted[k++] : variableKeptWhole(problem, i);
    if (j !== NONE && integer[j] === 0) mark(j, i === undefined ? kept : implied);
  }
  matrix.visits += matrix.entries;
  return { implied: implied.concat(unimodularColumns(problem, continuous)), kept };
}

/**
 * General integers that would be whole at a vertex anyway, once the other integers are fixed. Times,
 * positions and flows are often declared so, and there is no need to branch on them.
 */
export function findNeedlessIntegers(problem: IntegerProblem): number[] {
  const { integer, lower, upper, matrix, columnRemoved } = problem;
  const relaxed = new Set<number>();
  for (let j = 0; j < integer.length; j++) {
    let isCandidate = integer[j] === 1 && columnRemoved[j] === 0 && upper[j] - lower[j] > 1;
    for (let p = matrix.columns.first[j]; isCandidate && p !== NONE; p = matrix.columns.next[p])
      isCandidate = Math.abs(matrix.value[p]) === 1;
    if (isCandidate) relaxed.add(j);
  }
  if (relaxed.size === 0) return [];
  for (const j of relaxed) integer[j] = 0;
  const found = unimodularColumns(problem, countContinuous(problem));
  for (const j of relaxed) integer[j] = 1;
  return found.filter((j) => relaxed.has(j));
}

/** The number of continuous variables in each row. */
function countContinuous(problem: IntegerProblem): Int32Array {
  const { integer, rowLower } = problem;
  const continuous = new Int32Array(rowLower.length);
  for (let j = 0; j < integer.length; j++) {
    if (integer[j] === 0) forEachRow(problem, j, (i) => continuous[i]++);
  }
  return continuous;
}

function forEachRow({ matrix }: IntegerProblem, j: number, visit: (i: number) => unknown): void {
  const { rows, columns } = matrix;
  for (let p = columns.first[j]; p !== NONE; p = columns.next[p]) visit(rows.of[p]);
}

/** The one continuous variable of row i, if the row is an equation that keeps it whole; or NONE. */
function variableKeptWhole(problem: IntegerProblem, i: number): number {
  if (!problem.isEquation(i)) return NONE;
  const entries = continuousEntries(problem, i);
  if (entries.length !== 1 || !isWholeRow(problem, i, entries)) return NONE;
  const j = problem.matrix.columns.of[entries[0]];
  return problem.pinned[j] === 1 ? NONE : j;
}
