// The bounds of the variables at a node. Every change goes on a trail with its reason, so that it can
// be explained and undone. Each decision opens a level; what is found at level 0 holds for good.
import type { Propagator, PropagatorCounts, Reason } from "./propagator.js";
import { columnOf, minus, negated, NONE, plus, type BoundList } from "./signed.js";
import { Trail } from "./trail.js";

/** Making a change and undoing it cost about as much as touching this many entries. */
const WORK_PER_CHANGE = 14;

/** The bounds of all variables, with a trail on which each change can be explained and undone. */
export class Domain {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The bound of each signed variable; and its bound at level 0. */
  readonly bound: Float64Array;
  readonly globalBound: Float64Array;
  readonly trail = new Trail();
  /** The position of the last change to each signed variable's bound, or NONE. */
  readonly position: Int32Array;
  /** The number of changes on the trail to each signed variable's bound. */
  readonly changes: Int32Array;
  readonly propagators: Propagator[] = [];
  readonly counts: PropagatorCounts[] = [];
  /** Entries touched so far, by the domain and its propagators. */
  work = 0;
  /** The trail has not been cut back beyond this position since a reader last set it. */
  unchanged = 0;
  /** Hears of each position of the trail that is about to be undone, from the last back. */
  onUndo: ((position: number) => void) | undefined;

  /** The trail's length before each decision. */
  private readonly levelStart: number[] = [];
  /** The index of the propagator that is running. */
  private running = NONE;
  /** The last conflict: who found it and why, and the bound that could not be set, if any. */
  private readonly conflict = { source: NONE, cause: NONE, s: NONE, value: 0 };

  /** The bounds of integer variables must be whole numbers. */
  constructor(
    lower: Float64Array,
    upper: Float64Array,
    readonly isInteger: Uint8Array,
  ) {
    const n = lower.length;
    this.lower = lower.slice();
    this.upper = upper.slice();
    this.bound = new Float64Array(2 * n);
    for (let j = 0; j < n; j++) {
      this.bound[plus(j)] = lower[j];
      this.bound[minus(j)] = 0 - upper[j];
    }
    this.globalBound = this.bound.slice();
    this.position = new Int32Array(2 * n).fill(NONE);
    this.changes = new Int32Array(2 * n);
  }

  /** Propagators run in the order in which they were attached, so the cheapest should be first. */
  attach<P extends Propagator>(propagator: P): P {
    this.propagators.push(propagator);
    this.counts.push({ calls: 0, work: 0, bounds: 0, conflicts: 0 });
    return propagator;
  }

  /** The number of decisions in force. */
  get level(): number {
    return this.levelStart.length;
  }

  /** The position of the first change after this level. */
  endOfLevel(level: number): number {
    return level < this.levelStart.length ? this.levelStart[level] : this.trail.length;
  }

  isFixed(j: number): boolean {
    return this.lower[j] === this.upper[j];
  }

  /** Whether j is an integer with just two values left. */
  isBinary(j: number): boolean {
    return this.isInteger[j] === 1 && this.upper[j] - this.lower[j] === 1;
  }

  /** The upper bound of a signed variable. */
  greatest(s: number): number {
    return 0 - this.bound[negated(s)];
  }

  /** The bound that s had before this position of the trail. */
  boundBefore(s: number, position: number): number {
    let p = this.position[s];
    if (p < position) return this.bound[s];
    const { previous, oldValue } = this.trail;
    while (previous[p] >= position) p = previous[p];
    return oldValue[p];
  }

  /** The position of the change that first made s ≥ value, which holds. NONE if it always did. */
  positionOf(s: number, value: number): number {
    const { previous, oldValue } = this.trail;
    let p = this.position[s];
    while (p !== NONE && oldValue[p] >= value) p = previous[p];
    return p;
  }

  openLevel(): void {
    this.levelStart.push(this.trail.length);
  }

  /** Opens a level, sets s ≥ value and propagates. False if no point is left; the level stays open. */
  decide(s: number, value: number): boolean {
    this.openLevel();
    return this.assume(s, value) && this.propagate();
  }

  /** Sets s ≥ value, with no reason. False, with no change, if the bounds would cross. */
  assume(s: number, value: number): boolean {
    return value <= this.bound[s] || this.raise(s, value, NONE, NONE);
  }

