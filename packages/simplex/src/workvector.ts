import type { IndexedVector } from "@qp/core";
import { resized } from "./resize.js";

/** Stands for a sum that cancelled, so that a nonzero value always means a listed position. */
export const CANCELLED = 1e-100;

/** A vector that lists its nonzeros, so that using and clearing it cost no more than they number. */
export class Workvector implements IndexedVector {
  values: Float64Array;
  index: Int32Array;
  count = 0;

  constructor(private size: number) {
    this.values = new Float64Array(size);
    this.index = new Int32Array(size);
  }

  /** Clears the vector too. */
  resize(size: number): void {
    this.clear();
    this.size = size;
    this.values = resized(this.values, size);
    this.index = resized(this.index, size);
  }

  clear(): void {
    const { values, index, count } = this;
    if (count < 0 || 8 * count > this.size) values.fill(0);
    else for (let p = 0; p < count; p++) values[index[p]] = 0;
    this.count = 0;
  }

  add(i: number, value: number): void {
    const old = this.values[i];
    if (old === 0) this.index[this.count++] = i;
    const sum = old + value;
    this.values[i] = sum === 0 ? CANCELLED : sum;
  }

  /** Lists the nonzeros afresh, after `values` was written directly. */
  relist(): void {
    const { values, index, size } = this;
    let count = 0;
    for (let i = 0; i < size; i++) if (values[i] !== 0) index[count++] = i;
    this.count = count;
  }

  copy({ values, index, count }: Workvector): void {
    this.clear();
    const [ownValues, ownIndex] = [this.values, this.index];
    for (let p = 0; p < count; p++) {
      const i = index[p];
      ownIndex[p] = i;
      ownValues[i] = values[i];
    }
    this.count = count;
  }

  squaredNorm(): number {
    const { values, index, count } = this;
    let sum = 0;
    for (let p = 0; p < count; p++) sum += values[index[p]] * values[index[p]];
    return sum;
  }
}
