// Replaces a column of U by a spike and restores the triangle.
//
// The old column's slot r is retired, and the spike becomes the column of a new last slot s. Row r
// moves to the bottom, where its entries lie left of the diagonal; they are eliminated in order by
// the rows above. Where a multiplier would exceed the update tolerance, the two rows change places
// first, so the multiplier is below 1. With no interchange this is Forrest and Tomlin's update.
import type { Factors } from "./factors.js";
import type { Journal } from "./journal.js";
import type { RowEtas } from "./row-etas.js";
import { lowestBit, type SlotVector } from "./slot-vector.js";
import type { Spike } from "./spike.js";
import { noiseLevel, zeroPivotLevel, type Tolerances } from "./tolerances.js";

export class BartelsGolub {
  /** The bottom row's nonzeros, during an interchange. */
  private readonly index: Int32Array;
  private readonly value: Float64Array;

  constructor(
    capacity: number,
    private readonly factors: Factors,
    private readonly etas: RowEtas,
    private readonly journal: Journal,
    private readonly bottom: SlotVector,
    private readonly tolerances: Tolerances,
  ) {
    this.index = new Int32Array(capacity);
    this.value = new Float64Array(capacity);
  }

  /** False if the new diagonal is too small to trust. */
  replace(position: number, spike: Spike): boolean {
    const { factors, bottom } = this;
    const r = factors.slotOfColumn[position];
    const s = factors.slots++;
    factors.slotOfColumn[position] = s;
    factors.columnOfSlot[s] = position;
    this.journal.noteRetirement(r);

    this.removeColumn(r);
    const spikeSize = this.appendColumn(s, spike);
    bottom.noise = noiseLevel(Math.abs(factors.diagonal[r]));
    this.moveRowToBottom(r);
    this.etas.begin(r, s);
    this.eliminateBottom(r, s);

    const pivot = (factors.diagonal[s] = bottom.values[s]);
    bottom.values[s] = 0;
    const size = Math.abs(pivot);
    return size > zeroPivotLevel(this.tolerances, spikeSize) && size < Infinity;
  }

  private removeColumn(r: number): void {
    const { rowsOfU, columnsOfU } = this.factors;
    const { start, end, index, value } = columnsOfU;
    for (let p = start[r]; p < end[r]; p++) {
      rowsOfU.remove(index[p], r);
      this.journal.noteRemoval(index[p], r, value[p]);
    }
    this.factors.entriesOfU -= columnsOfU.length(r);
    end[r] = start[r];
  }

  /** Returns the size of the spike's largest entry. */
  private appendColumn(s: number, { index, value, count }: Spike): number {
    const { rowsOfU, columnsOfU } = this.factors;
    rowsOfU.open(4);
    const first = columnsOfU.open(count + 2);
    const { index: indexOfU, value: valueOfU } = columnsOfU;
    let largest = 0;
    for (let t = 0; t < count; t++) {
      indexOfU[first + t] = index[t];
      valueOfU[first + t] = value[t];
      rowsOfU.append(index[t], s, value[t]);
      largest = Math.max(largest, Math.abs(value[t]));
    }
    columnsOfU.end[s] = first + count;
    this.factors.entriesOfU += count;
    return largest;
  }

  /** Takes row k out of U, but for its diagonal, and adds it to the bottom row. */
  private moveRowToBottom(k: number): void {
    const { rowsOfU, columnsOfU } = this.factors;
    const { start, end, index, value } = rowsOfU;
    for (let p = start[k]; p < end[k]; p++) {
      this.bottom.add(index[p], value[p]);
      columnsOfU.remove(index[p], k);
      this.journal.noteRemoval(k, index[p], value[p]);
    }
    this.factors.entriesOfU -= rowsOfU.length(k);
    end[k] = start[k];
  }

  /** Leaves the bottom row with its entry in slot s alone, unmarked. */
  private eliminateBottom(r: number, s: number): void {
    const { values, marks, noise } = this.bottom;
    const { rowsOfU, diagonal } = this.factors;
    const { updateTolerance } = this.tolerances;
    for (let word = r >> 5; word <= s >> 5; word++) {
      for (let bits = marks[word]; bits !== 0; bits = marks[word]) {
        const k = (word << 5) | lowestBit(bits);
        marks[word] = bits ^ (1 << k);
        if (k === s) return;
        const entry = values[k];
        values[k] = 0;
        if (Math.abs(entry) <= noise) continue;
        const multiplier = entry / diagonal[k];
        if (Math.abs(multiplier) > updateTolerance) {
          this.interchange(k, s, entry);
          continue;
        }
        this.etas.add(k, multiplier);
        const { index, value } = rowsOfU;
        for (let p = rowsOfU.start[k], last = rowsOfU.end[k]; p < last; p++) {
          const j = index[p];
          values[j] -= multiplier * value[p];
          marks[j >> 5] |= 1 << j;
        }
      }
    }
  }

  /** The bottom row, which begins with `entry`, becomes row k, and eliminates the old row k. */
  private interchange(k: number, s: number, entry: number): void {
    const { bottom, factors, index, value } = this;
    const { rowsOfU, columnsOfU, diagonal } = factors;
    const multiplier = diagonal[k] / entry;
    this.etas.begin(k, s);
    this.etas.add(k, multiplier);

    const count = bottom.gather(k, s + 1, index, value);
    for (let t = 0; t < count; t++) bottom.values[index[t]] *= -multiplier;
    this.moveRowToBottom(k);
    this.journal.noteRewriting(k);
    diagonal[k] = entry;
    rowsOfU.reserve(k, count);
    for (let t = 0; t < count; t++) {
      rowsOfU.append(k, index[t], value[t]);
      columnsOfU.append(index[t], k, value[t]);
    }
    factors.entriesOfU += count;
  }
}
