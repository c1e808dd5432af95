import { Renumbering } from "./resize.js";

/**
 * The ids of the rows at one moment. A row keeps its id when others come and go, and ids increase
 * down the rows. Up to the first row that was ever deleted, a row's id is its position.
 */
export class RowIds {
  /** `later` holds the ids from position `unmoved` on, and `next` is the first that is unused. */
  constructor(
    private readonly unmoved: number,
    private readonly later = new Int32Array(0),
    private readonly next = unmoved,
  ) {}

  get count(): number {
    return this.unmoved + this.later.length;
  }

  id(i: number): number {
    return i < this.unmoved ? i : this.later[i - this.unmoved];
  }

  /** A number of leading rows that are the same in both. */
  sharedWith(other: RowIds): number {
    return other === this ? this.count : Math.min(this.unmoved, other.unmoved);
  }

  adding(count: number): RowIds {
    const { unmoved, later, next } = this;
    if (next === unmoved) return new RowIds(unmoved + count);
    const longer = new Int32Array(later.length + count);
    longer.set(later);
    for (let t = 0; t < count; t++) longer[later.length + t] = next + t;
    return new RowIds(unmoved, longer, next + count);
  }

  /** `rows` is increasing. */
  deleting(rows: Int32Array): RowIds {
    const { first, source } = Renumbering.deleting(this.count, rows);
    const unmoved = Math.min(this.unmoved, first);
    const later = new Int32Array(first + source.length - unmoved);
    for (let i = unmoved; i < first; i++) later[i - unmoved] = this.id(i);
    source.forEach((old, t) => (later[first + t - unmoved] = this.id(old)));
    return new RowIds(unmoved, later, this.next);
  }
}
