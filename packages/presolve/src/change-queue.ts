// The rows, or the columns, that have changed since they were last examined: first in, first out.
import { NONE } from "./linked-matrix.js";

export class ChangeQueue {
  private readonly ring: Int32Array;
  private readonly listed: Uint8Array;
  private head = 0;
  private count = 0;

  constructor(size: number) {
    this.ring = new Int32Array(size);
    this.listed = new Uint8Array(size);
  }

  add(k: number): void {
    if (this.listed[k] === 1) return;
    this.listed[k] = 1;
    this.ring[(this.head + this.count++) % this.ring.length] = k;
  }

  /** NONE when there is nothing left. */
  take(): number {
    if (this.count === 0) return NONE;
    const k = this.ring[this.head];
    this.head = (this.head + 1) % this.ring.length;
    this.count--;
    this.listed[k] = 0;
    return k;
  }
}
