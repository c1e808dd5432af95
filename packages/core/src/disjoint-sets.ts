// Disjoint sets of the numbers below n, each at first on its own: union–find with path halving.

/** Sets that can be merged, and asked for the member that stands for each. */
export class DisjointSets {
  private readonly parent: Int32Array;
  private readonly sizes: Int32Array;

  constructor(n: number) {
    this.parent = new Int32Array(n);
    for (let k = 0; k < n; k++) this.parent[k] = k;
    this.sizes = new Int32Array(n).fill(1);
  }

  /** The member that stands for the set that holds k. */
  find(k: number): number {
    const { parent } = this;
    while (parent[k] !== k) k = parent[k] = parent[parent[k]];
    return k;
  }

  size(k: number): number {
    return this.sizes[this.find(k)];
  }

  join(k: number, l: number): void {
    const one = this.find(k);
    const other = this.find(l);
    if (one === other) return;
    const larger = this.sizes[one] < this.sizes[other] ? other : one;
    this.sizes[larger] = this.sizes[one] + this.sizes[other];
    this.parent[one] = this.parent[other] = larger;
  }

  /** Gathers the items whose keys lie in the same set, keeping their order. */
  group<T>(items: Iterable<T>, keyOf: (item: T) => number): T[][] {
    const groups = new Map<number, T[]>();
    for (const item of items) {
      const set = this.find(keyOf(item));
      const group = groups.get(set);
      if (group) group.push(item);
      else groups.set(set, [item]);
    }
    return [...groups.values()];
  }
}
