// The rows, or the columns, of a sparse matrix that changes: "lines" that share one pool.
// Line k holds positions start[k] ≤ p < end[k], in any order, and may grow up to limit[k].
// A line that outgrows its room moves to the pool's end. The caller of each function here sees
// to it that the pool has the space.
import type { Doubles, Int, Ints } from "@qp/core/internal";

export interface Lines {
  readonly start: Ints;
  readonly end: Ints;
  readonly limit: Ints;
  readonly index: Ints;
  readonly value: Doubles;
  /** 0 if only the pattern is kept. */
  readonly valued: Int;
  /** The size of the pool, and the part of it that lines have taken. */
  readonly size: Int;
  used: Int;
  /** The number of lines. */
  lines: Int;
}

/** Room beyond the need, for a line that is likely to grow. */
const HEADROOM = 4;

/** Adds an empty line with room for so many entries, and returns its first position. */
function openLine(store: Lines, room: Int): Int {
  const k = store.lines++;
  const first = store.used;
  store.start[k] = first;
  store.end[k] = first;
  store.used = first + room;
  store.limit[k] = first + room;
  return first;
}

function lengthOf(store: Lines, k: Int): Int {
  return store.end[k] - store.start[k];
}

/** The space that line k takes if it moves to make room for `extra` more entries. */
function roomAfterMove(store: Lines, k: Int, extra: Int): Int {
  const length = lengthOf(store, k);
  return length + extra + (length >> 1) + HEADROOM;
}

/** Moves line k to the pool's end, with room for `extra` more entries. */
function moveLine(store: Lines, k: Int, extra: Int): void {
  const { start, end, index, value, used } = store;
  const first = start[k];
  const length = end[k] - first;
  for (let t = 0; t < length; t++) index[used + t] = index[first + t];
  if (store.valued !== 0) for (let t = 0; t < length; t++) value[used + t] = value[first + t];
  store.used = used + roomAfterMove(store, k, extra);
  store.limit[k] = store.used;
  start[k] = used;
  end[k] = used + length;
}

/** The position of index i, which line k is known to hold. */
function findInLine(store: Lines, k: Int, i: Int): Int {
  const { index } = store;
  const first = store.start[k];
  let p = store.end[k] - 1;
  while (p > first && index[p] !== i) p--;
  return p;
}

/** Renames each index i of `source` to `renamed[i]`, and writes its transpose to an empty store. */
function renameAndTranspose(source: Lines, renamed: Ints, target: Lines): void {
  const { lines, start: sourceStart, end: sourceEnd, index: sourceIndex } = source;
  const sourceValue = source.value;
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

export { findInLine, HEADROOM, lengthOf, moveLine, openLine, renameAndTranspose, roomAfterMove };
