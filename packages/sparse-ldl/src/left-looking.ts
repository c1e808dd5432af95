// The numerical factorization, a supernode at a time. Each panel first takes the updates
//   panel ← panel − Lₛ · Dₛ · L̂ₛ'
// from the earlier supernodes s that have rows L̂ₛ among its columns, and is then factorized.
import type { Pace } from "@qp/core/internal";
import type { Panels } from "./panels.js";

/** A kernel does about this many multiplications in the time of a visit to one entry. */
const KERNEL_SPEED = 16;
/** Multiplications are reported in batches of this many. */
const BATCH = 4e6;
/** An update of fewer multiplications is not worth a call of the kernel. */
const KERNEL_WORK = 60;

export class LeftLooking {
  /** The place of each row in a column of the target panel. */
  private readonly place: Int32Array;
  /** The target: where it begins in L, its height, and its columns from `firstColumn` up to `limit`. */
  private origin = 0;
  private height = 0;
  private firstColumn = 0;
  private limit = 0;

  constructor(readonly panels: Panels) {
    this.place = new Int32Array(panels.D.length);
  }

  /** Turns the panels, which hold the lower triangle of P K P', into L. */
  run(pace: Pace): void {
    const { panels, place } = this;
    const { first } = panels;
    const { rowStart, rows, panelStart, updateStart, updates } = panels.structure;
    let work = 0;
    for (let t = 0; t + 1 < first.length; t++) {
      if (updateStart[t + 1] > updateStart[t]) {
        this.height = rowStart[t + 1] - rowStart[t];
        this.origin = panelStart[t];
        this.firstColumn = first[t];
        this.limit = first[t + 1];
        for (let p = rowStart[t]; p < rowStart[t + 1]; p++) place[rows[p]] = p - rowStart[t];
        for (let u = updateStart[t]; u < updateStart[t + 1]; u++) {
          work += this.update(updates[2 * u], updates[2 * u + 1]);
          if (work < BATCH) continue;
          panels.spend(pace, work / KERNEL_SPEED);
          work = 0;
        }
      }
      panels.factorize(t);
      work += KERNEL_SPEED * (panelStart[t + 1] - panelStart[t]);
      if (work < BATCH) continue;
      panels.spend(pace, work / KERNEL_SPEED);
      work = 0;
    }
  }

  private columnStart(j: number): number {
    return this.origin + (j - this.firstColumn) * this.height;
  }

  /** L̂ₛ begins at position `from` of the rows of supernode s. Counts the multiplications. */
  private update(s: number, from: number): number {
    const { place, limit } = this;
    const { first, L, D, structure } = this.panels;
    const { rowStart, rows, panelStart } = structure;
    const end = rowStart[s + 1];
    const width = first[s + 1] - first[s];
    let to = from + 1;
    while (to < end && rows[to] < limit) to++;
    const work = (to - from) * (end - from) * width;
    if (width > 1 && work >= KERNEL_WORK) {
      this.updateByKernel(s, from, to - from);
      return work;
    }

    for (let k = first[s], shift = panelStart[s] - rowStart[s]; k < first[s + 1]; k++) {
      for (let q = from; q < to; q++) {
        const factor = L[shift + q] * D[k];
        const column = this.columnStart(rows[q]);
        for (let p = q; p < end; p++)
          L[(column + place[rows[p]]) | 0] -= L[(shift + p) | 0] * factor;
      }
      shift += end - rowStart[s];
    }
    return work;
  }

  /** The product goes straight into the target if its rows are neighbours there too. */
  private updateByKernel(s: number, from: number, count: number): void {
    const { place } = this;
    const { first, L, D, scratch, kernels, structure } = this.panels;
    const { rowStart, rows, panelStart } = structure;
    const end = rowStart[s + 1];
    const length = end - from;
    const stride = end - rowStart[s];
    const source = L.address + 8 * (panelStart[s] + from - rowStart[s]);
    const inPlace = place[rows[end - 1]] - place[rows[from]] === length - 1;
    const target = inPlace
      ? L.address + 8 * (this.columnStart(rows[from]) + place[rows[from]])
      : scratch.address;
    if (!inPlace) kernels.clear(count * length, target);
    // prettier-ignore
    kernels.subtractProduct(
      count, length, first[s + 1] - first[s], source, stride, D.address + 8 * first[s],
      source, stride, target, inPlace ? this.height : length, 1,
    );
    if (inPlace) return;
    for (let q = from, shift = -from; q < from + count; q++, shift += length) {
      const column = this.columnStart(rows[q]);
      for (let p = q; p < end; p++) L[(column + place[rows[p]]) | 0] += scratch[(shift + p) | 0];
    }
  }
}