  assumeAll(bounds: Readonly<BoundList>): boolean {
    for (let k = 0; k < bounds.length; k += 2) {
      if (!this.assume(bounds[k], bounds[k + 1])) return false;
    }
    return true;
  }

  /** Sets xⱼ = value, with no reason. */
  fix(j: number, value: number): boolean {
    return this.assume(plus(j), value) && this.assume(minus(j), 0 - value);
  }

  /** For the running propagator: sets s ≥ value. False if the bounds would cross. */
  imply(s: number, value: number, cause: number): boolean {
    return value <= this.bound[s] || this.raise(s, value, this.running, cause);
  }

  /** For the running propagator: records that no point is left. */
  fail(cause: number): false {
    return this.noteConflict(this.running, cause, NONE, 0);
  }

  /** Runs the propagators until none finds more. False if no point is left. */
  propagate(): boolean {
    const { propagators, counts, trail } = this;
    for (let k = 0; k < propagators.length; k++) {
      const [length, work] = [trail.length, this.work];
      this.running = k;
      const feasible = propagators[k].propagate();
      counts[k].calls++;
      counts[k].work += this.work - work;
      counts[k].bounds += trail.length - length;
      if (!feasible) {
        counts[k].conflicts++;
        return false;
      }
      if (k > 0 && trail.length > length) k = -1;
    }
    return true;
  }

  /** Undoes the levels above this one. */
  backtrack(level: number): void {
    if (level >= this.levelStart.length) return;
    const { trail, position, onUndo } = this;
    const start = this.levelStart[level];
    for (const propagator of this.propagators) propagator.undo(start);
    for (let p = trail.length - 1; p >= start; p--) {
      onUndo?.(p);
      position[trail.variable[p]] = trail.previous[p];
      this.changes[trail.variable[p]]--;
      this.write(trail.variable[p], trail.oldValue[p]);
    }
    trail.length = start;
    this.levelStart.length = level;
    if (start < this.unchanged) this.unchanged = start;
  }

  /** Gives earlier bounds that imply the change at this position, weakened to `value`, if it can. */
  explain(position: number, value: number, reason: Reason): boolean {
    const { source, cause, variable } = this.trail;
    const propagator = source[position] === NONE ? undefined : this.propagators[source[position]];
    if (propagator?.explain === undefined) return false;
    propagator.explain(cause[position], variable[position], value, position, reason);
    return true;
  }

  /** Gives bounds that hold now and cannot all hold at a point, after a call that returned false. */
  explainConflict(reason: Reason): boolean {
    const { source, cause, s, value } = this.conflict;
    const propagator = source === NONE ? undefined : this.propagators[source];
    if (propagator?.explain === undefined) return false;
    const isWhole = s !== NONE && this.isInteger[columnOf(s)] === 1;
    const needed = isWhole ? this.greatest(s) + 1 : value;
    propagator.explain(cause, s, needed, this.trail.length, reason);
    if (s !== NONE) reason.add(negated(s), this.bound[negated(s)]);
    return true;
  }

  private raise(s: number, value: number, source: number, cause: number): boolean {
    if (value > this.greatest(s)) return this.noteConflict(source, cause, s, value);
    const { trail } = this;
    const level = this.levelStart.length;
    const p = trail.extend();
    trail.variable[p] = s;
    trail.value[p] = value;
    trail.oldValue[p] = this.bound[s];
    trail.previous[p] = this.position[s];
    trail.level[p] = level;
    trail.source[p] = source;
    trail.cause[p] = cause;
    this.position[s] = p;
    this.changes[s]++;
    this.write(s, value);
    if (level === 0) this.globalBound[s] = value;
    this.work += WORK_PER_CHANGE;
    return true;
  }

  private write(s: number, value: number): void {
    this.bound[s] = value;
    if (s & 1) this.upper[s >> 1] = 0 - value;
    else this.lower[s >> 1] = value + 0;
  }

  private noteConflict(source: number, cause: number, s: number, value: number): false {
    const { conflict } = this;
    conflict.source = source;
    conflict.cause = cause;
    conflict.s = s;
    conflict.value = value;
    return false;
  }
}
