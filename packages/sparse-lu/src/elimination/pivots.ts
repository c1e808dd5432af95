// The factors as an elimination writes them. The k-th pivot owns slot k, with its column of L and
// its row of U. Until the elimination has ended, those hold B's own indices.
import type { Doubles, Int, Ints, Real } from "@qp/core/internal";
import { lengthOf, openLine, renameAndTranspose, type Lines } from "../kernels/lines.js";

export interface Pivots {
  readonly columnsOfL: Lines;
  readonly rowsOfU: Lines;
  readonly diagonal: Doubles;
  readonly slotOfRow: Ints;
  readonly slotOfColumn: Ints;
  readonly rowOfSlot: Ints;
  readonly columnOfSlot: Ints;
  rank: Int;
  /** Off-diagonal entries. */
  entriesOfL: Int;
  entriesOfU: Int;
}

/** Marks the end of a list, and a row or column that has no pivot. */
export const NONE = -1;
/** Room in each row of U for the entries that updates bring. */
export const ROW_HEADROOM = 3;

/** Gives the next slot to the pivot in row i and column j, with room for its lines of L and U. */
export function addPivot(
  pivots: Pivots,
  i: Int,
  j: Int,
  pivot: Real,
  roomInL: Int,
  roomInU: Int,
): Int {
  const k = pivots.rank++;
  pivots.slotOfRow[i] = k;
  pivots.slotOfColumn[j] = k;
  pivots.rowOfSlot[k] = i;
  pivots.columnOfSlot[k] = j;
  pivots.diagonal[k] = pivot;
  openLine(pivots.columnsOfL, roomInL);
  openLine(pivots.rowsOfU, roomInU + ROW_HEADROOM);
  return k;
}

/** Ends the column of L in slot k at this position. */
export function closeColumnOfL(pivots: Pivots, k: Int, end: Int): void {
  pivots.columnsOfL.end[k] = end;
  pivots.entriesOfL += lengthOf(pivots.columnsOfL, k);
}

/** Likewise, the row of U. */
export function closeRowOfU(pivots: Pivots, k: Int, end: Int): void {
  pivots.rowsOfU.end[k] = end;
  pivots.entriesOfU += lengthOf(pivots.rowsOfU, k);
}

/**
 * Indexes the factors of a nonsingular B by slots, and writes their transposes. Returns the number
 * of leading columns of U that have only a diagonal.
 */
export function indexBySlots(pivots: Pivots, rowsOfL: Lines, columnsOfU: Lines): Int {
  renameAndTranspose(pivots.columnsOfL, pivots.slotOfRow, rowsOfL);
  renameAndTranspose(pivots.rowsOfU, pivots.slotOfColumn, columnsOfU);
  let k = 0;
  while (k < pivots.rank && lengthOf(columnsOfU, k) === 0) k++;
  return k;
}
