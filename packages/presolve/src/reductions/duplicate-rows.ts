// A row that is a multiple of another gives that one its bounds. If the survivor ends on such a
// bound, the dual and the state go back to the row that it came from.
import { State } from "@qp/core";
import { forEachParallelPair } from "../parallel-lines.js";
import { restsOn, scaledState } from "../solution.js";
import { cleanDifference, isModerate } from "../tolerances.js";
import type { WorkingProblem } from "../working-problem.js";

export function removeDuplicateRows(problem: WorkingProblem): void {
  const { matrix } = problem;
  forEachParallelPair(problem, matrix.rows, matrix.columns, (kept, copy, ratio) =>
    merge(problem, kept, copy, ratio),
  );
}

/** Row `copy` is `ratio` times row `kept`. */
function merge(problem: WorkingProblem, kept: number, copy: number, ratio: number): void {
  const { rowLower, rowUpper } = problem;
  const lower = (ratio > 0 ? rowLower[copy] : rowUpper[copy]) / ratio;
  const upper = (ratio > 0 ? rowUpper[copy] : rowLower[copy]) / ratio;
  const isExact = Math.abs(ratio) === 1 || (isModerate(lower) && isModerate(upper));
  if (problem.keepsSidesExact && !isExact) return;
  if (cleanDifference(lower, rowUpper[kept]) > 0) return;
  if (cleanDifference(upper, rowLower[kept]) < 0) return;
  const tightened = { lower: lower > rowLower[kept], upper: upper < rowUpper[kept] };
  const within = (bound: number): number =>
    Math.max(rowLower[kept], Math.min(bound, rowUpper[kept]));
  problem.setRowBounds(kept, within(lower), within(upper));
  problem.removeRow(copy);

  problem.record(({ y, rowState }) => {
    if (!restsOn(rowState[kept], tightened)) return;
    y[copy] = y[kept] / ratio;
    y[kept] = 0;
    rowState[copy] = scaledState(rowState[kept], ratio);
    rowState[kept] = State.Inactive;
  });
}
