// What the updates since a mark have taken out of U, so that they can be undone at the cost of
// making them. What they put in needs no record: it lies in the new slots, or in a row that an
// interchange rewrote.
import type { Factors } from "./factors.js";

const UNMARKED = 0;

export class Journal {
  /** The number of slots at the mark. */
  slots = UNMARKED;

  /** The entries taken out, and the slots retired. */
  private readonly row: number[] = [];
  private readonly column: number[] = [];
  private readonly value: number[] = [];
  private entries = 0;
  private readonly retired: number[] = [];
  /** The diagonal that each rewritten row had. */
  private readonly rewritten = new Map<number, number>();
  private entriesOfU = 0;

  constructor(private readonly factors: Factors) {}

  get isMarked(): boolean {
    return this.slots !== UNMARKED;
  }

  mark(): void {
    this.forget();
    this.slots = this.factors.slots;
    this.entriesOfU = this.factors.entriesOfU;
  }

  forget(): void {
    this.slots = UNMARKED;
    this.entries = this.retired.length = 0;
    if (this.rewritten.size > 0) this.rewritten.clear();
  }

  noteRemoval(i: number, j: number, value: number): void {
    if (j >= this.slots || (this.rewritten.size > 0 && this.rewritten.has(i))) return;
    this.row[this.entries] = i;
    this.column[this.entries] = j;
    this.value[this.entries++] = value;
  }

  noteRetirement(k: number): void {
    if (k < this.slots) this.retired.push(k);
  }

  /** Row k, whose entries have been taken out, is about to get others and another diagonal. */
  noteRewriting(k: number): void {
    if (k < this.slots && !this.rewritten.has(k)) this.rewritten.set(k, this.factors.diagonal[k]);
  }

  /** Puts U back as it was at the mark, which stays. */
  undo(): void {
    const { factors, slots } = this;
    const { rowsOfU, columnsOfU } = factors;
    for (const [k, diagonal] of this.rewritten) {
      for (let p = rowsOfU.start[k]; p < rowsOfU.end[k]; p++)
        columnsOfU.remove(rowsOfU.index[p], k);
      rowsOfU.end[k] = rowsOfU.start[k];
      factors.diagonal[k] = diagonal;
    }
    for (let s = factors.slots - 1; s >= slots; s--) {
      const { start, end, index } = columnsOfU;
      for (let p = start[s]; p < end[s]; p++) if (index[p] < slots) rowsOfU.remove(index[p], s);
    }
    factors.slots = rowsOfU.lines = columnsOfU.lines = slots;
    for (let t = 0; t < this.entries; t++) {
      rowsOfU.append(this.row[t], this.column[t], this.value[t]);
      columnsOfU.append(this.column[t], this.row[t], this.value[t]);
    }
    for (const k of this.retired) factors.slotOfColumn[factors.columnOfSlot[k]] = k;
    factors.entriesOfU = this.entriesOfU;
    this.mark();
  }
}
