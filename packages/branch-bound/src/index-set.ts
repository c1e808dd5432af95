// A subset of 0 … capacity − 1, with insertion, deletion and random access in constant time.

export class IndexSet {
  /** The first `size` entries are the members, in no order. */
  readonly members: Int32Array;
  size = 0;
  /** One more than each member's position; 0 for the others. */
  private readonly slot: Int32Array;

  constructor(capacity: number) {
    this.members = new Int32Array(capacity);
    this.slot = new Int32Array(capacity);
  }

  has(k: number): boolean {
    return this.slot[k] !== 0;
  }

  add(k: number): void {
    if (this.has(k)) return;
    this.members[this.size++] = k;
    this.slot[k] = this.size;
  }

  delete(k: number): void {
    if (!this.has(k)) return;
    const last = this.members[--this.size];
    this.members[this.slot[k] - 1] = last;
    this.slot[last] = this.slot[k];
    this.slot[k] = 0;
  }

  clear(): void {
    while (this.size > 0) this.slot[this.members[--this.size]] = 0;
  }
}
