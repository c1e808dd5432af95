// Rows, or columns, in one doubly linked list for each count of nonzeros.
import type { Arena } from "../arena.js";
import { NONE } from "../factors.js";

export class Buckets {
  readonly first: Int32Array;
  readonly next: Int32Array;
  /** For the first of a list: −1 − its count. */
  private readonly previous: Int32Array;

  constructor(capacity: number, arena: Arena) {
    this.first = arena.ints(capacity + 1);
    this.next = arena.ints(capacity);
    this.previous = arena.ints(capacity);
  }

  add(k: number, count: number): void {
    const head = this.first[count];
    this.first[count] = k;
    this.next[k] = head;
    this.previous[k] = -1 - count;
    if (head !== NONE) this.previous[head] = k;
  }

  remove(k: number): void {
    const before = this.previous[k];
    const after = this.next[k];
    if (before >= 0) this.next[before] = after;
    else this.first[-1 - before] = after;
    if (after !== NONE) this.previous[after] = before;
  }

  move(k: number, count: number): void {
    this.remove(k);
    this.add(k, count);
  }
}
