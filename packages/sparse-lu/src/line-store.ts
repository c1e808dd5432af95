// The rows, or the columns, of a sparse matrix that changes: "lines" that share one pool.
// Line k holds positions start[k] ≤ p < end[k], in any order, and may grow up to limit[k].
// A line that outgrows its room moves to the pool's end, and a full pool is compressed into a new
// one. So `index`, `value` and all positions must be read again after any call that makes room.
import type { Arena } from "./arena.js";
import { KERNELS, type Kernels } from "./generated/kernels.js";
import type { Lines } from "./kernels/pair.js";

/** Room beyond the need, for a line that is likely to grow. */
export const HEADROOM = 4;

export class LineStore implements Lines {
  readonly start: Int32Array;
  readonly end: Int32Array;
  readonly limit: Int32Array;
  index: Int32Array;
  value: Float64Array;
  /** The number of lines. */
  lines = 0;
  compressions = 0;

  /** The part of the pool that lines have taken. */
  private used = 0;
  private readonly kernels: Kernels;

  /** Without `hasValues`, only the pattern is kept. */
  constructor(
    maxLines: number,
    private readonly arena: Arena,
    private readonly hasValues = true,
  ) {
    this.start = arena.ints(maxLines);
    this.end = arena.ints(maxLines);
    this.limit = arena.ints(maxLines);
    this.index = arena.ints(0);
    this.value = arena.doubles(0);
    this.kernels = arena.link(KERNELS);
  }

  /** Removes all lines, and makes sure of a pool for `entries`. */
  reset(entries: number): void {
    this.lines = this.used = this.compressions = 0;
    if (entries > this.index.length) this.replacePool(2 * entries);
  }

  length(k: number): number {
    return this.end[k] - this.start[k];
  }

  /** The position of index i, which line k is known to hold. */
  find(k: number, i: number): number {
    const { index } = this;
    const first = this.start[k];
    let p = this.end[k] - 1;
    while (p > first && index[p] !== i) p--;
    return p;
  }

  /** Adds an empty line with room for so many entries, and returns its first position. */
  open(room: number): number {
    this.makeSpace(room);
    const k = this.lines++;
    const first = this.used;
    this.start[k] = this.end[k] = first;
    this.limit[k] = this.used = first + room;
    return first;
  }

  /** Makes sure of so much free space in the pool. */
  makeSpace(space: number): void {
    if (this.used + space > this.index.length) this.compress(space);
  }

  /** Makes room for `extra` more entries in line k. */
  reserve(k: number, extra: number): void {
    if (this.end[k] + extra > this.limit[k]) this.move(k, extra);
  }

  append(k: number, i: number, entry: number): void {
    this.reserve(k, 1);
    const p = this.end[k]++;
    this.index[p] = i;
    this.value[p] = entry;
  }

  /** Removes index k from every line that crosses line k of the transpose. */
  removeCrossing(transpose: LineStore, k: number): void {
    const { start, end, index, value, kernels } = this;
    const [first, last] = [transpose.start[k], transpose.end[k]];
    kernels.removeFromLines(start, end, index, value, k, transpose.index, first, last);
  }

  /** Appends index k, with the value `entries[t]`, to line `lines[t]`, for each t below `count`. */
  appendCrossing(k: number, lines: Int32Array, entries: Float64Array, count: number): void {
    const { end, limit, kernels } = this;
    for (let t = 0; ; this.move(lines[t], 1)) {
      t = kernels.appendToLines(end, limit, this.index, this.value, k, lines, entries, t, count);
      if (t === count) return;
    }
  }

  /** The size of the largest entry. */
  largest(): number {
    const { lines, start, end, value } = this;
    let largest = 0;
    for (let k = 0; k < lines; k++) {
      for (let p = start[k]; p < end[k]; p++) {
        const size = Math.abs(value[p]);
        if (size > largest) largest = size;
      }
    }
    return largest;
  }

  /** Renames each index i to `renamed[i]`, and writes the transpose to an empty store. */
  renameAndTranspose(renamed: Int32Array, target: LineStore): void {
    const { lines, start: sourceStart, end: sourceEnd, index: sourceIndex } = this;
    const sourceValue = this.value;
    const { start, end, limit, index, value } = target;
    for (let k = 0; k < lines; k++) limit[k] = 0;
    for (let k = 0; k < lines; k++) {
      for (let p = sourceStart[k], last = sourceEnd[k]; p < last; p++) {
        const i = renamed[sourceIndex[p]];
        sourceIndex[p] = i;
        limit[i] += 1;
      }
    }
    let used = 0;
    for (let k = 0; k < lines; k++) {
      start[k] = used;
      end[k] = used;
      used += limit[k];
      limit[k] = used;
    }
    for (let k = 0; k < lines; k++) {
      for (let p = sourceStart[k], last = sourceEnd[k]; p < last; p++) {
        const i = sourceIndex[p];
        const q = end[i];
        end[i] = q + 1;
        index[q] = k;
        value[q] = sourceValue[p];
      }
    }
    target.lines = lines;
    target.used = used;
  }

  /** Moves line k to the pool's end, with room for `extra` more entries and some to spare. */
  move(k: number, extra: number): void {
    const length = this.length(k);
    const room = length + extra + (length >> 1) + HEADROOM;
    this.makeSpace(room);
    this.copyToEnd(k, this.index, this.value, room);
  }

  /** Closes the gaps that moved lines left. Each line keeps its room, which may be promised. */
  private compress(extra: number): void {
    const { start, limit, lines } = this;
    let needed = extra;
    for (let k = 0; k < lines; k++) needed += limit[k] - start[k];
    this.replacePool(2 * needed);
    this.compressions++;
  }

  /** Moves the lines to a new pool of this size. */
  private replacePool(size: number): void {
    const { index, value, start, limit, arena } = this;
    this.index = arena.ints(size);
    this.value = arena.doubles(this.hasValues ? size : 0);
    this.used = 0;
    for (let k = 0; k < this.lines; k++) this.copyToEnd(k, index, value, limit[k] - start[k]);
    arena.release(index);
    arena.release(value);
  }

  private copyToEnd(k: number, fromIndex: Int32Array, fromValue: Float64Array, room: number): void {
    const { index, value, used } = this;
    const first = this.start[k];
    const length = this.end[k] - first;
    for (let t = 0; t < length; t++) index[used + t] = fromIndex[first + t];
    if (this.hasValues) for (let t = 0; t < length; t++) value[used + t] = fromValue[first + t];
    this.start[k] = used;
    this.end[k] = used + length;
    this.limit[k] = this.used = used + room;
  }
}
