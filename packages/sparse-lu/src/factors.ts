// The factors of PBQ = LU. The k-th pivot owns "slot" k, and L and U are indexed by slots, so that
// both are triangular as they stand. An update retires one slot and opens a new last one.
// Each factor is held by rows and by columns, so that all four solves can skip zeros.
// Until an elimination has ended, the columns of L and the rows of U hold B's own indices.
import type { Arena } from "./arena.js";
import type { Triangles } from "./kernels/pair.js";
import { LineStore } from "./line-store.js";

/** Marks the end of a list, and a row or column that has no pivot. */
export const NONE = -1;
/** Room in each row of U for the entries that updates bring. */
export const ROW_HEADROOM = 3;

export class Factors implements Triangles {
  /** The entries below L's unit diagonal, and those above U's diagonal. */
  readonly columnsOfL: LineStore;
  readonly rowsOfL: LineStore;
  readonly rowsOfU: LineStore;
  readonly columnsOfU: LineStore;
  readonly diagonal: Float64Array;

  readonly slotOfRow: Int32Array;
  readonly slotOfColumn: Int32Array;
  readonly rowOfSlot: Int32Array;
  readonly columnOfSlot: Int32Array;

  /** The pivots of the factorization. */
  rank = 0;
  /** The slots in use, retired ones included. */
  slots = 0;
  /** The leading columns of L that are empty: those of the column singletons. */
  emptyColumnsOfL = 0;
  /** The leading columns of U that have only a diagonal, such as slacks. No update fills them. */
  unitColumns = 0;
  /** Off-diagonal entries. */
  entriesOfL = 0;
  entriesOfU = 0;

  constructor(capacity: number, maxSlots: number, arena: Arena) {
    this.columnsOfL = new LineStore(capacity, arena);
    this.rowsOfL = new LineStore(capacity, arena);
    this.rowsOfU = new LineStore(maxSlots, arena);
    this.columnsOfU = new LineStore(maxSlots, arena);
    this.diagonal = arena.doubles(maxSlots);
    this.slotOfRow = arena.ints(capacity);
    this.slotOfColumn = arena.ints(capacity);
    this.rowOfSlot = arena.ints(capacity);
    this.columnOfSlot = arena.ints(maxSlots);
  }

  reset(rows: number, entries: number): void {
    this.rank = this.slots = this.entriesOfL = this.entriesOfU = 0;
    this.columnsOfL.reset(entries);
    this.rowsOfU.reset(entries + ROW_HEADROOM * rows);
    this.rowsOfL.reset(0);
    this.columnsOfU.reset(0);
  }

  /** Gives the next slot to the pivot in row i and column j, with room for its lines of L and U. */
  addPivot(i: number, j: number, pivot: number, roomInL: number, roomInU: number): number {
    const k = this.rank++;
    this.slotOfRow[i] = k;
    this.slotOfColumn[j] = k;
    this.rowOfSlot[k] = i;
    this.columnOfSlot[k] = j;
    this.diagonal[k] = pivot;
    this.columnsOfL.open(roomInL);
    this.rowsOfU.open(roomInU + ROW_HEADROOM);
    return k;
  }

  /** Ends the column of L in slot k at this position. */
  closeColumnOfL(k: number, end: number): void {
    this.columnsOfL.end[k] = end;
    this.entriesOfL += this.columnsOfL.length(k);
  }

  /** Likewise, the row of U. */
  closeRowOfU(k: number, end: number): void {
    this.rowsOfU.end[k] = end;
    this.entriesOfU += this.rowsOfU.length(k);
  }

  /** Indexes the factors of a nonsingular B by slots, and writes their transposes. */
  indexBySlots(): void {
    const { rowsOfL, columnsOfU } = this;
    rowsOfL.reset(this.entriesOfL);
    columnsOfU.reset(this.entriesOfU);
    this.columnsOfL.renameAndTranspose(this.slotOfRow, rowsOfL);
    this.rowsOfU.renameAndTranspose(this.slotOfColumn, columnsOfU);
    let k = 0;
    while (k < this.rank && columnsOfU.length(k) === 0) k++;
    this.unitColumns = k;
  }
}
