// Learnt conflicts: sets of bounds on integer variables that cannot all hold. When all but one hold, the
// last is negated. Two bounds of each conflict are watched, and it is looked at only when one of those
// comes to hold. Conflicts that have not been of use lately are forgotten.
import type { Domain } from "./domain.js";
import type { Propagator, Reason } from "./propagator.js";
import { negated, NONE, type BoundList } from "./signed.js";

/** Conflicts whose bounds come from this few levels are the last to be forgotten. */
const FEW_LEVELS = 3;
/** The pool's capacity grows by this many conflicts each time that it is halved. */
const GROWTH = 300;
/** A watch is a conflict's address, the value of the watched bound, and another of its bounds. */
const WATCH = 4;
/** In the store, each conflict is this header and then its bounds, with the watched ones first. */
const [SIZE, LEVELS, LAST_USE, HEADER] = [0, 1, 2, 3];

/** Propagates learnt conflicts, and forgets those that go unused. */
export class ConflictPool implements Propagator {
  readonly name = "conflicts";
  /** The number of conflicts held. */
  count = 0;
  private store = new Int32Array(64);
  private end = 0;
  private readonly watches: (number[] | undefined)[];
  private seen = 0;
  /** The number of conflicts ever added, which is the clock by which they age. */
  private added = 0;
  /** Conflicts that may have something to say though no watch will tell, as they were learnt deeper. */
  private readonly pending: number[] = [];
  /** Those that said it, with the trail's length then. Backtracking makes them pending again. */
  private readonly applied: number[] = [];

  constructor(
    private readonly domain: Domain,
    private capacity: number,
  ) {
    this.watches = new Array<number[] | undefined>(domain.bound.length).fill(undefined);
  }

  /**
   * Adds a conflict among whole bounds that come from this many levels, with the two that came to hold
   * last in front. It takes effect at the next propagation.
   */
  add(bounds: Readonly<BoundList>, levels: number): void {
    if (this.count >= this.capacity) this.forgetHalf();
    const at = this.end;
    this.end += HEADER + bounds.length;
    if (this.end > this.store.length) {
      const store = new Int32Array(2 * this.end);
      store.set(this.store);
      this.store = store;
    }
    this.store[at + SIZE] = bounds.length;
    this.store[at + LEVELS] = levels;
    this.store[at + LAST_USE] = ++this.added;
    this.store.set(bounds, at + HEADER);
    this.count++;
    this.watch(at);
    this.pending.push(at);
    this.domain.work += bounds.length;
  }

  propagate(): boolean {
    const { trail } = this.domain;
    while (this.pending.length > 0) {
      if (!this.examine(this.pending.pop() as number)) return false;
    }
    for (; this.seen < trail.length; this.seen++) {
      const s = trail.variable[this.seen];
      const watches = this.watches[s];
      if (
        watches !== undefined &&
        !this.visit(s, trail.oldValue[this.seen], trail.value[this.seen], watches)
      )
        return false;
    }
    return true;
  }

  undo(position: number): void {
    const { applied, pending } = this;
    if (this.seen > position) this.seen = position;
    while (applied.length > 0 && applied[applied.length - 1] >= position) {
      applied.pop();
      pending.push(applied.pop() as number);
    }
  }

  explain(at: number, s: number, _value: number, _position: number, reason: Reason): void {
    const { store } = this;
    const skipped = s === NONE ? NONE : negated(s);
    const end = at + HEADER + store[at + SIZE];
    for (let p = at + HEADER; p < end; p += 2) {
      if (store[p] !== skipped) reason.add(store[p], store[p + 1]);
    }
    store[at + LAST_USE] = this.added;
    this.domain.work += store[at + SIZE];
  }

  /** Looks at a pending conflict. Once its second bound no longer holds, its watches are enough. */
  private examine(at: number): boolean {
    const { store, domain } = this;
    const { bound } = domain;
    const first = at + HEADER;
    let open = NONE;
    domain.work += 2;
    for (let p = first, end = first + store[at + SIZE]; p < end; p += 2) {
      if (bound[store[p]] >= store[p + 1]) continue;
      if (open !== NONE) return true;
      open = p;
    }
    domain.work += store[at + SIZE];
    if (domain.level > 0) this.applied.push(at, domain.trail.length);
    return open === NONE
      ? domain.fail(at)
      : domain.imply(negated(store[open]), 1 - store[open + 1], at);
  }

