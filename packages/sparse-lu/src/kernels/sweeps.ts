// The triangular sweeps over a vector y, indexed by slots. Line k of the triangle holds `value[p]`
// at `index[p]`, for start[k] ≤ p < end[k]. Bit k of `marks` is set where y may be nonzero, and
// entries up to `noise` are dropped. After `patience` steps a sweep stops marking, and tests every
// slot that remains.
import type { Doubles, Int, Ints, Real } from "@qp/core/internal";
import { lowestBit } from "./bits.js";

/** Moves the listed entries of v to their slots, and leaves v zero. Returns the largest size. */
export function take(
  v: Doubles,
  list: Ints,
  count: Int,
  slotOf: Ints,
  y: Doubles,
  marks: Ints,
): Real {
  let largest: Real = 0;
  for (let t = 0; t < count; t++) {
    const entry = v[list[t]];
    if (entry === 0) continue;
    const k = slotOf[list[t]];
    v[list[t]] = 0;
    y[k] = entry;
    marks[k >> 5] |= 1 << k;
    if (Math.abs(entry) > largest) largest = Math.abs(entry);
  }
  return largest;
}

/**
 * Solves with a lower triangle, given by columns, over the slots from `first` up to `size`. It has
 * no entries in its `leading` first rows, and a unit diagonal unless it `divides`. Returns the
 * steps taken.
 */
// prettier-ignore
export function sweepForward(
  start: Ints, end: Ints, index: Ints, value: Doubles, diagonal: Doubles, divides: Int,
  first: Int, leading: Int, size: Int, y: Doubles, marks: Ints, noise: Real, patience: Int,
): Int {
  let work = 0;
  let word = first >> 5;
  for (; word << 5 < size; word++) {
    let bits = marks[word];
    if (bits === 0) continue;
    if (work > patience && word >= leading >> 5) break;
    do {
      const k = (word << 5) | lowestBit(bits);
      let x = y[k];
      if (Math.abs(x) <= noise) x = 0;
      else {
        if (divides !== 0) x /= diagonal[k];
        work += 2 + end[k] - start[k];
        for (let p = start[k], last = end[k]; p < last; p++) {
          const i = index[p];
          y[i] -= value[p] * x;
          marks[i >> 5] |= 1 << i;
        }
      }
      y[k] = x;
      bits = marks[word] & (-2 << k);
    } while (bits !== 0);
  }
  for (let k = word << 5; k < size; k++) {
    let x = y[k];
    y[k] = 0;
    if (Math.abs(x) <= noise) continue;
    if (divides !== 0) x /= diagonal[k];
    y[k] = x;
    marks[k >> 5] |= 1 << k;
    work += 2 + end[k] - start[k];
    for (let p = start[k], last = end[k]; p < last; p++) y[index[p]] -= value[p] * x;
  }
  return work;
}

/**
 * Solves with an upper triangle, given by columns, of which the `leading` first are empty. Moves
 * slot k of the result to `out[label[k]]`, lists those places, and leaves y and its marks zero.
 * Returns the length of the list. `steps` is scratch, and ends with the steps taken in its first place.
 */
// prettier-ignore
export function sweepBackward(
  start: Ints, end: Ints, index: Ints, value: Doubles, diagonal: Doubles, divides: Int,
  leading: Int, size: Int, y: Doubles, marks: Ints, noise: Real, patience: Int,
  label: Ints, out: Doubles, list: Ints, steps: Ints,
): Int {
  let work = 0;
  let count = 0;
  let word = (size - 1) >> 5;
  for (; word >= 0; word--) {
    let bits = marks[word];
    if (bits === 0) continue;
    if (work + count > patience) break;
    do {
      const k = (word << 5) | (31 - Math.clz32(bits));
      marks[word] = bits ^ (1 << k);
      let x = y[k];
      y[k] = 0;
      if (!(Math.abs(x) <= noise)) {
        if (divides !== 0) x /= diagonal[k];
        out[label[k]] = x;
        list[count++] = label[k];
        work += end[k] - start[k];
        for (let p = start[k], last = end[k]; p < last; p++) {
          const i = index[p];
          y[i] -= value[p] * x;
          marks[i >> 5] |= 1 << i;
        }
      }
      bits = marks[word];
    } while (bits !== 0);
  }
  const left = (word + 1) << 5 < size ? (word + 1) << 5 : size;
  for (; word >= 0; word--) marks[word] = 0;
  for (let k = left - 1; k >= leading; k--) {
    let x = y[k];
    y[k] = 0;
    if (Math.abs(x) <= noise) continue;
    if (divides !== 0) x /= diagonal[k];
    out[label[k]] = x;
    list[count++] = label[k];
    work += end[k] - start[k];
    for (let p = start[k], last = end[k]; p < last; p++) y[index[p]] -= value[p] * x;
  }

  // The empty columns' nonzeros are listed without a branch, which could not be predicted.
  const empty = left < leading ? left : leading;
  let found = 0;
  for (let k = 0; k < empty; k++) {
    steps[found] = k;
    found += 1 - +(Math.abs(y[k]) <= noise);
  }
  for (let t = 0; t < found; t++) {
    const k = steps[t];
    out[label[k]] = divides !== 0 ? y[k] / diagonal[k] : y[k];
    list[count++] = label[k];
  }
  for (let k = 0; k < empty; k++) y[k] = 0;
  steps[0] = work + (left >> 1);
  return count;
}

/** Lists the nonzeros from slot `first` up to `size`, and returns their number. */
// prettier-ignore
export function gatherMarked(
  y: Doubles, marks: Ints, noise: Real, first: Int, size: Int, index: Ints, value: Doubles,
): Int {
  let count = 0;
  for (let word = first >> 5; word << 5 < size; word++) {
    for (let bits = marks[word]; bits !== 0; bits &= bits - 1) {
      const k = (word << 5) | lowestBit(bits);
      if (Math.abs(y[k]) <= noise) continue;
      index[count] = k;
      value[count++] = y[k];
    }
  }
  return count;
}

/** Zeroes the first `size` slots and their marks. */
export function clearMarked(y: Doubles, marks: Ints, size: Int): void {
  for (let word = 0; word << 5 < size; word++) {
    for (let bits = marks[word]; bits !== 0; bits &= bits - 1) y[(word << 5) | lowestBit(bits)] = 0;
    marks[word] = 0;
  }
}
