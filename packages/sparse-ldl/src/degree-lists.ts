// A priority queue of nodes with small whole keys: one doubly linked list for each key.

export const NONE = -1;

export class DegreeLists {
  private readonly head: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private readonly key: Int32Array;
  /** No list below this one holds a node. */
  private least = 0;

  /** For nodes and keys from 0 to n − 1. */
  constructor(n: number) {
    this.head = new Int32Array(n).fill(NONE);
    this.next = new Int32Array(n);
    this.previous = new Int32Array(n);
    this.key = new Int32Array(n);
  }

  insert(i: number, key: number): void {
    const first = this.head[key];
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
    if (after !== NONE) this.previous[after] = before;
    if (before !== NONE) this.next[before] = after;
    else this.head[this.key[i]] = after;
  }

  /** Removes the node of least key, the latest among equals. There must be one. */
  takeLeast(): number {
    while (this.head[this.least] === NONE) this.least++;
    const i = this.head[this.least];
    this.remove(i);
    return i;
  }
}
