// The vector that a solve works on, indexed by slots, and the two triangular sweeps over it.
//
// A bit marks each slot that may be nonzero. As the factors are triangular in the order of the
// slots, a sweep finds its next nonzero by scanning the bits, 32 at a time, and needs no search of
// a graph. Marking costs a little at each step, so a sweep that turns out long stops marking and
// tests every slot that remains. Between solves, all values and marks are zero.
import type { IndexedVector } from "@qp/core";
import type { LineStore } from "./line-store.js";
import { noiseLevel } from "./tolerances.js";

/** The lowest and the highest bit that is set in a nonzero word. */
export const lowestBit = (bits: number): number => 31 - Math.clz32(bits & (~bits + 1));
const highestBit = (bits: number): number => 31 - Math.clz32(bits);

export class SlotVector {
  readonly values: Float64Array;
  readonly marks: Int32Array;
  /** Values up to this size are dropped. */
  noise = NaN;
  /** The steps that the latest sweep took. */
  work = 0;
  /** Roughly how many slots are marked. */
  private count = 0;

  constructor(maxSlots: number) {
    this.values = new Float64Array(maxSlots);
    this.marks = new Int32Array((maxSlots >> 5) + 1);
  }

  /** Moves the first `size` entries of v to their slots, and leaves v zero. */
  take(v: IndexedVector, size: number, slotOf: Int32Array): void {
    const { values, marks } = this;
    const { values: given, index } = v;
    const listed = v.count >= 0;
    let largest = 0;
    let count = 0;
    for (let t = 0, last = listed ? v.count : size; t < last; t++) {
      const i = listed ? index[t] : t;
      const entry = given[i];
      if (entry === 0) continue;
      const k = slotOf[i];
      given[i] = 0;
      values[k] = entry;
      marks[k >> 5] |= 1 << k;
      count++;
      if (Math.abs(entry) > largest) largest = Math.abs(entry);
    }
    this.count = count;
    this.noise = noiseLevel(largest);
  }

  /** Solves with a lower triangle T, given by columns, over the slots from `first` up to `size`. */
  sweepForward(T: LineStore, diagonal: Float64Array | null, first: number, size: number): void {
    const { values, marks, noise } = this;
    const { start, end, index, value } = T;
    let work = 0;
    let count = 0;
    let word = first >> 5;
    for (const patience = size - first - 2 * this.count; word << 5 < size; word++) {
      let bits = marks[word];
      if (bits === 0) continue;
      if (work > patience) break;
      do {
        const k = (word << 5) | lowestBit(bits);
        let x = values[k];
        if (Math.abs(x) <= noise) values[k] = 0;
        else {
          if (diagonal !== null) values[k] = x /= diagonal[k];
          const last = end[k];
          let p = start[k];
          work += last - p;
          count++;
          for (; p < last; p++) {
            const i = index[p];
            values[i] -= value[p] * x;
            marks[i >> 5] |= 1 << i;
          }
        }
        bits = marks[word] & (-2 << k);
      } while (bits !== 0);
    }
    for (let k = word << 5; k < size; k++) {
      let x = values[k];
      if (Math.abs(x) <= noise) {
        values[k] = 0;
        continue;
      }
      if (diagonal !== null) values[k] = x /= diagonal[k];
      marks[k >> 5] |= 1 << k;
      const last = end[k];
      let p = start[k];
      work += last - p;
      count++;
      for (; p < last; p++) values[index[p]] -= value[p] * x;
    }
    this.work = work;
    if (count > this.count) this.count = count;
  }

  /**
   * Solves with an upper triangle T, given by columns, and moves the result to `out`, which is zero:
   * slot k to `out[label[k]]`.
   */
  sweepBackward(
    T: LineStore,
    diagonal: Float64Array | null,
    size: number,
    label: Int32Array,
    out: IndexedVector,
  ): void {
    const { values, marks, noise } = this;
    const { start, end, index, value } = T;
    const { values: result, index: pattern } = out;
    let work = 0;
    let count = 0;
    let word = (size - 1) >> 5;
    for (const patience = size - 2 * this.count; word >= 0; word--) {
      let bits = marks[word];
      if (bits === 0) continue;
      if (work > patience) break;
      do {
        const k = (word << 5) | highestBit(bits);
        marks[word] = bits ^ (1 << k);
        let x = values[k];
        values[k] = 0;
        if (!(Math.abs(x) <= noise)) {
          if (diagonal !== null) x /= diagonal[k];
          result[(pattern[count++] = label[k])] = x;
          const last = end[k];
          let p = start[k];
          work += last - p;
          for (; p < last; p++) {
            const i = index[p];
            values[i] -= value[p] * x;
            marks[i >> 5] |= 1 << i;
          }
        }
        bits = marks[word];
      } while (bits !== 0);
    }
    for (let k = Math.min(size, (word + 1) << 5) - 1; k >= 0; k--) {
      let x = values[k];
      values[k] = 0;
      if (Math.abs(x) <= noise) continue;
      if (diagonal !== null) x /= diagonal[k];
      result[(pattern[count++] = label[k])] = x;
      const last = end[k];
      let p = start[k];
      work += last - p;
      for (; p < last; p++) values[index[p]] -= value[p] * x;
    }
    for (; word >= 0; word--) marks[word] = 0;
    this.work = work;
    out.count = count;
  }

  /** Lists the nonzeros from slot `first` up to `size`, and returns their number. */
  gather(first: number, size: number, index: Int32Array, value: Float64Array): number {
    const { values, marks, noise } = this;
    let count = 0;
    for (let word = first >> 5; word << 5 < size; word++) {
      for (let bits = marks[word]; bits !== 0; bits &= bits - 1) {
        const k = (word << 5) | lowestBit(bits);
        if (Math.abs(values[k]) <= noise) continue;
        index[count] = k;
        value[count++] = values[k];
      }
    }
    return count;
  }

  /** Zeroes the slots from `first` up to `size`; those before are zero already. */
  clear(first: number, size: number): void {
    const { values, marks } = this;
    for (let word = first >> 5; word << 5 < size; word++) {
      for (let bits = marks[word]; bits !== 0; bits &= bits - 1) {
        values[(word << 5) | lowestBit(bits)] = 0;
      }
      marks[word] = 0;
    }
  }

  add(k: number, entry: number): void {
    this.values[k] += entry;
    this.marks[k >> 5] |= 1 << k;
  }
}