  /** Visits the conflicts whose watched bound on s came to hold as it rose from `from` to `to`. */
  private visit(s: number, from: number, to: number, watches: number[]): boolean {
    const { store, domain } = this;
    const { bound } = domain;
    let feasible = true;
    domain.work += watches.length / 2;
    for (let w = 0; feasible && w < watches.length; w += WATCH) {
      const value = watches[w + 1];
      if (value > to || value <= from || 0 - bound[watches[w + 2] ^ 1] < watches[w + 3]) continue;
      const at = watches[w];
      const first = at + HEADER;
      if (store[first] === s) this.swap(first, first + 2);
      const other = store[first];
      const otherValue = store[first + 1];
      watches[w + 2] = other;
      watches[w + 3] = otherValue;
      domain.work += 6;
      if (0 - bound[other ^ 1] < otherValue) continue;

      const end = first + store[at + SIZE];
      let p = first + 4;
      while (p < end && bound[store[p]] >= store[p + 1]) p += 2;
      domain.work += (p - first) >> 1;
      if (p < end) {
        this.swap(first + 2, p);
        (this.watches[store[first + 2]] ??= []).push(at, store[first + 3], other, otherValue);
        for (let k = WATCH - 1; k >= 0; k--) watches[w + k] = watches[watches.length - WATCH + k];
        for (let k = 0; k < WATCH; k++) watches.pop();
        w -= WATCH;
      } else if (bound[other] >= otherValue) feasible = domain.fail(at);
      else domain.imply(negated(other), 1 - otherValue, at);
    }
    return feasible;
  }

  private swap(p: number, q: number): void {
    const { store } = this;
    const s = store[p];
    const value = store[p + 1];
    store[p] = store[q];
    store[p + 1] = store[q + 1];
    store[q] = s;
    store[q + 1] = value;
  }

  private watch(at: number): void {
    const { store, watches } = this;
    const p = at + HEADER;
    if (store[at + SIZE] < 4) return;
    (watches[store[p]] ??= []).push(at, store[p + 1], store[p + 2], store[p + 3]);
    (watches[store[p + 2]] ??= []).push(at, store[p + 3], store[p], store[p + 1]);
  }

  /** Keeps the conflicts that are reasons now, and the better half of the rest, and closes the gaps. */
  private forgetHalf(): void {
    const { store, domain, pending, applied } = this;
    const { source, cause, length } = domain.trail;
    const own = domain.propagators.indexOf(this);
    const all: number[] = [];
    for (let at = 0; at < this.end; at += HEADER + store[at + SIZE]) all.push(at);
    const age = (at: number): number =>
      (this.added - store[at + LAST_USE]) * (Math.max(0, store[at + LEVELS] - FEW_LEVELS) + 0.1);
    const kept = new Set([...all].sort((a, b) => age(a) - age(b)).slice(0, all.length >> 1));
    const first = domain.endOfLevel(0);
    for (let t = first; t < length; t++) if (source[t] === own) kept.add(cause[t]);

    const moved = new Map<number, number>();
    domain.work += this.end + 50 * all.length;
    this.end = 0;
    for (const watches of this.watches) if (watches) watches.length = 0;
    for (const at of all.filter((address) => kept.has(address))) {
      const size = HEADER + store[at + SIZE];
      store.copyWithin(this.end, at, at + size);
      moved.set(at, this.end);
      this.watch(this.end);
      this.end += size;
    }
    for (let t = 0; t < length; t++) {
      if (source[t] !== own) continue;
      if (t < first) source[t] = NONE;
      else cause[t] = moved.get(cause[t]) as number;
    }
    for (const at of pending.splice(0)) if (moved.has(at)) pending.push(moved.get(at) as number);
    applied.splice(0).forEach((at, k, old) => {
      if (k % 2 === 0 && moved.has(at)) applied.push(moved.get(at) as number, old[k + 1]);
    });
    this.count = moved.size;
    this.capacity = Math.max(this.capacity, this.count) + GROWTH;
  }
}
