// Propagates inequalities Σ aₚsₚ ≤ b:   aₚsₚ ≤ b − (the least activity of the other terms).
// A running slack chooses which inequalities to look at. Unless that slack is exact, each deduction
// comes from a fresh sum, so that its drift can do no harm.
import { Tolerance } from "@qp/core/internal";
import { Activity } from "./activity.js";
import type { Domain } from "./domain.js";
import { sortTerms, type Inequalities } from "./inequalities.js";
import { explainTerms } from "./linear-reason.js";
import type { Propagator, Reason } from "./propagator.js";
import { columnOf, negated, NONE } from "./signed.js";

/** A derived bound of this size or more is not worth having. */
export const HUGE_BOUND = 1e9;
/** A continuous variable's bound is worth moving by this fraction of its range. */
const WORTHWHILE = 0.1;
/**
 * Inequalities can raise one another's bounds in small steps for ever, also across propagators. So a
 * bound that has moved this many times is left alone, which keeps the trail finite.
 */
const MOST_CHANGES = 1000;
/** One call reads the inequalities at most this many times over. */
const MOST_PASSES = 20;
/** In a row of whole numbers whose terms add up to less than this, every slack and range is exact. */
const LARGEST_EXACT_ROW = 2 ** 52;
/** An error of this relative size in a bound is left to the allowance that `Activity` makes for it. */
const NEGLIGIBLE = 100 * Tolerance.rounding;

/** Finds the bounds that linear rows imply. */
export class LinearPropagator implements Propagator {
  /** For each term, aₚ times the global range of its variable. Terms are sorted by it, widest first. */
  private readonly width: Float64Array;
  /** The inequalities that hold each signed variable, and its coefficients there. */
  private readonly useStart: Int32Array;
  private readonly useRow: Int32Array;
  private readonly useCoefficient: Float64Array;

  /** The side less the finite terms of the least activity, and the number of the other terms. */
  private readonly slack: Float64Array;
  private readonly infinite: Int32Array;
  /** Nothing follows from an inequality whose slack is at least this. */
  private readonly threshold: Float64Array;
  /** By how much each may be violated; 0 for one in whole numbers, whose running slack is exact. */
  private readonly tolerance: Float64Array;
  /**
   * In a packing inequality, the rise of any one term fixes all the others. This is the term that
   * last did so, and so is likely to explain the next bound too. NONE for any other inequality.
   */
  private readonly lastRisen: Int32Array;

  private readonly queue: Int32Array;
  private readonly isQueued: Uint8Array;
  private head = 0;
  private waiting = 0;
  /** The slacks take in the changes before this position of the trail. */
  private seen: number;
  private readonly activity = new Activity();

  /** Takes over the inequalities. The domain must stand at level 0. */
  constructor(
    readonly name: string,
    protected readonly domain: Domain,
    readonly rows: Inequalities,
    feasibilityTolerance: number,
  ) {
    const count = rows.side.length;
    const entries = rows.variable.length;
    this.width = new Float64Array(entries);
    this.useStart = new Int32Array(domain.bound.length + 1);
    this.useRow = new Int32Array(entries);
    this.useCoefficient = new Float64Array(entries);
    this.slack = new Float64Array(count);
    this.infinite = new Int32Array(count);
    this.threshold = new Float64Array(count);
    this.tolerance = new Float64Array(count);
    this.lastRisen = new Int32Array(count).fill(NONE);
    this.queue = new Int32Array(count);
    this.isQueued = new Uint8Array(count);
    this.seen = domain.trail.length;
    for (let i = 0; i < count; i++) this.prepare(i, feasibilityTolerance);
    this.indexUses();
    domain.work += 6 * entries + 10 * count;
  }

  /** Lowers the side of inequality i, for good. After a backtrack, `review` it again. */
  lowerSide(i: number, side: number): void {
    const value = this.tolerance[i] === 0 ? Math.floor(side) : side;
    if (!(value < this.rows.side[i])) return;
    this.rows.side[i] = value;
    this.catchUp();
    this.measure(i);
    this.review(i);
  }

  /** Queues inequality i, if anything might follow from it. */
  review(i: number): void {
    const infinite = this.infinite[i];
    if (this.isQueued[i] === 1 || infinite > 1) return;
    if (this.slack[i] >= (infinite === 0 ? this.threshold[i] : Infinity)) return;
    const { queue } = this;
    const tail = this.head + this.waiting++;
    queue[tail < queue.length ? tail : tail - queue.length] = i;
    this.isQueued[i] = 1;
  }

  propagate(): boolean {
    const { domain } = this;
    const limit = domain.work + MOST_PASSES * (this.width.length + 200);
    for (this.catchUp(); this.waiting > 0; this.catchUp()) {
      const i = this.dequeue();
      if (domain.work < limit && !this.propagateRow(i)) return false;
    }
    return true;
  }

