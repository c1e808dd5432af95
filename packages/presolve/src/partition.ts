/** Disjoint sets of the numbers below n, each at first on its own: union–find with path halving. */
export class Partition {
  private readonly parent: Int32Array;

  constructor(n: number) {
    this.parent = new Int32Array(n);
    for (let k = 0; k < n; k++) this.parent[k] = k;
  }

  /** The least member of the set that holds k. */
  find(k: number): number {
    const { parent } = this;
    while (parent[k] !== k) k = parent[k] = parent[parent[k]];
    return k;
  }

  join(k: number, l: number): void {
    const one = this.find(k);
    const other = this.find(l);
    this.parent[Math.max(one, other)] = Math.min(one, other);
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
