// The vector that a solve works on, indexed by slots, and the two triangular sweeps over it.
//
// A bit marks each slot that may be nonzero. As the factors are triangular in the order of the
// slots, a sweep finds its next nonzero by scanning the bits, 32 at a time, and needs no search of
// a graph. Marking costs a little at each step, so a sweep that turns out long stops marking and
// tests every slot that remains. Between solves, all values and marks are zero.
import type { IndexedVector } from "@qp/core";
import type { Arena } from "./arena.js";
import { KERNELS, type Kernels } from "./generated/kernels.js";
import { noiseLevel } from "./kernels/levels.js";
import type { LineStore } from "./line-store.js";

/** A sweep stops marking when its steps exceed this share of the slots. */
const MARKING_SHARE = 0.25;

export class SlotVector {
  readonly values: Float64Array;
  readonly marks: Int32Array;
  /** Values up to this size are dropped. */
  noise = NaN;
  /** The steps that the latest sweep took. */
  work = 0;
  /** The nonzeros that the vector came with. */
  private count = 0;
  private readonly scratch: Int32Array;
  private readonly kernels: Kernels;

  constructor(maxSlots: number, arena: Arena) {
    this.values = arena.doubles(maxSlots);
    this.marks = arena.ints((maxSlots >> 5) + 1);
    this.scratch = arena.ints(maxSlots);
    this.kernels = arena.link(KERNELS);
  }

  /** Moves the first `size` entries of v to their slots, and leaves v zero. */
  take(v: IndexedVector, size: number, slotOf: Int32Array): void {
    const { values, marks, scratch } = this;
    let { count } = v;
    if (count < 0) {
      count = 0;
      for (let i = 0; i < size; i++) if (v.values[i] !== 0) scratch[count++] = i;
    }
    const list = v.count < 0 ? scratch : v.index;
    this.noise = noiseLevel(this.kernels.take(v.values, list, count, slotOf, values, marks));
    this.count = count;
  }

  /**
   * Solves with a lower triangle T, given by columns, over the slots from `first` up to `size`.
   * T has no entries in its `leading` first rows.
   */
  sweepForward(
    T: LineStore,
    diagonal: Float64Array | null,
    first: number,
    leading: number,
    size: number,
  ): void {
    const { values, marks, noise } = this;
    const patience = (MARKING_SHARE * (size - leading) - this.count) | 0;
    // prettier-ignore
    this.work = this.kernels.sweepForward(
      T.start, T.end, T.index, T.value, diagonal ?? values, diagonal ? 1 : 0,
      first, leading, size, values, marks, noise, patience,
    );
  }

  /**
   * Solves with an upper triangle T, given by columns, and moves the result to `out`, which is zero:
   * slot k to `out[label[k]]`. The `leading` first columns of T are empty.
   */
  sweepBackward(
    T: LineStore,
    diagonal: Float64Array | null,
    leading: number,
    size: number,
    label: Int32Array,
    out: IndexedVector,
  ): void {
    const { values, marks, noise, scratch } = this;
    const patience = (MARKING_SHARE * size - this.count) | 0;
    // prettier-ignore
    out.count = this.kernels.sweepBackward(
      T.start, T.end, T.index, T.value, diagonal ?? values, diagonal ? 1 : 0,
      leading, size, values, marks, noise, patience, label, out.values, out.index, scratch,
    );
    this.work = scratch[0];
  }

  /** Lists the nonzeros from slot `first` up to `size`, and returns their number. */
  gather(first: number, size: number, index: Int32Array, value: Float64Array): number {
    const { values, marks, noise } = this;
    return this.kernels.gatherMarked(values, marks, noise, first, size, index, value);
  }

  /** Zeroes the first `size` slots. */
  clear(size: number): void {
    this.kernels.clearMarked(this.values, this.marks, size);
  }

  add(k: number, entry: number): void {
    this.values[k] += entry;
    this.marks[k >> 5] |= 1 << k;
  }
}
