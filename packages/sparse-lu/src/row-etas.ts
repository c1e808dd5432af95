// The part of L⁻¹ that updates add, in product form. Each eta is a row operation on a vector y:
//   exchange y[source] with y[target],  then  y[target] ← y[target] − Σₖ μₖ·y[k].
// The target is the slot that the update opened. The first eta of an update empties the slot that
// it retired; each further one stands for a row interchange.
import { Arena } from "./arena.js";
import { KERNELS, type Kernels } from "./generated/kernels.js";
import type { Etas } from "./kernels/pair.js";
import type { SlotVector } from "./slot-vector.js";

export class RowEtas implements Etas {
  count = 0;
  /** The multipliers of eta e lie at the positions up to `end[e]`. */
  end: Int32Array;
  index: Int32Array;
  value: Float64Array;
  source: Int32Array;
  target: Int32Array;

  private readonly kernels: Kernels;

  constructor(arena: Arena) {
    this.source = arena.ints(16);
    this.target = arena.ints(16);
    this.end = arena.ints(16);
    this.index = arena.ints(256);
    this.value = arena.doubles(256);
    this.kernels = arena.link(KERNELS);
  }

  /** The multipliers of all etas. */
  get entries(): number {
    return this.count === 0 ? 0 : this.end[this.count - 1];
  }

  /** Opens an eta, with room for a multiplier at each slot from `source` to `target`. */
  begin(source: number, target: number): void {
    const { count, entries } = this;
    if (count === this.end.length) {
      this.source = Arena.resized(this.source, 2 * count);
      this.target = Arena.resized(this.target, 2 * count);
      this.end = Arena.resized(this.end, 2 * count);
    }
    const needed = entries + target - source;
    if (needed > this.index.length) {
      this.index = Arena.resized(this.index, 2 * needed);
      this.value = Arena.resized(this.value, 2 * needed);
    }
    this.source[count] = source;
    this.target[count] = target;
    this.end[this.count++] = entries;
  }

  /** Adds μₖ to the latest eta. */
  add(k: number, multiplier: number): void {
    const p = this.end[this.count - 1]++;
    this.index[p] = k;
    this.value[p] = multiplier;
  }

  largestMultiplier(): number {
    let largest = 0;
    for (let p = 0; p < this.entries; p++) largest = Math.max(largest, Math.abs(this.value[p]));
    return largest;
  }

  apply({ values, marks }: SlotVector): void {
    const { count, source, target, end, index, value } = this;
    if (count > 0) this.kernels.applyEtas(count, source, target, end, index, value, values, marks);
  }

  /** Returns the steps taken. */
  applyTransposed({ values, marks, noise }: SlotVector): number {
    const { count, source, target, end, index, value, kernels } = this;
    return kernels.applyEtasTransposed(
      count,
      source,
      target,
      end,
      index,
      value,
      values,
      marks,
      noise,
    );
  }
}