  undo(position: number): void {
    const { useStart, useRow, useCoefficient, slack, infinite, domain } = this;
    const { variable, value, oldValue } = domain.trail;
    for (let t = this.seen - 1; t >= position; t--) {
      const s = variable[t];
      const wasInfinite = oldValue[t] === -Infinity;
      const rise = wasInfinite ? value[t] : value[t] - oldValue[t];
      const end = useStart[s + 1];
      for (let p = useStart[s]; p < end; p++) {
        slack[useRow[p]] += useCoefficient[p] * rise;
        if (wasInfinite) infinite[useRow[p]]++;
      }
      domain.work += end - useStart[s];
    }
    if (this.seen > position) this.seen = position;
    while (this.waiting > 0) this.dequeue();
  }

  explain(i: number, s: number, value: number, position: number, reason: Reason): void {
    const { domain, activity, rows } = this;
    const { start, variable, coefficient } = rows;
    const skipped = s === NONE ? NONE : negated(s);
    if (s !== NONE && this.lastRisen[i] !== NONE)
      return this.explainPacking(i, skipped, position, reason);
    const isWhole = s === NONE || domain.isInteger[columnOf(s)] === 1;
    // The inequality is violated by the other bounds, and the first value that s ≥ value rules out.
    activity.clear();
    for (let p = start[i]; p < start[i + 1]; p++) {
      const t = variable[p];
      const bound = t === skipped ? +isWhole - value : domain.boundBefore(t, position);
      activity.add(coefficient[p], bound);
    }
    const violation = -activity.slack(rows.side[i]) * (1 - Tolerance.rounding);
    const excess = violation - activity.error - this.tolerance[i];
    explainTerms(domain, rows, start[i], start[i + 1], skipped, position, excess, reason);
    domain.work += 10 + 2 * (start[i + 1] - start[i]);
  }

  /** Gives one term that had risen before this position. With none, the global bounds are the reason. */
  private explainPacking(i: number, skipped: number, position: number, reason: Reason): void {
    const { domain } = this;
    const { start, variable } = this.rows;
    let p = this.lastRisen[i];
    for (let left = start[i + 1] - start[i]; left > 0; left--) {
      const t = variable[p];
      const bound = domain.boundBefore(t, position);
      domain.work += 2;
      if (t !== skipped && bound > domain.globalBound[t]) {
        this.lastRisen[i] = p;
        return reason.add(t, bound);
      }
      if (++p === start[i + 1]) p = start[i];
    }
  }

  private dequeue(): number {
    const i = this.queue[this.head];
    if (++this.head === this.queue.length) this.head = 0;
    this.waiting--;
    this.isQueued[i] = 0;
    return i;
  }

  private catchUp(): void {
    const { useStart, useRow, useCoefficient, slack, infinite, threshold, domain } = this;
    const { variable, value, oldValue, length } = domain.trail;
    for (let t = this.seen; t < length; t++) {
      const s = variable[t];
      const wasInfinite = oldValue[t] === -Infinity;
      const rise = wasInfinite ? value[t] : value[t] - oldValue[t];
      const end = useStart[s + 1];
      for (let p = useStart[s]; p < end; p++) {
        const i = useRow[p];
        if (wasInfinite) infinite[i]--;
        if ((slack[i] -= useCoefficient[p] * rise) < threshold[i]) this.review(i);
      }
      domain.work += end - useStart[s];
    }
    this.seen = length;
  }

  private propagateRow(i: number): boolean {
    if (this.tolerance[i] > 0) return !this.mayTighten(i) || this.propagateInexact(i);
    const { domain, width } = this;
    const { bound } = domain;
    const { start, variable, coefficient } = this.rows;
    const slack = this.slack[i];
    if (slack < 0) return domain.fail(i);
    let p = start[i];
    for (const end = start[i + 1]; p < end && width[p] > slack; p++) {
      const s = variable[p];
      const a = coefficient[p];
      if (a * (0 - bound[s ^ 1] - bound[s]) <= slack) continue;
      this.imply(s ^ 1, 0 - bound[s] - Math.floor(slack / a), i);
    }
    domain.work += p - start[i] + 2;
    return true;
  }

  /** Whether the running slack suggests that a bound can be moved, or that no point is left. */
  private mayTighten(i: number): boolean {
    const { domain, width } = this;
    const { bound, isInteger } = domain;
    const { start, variable, coefficient } = this.rows;
    const slack = this.slack[i];
    if (this.infinite[i] > 0 || slack < -this.tolerance[i]) return true;
    const room = slack + this.tolerance[i];
    for (let p = start[i], end = start[i + 1]; p < end && width[p] > room; p++) {
      const s = variable[p];
      const span = coefficient[p] * (0 - bound[s ^ 1] - bound[s]);
      domain.work++;
      if ((isInteger[s >> 1] === 1 ? span : (1 - WORTHWHILE) * span) > room) return true;
    }
    return false;
  }

