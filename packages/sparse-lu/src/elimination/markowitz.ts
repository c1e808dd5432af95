// Markowitz's choice of a pivot: the least (rowCount − 1)(columnCount − 1), which bounds the fill,
// among the entries that keep every multiplier within the factor tolerance. Columns and rows are
// searched from the shortest up, and only the first few that offer a pivot.
import type { Int, Real } from "@qp/core/internal";
import { moveToBucket } from "./buckets.js";
import { discardColumn, eliminatePivot, largestCount, spaceToGrow, type Bump } from "./bump.js";
import { findInLine, lengthOf, type Lines } from "../kernels/lines.js";
import { NONE, ROW_HEADROOM, type Pivots } from "./pivots.js";

export interface Markowitz {
  readonly factorTolerance: Real;
  /** The pivot found, and its Markowitz count. */
  row: Int;
  column: Int;
  merit: Real;
  /** Its size over the largest in its column, which breaks ties. */
  quality: Real;
  /** The space that it needs in the pools of L, of U, and of the bump's columns and rows. */
  spaceInL: Real;
  spaceInU: Real;
  spaceInColumns: Real;
  spaceInRows: Real;
  /** The sum of the merits so far, and the columns that were left when the bump became crowded. */
  totalMerit: Real;
  crowdedColumns: Int;
}

/** Why `eliminateSparse` has returned. */
export enum Pause {
  Ended,
  Dense,
  WorkSpent,
  ShortOfSpace,
}

/** The search ends after this many rows and columns, once it has a pivot. */
const SEARCH_LIMIT = 4;
/** The density of the bump that is reported, and the one at which it is treated as dense. */
const CROWDED = 0.3;
const DENSE = 0.6;
/** What a pivot costs beside the entries that it visits. */
const WORK_PER_PIVOT = 50;

/** Eliminates pivots until the bump's work has reached `lastWork`, or there is another `Pause`. */
export function eliminateSparse(
  bump: Bump,
  search: Markowitz,
  pivots: Pivots,
  lastWork: Real,
): Int {
  while (bump.entries > 0) {
    if (bump.work >= lastWork) return Pause.WorkSpent;
    const rowsLeft: Real = bump.rowsLeft;
    const density = bump.entries / (rowsLeft * bump.columnsLeft);
    if (density >= CROWDED && search.crowdedColumns === 0) search.crowdedColumns = bump.columnsLeft;
    if (density >= DENSE) return Pause.Dense;
    if (search.column === NONE && !findPivot(bump, search)) break;
    if (!hasSpace(bump, search, pivots)) return Pause.ShortOfSpace;
    eliminatePivot(bump, pivots, search.row, search.column);
    search.column = NONE;
    search.totalMerit += search.merit;
    bump.work += WORK_PER_PIVOT;
  }
  return Pause.Ended;
}

function hasSpace(bump: Bump, search: Markowitz, pivots: Pivots): boolean {
  const { rows, columns } = bump;
  const width = lengthOf(rows, search.row);
  const height = lengthOf(columns, search.column);
  search.spaceInL = height;
  search.spaceInU = width + ROW_HEADROOM;
  search.spaceInColumns = spaceToGrow(rows, search.row, columns, height);
  search.spaceInRows = spaceToGrow(columns, search.column, rows, width);
  return (
    fits(pivots.columnsOfL, search.spaceInL) &&
    fits(pivots.rowsOfU, search.spaceInU) &&
    fits(columns, search.spaceInColumns) &&
    fits(rows, search.spaceInRows)
  );
}

function fits(store: Lines, space: Real): boolean {
  return space <= store.size - store.used;
}

/** False when no pivot is left. Discards the dependent columns that it meets. */
function findPivot(bump: Bump, search: Markowitz): boolean {
  const { columnBuckets, rowBuckets, largest, zeroPivot } = bump;
  search.merit = Infinity;
  let searched = 0;
  for (let count = 1, most = largestCount(bump); count <= most; count++) {
    const others: Real = count - 1;
    // No entry that is still unseen can have a lower merit than this.
    let least = others * others;
    if (search.merit <= least) return true;
    for (let next = columnBuckets.first[count]; next !== NONE;) {
      const c = next;
      next = columnBuckets.next[c];
      if (largest[c] <= zeroPivot[c]) {
        discardColumn(bump, c);
        continue;
      }
      searchColumn(bump, search, c, others);
      if (search.merit <= least || ++searched >= SEARCH_LIMIT) return true;
    }
    least += others;
    for (let next = rowBuckets.first[count]; next !== NONE;) {
      const r = next;
      next = rowBuckets.next[r];
      // A row of small entries is set aside until it changes; its columns still offer pivots.
      if (!searchRow(bump, search, r, others)) moveToBucket(rowBuckets, r, 0);
      else if (search.merit <= least || ++searched >= SEARCH_LIMIT) return true;
    }
  }
  return search.column !== NONE;
}

/** Column c has `others` entries beside any one. */
function searchColumn(bump: Bump, search: Markowitz, c: Int, others: Real): void {
  const { start, end, index } = bump.columns;
  for (let p = start[c], last = end[c]; p < last; p++) {
    const r = index[p];
    const merit = others * (lengthOf(bump.rows, r) - 1);
    if (merit <= search.merit) consider(bump, search, r, c, p, merit);
  }
}

/** Likewise. False if the row had entries of a good merit, but all too small. */
function searchRow(bump: Bump, search: Markowitz, r: Int, others: Real): boolean {
  const { columns } = bump;
  const { start, end, index } = bump.rows;
  let accepted = false;
  let rejected = false;
  for (let q = start[r], last = end[r]; q < last; q++) {
    const c = index[q];
    const merit = others * (lengthOf(columns, c) - 1);
    if (merit >= search.merit) continue;
    if (consider(bump, search, r, c, findInLine(columns, c, r), merit)) accepted = true;
    else rejected = true;
  }
  return accepted || !rejected;
}

/** Whether the entry at position p is large enough. Keeps it if it is also the best so far. */
function consider(bump: Bump, search: Markowitz, r: Int, c: Int, p: Int, merit: Real): boolean {
  const size = Math.abs(bump.columns.value[p]);
  const largest = bump.largest[c];
  if (size * search.factorTolerance < largest || size <= bump.zeroPivot[c]) return false;
  const quality = size / largest;
  if (merit < search.merit || quality > search.quality) {
    search.row = r;
    search.column = c;
    search.merit = merit;
    search.quality = quality;
  }
  return true;
}
