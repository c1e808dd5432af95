// Markowitz's choice of a pivot: the least (rowCount − 1)(columnCount − 1), which bounds the fill,
// among the entries that keep every multiplier within the factor tolerance. Columns and rows are
// searched from the shortest up, and only the first few that offer a pivot.
import { NONE } from "../factors.js";
import type { Bump } from "./bump.js";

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
    this.column = NONE;
    this.merit = Infinity;
    let searched = 0;
    for (let count = 1, most = bump.largestCount(); count <= most; count++) {
      const others = count - 1;
      // No entry that is still unseen can have a lower merit than this.
      let least = others * others;
      if (this.merit <= least) return true;
      for (let next = columnBuckets.first[count]; next !== NONE;) {
        const c = next;
        next = columnBuckets.next[c];
        if (largest[c] <= zeroPivot[c]) {
          bump.discardColumn(c);
          continue;
        }
        this.searchColumn(c, others);
        if (this.merit <= least || ++searched >= SEARCH_LIMIT) return true;
      }
      least += others;
      for (let next = rowBuckets.first[count]; next !== NONE;) {
        const r = next;
        next = rowBuckets.next[r];
        // A row of small entries is set aside until it changes; its columns still offer pivots.
        if (!this.searchRow(r, others)) rowBuckets.move(r, 0);
        else if (this.merit <= least || ++searched >= SEARCH_LIMIT) return true;
      }
    }
    return this.column !== NONE;
  }

  /** Column c has `others` entries beside any one. */
  private searchColumn(c: number, others: number): void {
    const { start, end, index } = this.bump.columns;
    for (let p = start[c], last = end[c]; p < last; p++) {
      const r = index[p];
      const merit = others * (this.bump.rows.length(r) - 1);
      if (merit <= this.merit) this.consider(r, c, p, merit);
    }
  }

  /** Likewise. False if the row had entries of a good merit, but all too small. */
  private searchRow(r: number, others: number): boolean {
    const { columns } = this.bump;
    const { start, end, index } = this.bump.rows;
    let accepted = false;
    let rejected = false;
    for (let q = start[r], last = end[r]; q < last; q++) {
      const c = index[q];
      const merit = others * (columns.length(c) - 1);
      if (merit >= this.merit) continue;
      if (this.consider(r, c, columns.find(c, r), merit)) accepted = true;
      else rejected = true;
    }
    return accepted || !rejected;
  }

  /** Whether the entry at position p is large enough. Keeps it if it is also the best so far. */
  private consider(r: number, c: number, p: number, merit: number): boolean {
    const size = Math.abs(this.bump.columns.value[p]);
    const largest = this.bump.largest[c];
    if (size * this.factorTolerance < largest || size <= this.bump.zeroPivot[c]) return false;
    const quality = size / largest;
    if (merit < this.merit || quality > this.quality) {
      this.row = r;
      this.column = c;
      this.merit = merit;
      this.quality = quality;
    }
    return true;
  }
}
