// The factors of PBQ = LU. The k-th pivot owns "slot" k, and L and U are indexed by slots, so that
// both are triangular as they stand. An update retires one slot and opens a new last one.
// Each factor is held by rows and by columns, so that all four solves can skip zeros.
import type { Arena } from "./arena.js";
import { NONE } from "./count-buckets.js";
import { LineStore } from "./line-store.js";

/** Room in each row of U for the entries that updates bring. */
const ROW_HEADROOM = 3;

export class Factors {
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

  reset(rows: number, cols: number, entries: number): void {
    this.rank = this.slots = this.entriesOfL = this.entriesOfU = 0;
    for (let i = 0; i < rows; i++) this.slotOfRow[i] = NONE;
    for (let j = 0; j < cols; j++) this.slotOfColumn[j] = NONE;
    this.columnsOfL.reset(entries);
    this.rowsOfU.reset(entries + ROW_HEADROOM * rows);
    this.rowsOfL.reset(0);
    this.columnsOfU.reset(0);
  }

  /**
   * Gives the next slot to the pivot in row i and column j, with room for its column of L and its
   * row of U. The caller fills those, with B's own indices.
   */
  addPivot(i: number, j: number, pivot: number, roomInL: number, roomInU: number): number {
    const k = this.rank++;
    this.slotOfRow[i] = this.slotOfColumn[j] = k;
    this.rowOfSlot[k] = i;
    this.columnOfSlot[k] = j;
    this.diagonal[k] = pivot;
    this.columnsOfL.open(roomInL);
    this.rowsOfU.open(roomInU + ROW_HEADROOM);
    return k;
  }

  /** Ends the elimination. If every row and column has a pivot, makes the factors fit for solves. */
  finish(nonsingular: boolean): void {
    const { rank, columnsOfL, rowsOfU } = this;
    let entriesOfL = 0;
    let entriesOfU = 0;
    for (let k = 0; k < rank; k++) {
      entriesOfL += columnsOfL.length(k);
      entriesOfU += rowsOfU.length(k);
    }
    this.slots = rank;
    this.entriesOfL = entriesOfL;
    this.entriesOfU = entriesOfU;
    if (!nonsingular) return;
    this.rowsOfL.renameAndTranspose(columnsOfL, this.slotOfRow, entriesOfL);
    this.columnsOfU.renameAndTranspose(rowsOfU, this.slotOfColumn, entriesOfU);
    let k = 0;
    while (k < rank && this.columnsOfU.length(k) === 0) k++;
    this.unitColumns = k;
  }
}
