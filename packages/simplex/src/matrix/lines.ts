// The rows, or the columns, of a matrix that grows and shrinks. Line k holds the positions
// start[k] ≤ p < end[k] of one pool, and may grow up to limit[k]; beyond that it moves to the
// pool's end. Each entry also lies in a crossing line, `twin[p]` places from that line's start.
import type { Arena } from "@qp/sparse-lu/internal";
import { resized, type Renumbering } from "../resize.js";

/** Room beyond the need, for a line that has to move. */
const HEADROOM = 4;

export class Lines {
  start: Int32Array;
  end: Int32Array;
  index: Int32Array;
  value: Float64Array;
  twin: Int32Array;

  private limit: Int32Array;
  private used: number;

  /** Empty lines, with room for the positions from `starts[k]` up to `starts[k + 1]`. */
  constructor(
    starts: Int32Array,
    count: number,
    private readonly arena: Arena,
  ) {
    (this.start = arena.ints(count)).set(starts.subarray(0, count));
    (this.end = arena.ints(count)).set(this.start);
    this.limit = starts.slice(1, count + 1);
    this.used = starts[count];
    this.index = arena.ints(this.used);
    this.value = arena.doubles(this.used);
    this.twin = arena.ints(this.used);
  }

  get count(): number {
    return this.start.length;
  }

  length(k: number): number {
    return this.end[k] - this.start[k];
  }

  /** Adds empty lines. */
  extend(count: number): void {
    const length = this.count + count;
    this.start = resized(this.start, length);
    this.end = resized(this.end, length);
    this.limit = resized(this.limit, length);
  }

  renumber(change: Renumbering): void {
    this.start = change.apply(this.start);
    this.end = change.apply(this.end);
    this.limit = change.apply(this.limit);
  }

  /** Makes room for `extra` more entries in line k. */
  reserve(k: number, extra: number): void {
    if (this.end[k] + extra <= this.limit[k]) return;
    const length = this.length(k);
    const room = length + extra + (length >> 1) + HEADROOM;
    if (this.used + room > this.index.length) this.compress(room);
    this.moveToEnd(k, this, room);
  }

  /** Appends to line k, which has the room. */
  push(k: number, i: number, value: number, twin: number): void {
    const p = this.end[k]++;
    this.index[p] = i;
    this.value[p] = value;
    this.twin[p] = twin;
  }

  /** Copies the entry at position p to position q of line k, and tells its twin. */
  copyEntry(k: number, p: number, q: number, crossing: Lines): void {
    this.value[q] = this.value[p];
    const i = (this.index[q] = this.index[p]);
    const twin = (this.twin[q] = this.twin[p]);
    crossing.twin[crossing.start[i] + twin] = q - this.start[k];
  }

  /** Closes the gaps that moved and deleted lines have left, in a pool of twice the need. */
  private compress(extra: number): void {
    const { index, value, twin, start, limit, arena } = this;
    const old = { index, value, twin };
    let needed = extra;
    for (let k = 0; k < start.length; k++) needed += limit[k] - start[k];
    this.index = arena.ints(2 * needed);
    this.value = arena.doubles(2 * needed);
    this.twin = arena.ints(2 * needed);
    this.used = 0;
    for (let k = 0; k < start.length; k++) this.moveToEnd(k, old, limit[k] - start[k]);
    for (const array of [index, value, twin]) arena.release(array);
  }

  private moveToEnd(k: number, from: Pick<Lines, "index" | "value" | "twin">, room: number): void {
    const [first, last] = [this.start[k], this.end[k]];
    this.start[k] = this.end[k] = this.used;
    this.limit[k] = this.used += room;
    for (let p = first; p < last; p++) this.push(k, from.index[p], from.value[p], from.twin[p]);
  }
}
