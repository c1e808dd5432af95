import type { IndexedVector } from "@qp/core";
import type { Arena } from "@qp/sparse-lu/internal";
import { KERNELS, type Kernels } from "./generated/kernels.js";
import { CANCELLED } from "./kernels/products.js";
import { resized } from "./resize.js";

/** What a call of `fill` costs, in entries filled. */
const FILL_CALL = 400;

/** A vector that lists its nonzeros, so that using and clearing it cost no more than they number. */
export class Workvector implements IndexedVector {
  values: Float64Array;
  index: Int32Array;
  count = 0;
  private readonly kernels: Kernels;

  constructor(size: number, arena: Arena) {
    this.values = arena.doubles(size);
    this.index = arena.ints(size);
    this.kernels = arena.link(KERNELS);
  }

  /** Clears the vector too. */
  resize(size: number): void {
    this.clear();
    this.values = resized(this.values, size);
    this.index = resized(this.index, size);
  }

  clear(): void {
    const { values, index, count } = this;
    if (count < 0 || 4 * count > values.length + FILL_CALL) values.fill(0);
    else if (count > 0) this.kernels.clearListed(values, index, count);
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
    this.count = this.kernels.listNonzeros(this.values, this.values.length, 0, this.index);
  }

  copy({ values, index, count }: Workvector): void {
    this.clear();
    this.kernels.copyListed(values, index, count, this.values, this.index);
    this.count = count;
  }

  squaredNorm(): number {
    return this.kernels.squaredNorm(this.values, this.index, this.count);
  }
}
