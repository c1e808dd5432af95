// The order of the integer reductions. Those of a row or a column follow each change until none applies.
// Passes over the whole matrix run in rounds, the cheap ones first, while they pay.
import type { WorkLimit } from "../work-limit.js";
import { followChanges, reduceRow, substituteFreeColumns } from "../reduce.js";
import { removeDominatedColumns } from "../reductions/dominated-column.js";
import { removeDuplicateColumns } from "../reductions/duplicate-columns.js";
import { removeDuplicateRows } from "../reductions/duplicate-rows.js";
import { promoteIfWhole } from "./implied-integers.js";
import type { IntegerProblem } from "./integer-problem.js";
import { tightenContinuousBounds, tightenIntegerBounds } from "./reductions/bound-tightening.js";
import { mergeCliques } from "./reductions/clique-merging.js";
import { tightenCoefficients } from "./reductions/coefficient-tightening.js";
import { solveIntegerEquations } from "./reductions/diophantine.js";
import { fixDominatedColumns, fixDominatedDuplicates } from "./reductions/dominance.js";
import { tightenDualBounds } from "./reductions/dual-bounds.js";
import { substituteBySwitches } from "./reductions/dual-substitution.js";
import { tightenUnderGubs } from "./reductions/gub-activity.js";
import { probe } from "./reductions/probing.js";
import { divideRow } from "./reductions/row-divisor.js";
import { checkSides, widenInexactSides } from "./reductions/row-sides.js";
import { sparsify } from "./reductions/sparsify.js";

/** One step of a round. */
export interface Reduction {
  name: string;
  /** From its turn on, this examines each row that changes, while the row's activities are known. */
  row?: (problem: IntegerProblem, i: number) => void;
  /** Starts with the activities of all rows known. */
  pass?: (problem: IntegerProblem, limit: WorkLimit) => void;
  /** Left out of a quick presolve. */
  isCostly?: boolean;
}

/**
 * The reductions of continuous variables need bounds that are absent, so they come before those that
 * supply bounds. A big M comes down before two rows that hold it are merged into a range.
 */
export const REDUCTIONS: readonly Reduction[] = [
  { name: "row divisor", row: divideRow },
  { name: "integer bounds", row: tightenIntegerBounds },
  { name: "coefficients", row: tightenCoefficients },
  { name: "dual signs", pass: removeDominatedColumns },
  { name: "dual substitution", pass: substituteBySwitches },
  { name: "parallel columns", pass: removeDuplicateColumns, isCostly: true },
  { name: "equal columns", pass: fixDominatedDuplicates, isCostly: true },
  { name: "substitution", pass: substituteFreeColumns },
  { name: "continuous bounds", row: tightenContinuousBounds },
  { name: "implied integers", row: promoteIfWhole, isCostly: true },
  { name: "dual bounds", pass: tightenDualBounds },
  { name: "integer equations", pass: solveIntegerEquations, isCostly: true },
  { name: "dominated columns", pass: fixDominatedColumns, isCostly: true },
  { name: "GUB activity", pass: tightenUnderGubs, isCostly: true },
  { name: "probing", pass: probe, isCostly: true },
  { name: "parallel rows", pass: removeDuplicateRows },
  { name: "cliques", pass: mergeCliques, isCostly: true },
  { name: "sparsify", pass: sparsify, isCostly: true },
];

/** What a step did, with all that followed from it row by row and column by column. */
export interface ReductionCounts {
  name: string;
  calls: number;
  work: number;
  /** Rows and columns removed; bounds and rows tightened. */
  removals: number;
  tightenings: number;
}

/** A step is repeated once this fraction of the rows and columns have changed since it last began. */
const WORTHWHILE = 0.01;
/** One that found nothing waits for this fraction. */
const WORTH_RETRYING = 0.1;

export function reduceInteger(
  problem: IntegerProblem,
  limit: WorkLimit,
  reductions: readonly Reduction[],
  mostRounds: number,
): ReductionCounts[] {
  const { n, m } = problem.original;
  const rules: RowRule[] = [];
  const counts = reductions.map(({ name }) => ({
    name,
    calls: 0,
    work: 0,
    removals: 0,
    tightenings: 0,
  }));
  const changes = (): number => problem.removals + problem.tightenings;
  const due = reductions.map(() => 0);
  for (let j = 0; j < n; j++) problem.changedColumns.add(j);
  for (let i = 0; i < m; i++) problem.changedRows.add(i);

  for (let round = 0; round < mostRounds; round++) {
    for (const [k, { row, pass }] of reductions.entries()) {
      if (changes() < due[k] || (round > 0 && !pass)) continue;
      if (problem.removals === n + m || !limit.allowsMore()) return counts;
      const { work, removals, tightenings } = problem;
      if (row) rules.push(row);
      for (let i = 0; row && i < m; i++) problem.changedRows.add(i);
      // Consecutive row rules start together, and are counted under the last.
      if (row && reductions[k + 1]?.row) continue;
      if (pass && settle(problem, limit, rules)) pass(problem, limit);
      settle(problem, limit, rules);
      counts[k].calls++;
      counts[k].work += problem.work - work;
      counts[k].removals += problem.removals - removals;
      counts[k].tightenings += problem.tightenings - tightenings;
      const fraction = changes() > removals + tightenings ? WORTHWHILE : WORTH_RETRYING;
      due[k] = removals + tightenings + fraction * (n + m - problem.removals);
    }
  }
  return counts;
}

type RowRule = NonNullable<Reduction["row"]>;

/** Follows changes until none is left and all activities are known. False if the work runs out first. */
function settle(problem: IntegerProblem, limit: WorkLimit, rules: RowRule[]): boolean {
  const { activities, rowRemoved } = problem;
  const examineRow = (i: number): void => {
    if (!activities.known(i) || widenInexactSides(problem, i)) return;
    checkSides(problem, i);
    if (rowRemoved[i] === 1 || reduceRow(problem, i)) return;
    // A row that has changed is back in the queue.
    for (const rule of rules) if (!activities.isStale(i)) rule(problem, i);
  };
  for (let isSettled = false; !isSettled;) {
    followChanges(problem, limit, examineRow);
    if (!limit.allowsMore()) return false;
    isSettled = true;
    for (let i = 0; i < rowRemoved.length; i++) {
      if (rowRemoved[i] === 1 || !activities.isStale(i)) continue;
      activities.refresh(i);
      problem.changedRows.add(i);
      isSettled = false;
    }
  }
  return true;
}
