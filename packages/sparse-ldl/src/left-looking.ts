// The numerical factorization, a supernode at a time. Each panel first takes the updates
//   panel ← panel − Lₛ · Dₛ · L̂ₛ'
// from the earlier supernodes s that have rows L̂ₛ among its columns, and is then factorized.
import type { Budget } from "@qp/core";
import type { Structure } from "./analysis.js";
import type { Interruption } from "./interruption.js";
import { factorizePanel, type Pivots } from "./panel.js";
import { MAX_WIDTH } from "./supernodes.js";

/** Multiplications between polls of the budget. */
const POLL_WORK = 5e6;

export class LeftLooking {
  /** Where each row begins in the target panel, less the panel's first column. */
  private readonly rowPlace: Int32Array;
  /** L̂ₛ · Dₛ. */
  private readonly scaled = new Float64Array(MAX_WIDTH * MAX_WIDTH);
  private work = 0;

  constructor(
    private readonly first: Int32Array,
    private readonly structure: Structure,
    private readonly panels: Float64Array,
    private readonly pivots: Pivots,
  ) {
    this.rowPlace = new Int32Array(pivots.value.length);
  }

  /** Turns the panels, which hold the lower triangle of P K P', into L. */
  run(budget?: Budget): Interruption | undefined {
    const { first, panels, pivots, rowPlace } = this;
    const { rowStart, rows, panelStart, updateStart, updates } = this.structure;
    for (let t = 0; t + 1 < first.length; t++) {
      const width = first[t + 1] - first[t];
      const height = rowStart[t + 1] - rowStart[t];
      if (updateStart[t + 1] > updateStart[t]) {
        let place = panelStart[t] - first[t];
        for (let p = rowStart[t]; p < rowStart[t + 1]; p++, place += width)
          rowPlace[rows[p]] = place;
      }
      for (let u = updateStart[t]; u < updateStart[t + 1]; u++) {
        const s = updates[2 * u];
        if (first[s + 1] - first[s] === 1) this.updateByColumn(s, updates[2 * u + 1], first[t + 1]);
        else this.updateByPanel(s, updates[2 * u + 1], first[t + 1]);
      }
      factorizePanel(panels, panelStart[t], width, height, pivots, first[t]);
      if (this.work < POLL_WORK) continue;
      this.work = 0;
      const interruption = budget?.interruption();
      if (interruption) return interruption;
    }
    return undefined;
  }

  /** Supernode s is one column. Its rows from position `from`, up to row `limit`, are L̂ₛ. */
  private updateByColumn(s: number, from: number, limit: number): void {
    const { panels, rowPlace } = this;
    const { rowStart, rows, panelStart } = this.structure;
    const { terms, value } = this.pivots;
    const d = value[this.first[s]];
    const end = rowStart[s + 1];
    const shift = panelStart[s] - rowStart[s];
    for (let q = from; q < end && rows[q] < limit; q++) {
      const j = rows[q];
      const factor = panels[shift + q] * d;
      terms[j] += Math.abs(factor * panels[shift + q]);
      for (let p = q; p < end; p++) panels[rowPlace[rows[p]] + j] -= panels[shift + p] * factor;
    }
    this.work += end - from;
  }

  private updateByPanel(s: number, from: number, limit: number): void {
    const { panels, scaled, first } = this;
    const { rowStart, rows, panelStart } = this.structure;
    const { terms, value } = this.pivots;
    const width = first[s + 1] - first[s];
    const end = rowStart[s + 1];
    const source = panelStart[s] + (from - rowStart[s]) * width;
    let count = 0;
    for (let q = 0; from + count < end && rows[from + count] < limit; count++) {
      let size = 0;
      for (let k = first[s]; k < first[s + 1]; k++, q++) {
        const entry = panels[source + q];
        size += Math.abs(entry * (scaled[q] = entry * value[k]));
      }
      terms[rows[from + count]] += size;
    }
    this.work += (end - from) * count * width;
    this.subtractDirectly(source, width, from, end, count);
  }

  /** Two rows at a time. Entries above the target's diagonal may be written, and are never read. */
  private subtractDirectly(
    source: number,
    width: number,
    from: number,
    end: number,
    count: number,
  ): void {
    const { panels, scaled, rowPlace } = this;
    const { rows } = this.structure;
    for (let p = from, a = source; p < end; p += 2, a += 2 * width) {
      const paired = p + 1 < end;
      const b = paired ? a + width : a;
      const placeA = rowPlace[rows[p]];
      const placeB = paired ? rowPlace[rows[p + 1]] : 0;
      for (let c = 0, q = 0, last = Math.min(count, p - from + 2); c < last; c++, q += width) {
        let sumA = 0;
        let sumB = 0;
        for (let k = 0; k < width; k++) {
          const entry = scaled[(q + k) | 0];
          sumA += panels[(a + k) | 0] * entry;
          sumB += panels[(b + k) | 0] * entry;
        }
        const j = rows[from + c];
        panels[placeA + j] -= sumA;
        if (paired) panels[placeB + j] -= sumB;
      }
    }
  }
}
