// The inner loops of an update of U, which is held by rows and by columns.
import type { Doubles, Int, Ints, Real } from "@qp/core/internal";
import { lowestBit } from "./bits.js";

/** Removes index k from each of the lines `crossing[first … last)`, which are known to hold it. */
// prettier-ignore
export function removeFromLines(
  start: Ints, end: Ints, index: Ints, value: Doubles, k: Int, crossing: Ints, first: Int, last: Int,
): void {
  for (let t = first; t < last; t++) {
    const i = crossing[t];
    const top = end[i] - 1;
    let p = top;
    while (p > start[i] && index[p] !== k) p--;
    index[p] = index[top];
    value[p] = value[top];
    end[i] = top;
  }
}

/**
 * Appends index k with the value `entries[t]` to line `crossing[t]`, from t = `first` on. Returns
 * the first t whose line has no room, or `last`.
 */
// prettier-ignore
export function appendToLines(
  end: Ints, limit: Ints, index: Ints, value: Doubles,
  k: Int, crossing: Ints, entries: Doubles, first: Int, last: Int,
): Int {
  for (let t = first; t < last; t++) {
    const i = crossing[t];
    const p = end[i];
    if (p === limit[i]) return t;
    index[p] = k;
    value[p] = entries[t];
    end[i] = p + 1;
  }
  return last;
}

/** Copies `count` entries to the positions from `first` on. Returns the size of the largest. */
// prettier-ignore
export function copyEntries(
  fromIndex: Ints, fromValue: Doubles, count: Int, index: Ints, value: Doubles, first: Int,
): Real {
  let largest: Real = 0;
  for (let t = 0; t < count; t++) {
    index[first + t] = fromIndex[t];
    value[first + t] = fromValue[t];
    if (Math.abs(fromValue[t]) > largest) largest = Math.abs(fromValue[t]);
  }
  return largest;
}

/**
 * Eliminates the entries of the row y, from slot `first` on, by the rows of U, and appends the
 * multipliers to an eta whose end is `etaEnd[eta]`. It stops at slot s, or where a multiplier would
 * exceed `largest`, and returns that slot, unmarked but with its entry in place.
 */
// prettier-ignore
export function eliminateRow(
  start: Ints, end: Ints, index: Ints, value: Doubles, diagonal: Doubles, first: Int, s: Int,
  y: Doubles, marks: Ints, noise: Real, largest: Real,
  eta: Int, etaEnd: Ints, etaIndex: Ints, etaValue: Doubles,
): Int {
  for (let word = first >> 5; word <= s >> 5; word++) {
    for (let bits = marks[word]; bits !== 0; bits = marks[word]) {
      const k = (word << 5) | lowestBit(bits);
      marks[word] = bits ^ (1 << k);
      if (k === s) return s;
      const entry = y[k];
      const multiplier: Real = Math.abs(entry) <= noise ? 0 : entry / diagonal[k];
      if (Math.abs(multiplier) > largest) return k;
      y[k] = 0;
      if (multiplier === 0) continue;
      const q = etaEnd[eta];
      etaIndex[q] = k;
      etaValue[q] = multiplier;
      etaEnd[eta] = q + 1;
      for (let p = start[k], last = end[k]; p < last; p++) {
        const j = index[p];
        y[j] -= multiplier * value[p];
        marks[j >> 5] |= 1 << j;
      }
    }
  }
  return s;
}
