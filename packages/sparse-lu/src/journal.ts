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

  /** Column j is about to be taken out, and its slot retired. */
  noteColumn(j: number): void {
    if (j >= this.slots) return;
    const { start, end, index, value } = this.factors.columnsOfU;
    for (let p = start[j]; p < end[j]; p++) this.noteEntry(index[p], j, value[p]);
    this.retired.push(j);
  }

  /** Row i is about to be taken out. */
  noteRow(i: number): void {
    if (i >= this.slots) return;
    const { start, end, index, value } = this.factors.rowsOfU;
    for (let p = start[i]; p < end[i]; p++) this.noteEntry(i, index[p], value[p]);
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
      columnsOfU.removeCrossing(rowsOfU, k);
      rowsOfU.end[k] = rowsOfU.start[k];
      factors.diagonal[k] = diagonal;
    }
    for (let s = factors.slots - 1; s >= slots; s--) rowsOfU.removeCrossing(columnsOfU, s);
    factors.slots = rowsOfU.lines = columnsOfU.lines = slots;
    for (let t = 0; t < this.entries; t++) {
      rowsOfU.append(this.row[t], this.column[t], this.value[t]);
      columnsOfU.append(this.column[t], this.row[t], this.value[t]);
    }
    for (const k of this.retired) factors.slotOfColumn[factors.columnOfSlot[k]] = k;
    factors.entriesOfU = this.entriesOfU;
    this.mark();
  }

  private noteEntry(i: number, j: number, value: number): void {
    if (j >= this.slots || (this.rewritten.size > 0 && this.rewritten.has(i))) return;
    this.row[this.entries] = i;
    this.column[this.entries] = j;
    this.value[this.entries++] = value;
  }
}
