// The range of each row's activity over the bounds of its variables, and what that implies for
// those variables. A range is computed afresh after a change, so that no rounding error builds up.
// A long row waits for several changes, or the work would be quadratic; until then it is unknown.
import { NONE, type LinkedMatrix } from "./linked-matrix.js";

/** A change to a row pays for this many entries of a recomputation. */
const ENTRIES_PER_CHANGE = 50;

/** One end of each row's range: the sum of its finite terms, and the number of the others. */
class End {
  readonly sum: Float64Array;
  readonly infinite: Int32Array;

  constructor(
    m: number,
    private readonly infinity: number,
  ) {
    this.sum = new Float64Array(m);
    this.infinite = new Int32Array(m);
  }

  of(i: number): number {
    return this.infinite[i] > 0 ? this.infinity : this.sum[i];
  }

  /** Without one of its terms. */
  without(i: number, term: number): number {
    if (term === this.infinity) return this.infinite[i] > 1 ? this.infinity : this.sum[i];
    return this.of(i) - term;
  }
}

export class Activities {
  readonly least: End;
  readonly most: End;
  /** The size of each row's smallest entry, and of its largest. */
  readonly smallest: Float64Array;
  readonly largest: Float64Array;
  private readonly changes: Int32Array;

  constructor(
    private readonly matrix: LinkedMatrix,
    private readonly lower: Float64Array,
    private readonly upper: Float64Array,
  ) {
    const m = matrix.rows.length.length;
    this.least = new End(m, -Infinity);
    this.most = new End(m, Infinity);
    this.smallest = new Float64Array(m);
    this.largest = new Float64Array(m);
    this.changes = new Int32Array(m).fill(1);
  }

  noteChange(i: number): void {
    this.changes[i]++;
  }

  /** Whether the figures of row i may be read. Brings them up to date, if it is time to. */
  known(i: number): boolean {
    if (this.changes[i] * ENTRIES_PER_CHANGE >= this.matrix.rows.length[i]) this.refresh(i);
    return this.changes[i] === 0;
  }

  refresh(i: number): void {
    if (this.changes[i] === 0) return;
    const { matrix, lower, upper } = this;
    const { rows, columns, value } = matrix;
    let least = 0;
    let most = 0;
    let unboundedBelow = 0;
    let unboundedAbove = 0;
    let smallest = Infinity;
    let largest = 0;
    for (let p = rows.first[i]; p !== NONE; p = rows.next[p]) {
      const a = value[p];
      const j = columns.of[p];
      const low = a * (a > 0 ? lower[j] : upper[j]);
      const high = a * (a > 0 ? upper[j] : lower[j]);
      if (low === -Infinity) unboundedBelow++;
      else least += low;
      if (high === Infinity) unboundedAbove++;
      else most += high;
      smallest = Math.min(smallest, Math.abs(a));
      largest = Math.max(largest, Math.abs(a));
    }
    matrix.visits += rows.length[i];
    this.least.sum[i] = least;
    this.least.infinite[i] = unboundedBelow;
    this.most.sum[i] = most;
    this.most.infinite[i] = unboundedAbove;
    this.smallest[i] = smallest;
    this.largest[i] = largest;
    this.changes[i] = 0;
  }
}
