// L⁻¹a for the column a that is about to enter, kept from the solve that passed through it.
import type { IndexedVector } from "@qp/core";
import type { Arena } from "./arena.js";
import type { SlotVector } from "./slot-vector.js";

export class Spike {
  /** The nonzeros of L⁻¹a, by slots. */
  readonly index: Int32Array;
  readonly value: Float64Array;
  count = 0;

  /** The nonzeros of a itself, so that a stale hint is never trusted. −1: there is no spike. */
  private readonly columnIndex: Int32Array;
  private readonly columnValue: Float64Array;
  private columnCount = -1;

  constructor(capacity: number, arena: Arena) {
    this.index = arena.ints(capacity + 1);
    this.value = arena.doubles(capacity + 1);
    this.columnIndex = new Int32Array(capacity);
    this.columnValue = new Float64Array(capacity);
  }

  forget(): void {
    this.columnCount = -1;
  }

  keepColumn({ values, index, count }: IndexedVector, size: number): void {
    let kept = 0;
    for (let t = 0, last = count < 0 ? size : count; t < last; t++) {
      const i = count < 0 ? t : index[t];
      if (values[i] === 0) continue;
      this.columnIndex[kept] = i;
      this.columnValue[kept++] = values[i];
    }
    this.columnCount = kept;
  }

  /** Writes the kept column back into a vector that `SlotVector.take` emptied. */
  restoreColumn({ values }: IndexedVector): void {
    for (let t = 0; t < this.columnCount; t++) values[this.columnIndex[t]] = this.columnValue[t];
  }

  keepSolution(y: SlotVector, slots: number): void {
    this.count = y.gather(0, slots, this.index, this.value);
  }

  belongsTo({ values, index, count }: IndexedVector, size: number): boolean {
    let nonzeros = 0;
    for (let t = 0, last = count < 0 ? size : count; t < last; t++) {
      if (values[count < 0 ? t : index[t]] !== 0) nonzeros++;
    }
    if (nonzeros !== this.columnCount) return false;
    for (let t = 0; t < nonzeros; t++) {
      if (values[this.columnIndex[t]] !== this.columnValue[t]) return false;
    }
    return true;
  }
}
