// Replaces a column of U by a spike and restores the triangle.
//
// The old column's slot r is retired, and the spike becomes the column of a new last slot s. Row r
// moves to the bottom, where its entries lie left of the diagonal; they are eliminated in order by
// the rows above. Where a multiplier would exceed the update tolerance, the two rows change places
// first, so the multiplier is below 1. With no interchange this is Forrest and Tomlin's update.
import type { Arena } from "./arena.js";
import type { Factors } from "./factors.js";
import { KERNELS, type Kernels } from "./generated/kernels.js";
import type { Journal } from "./journal.js";
import { noiseLevel, zeroPivotLevel } from "./kernels/levels.js";
import type { RowEtas } from "./row-etas.js";
import type { SlotVector } from "./slot-vector.js";
import type { Spike } from "./spike.js";
import type { Tolerances } from "./tolerances.js";

export class BartelsGolub {
  /** The bottom row's nonzeros, during an interchange. */
  private readonly index: Int32Array;
  private readonly value: Float64Array;
  private readonly kernels: Kernels;

  constructor(
    capacity: number,
    arena: Arena,
    private readonly factors: Factors,
    private readonly etas: RowEtas,
    private readonly journal: Journal,
    private readonly bottom: SlotVector,
    private readonly tolerances: Tolerances,
  ) {
    this.index = arena.ints(capacity);
    this.value = arena.doubles(capacity);
    this.kernels = arena.link(KERNELS);
  }

  /** False if the new diagonal is too small to trust. */
  replace(position: number, spike: Spike): boolean {
    const { factors, bottom } = this;
    const r = factors.slotOfColumn[position];
    const s = factors.slots++;
    factors.slotOfColumn[position] = s;
    factors.columnOfSlot[s] = position;

    this.removeColumn(r);
    const spikeSize = this.appendColumn(s, spike);
    bottom.noise = noiseLevel(Math.abs(factors.diagonal[r]));
    this.moveRowToBottom(r);
    this.etas.begin(r, s);
    this.eliminateBottom(r, s);

    const pivot = (factors.diagonal[s] = bottom.values[s]);
    bottom.values[s] = 0;
    const size = Math.abs(pivot);
    return (
      size > zeroPivotLevel(this.tolerances.singularityTolerance, spikeSize) && size < Infinity
    );
  }

  private removeColumn(r: number): void {
    const { rowsOfU, columnsOfU } = this.factors;
    const { start, end } = columnsOfU;
    this.journal.noteColumn(r);
    rowsOfU.removeCrossing(columnsOfU, r);
    this.factors.entriesOfU -= columnsOfU.length(r);
    end[r] = start[r];
  }

  /** Returns the size of the spike's largest entry. */
  private appendColumn(s: number, { index, value, count }: Spike): number {
    const { rowsOfU, columnsOfU } = this.factors;
    rowsOfU.open(4);
    const first = columnsOfU.open(count + 2);
    const { kernels } = this;
    const largest = kernels.copyEntries(
      index,
      value,
      count,
      columnsOfU.index,
      columnsOfU.value,
      first,
    );
    rowsOfU.appendCrossing(s, index, value, count);
    columnsOfU.end[s] = first + count;
    this.factors.entriesOfU += count;
    return largest;
  }

  /** Takes row k out of U, but for its diagonal, and adds it to the bottom row. */
  private moveRowToBottom(k: number): void {
    const { rowsOfU, columnsOfU } = this.factors;
    const { start, end, index, value } = rowsOfU;
    for (let p = start[k]; p < end[k]; p++) this.bottom.add(index[p], value[p]);
    this.journal.noteRow(k);
    columnsOfU.removeCrossing(rowsOfU, k);
    this.factors.entriesOfU -= rowsOfU.length(k);
    end[k] = start[k];
  }

  /** Leaves the bottom row with its entry in slot s alone, unmarked. */
  private eliminateBottom(r: number, s: number): void {
    const { etas, kernels } = this;
    const { values, marks, noise } = this.bottom;
    const { rowsOfU: U, diagonal } = this.factors;
    for (let k = r; ; this.interchange(k, s)) {
      // prettier-ignore
      k = kernels.eliminateRow(
        U.start, U.end, U.index, U.value, diagonal, k, s,
        values, marks, noise, this.tolerances.updateTolerance,
        etas.count - 1, etas.end, etas.index, etas.value,
      );
      if (k === s) return;
    }
  }

  /** The bottom row, which begins in slot k, becomes row k, and eliminates the old row k. */
  private interchange(k: number, s: number): void {
    const { bottom, factors, index, value, kernels } = this;
    const { rowsOfU, columnsOfU, diagonal } = factors;
    const entry = bottom.values[k];
    bottom.values[k] = 0;
    const multiplier = diagonal[k] / entry;
    this.etas.begin(k, s);
    this.etas.add(k, multiplier);

    const count = bottom.gather(k, s + 1, index, value);
    for (let t = 0; t < count; t++) bottom.values[index[t]] *= -multiplier;
    this.moveRowToBottom(k);
    this.journal.noteRewriting(k);
    diagonal[k] = entry;
    rowsOfU.reserve(k, count);
    kernels.copyEntries(index, value, count, rowsOfU.index, rowsOfU.value, rowsOfU.start[k]);
    rowsOfU.end[k] += count;
    columnsOfU.appendCrossing(k, index, value, count);
    factors.entriesOfU += count;
  }
}
