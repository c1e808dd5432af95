// Rounding and cover cuts from single rows, and from short sums of tight rows in which continuous
// variables cancel (Marchand and Wolsey).
import type { SeparationRound } from "./round.js";
import type { Separator } from "./separator.js";
import { TIGHT } from "./vertex.js";

const MOST_ROWS = 6;
/** The multiples of the rows in a sum lie between this and its inverse. */
export const LARGEST_MULTIPLE = 1e4;
const METHODS = { covers: true, wholeRows: false };

export class AggregationSeparator implements Separator {
  readonly name = "aggregation";
  /** Each round goes on from the row at which the last one ran out of work. */
  private next = 0;
  /**
   * The most rows in a sum. It is halved after a round that ran out of work, since short sums from
   * every starting row give more cuts than long sums from a few.
   */
  private mostRows = MOST_ROWS;

  separate(round: SeparationRound): void {
    const { vertex, subproblem } = round;
    const m = round.A.rows;
    for (let count = 0; count < m && !round.isSpent; count++) {
      const i = this.next % m;
      this.next = i + 1;
      const isTight = vertex.clearance(vertex.n + i) <= TIGHT;
      round.work += 5;
      const isCut = i >= subproblem.model.problem.m;
      if (!isTight && (isCut || vertex.rows[i].index.length <= 2)) continue;
      round.equation.clear();
      round.addRow(i, 1);
      if (!isTight) round.cutFromEquation(vertex.rows[i].upper < Infinity ? 1 : -1, METHODS);
      for (let rows = 1; isTight; rows++) {
        const above = round.cutFromEquation(1, METHODS);
        const below = round.cutFromEquation(-1, METHODS);
        if (above || below || rows === this.mostRows || !cancelFurthest(round)) break;
      }
    }
    this.mostRows = round.isSpent
      ? Math.max(2, this.mostRows >> 1)
      : Math.min(MOST_ROWS, this.mostRows + 1);
  }
}

/** Cancels the continuous variable that is furthest from its bounds, of those that can be. */
function cancelFurthest(round: SeparationRound): boolean {
  const { equation, vertex } = round;
  const { isImplied } = round.subproblem.model;
  let [best, furthest] = [undefined as Cancellation | undefined, TIGHT];
  for (let q = 0; q < equation.count; q++) {
    const j = equation.index[q];
    if (j >= vertex.n || (vertex.isRounded[j] && !isImplied[j]) || equation.hasCancelled(j))
      continue;
    const clearance = vertex.clearance(j);
    const found = clearance > furthest && rowToCancel(round, j);
    if (found) [best, furthest] = [found, clearance];
  }
  if (best) round.addRow(best.row, best.multiple);
  return best !== undefined;
}

export interface Cancellation {
  row: number;
  multiple: number;
}

/** A row, not yet in the round's equation, that removes xⱼ from it. Short, tight ones are preferred. */
export function rowToCancel(
  round: SeparationRound,
  j: number,
  { shortest, mayBeSlack } = { shortest: 2, mayBeSlack: false },
): Cancellation | undefined {
  const { equation, vertex, subproblem } = round;
  const { colStart, rowIndex, values } = round.A;
  let [best, least] = [undefined as Cancellation | undefined, Infinity];
  round.work += 4 * (colStart[j + 1] - colStart[j]);
  for (let p = colStart[j]; p < colStart[j + 1]; p++) {
    const row = rowIndex[p];
    const { length } = vertex.rows[row].index;
    if (length < shortest || equation.terms[vertex.n + row] > 0) continue;
    const isSlack = vertex.clearance(vertex.n + row) > TIGHT;
    if (isSlack && !mayBeSlack) continue;
    const multiple = -equation.values[j] / values[p];
    if (Math.abs(multiple) > LARGEST_MULTIPLE || Math.abs(multiple) < 1 / LARGEST_MULTIPLE)
      continue;
    const key = length * ((isSlack ? 2 : 0.2) + subproblem.run.random());
    if (key < least) [best, least] = [{ row, multiple }, key];
  }
  return best;
}
