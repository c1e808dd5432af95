// The factors of PBQ = LU. The k-th pivot owns "slot" k, and L and U are indexed by slots, so that
// both are triangular as they stand. An update retires one slot and opens a new last one.
// Each factor is held by rows and by columns, so that all four solves can skip zeros.
import type { Arena } from "./arena.js";
import type { Triangles } from "./kernels/pair.js";
import { ROW_HEADROOM, type Pivots } from "./elimination/pivots.js";
import { LineStore } from "./line-store.js";

export class Factors implements Pivots, Triangles {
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
}
