// A priority queue of nodes with small whole keys: one doubly linked list for each key.

import { NONE } from "./graph.js";

export class DegreeLists {
  /** The number of nodes in the lists. */
  size = 0;
  private readonly head: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private readonly key: Int32Array;
  /** No list below this one holds a node. */
  private least = 0;

  /** For the nodes below n, and the keys below `keys`. */
  constructor(n: number, keys = n) {
    this.head = new Int32Array(keys).fill(NONE);
    this.next = new Int32Array(n);
    this.previous = new Int32Array(n);
    this.key = new Int32Array(n);
  }

  insert(i: number, key: number): void {
    const first = this.head[key];
    this.size++;
    this.key[i] = key;
    this.next[i] = first;
    this.previous[i] = NONE;
    if (first !== NONE) this.previous[first] = i;
    this.head[key] = i;
    if (key < this.least) this.least = key;
  }

  remove(i: number): void {
    const before = this.previous[i];
    const after = this.next[i];
    this.size--;
    if (after !== NONE) this.previous[after] = before;
    if (before !== NONE) this.next[before] = after;
    else this.head[this.key[i]] = after;
  }

  clear(): void {
    this.head.fill(NONE);
    this.size = 0;
  }

  /** Removes the node of least key, the latest among equals. There must be one. */
  takeLeast(): number {
    while (this.head[this.least] === NONE) this.least++;
    const i = this.head[this.least];
    this.remove(i);
    return i;
  }
}
