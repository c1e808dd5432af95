// The order of the reductions. The cheap ones follow each change until none applies. Those that
// look at the whole matrix run in rounds, while they pay.
import type { Allowance } from "./allowance.js";
import { NONE } from "./linked-matrix.js";
import { removeDominatedColumns, removeIfUnopposed } from "./reductions/dominated-column.js";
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

export function reduce(problem: WorkingProblem, allowance: Allowance): void {
  const { n, m } = problem.original;

  for (let j = 0; j < n; j++) {
    if (problem.integer[j] === 1) problem.confine(j, 1, problem.lower[j], problem.upper[j]);
    problem.changedColumns.add(j);
  }
  for (let round = 0; round < MAX_ROUNDS && allowance.lasts(); round++) {
    for (let i = 0; i < m && allowance.lasts(); i++) {
      if (problem.rowRemoved[i] === 1) continue;
      problem.activities.refresh(i);
      problem.changedRows.add(i);
    }
    followChanges(problem, allowance);
    const before = problem.removals;
    for (const reduction of [removeDominatedColumns, removeDuplicateRows, removeDuplicateColumns]) {
      if (!allowance.lastsForPass()) return;
      reduction(problem);
      followChanges(problem, allowance);
    }
    substituteFreeColumns(problem, allowance);
    if (problem.removals - before <= WORTHWHILE * (n + m - before)) break;
  }
}

/** Examines the rows and columns that have changed, until none is left. */
export function followChanges(
  problem: WorkingProblem,
  allowance: Allowance,
  examineRow = (i: number): unknown => reduceRow(problem, i),
): void {
  const { changedRows, changedColumns } = problem;
  for (let busy = true; busy;) {
    busy = false;
    for (let i; allowance.lasts() && (i = changedRows.take()) !== NONE; busy = true) {
      if (problem.rowRemoved[i] === 0) examineRow(i);
    }
    for (let j; allowance.lasts() && (j = changedColumns.take()) !== NONE; busy = true) {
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
    removeIfFixed(problem, j) || removeIfUnopposed(problem, j) || removeSingletonColumn(problem, j)
  );
}

export function substituteFreeColumns(problem: WorkingProblem, allowance: Allowance): void {
  const { length } = problem.matrix.columns;
  let shortest = 1;
  for (const longest of COLUMN_LENGTHS) {
    for (let j = 0; j < length.length && allowance.lasts(); j++) {
      if (length[j] < shortest || length[j] > longest) continue;
      if (!substituteIfFree(problem, j)) substituteByTightRow(problem, j);
    }
    followChanges(problem, allowance);
    shortest = longest + 1;
  }
}
