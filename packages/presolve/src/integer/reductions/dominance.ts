// Signed variable s dominates t if raising s and lowering t by the same amount harms neither the
// objective nor any row. Some optimum then has s at its greatest value or t at its least. So t is fixed
// if the greatest value of s is implied, or if that value itself forces t to its least.
import { columnOf, negated, plus, signedBy } from "@qp/propagation/internal";
import { isImplied } from "../../implied-bounds.js";
import { NONE } from "../../linked-matrix.js";
import { forEachParallelPair } from "../../parallel-lines.js";
import { isModerate } from "../../tolerances.js";
import { directionOf, type IntegerProblem } from "../integer-problem.js";

/** The search for pairs may take this many steps for each entry, and this many more for each fixing. */
const STEPS_PER_ENTRY = 10;
const STEPS_PER_FIXING = 2000;

/** Looks only at columns that are equal or opposite, which hashing finds in one pass. */
export function fixDominatedDuplicates(problem: IntegerProblem): void {
  const dominance = new Dominance(problem);
  const { rows, columns } = problem.matrix;
  forEachParallelPair(problem, columns, rows, (j, k, ratio) => {
    if (Math.abs(ratio) !== 1) return;
    const s = plus(j);
    const t = signedBy(k, ratio);
    const [better, worse] = dominance.cost(s) <= dominance.cost(t) ? [s, t] : [t, s];
    dominance.tryPair(better, worse);
    dominance.tryPair(negated(worse), negated(better));
  });
  dominance.apply();
}

/** A dominated variable shares every row that resists the other, so the shortest of them is searched. */
export function fixDominatedColumns(problem: IntegerProblem): void {
  const { matrix } = problem;
  const { rows, columns, value } = matrix;
  const dominance = new Dominance(problem);
  let signature: Int32Array | undefined;
  const limit = matrix.visits + STEPS_PER_ENTRY * matrix.entries;
  for (let s = 0; s < 2 * problem.c.length; s++) {
    if (matrix.visits > limit + STEPS_PER_FIXING * dominance.dominated.length) break;
    const lock = dominance.select(s);
    if (lock === NONE) continue;
    signature ??= lockSignatures(problem);
    const i = rows.of[lock];
    const sign = problem.lock(lock, directionOf(s));
    const resists = signature[s];
    const yields = signature[negated(s)];
    for (let p = rows.first[i]; p !== NONE; p = rows.next[p]) {
      const t = signedBy(columns.of[p], sign * value[p]);
      if ((resists & ~signature[t]) === 0 && (signature[negated(t)] & ~yields) === 0)
        dominance.compare(t);
    }
    matrix.visits += rows.length[i];
    problem.pace.spend(rows.length[i]);
  }
  dominance.apply();
}

/** For each signed variable, a bit for each side that resists its rise. Sides share the 32 bits. */
function lockSignatures(problem: IntegerProblem): Int32Array {
  const { rows, columns } = problem.matrix;
  const signature = new Int32Array(2 * problem.c.length);
  for (let s = 0; s < signature.length; s++) {
    for (let p = columns.first[columnOf(s)]; p !== NONE; p = columns.next[p]) {
      const sign = problem.lock(p, directionOf(s));
      if (sign !== 0) signature[s] |= 1 << (Math.imul(4 * rows.of[p] + sign, 0x9e3779b1) >>> 27);
    }
  }
  problem.spend(2 * problem.matrix.entries);
  return signature;
}

/** Compares one signed variable with others. It fixes them at the end, so activities stay known. */
class Dominance {
  readonly dominated: number[] = [];
  private readonly isCandidate: Uint8Array;
  private s = NONE;
  private locks = 0;
  private isUnlimited = false;
  /** The column of s, in the rows whose `holder` is s. */
  private readonly entry: Float64Array;
  private readonly holder: Int32Array;

  constructor(private readonly problem: IntegerProblem) {
    this.isCandidate = new Uint8Array(problem.c.length);
    for (let j = 0; j < problem.c.length; j++)
      this.isCandidate[j] = +(problem.isActive(j) && problem.isLinear(j));
    this.entry = new Float64Array(problem.rowLower.length);
    this.holder = new Int32Array(problem.rowLower.length).fill(NONE);
  }

  cost(s: number): number {
    return directionOf(s) * this.problem.c[columnOf(s)];
  }

  tryPair(s: number, t: number): void {
    if (this.select(s) !== NONE) this.compare(t);
  }

  /** Returns the entry of the shortest row that resists s, or NONE if s can fix nothing. */
  select(s: number): number {
    const { problem } = this;
    const { matrix, activities } = problem;
    const { rows, columns, value } = matrix;
    const j = columnOf(s);
    const direction = directionOf(s);
    if (this.isCandidate[j] === 0) return NONE;
    const range = problem.upper[j] - problem.lower[j];
    let shortest = NONE;
    let mayForce = false;
    this.s = s;
    this.locks = 0;
    for (let p = columns.first[j]; p !== NONE; p = columns.next[p]) {
      const i = rows.of[p];
      this.entry[i] = direction * value[p];
      this.holder[i] = s;
      const sign = problem.lock(p, direction);
      if (sign === 0) continue;
      this.locks++;
      mayForce ||= activities.slack(i, sign) - Math.abs(value[p]) * range < activities.largest[i];
      if (shortest === NONE || rows.length[i] < rows.length[rows.of[shortest]]) shortest = p;
    }
    matrix.visits += columns.length[j];
    if (!mayForce && problem.greatest(s) < Infinity && range < Infinity) return NONE;
    this.isUnlimited = isImplied(problem, j, direction);
    return shortest;
  }

  compare(t: number): void {
    const { problem, s } = this;
    const j = columnOf(s);
    const k = columnOf(t);
    const { integer, matrix } = problem;
    if (j === k || this.cost(s) > this.cost(t) || integer[j] > integer[k]) return;
    if (this.isCandidate[k] === 0 || problem.least(t) === -Infinity) return;
    const { rows, columns, value } = matrix;
    let sharedLocks = 0;
    let isForced = false;
    for (let p = columns.first[k]; p !== NONE; p = columns.next[p], matrix.visits++) {
      const i = rows.of[p];
      const own = this.holder[i] === s ? this.entry[i] : 0;
      const other = directionOf(t) * value[p];
      if (own !== other && problem.side(i, own > other ? 1 : -1) < Infinity) return;
      if (own === 0 || problem.side(i, own > 0 ? 1 : -1) === Infinity) continue;
      sharedLocks++;
      isForced ||= integer[j] === integer[k] && this.forces(i, own, other);
    }
    if (sharedLocks < this.locks || !(this.isUnlimited || isForced)) return;
    this.dominated.push(t);
    this.isCandidate[k] = 0;
  }

  apply(): void {
    for (const t of this.dominated) this.problem.limitTo(t, this.problem.least(t));
  }

  /** Whether s at its greatest leaves no room in row i for a variable of its kind with this entry. */
  private forces(i: number, own: number, other: number): boolean {
    const { activities, lower, upper, integer, tolerance } = this.problem;
    const j = columnOf(this.s);
    const sign = own > 0 ? 1 : -1;
    const slack = activities.slack(i, sign) + activities.error(i, sign);
    const room = slack - Math.abs(own) * (upper[j] - lower[j]);
    return isModerate(slack) && (integer[j] === 1 ? room + tolerance < Math.abs(other) : room <= 0);
  }
}
