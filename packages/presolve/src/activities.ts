// How each row's activity, over the bounds of its variables, stands to its sides. A side is named
// by a sign: +1 is  a'x ≤ upper  and −1 is  −a'x ≤ −lower.
// The figures are computed afresh after a change, so that no rounding error builds up. A long row
// waits for several changes, or the work would be quadratic; until then it is unknown.
import { Activity } from "@qp/propagation/internal";
import { NONE } from "./linked-matrix.js";
import { margin } from "./tolerances.js";
import type { WorkingProblem } from "./working-problem.js";

/** A change to a row pays for this many entries of a recomputation. */
const ENTRIES_PER_CHANGE = 50;

const sideIndex = (i: number, sign: number): number => (sign > 0 ? 2 * i : 2 * i + 1);
const finiteSize = (bound: number): number => (Number.isFinite(bound) ? Math.abs(bound) : 0);

export class Activities {
  /** The size of each row's smallest entry, and of its largest. */
  readonly smallest: Float64Array;
  readonly largest: Float64Array;
  /** The widest range of any one term of each row. */
  readonly widest: Float64Array;
  /**
   * How far each row's activity may miss a side and count as on it. It shrinks with the entries, and
   * with the terms, since the whole range of a variable may be tiny.
   */
  readonly margin: Float64Array;
  /** The number of continuous variables in each row. */
  readonly continuous: Int32Array;
  private readonly slacks: Float64Array;
  private readonly excesses: Float64Array;
  private readonly errors: Float64Array;
  private readonly infinite: Int32Array;
  private readonly changes: Int32Array;
  private readonly least = new Activity();
  private readonly negatedMost = new Activity();

  constructor(private readonly problem: WorkingProblem) {
    const m = problem.rowLower.length;
    this.smallest = new Float64Array(m);
    this.largest = new Float64Array(m);
    this.widest = new Float64Array(m);
    this.margin = new Float64Array(m);
    this.continuous = new Int32Array(m);
    this.slacks = new Float64Array(2 * m);
    this.excesses = new Float64Array(2 * m);
    this.errors = new Float64Array(2 * m);
    this.infinite = new Int32Array(2 * m);
    this.changes = new Int32Array(m).fill(1);
  }

  /** The side less the least activity. */
  slack(i: number, sign: number): number {
    return this.infiniteTerms(i, sign) > 0 ? Infinity : this.finiteSlack(i, sign);
  }

  /** The greatest activity less the side. −∞ if there is no such side. */
  excess(i: number, sign: number): number {
    const excess = this.finiteExcess(i, sign);
    return excess > -Infinity && this.infiniteTerms(i, -sign) > 0 ? Infinity : excess;
  }

  /** The same two, without the terms that are infinite. */
  finiteSlack(i: number, sign: number): number {
    return this.slacks[sideIndex(i, sign)];
  }

  finiteExcess(i: number, sign: number): number {
    return this.excesses[sideIndex(i, sign)];
  }

  /** The number of infinite terms in the least activity. Negate the sign for the greatest. */
  infiniteTerms(i: number, sign: number): number {
    return this.infinite[sideIndex(i, sign)];
  }

  /** The most by which the least activity can be in error. Negate the sign for the greatest. */
  error(i: number, sign: number): number {
    return this.errors[sideIndex(i, sign)];
  }

  noteChange(i: number): void {
    this.changes[i]++;
  }

  isStale(i: number): boolean {
    return this.changes[i] > 0;
  }

  /** Whether the figures of row i may be read. Brings them up to date, if it is time to. */
  known(i: number): boolean {
    const changes = this.changes[i];
    if (changes === 0) return true;
    if (changes * ENTRIES_PER_CHANGE < this.problem.matrix.rows.length[i]) return false;
    this.refresh(i);
    return true;
  }

  refresh(i: number): void {
    if (this.changes[i] === 0) return;
    const { least, negatedMost } = this;
    const { matrix, lower, upper, integer, rowLower, rowUpper } = this.problem;
    const { rows, columns, value } = matrix;
    let smallest = Infinity;
    let largest = 0;
    let widest = 0;
    let largestTerm = rows.length[i] === 0 ? 1 : 0;
    let integers = 0;
    least.clear();
    negatedMost.clear();
    for (let p = rows.first[i]; p !== NONE; p = rows.next[p]) {
      const a = value[p];
      const j = columns.of[p];
      const size = Math.abs(a);
      least.add(a, a > 0 ? lower[j] : upper[j]);
      negatedMost.add(-a, a > 0 ? upper[j] : lower[j]);
      const width = size * (upper[j] - lower[j]);
      if (size < smallest) smallest = size;
      if (size > largest) largest = size;
      if (width > widest) widest = width;
      largestTerm = Math.max(largestTerm, size * finiteSize(lower[j]), size * finiteSize(upper[j]));
      integers += integer[j];
    }
    matrix.visits += rows.length[i];
    this.store(2 * i, rowUpper[i], least, negatedMost);
    this.store(2 * i + 1, -rowLower[i], negatedMost, least);
    this.smallest[i] = smallest;
    this.largest[i] = largest;
    this.widest[i] = widest;
    this.margin[i] = margin(0) * Math.min(1, smallest, largestTerm);
    this.continuous[i] = rows.length[i] - integers;
    this.changes[i] = 0;
  }

  private store(k: number, side: number, least: Activity, negatedMost: Activity): void {
    this.slacks[k] = least.slack(side);
    this.excesses[k] = negatedMost.slack(-side);
    this.errors[k] = least.error;
    this.infinite[k] = least.infinite;
  }
}
