// The bounds of the variables at a node, and their propagation through the rows:
//   aⱼxⱼ ≤ b − (the least activity of the row's other terms).
// Every change goes on a trail, so that it can be undone. Running activities only choose which rows
// to look at; each deduction comes from a fresh sum, so that their drift can do no harm.
import type { Model } from "./model.js";
import { HUGE_BOUND, ROUNDING } from "./tolerances.js";

/** A continuous variable's bound is worth moving by this fraction of its range. */
const WORTHWHILE = 0.1;
/** One propagation reads the matrix at most this many times over: bounds can creep for ever. */
const MOST_PASSES = 20;
const NEGLIGIBLE = 1e-10;

/** Names a bound: 2j is the lower bound of variable j, and 2j + 1 the upper. */
export const lowerOf = (j: number): number => 2 * j;
export const upperOf = (j: number): number => 2 * j + 1;

/**
 * An upper bound from a value with this much doubt. Doubt at rounding level is not added: a bound that
 * misses a vertex by a hair leads presolve and the cuts to divide one rounding error by another.
 */
function safeBound(value: number, doubt: number): number {
  if (doubt > NEGLIGIBLE * Math.max(1, Math.abs(value))) return value + doubt;
  return Math.abs(value - Math.round(value)) <= doubt ? Math.round(value) + 0 : value;
}

export class Domain {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The bounds that were changed, in order, and the values they had. */
  readonly trail: number[] = [];
  private readonly oldValues: number[] = [];
  /** Entries of the matrix read so far: the measure of effort. */
  work = 0;
  /** Hears of each variable whose bounds change. */
  onChange: ((j: number) => void) | undefined;

  // Side 2i is row i ≤ its upper bound, and side 2i + 1 is −(row i) ≤ −(its lower bound).
  /** The side's bound less its least activity, without the terms that are infinite. */
  private readonly slack: Float64Array;
  private readonly infinite: Int32Array;
  /** Nothing follows from a side whose slack is at least this. */
  private readonly widestTerm: Float64Array;
  private readonly tolerance: Float64Array;
  private readonly queued: Uint8Array;
  private readonly queue: number[] = [];

  /** With `propagates` false it only keeps the bounds. */
  constructor(
    readonly model: Model,
    feasibilityTolerance: number,
    private readonly propagates = true,
  ) {
    const { m, lower, upper } = model.problem;
    const { colStart, values } = model.rows;
    this.lower = lower.slice();
    this.upper = upper.slice();
    this.slack = new Float64Array(2 * m);
    this.infinite = new Int32Array(2 * m);
    this.widestTerm = new Float64Array(2 * m);
    this.tolerance = new Float64Array(m);
    this.queued = new Uint8Array(2 * m);
    for (let i = 0; i < m && propagates; i++) {
      let largest = 0;
      for (let p = colStart[i]; p < colStart[i + 1]; p++) {
        largest = Math.max(largest, Math.abs(values[p]));
      }
      this.tolerance[i] = feasibilityTolerance * Math.min(1, largest || 1);
      this.measure(2 * i);
      this.measure(2 * i + 1);
    }
  }

  /** A point on the trail, to undo to. */
  get mark(): number {
    return this.trail.length;
  }

  isFixed(j: number): boolean {
    return this.lower[j] === this.upper[j];
  }

  /** Whether j is an integer with just two values left. */
  isBinary(j: number): boolean {
    return this.model.isInteger[j] === 1 && this.upper[j] - this.lower[j] === 1;
  }

  valueOf(bound: number): number {
    return bound & 1 ? this.upper[bound >> 1] : this.lower[bound >> 1];
  }

  /** Moves a bound, if that tightens it. False, with no change, if the bounds would cross. */
  tighten(bound: number, value: number): boolean {
    const j = bound >> 1;
    if (bound & 1 ? value >= this.upper[j] : value <= this.lower[j]) return true;
    if (bound & 1 ? value < this.lower[j] : value > this.upper[j]) return false;
    this.trail.push(bound);
    this.oldValues.push(this.valueOf(bound));
    this.move(bound, value, true);
    return true;
  }

  /** Tightens a bound and propagates. False if that leaves no point. */
  impose(bound: number, value: number): boolean {
    return this.tighten(bound, value) && this.propagate();
  }

  /** Likewise for pairs of a bound and its value. */
  imposeAll(pairs: readonly number[]): boolean {
    for (let k = 0; k < pairs.length; k += 2) {
      if (!this.tighten(pairs[k], pairs[k + 1])) return false;
    }
    return this.propagate();
  }

  /** Fixes a variable and propagates. False if that leaves no point. */
  fix(j: number, value: number): boolean {
    return this.tighten(lowerOf(j), value) && this.impose(upperOf(j), value);
  }

  undo(mark: number): void {
    const { trail, oldValues } = this;
    while (trail.length > mark) this.move(trail.pop() as number, oldValues.pop() as number, false);
    this.clearQueue();
  }