  private propagateInexact(i: number): boolean {
    const { domain, activity } = this;
    const { start, variable, coefficient, side } = this.rows;
    const slack = this.measure(i);
    const isOpen = activity.infinite > 0;
    const allowance = this.tolerance[i] + activity.error;
    if (!isOpen && slack < -allowance) return domain.fail(i);

    for (let p = start[i], end = start[i + 1]; p < end; p++) {
      const s = variable[p];
      const a = coefficient[p];
      const low = domain.bound[s];
      const high = domain.greatest(s);
      if (isOpen ? low > -Infinity : low === high || a * (high - low) <= slack) continue;
      const room = activity.slackWithout(side[i], a, low);
      let value: number;
      if (domain.isInteger[columnOf(s)] === 1) {
        value = Math.max(
          low,
          Math.floor((room + allowance) / a + Tolerance.rounding * Math.abs(room / a)),
        );
      } else {
        value = Math.max(low, safeUpperBound(room / a, activity.error / a));
        const scale = high - low < Infinity ? high - low : Math.max(1, Math.abs(value));
        if (high - value < WORTHWHILE * scale) continue;
        if (value > low && a * (value - low) < allowance) continue;
      }
      if (Math.abs(value) < HUGE_BOUND) this.imply(negated(s), 0 - value, i);
    }
    return true;
  }

  private imply(s: number, value: number, i: number): void {
    if (this.domain.changes[s] < MOST_CHANGES) this.domain.imply(s, value, i);
  }

  /** Sums the least activity afresh, and returns the slack. */
  private measure(i: number): number {
    const { domain, activity } = this;
    const { start, variable, coefficient, side } = this.rows;
    activity.clear();
    for (let p = start[i], end = start[i + 1]; p < end; p++) {
      activity.add(coefficient[p], domain.bound[variable[p]]);
    }
    domain.work += 3 * (start[i + 1] - start[i]) + 4;
    this.infinite[i] = activity.infinite;
    return (this.slack[i] = activity.slack(side[i]));
  }

  private prepare(i: number, feasibilityTolerance: number): void {
    const { domain, width } = this;
    const { start, variable, coefficient, side } = this.rows;
    let [largest, size, isWhole, isSorted] = [0, 0, true, true];
    for (let p = start[i]; p < start[i + 1]; p++) {
      const [a, low, high] = [
        coefficient[p],
        domain.bound[variable[p]],
        domain.greatest(variable[p]),
      ];
      width[p] = a * (high - low);
      largest = Math.max(largest, a);
      size += a * Math.max(Math.abs(low), Math.abs(high));
      isWhole &&= domain.isInteger[columnOf(variable[p])] === 1 && Number.isInteger(a);
      isSorted &&= p === start[i] || width[p] <= width[p - 1];
    }
    if (!isSorted) sortTerms(this.rows, width, start[i], start[i + 1]);
    this.threshold[i] = start[i] < start[i + 1] ? width[start[i]] : 0;
    if (side[i] < Infinity) size += Math.abs(side[i]);
    if (isWhole && size < LARGEST_EXACT_ROW) side[i] = Math.floor(side[i] + feasibilityTolerance);
    else this.tolerance[i] = feasibilityTolerance * Math.min(1, largest || 1) || Number.MIN_VALUE;
    const isPacking = this.measure(i) === 1 && this.tolerance[i] === 0 && this.threshold[i] === 1;
    if (isPacking) this.lastRisen[i] = start[i];
    this.review(i);
  }

  private indexUses(): void {
    const { useStart, useRow, useCoefficient } = this;
    const { start, variable, coefficient, side } = this.rows;
    for (let p = 0; p < variable.length; p++) useStart[variable[p]]++;
    for (let s = 1; s < useStart.length; s++) useStart[s] += useStart[s - 1];
    for (let i = side.length - 1; i >= 0; i--) {
      for (let p = start[i]; p < start[i + 1]; p++) {
        const q = --useStart[variable[p]];
        useRow[q] = i;
        useCoefficient[q] = coefficient[p];
      }
    }
  }
}

/**
 * An upper bound from a value with this much error. An error at rounding level is not added: a bound
 * that misses a vertex by a hair leads presolve and the cuts to divide one rounding error by another.
 */
function safeUpperBound(value: number, error: number): number {
  return error > NEGLIGIBLE * Math.abs(value) ? value + error : value;
}
