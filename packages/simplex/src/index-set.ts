import { resized } from "./resize.js";

/** A set of indices below a size, listed in `index[0 … count)` in the order of their arrival. */
export class IndexSet {
  index: Int32Array;
  count = 0;
  private member: Int8Array;

  constructor(size: number) {
    this.index = new Int32Array(size);
    this.member = new Int8Array(size);
  }

  add(k: number): void {
    if (this.member[k] === 1) return;
    this.member[k] = 1;
    this.index[this.count++] = k;
  }

  addAll({ index, count }: IndexSet): void {
    for (let p = 0; p < count; p++) this.add(index[p]);
  }

  clear(): void {
    for (let p = 0; p < this.count; p++) this.member[this.index[p]] = 0;
    this.count = 0;
  }

  /** Empties the set too. */
  resize(size: number): void {
    this.clear();
    this.index = resized(this.index, size);
    this.member = resized(this.member, size);
  }
}
