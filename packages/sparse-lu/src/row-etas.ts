// The part of L⁻¹ that updates add, in product form. Each eta is a row operation on a vector y:
//   exchange y[source] with y[target],  then  y[target] ← y[target] − Σₖ μₖ·y[k].
// The target is the slot that the update opened. The first eta of an update empties the slot that
// it retired; each further one stands for a row interchange.
import type { SlotVector } from "./slot-vector.js";

function doubled<T extends Int32Array | Float64Array>(array: T, make: new (size: number) => T): T {
  const larger = new make(2 * array.length);
  larger.set(array);
  return larger;
}

export class RowEtas {
  count = 0;
  /** The multipliers of all etas. */
  entries = 0;

  private source = new Int32Array(16);
  private target = new Int32Array(16);
  private end = new Int32Array(16);
  private index = new Int32Array(256);
  private value = new Float64Array(256);

  /** Keeps the first `count` etas. */
  truncate(count: number): void {
    this.count = count;
    this.entries = count === 0 ? 0 : this.end[count - 1];
  }

  begin(source: number, target: number): void {
    if (this.count === this.end.length) {
      this.source = doubled(this.source, Int32Array);
      this.target = doubled(this.target, Int32Array);
      this.end = doubled(this.end, Int32Array);
    }
    this.source[this.count] = source;
    this.target[this.count] = target;
    this.end[this.count++] = this.entries;
  }

  /** Adds μₖ to the latest eta. */
  add(k: number, multiplier: number): void {
    if (this.entries === this.index.length) {
      this.index = doubled(this.index, Int32Array);
      this.value = doubled(this.value, Float64Array);
    }
    this.index[this.entries] = k;
    this.value[this.entries] = multiplier;
    this.end[this.count - 1] = ++this.entries;
  }

  largestMultiplier(): number {
    let largest = 0;
    for (let p = 0; p < this.entries; p++) largest = Math.max(largest, Math.abs(this.value[p]));
    return largest;
  }

  apply({ values: y, marks }: SlotVector): void {
    const { count, source, target, end, index, value } = this;
    for (let e = 0, p = 0; e < count; e++) {
      const r = source[e];
      const s = target[e];
      const held = y[s];
      let sum = y[r];
      y[r] = held;
      if (held !== 0) marks[r >> 5] |= 1 << r;
      for (const last = end[e]; p < last; p++) sum -= value[p] * y[index[p]];
      y[s] = sum;
      if (sum !== 0) marks[s >> 5] |= 1 << s;
    }
  }

  /** Returns the steps taken. */
  applyTransposed({ values: y, marks, noise }: SlotVector): number {
    const { source, target, end, index, value } = this;
    let work = this.count;
    for (let e = this.count - 1; e >= 0; e--) {
      const r = source[e];
      const s = target[e];
      let x = y[s];
      if (Math.abs(x) <= noise) x = 0;
      else {
        const first = e === 0 ? 0 : end[e - 1];
        const last = end[e];
        for (let p = first; p < last; p++) {
          const k = index[p];
          y[k] -= value[p] * x;
          marks[k >> 5] |= 1 << k;
        }
        marks[r >> 5] |= 1 << r;
        work += last - first;
      }
      y[s] = y[r];
      y[r] = x;
    }
    return work;
  }
}
