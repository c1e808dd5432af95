// The order of the reductions. The cheap ones follow each change until none applies. Those that
// look at the whole matrix run in rounds, while they pay.
import type { WorkLimit } from "./work-limit.js";
import { NONE } from "./linked-matrix.js";
import { removeDominatedColumns, fixIfUnlocked } from "./reductions/dominated-column.js";
import { removeDoubletonEquation } from "./reductions/doubleton-equation.js";
import { removeDuplicateColumns } from "./reductions/duplicate-columns.js";
import { removeDuplicateRows } from "./reductions/duplicate-rows.js";
import { removeIfFixed } from "./reductions/fixed-column.js";
import { removeIfForcing } from "./reductions/forcing-row.js";
import { removeIfRedundant } from "./reductions/redundant-row.js";
import { removeSingletonColumn } from "./reductions/singleton-column.js";
import { removeSingletonRow } from "./reductions/singleton-row.js";
import { substituteByTightRow, substituteIfFree } from "./reductions/substitution.js";
import type { WorkingProblem } from "./working-problem.js";

const MAX_ROUNDS = 10;
/** Another round follows one that removed this fraction of the rows and columns that were left. */
const WORTHWHILE = 0.01;
/** Substitution takes the columns up to each of these lengths in turn: short ones make least fill. */
const COLUMN_LENGTHS = [2, 3, Infinity];

export function reduce(problem: WorkingProblem, limit: WorkLimit): void {
  const { n, m } = problem.original;

  for (let j = 0; j < n; j++) {
    if (problem.integer[j] === 1) problem.confine(j, 1, problem.lower[j], problem.upper[j]);
    problem.changedColumns.add(j);
  }
  for (let round = 0; round < MAX_ROUNDS && limit.allowsMore(); round++) {
    for (let i = 0; i < m && limit.allowsMore(); i++) {
      if (problem.rowRemoved[i] === 1) continue;
      problem.activities.refresh(i);
      problem.changedRows.add(i);
    }
    followChanges(problem, limit);
    const before = problem.removals;
    for (const reduction of [removeDominatedColumns, removeDuplicateRows, removeDuplicateColumns]) {
      if (!limit.allowsPass()) return;
      reduction(problem);
      followChanges(problem, limit);
    }
    substituteFreeColumns(problem, limit);
    if (problem.removals - before <= WORTHWHILE * (n + m - before)) break;
  }
}

/** Examines the rows and columns that have changed, until none is left. */
export function followChanges(
  problem: WorkingProblem,
  limit: WorkLimit,
  examineRow = (i: number): unknown => reduceRow(problem, i),
): void {
  const { changedRows, changedColumns } = problem;
  for (let busy = true; busy;) {
    busy = false;
    for (let i; limit.allowsMore() && (i = changedRows.take()) !== NONE; busy = true) {
      if (problem.rowRemoved[i] === 0) examineRow(i);
    }
    for (let j; limit.allowsMore() && (j = changedColumns.take()) !== NONE; busy = true) {
      if (problem.columnRemoved[j] === 0) reduceColumn(problem, j);
    }
  }
}

export function reduceRow(problem: WorkingProblem, i: number): boolean {
  return (
    removeSingletonRow(problem, i) ||
    removeIfRedundant(problem, i) ||
    removeIfForcing(problem, i) ||
    removeDoubletonEquation(problem, i)
  );
}

function reduceColumn(problem: WorkingProblem, j: number): boolean {
  return (
    removeIfFixed(problem, j) || fixIfUnlocked(problem, j) || removeSingletonColumn(problem, j)
  );
}

export function substituteFreeColumns(problem: WorkingProblem, limit: WorkLimit): void {
  const { length } = problem.matrix.columns;
  let shortest = 1;
  for (const longest of COLUMN_LENGTHS) {
    for (let j = 0; j < length.length && limit.allowsMore(); j++) {
      if (length[j] < shortest || length[j] > longest) continue;
      if (!substituteIfFree(problem, j)) substituteByTightRow(problem, j);
    }
    followChanges(problem, limit);
    shortest = longest + 1;
  }
}
