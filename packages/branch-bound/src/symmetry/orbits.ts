// The orbits of a growing group, as a union-find structure.

export class Orbits {
  private readonly parent: Int32Array;
  private readonly sizes: Int32Array;

  constructor(count: number) {
    this.parent = new Int32Array(count).map((_, v) => v);
    this.sizes = new Int32Array(count).fill(1);
  }

  /** The member that stands for v's orbit. */
  find(v: number): number {
    const { parent } = this;
    while (parent[v] !== v) v = parent[v] = parent[parent[v]];
    return v;
  }

  size(v: number): number {
    return this.sizes[this.find(v)];
  }

  join(v: number, w: number): void {
    const [a, b] = [this.find(v), this.find(w)];
    if (a === b) return;
    const [smaller, larger] = this.sizes[a] < this.sizes[b] ? [a, b] : [b, a];
    this.parent[smaller] = larger;
    this.sizes[larger] += this.sizes[smaller];
  }
}
