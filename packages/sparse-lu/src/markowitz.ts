// Markowitz's choice of a pivot: the least (rowCount − 1)(columnCount − 1), which bounds the fill,
// among the entries that keep every multiplier within the factor tolerance. Columns and rows are
// searched from the shortest up, and only the first few that offer a pivot.
import type { Bump } from "./bump.js";
import { NONE } from "./count-buckets.js";

/** The search ends after this many rows and columns, once it has a pivot. */
const SEARCH_LIMIT = 4;

export class MarkowitzSearch {
  /** The pivot found, and its Markowitz count. */
  row = NONE;
  column = NONE;
  merit = Infinity;
  /** Its size over the largest in its column, which breaks ties. */
  private quality = NaN;

  constructor(
    private readonly bump: Bump,
    private readonly factorTolerance: number,
  ) {}

  /** False when no pivot is left. Discards the dependent columns that it meets. */
  findPivot(): boolean {
    const { bump } = this;
    const { columnBuckets, rowBuckets, largest, zeroPivot } = bump;
    this.merit = Infinity;
    this.column = NONE;
    let searched = 0;
    for (let count = 1; count <= bump.largestCount; count++) {
      // No entry that is still unseen can have a lower merit than this.
      let least = (count - 1) * (count - 1);
      if (this.merit <= least) return true;
      for (let c = columnBuckets.first[count], next; c !== NONE; c = next) {
        next = columnBuckets.next[c];
        if (largest[c] <= zeroPivot[c]) {
          bump.discardColumn(c);
          continue;
        }
        this.searchColumn(c, count);
        if (this.merit <= least || ++searched >= SEARCH_LIMIT) return true;
      }
      least = count * (count - 1);
      for (let r = rowBuckets.first[count], next; r !== NONE; r = next) {
        next = rowBuckets.next[r];
        // A row of small entries is set aside until it changes; its columns still offer pivots.
        if (!this.searchRow(r, count)) rowBuckets.move(r, 0);
        else if (this.merit <= least || ++searched >= SEARCH_LIMIT) return true;
      }
    }
    return this.column !== NONE;
  }

  private searchColumn(c: number, count: number): void {
    const { columns, rows } = this.bump;
    const { index } = columns;
    for (let p = columns.start[c], last = columns.end[c]; p < last; p++) {
      const r = index[p];
      const merit = (count - 1) * (rows.length(r) - 1);
      if (merit <= this.merit) this.consider(r, c, p, merit);
    }
  }

  /** False if the row had entries of a good merit, but all too small. */
  private searchRow(r: number, count: number): boolean {
    const { columns, rows } = this.bump;
    const { index } = rows;
    let accepted = false;
    let rejected = false;
    for (let q = rows.start[r], last = rows.end[r]; q < last; q++) {
      const c = index[q];
      const merit = (count - 1) * (columns.length(c) - 1);
      if (merit >= this.merit) continue;
      if (this.consider(r, c, columns.find(c, r), merit)) accepted = true;
      else rejected = true;
    }
    return accepted || !rejected;
  }

  /** Whether the entry at position p is large enough. Keeps it if it is also the best so far. */
  private consider(r: number, c: number, p: number, merit: number): boolean {
    const { columns, largest, zeroPivot } = this.bump;
    const size = Math.abs(columns.value[p]);
    if (size * this.factorTolerance < largest[c] || size <= zeroPivot[c]) return false;
    const quality = size / largest[c];
    if (merit < this.merit || quality > this.quality) {
      this.row = r;
      this.column = c;
      this.merit = merit;
      this.quality = quality;
    }
    return true;
  }
}