  /** Draws the consequences of the changes since the last call. False if there is no point. */
  propagate(): boolean {
    const { queue, queued } = this;
    const limit = this.work + MOST_PASSES * (this.model.rows.values.length + 50);
    let feasible = true;
    for (let k = 0; feasible && k < queue.length && this.work < limit; k++) {
      queued[queue[k]] = 0;
      feasible = this.propagateSide(queue[k]);
    }
    this.clearQueue();
    return feasible;
  }

  private clearQueue(): void {
    const { queue, queued } = this;
    while (queue.length > 0) queued[queue.pop() as number] = 0;
  }

  private enqueueIfTight(side: number): void {
    if (this.queued[side] === 1 || this.infinite[side] > 1) return;
    if (this.infinite[side] === 0 && this.slack[side] >= this.widestTerm[side]) return;
    if (this.slack[side] === Infinity) return;
    this.queued[side] = 1;
    this.queue.push(side);
  }

  private move(bound: number, value: number, tightens: boolean): void {
    const j = bound >> 1;
    const old = this.valueOf(bound);
    (bound & 1 ? this.upper : this.lower)[j] = value;
    this.onChange?.(j);
    if (!this.propagates) return;

    const { slack, infinite } = this;
    const { colStart, rowIndex, values } = this.model.problem.A;
    const wasInfinite = Math.abs(old) === Infinity;
    const isInfinite = Math.abs(value) === Infinity;
    const inward = ((isInfinite ? 0 : value) - (wasInfinite ? 0 : old)) * (bound & 1 ? -1 : 1);
    const end = colStart[j + 1];
    for (let p = colStart[j]; p < end; p++) {
      const side = 2 * rowIndex[p] + ((bound & 1) ^ (values[p] > 0 ? 0 : 1));
      slack[side] -= Math.abs(values[p]) * inward;
      if (wasInfinite !== isInfinite) infinite[side] += isInfinite ? 1 : -1;
      if (tightens) this.enqueueIfTight(side);
    }
    this.work += end - colStart[j];
  }

  private measure(side: number): void {
    const { colStart, rowIndex, values } = this.model.rows;
    const i = side >> 1;
    for (let p = colStart[i]; p < colStart[i + 1]; p++) {
      const j = rowIndex[p];
      const width = Math.abs(values[p]) * (this.upper[j] - this.lower[j]);
      const useful = this.model.isInteger[j] ? width : (1 - WORTHWHILE) * width;
      this.widestTerm[side] = Math.max(this.widestTerm[side], useful);
    }
    this.sumSide(side);
    this.enqueueIfTight(side);
  }

  /** Recomputes a side's slack. Returns the rounding error that it may have. */
  private sumSide(side: number): number {
    const { lower, upper } = this;
    const { colStart, rowIndex, values } = this.model.rows;
    const { rowLower, rowUpper } = this.model.problem;
    const i = side >> 1;
    const sign = side & 1 ? -1 : 1;
    let slack = side & 1 ? -rowLower[i] : rowUpper[i];
    let terms = Math.abs(slack);
    let infinite = 0;
    for (let p = colStart[i], end = colStart[i + 1]; p < end; p++) {
      const a = sign * values[p];
      const term = a * (a > 0 ? lower[rowIndex[p]] : upper[rowIndex[p]]);
      if (term === -Infinity) infinite++;
      else {
        slack -= term;
        terms += Math.abs(term);
      }
    }
    this.slack[side] = slack;
    this.infinite[side] = infinite;
    this.work += colStart[i + 1] - colStart[i];
    return ROUNDING * terms;
  }

  private propagateSide(side: number): boolean {
    const { lower, upper } = this;
    const { rows, isInteger } = this.model;
    const { colStart, rowIndex, values } = rows;
    const i = side >> 1;
    const noise = this.sumSide(side);
    const slack = this.slack[side];
    const open = this.infinite[side] > 0;
    const allowance = this.tolerance[i] + noise;
    if (!open && slack < -allowance) return false;

    for (let p = colStart[i], end = colStart[i + 1]; p < end; p++) {
      const j = rowIndex[p];
      const size = Math.abs(values[p]);
      const range = upper[j] - lower[j];
      if (range === 0 || (!open && size * range <= slack)) continue;
      // In terms of ±xⱼ, whose coefficient is positive and whose upper bound may fall.
      const rising = values[p] > 0 === ((side & 1) === 0);
      const low = rising ? lower[j] : -upper[j];
      const high = rising ? upper[j] : -lower[j];
      if (open && low > -Infinity) continue;
      const base = open ? 0 : low;
      let value: number;
      if (isInteger[j]) value = Math.floor(base + (slack + allowance) / size);
      else if (!open && slack <= 0 && noise <= ROUNDING * size) value = low;
      else {
        value = Math.max(low, safeBound(base + slack / size, noise / size));
        const scale = range < Infinity ? range : Math.max(1, Math.abs(value));
        if (high - value < WORTHWHILE * scale || value - low < allowance / size) continue;
      }
      if (value >= high || Math.abs(value) >= HUGE_BOUND) continue;
      if (!this.tighten(rising ? upperOf(j) : lowerOf(j), rising ? value : 0 - value)) return false;
    }
    return true;
  }
}
