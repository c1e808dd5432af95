/** Marks the end of a list, and a row or column that has no pivot. */
export const NONE = -1;

/** Rows, or columns, in one doubly linked list for each count of nonzeros. */
export class CountBuckets {
  readonly first: Int32Array;
  readonly next: Int32Array;
  /** For the first of a list: −1 − its count. */
  private readonly previous: Int32Array;

  constructor(capacity: number) {
    this.first = new Int32Array(capacity + 1);
    this.next = new Int32Array(capacity);
    this.previous = new Int32Array(capacity);
  }

  reset(largestCount: number): void {
    for (let count = 0; count <= largestCount; count++) this.first[count] = NONE;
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
