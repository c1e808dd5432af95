// A linear variable whose dual  z = c − aⱼ'y  has one sign for every admissible y sits on a bound.
// Each y is confined by the sense of its row, and by the continuous singletons in that row:
// a variable without an upper bound has z ≥ 0, which is a bound on y.
import { NONE } from "../linked-matrix.js";
import { cleanSum } from "../tolerances.js";
import type { WorkingProblem } from "../working-problem.js";
import { fixColumn } from "./fixed-column.js";

/** Dual fixing, by the rows' senses alone: no row resists the move that the cost favours. */
export function fixIfUnlocked(problem: WorkingProblem, j: number): boolean {
  if (!problem.isLinear(j)) return false;
  const { matrix, rowLower, rowUpper } = problem;
  const { rows, columns, value } = matrix;
  let mayFall = problem.c[j] >= 0;
  let mayRise = problem.c[j] <= 0;
  for (let p = columns.first[j]; p !== NONE && (mayFall || mayRise); p = columns.next[p]) {
    const below = rowLower[rows.of[p]] > -Infinity;
    const above = rowUpper[rows.of[p]] < Infinity;
    if (value[p] > 0 ? below : above) mayFall = false;
    if (value[p] > 0 ? above : below) mayRise = false;
    matrix.visits++;
  }
  if (fixAtBound(problem, j, mayFall, mayRise)) return true;
  if (mayFall && mayRise) fixColumn(problem, j, 0);
  return mayFall && mayRise;
}

function fixAtBound(
  problem: WorkingProblem,
  j: number,
  mayFall: boolean,
  mayRise: boolean,
): boolean {
  if (mayFall && problem.lower[j] > -Infinity) fixColumn(problem, j, problem.lower[j]);
  else if (mayRise && problem.upper[j] < Infinity) fixColumn(problem, j, problem.upper[j]);
  else return false;
  return true;
}

/** Bounds on each y, and the singleton column that gave each, or NONE. */
interface DualBounds {
  low: Float64Array;
  high: Float64Array;
  lowFrom: Int32Array;
  highFrom: Int32Array;
}

/** The full test, on every column. One that gave a bound stays, so that the bound goes on holding. */
export function removeDominatedColumns(problem: WorkingProblem): void {
  const { rows, columns, value } = problem.matrix;
  const { low, high, lowFrom, highFrom } = boundDuals(problem);
  for (let j = 0; j < problem.c.length; j++) {
    if (problem.columnRemoved[j] === 1 || !problem.isLinear(j)) continue;
    let least = problem.c[j];
    let most = least;
    for (
      let p = columns.first[j];
      p !== NONE && (least > -Infinity || most < Infinity);
      p = columns.next[p]
    ) {
      const i = rows.of[p];
      if (lowFrom[i] === j || highFrom[i] === j || low[i] > high[i]) least = most = NaN;
      least = cleanSum(least, -value[p] * (value[p] > 0 ? high[i] : low[i]));
      most = cleanSum(most, -value[p] * (value[p] > 0 ? low[i] : high[i]));
    }
    fixAtBound(problem, j, least >= 0, most <= 0);
  }
}

function boundDuals(problem: WorkingProblem): DualBounds {
  const { rows, columns, value } = problem.matrix;
  const m = problem.rowLower.length;
  const [low, high] = [new Float64Array(m), new Float64Array(m)];
  const [lowFrom, highFrom] = [new Int32Array(m).fill(NONE), new Int32Array(m).fill(NONE)];
  for (let i = 0; i < m; i++) {
    if (problem.rowUpper[i] < Infinity) low[i] = -Infinity;
    if (problem.rowLower[i] > -Infinity) high[i] = Infinity;
  }
  for (let j = 0; j < problem.c.length; j++) {
    if (columns.length[j] !== 1 || !problem.isPlain(j)) continue;
    const i = rows.of[columns.first[j]];
    const a = value[columns.first[j]];
    const ratio = problem.c[j] / a;
    const [openAbove, openBelow] = [problem.upper[j] === Infinity, problem.lower[j] === -Infinity];
    if ((a > 0 ? openAbove : openBelow) && ratio < high[i]) [high[i], highFrom[i]] = [ratio, j];
    if ((a > 0 ? openBelow : openAbove) && ratio > low[i]) [low[i], lowFrom[i]] = [ratio, j];
  }
  return { low, high, lowFrom, highFrom };
}
