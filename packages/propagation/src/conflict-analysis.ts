// Conflict analysis. From bounds that cannot all hold, it replaces the latest by its reason until only
// one is left of the deepest level, the first unique implication point. Bounds on continuous variables
// are always replaced, so that each bound of the result has an exact negation.
import type { Domain } from "./domain.js";
import { HUGE_BOUND } from "./linear-propagator.js";
import type { Reason } from "./propagator.js";
import { columnOf, NONE, type BoundList } from "./signed.js";

/** A bound is shown to be redundant by reasons up to this deep. */
const DEEPEST_MINIMIZATION = 12;

/** Bounds that cannot all hold, the latest first. With none, there is no point at all. */
export interface Conflict {
  bounds: BoundList;
  /** The number of levels that they come from. */
  levels: number;
  /** The shallowest level at which all of them but the first hold. */
  backjumpLevel: number;
}

/** Turns a failure of the domain into a few bounds that cannot all hold. */
export class ConflictAnalysis implements Reason {
  /** Hears of each signed variable whose bound takes part. */
  onInvolved: ((s: number) => void) | undefined;
  /** For each position of the trail, the bound that is needed of that change; −∞ for none. */
  private needed = new Float64Array(0);
  /** For each position: 1 if the conflict is known to imply that change, −1 if that was tried in vain. */
  private verdict = new Int8Array(0);
  private readonly judged: number[] = [];
  /** The positions that are needed and not yet looked at, as a heap with the latest on top. */
  private readonly heap: number[] = [];
  private readonly premises: BoundList = [];
  private readonly collector: Reason = { add: (s, value) => void this.premises.push(s, value) };

  constructor(private readonly domain: Domain) {}

  /** The conflict of the domain's last failure. Undefined if it has no reason. */
  analyzeFailure(): Conflict | undefined {
    return this.analyze((reason) => this.domain.explainConflict(reason));
  }

  /** `explain` gives bounds that hold now and cannot all hold, or returns false. */
  analyze(explain: (reason: Reason) => boolean): Conflict | undefined {
    const { domain, heap } = this;
    const { trail, isInteger } = domain;
    if (this.needed.length < trail.length) {
      this.needed = new Float64Array(trail.variable.length).fill(-Infinity);
      this.verdict = new Int8Array(trail.variable.length);
    }
    const { needed } = this;
    let isUsable = explain(this);
    const kept: number[] = [];
    while (heap.length > 0) {
      const p = this.pop();
      const isWhole =
        isInteger[columnOf(trail.variable[p])] === 1 && Math.abs(needed[p]) < HUGE_BOUND;
      const isAlone = heap.length === 0 || trail.level[heap[0]] < trail.level[p];
      const isDeepest = kept.length === 0 || trail.level[p] === trail.level[kept[0]];
      const stays = isWhole && (!isDeepest || (isAlone && kept.length === 0));
      if (isUsable && !stays && domain.explain(p, needed[p], this)) needed[p] = -Infinity;
      else {
        kept.push(p);
        isUsable &&= isWhole;
      }
    }
    const conflict = isUsable ? this.minimize(kept) : undefined;
    for (const p of kept) needed[p] = -Infinity;
    return conflict;
  }

  add(s: number, value: number): void {
    const { domain, needed } = this;
    if (value <= domain.globalBound[s]) return;
    const p = domain.positionOf(s, value);
    domain.work += 8;
    if (needed[p] === -Infinity) {
      this.push(p);
      this.onInvolved?.(s);
    }
    if (value > needed[p]) needed[p] = value;
  }

  /** Leaves out the bounds that the others imply. */
  private minimize(positions: number[]): Conflict {
    const { needed, verdict, judged } = this;
    const { variable, level } = this.domain.trail;
    const levels = new Set(positions.map((p) => level[p]));
    const named = new Set<number>();
    const left = positions.filter((p, k) => {
      if (named.has(variable[p]) || (k > 0 && this.followsFromOthers(p, needed[p], levels, 0)))
        return false;
      named.add(variable[p]);
      return true;
    });
    while (judged.length > 0) verdict[judged.pop() as number] = 0;
    const bounds: BoundList = [];
    for (const p of left) bounds.push(variable[p], needed[p]);
    this.domain.work += 200 + 30 * positions.length;
    const backjumpLevel = left.length > 1 ? Math.min(level[left[1]], level[left[0]] - 1) : 0;
    return { bounds, levels: levels.size, backjumpLevel };
  }

  /** Whether each bound in the reason for a change is in the conflict, or follows from it in turn. */
  private followsFromOthers(p: number, value: number, levels: Set<number>, depth: number): boolean {
    const { domain, premises, needed, verdict } = this;
    const start = premises.length;
    let follows = domain.explain(p, value, this.collector);
    for (let k = start; follows && k < premises.length; k += 2) {
      const [s, bound] = [premises[k], premises[k + 1]];
      const q = bound <= domain.globalBound[s] ? NONE : domain.positionOf(s, bound);
      if (q === NONE || needed[q] >= bound) continue;
      if (verdict[q] === 0) {
        const mayFollow = depth < DEEPEST_MINIMIZATION && levels.has(domain.trail.level[q]);
        verdict[q] =
          mayFollow && this.followsFromOthers(q, domain.trail.value[q], levels, depth + 1) ? 1 : -1;
        this.judged.push(q);
      }
      follows = verdict[q] > 0;
    }
    while (premises.length > start) premises.pop();
    return follows;
  }

  private push(p: number): void {
    const { heap } = this;
    let k = heap.length;
    for (; k > 0 && heap[(k - 1) >> 1] < p; k = (k - 1) >> 1) heap[k] = heap[(k - 1) >> 1];
    heap[k] = p;
  }

  private pop(): number {
    const { heap } = this;
    const top = heap[0];
    const last = heap.pop() as number;
    if (heap.length === 0) return top;
    let k = 0;
    for (let child = 1; child < heap.length; k = child, child = 2 * k + 1) {
      if (child + 1 < heap.length && heap[child + 1] > heap[child]) child++;
      if (heap[child] <= last) break;
      heap[k] = heap[child];
    }
    heap[k] = last;
    return top;
  }
}
