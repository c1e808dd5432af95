// Products y'N with the nonbasic columns of (A −I), at a cost that follows the nonzeros of y.
// A is kept by rows, and in each row the entries of nonbasic columns come first.
import { transpose } from "@qp/core/internal";
import type { StandardForm } from "./standard-form.js";
import { CANCELLED, type Workvector } from "./workvector.js";

/** Entries of a product up to this size are rounding noise. */
const NOISE = 1e-14;

export class NonbasicRows {
  private readonly start: Int32Array;
  private readonly nonbasicEnd: Int32Array;
  private readonly column: Int32Array;
  private readonly value: Float64Array;

  /** `position[k]` is negative while k is nonbasic. */
  constructor(
    private readonly form: StandardForm,
    private readonly position: Int32Array,
  ) {
    const rows = transpose(form.A);
    this.start = rows.colStart;
    this.nonbasicEnd = rows.colStart.slice(1);
    this.column = rows.rowIndex;
    this.value = rows.values;
  }

  /** Sorts every row afresh. */
  partition(): void {
    const { start, nonbasicEnd, column, position } = this;
    for (let i = 0; i < nonbasicEnd.length; i++) {
      let end = start[i + 1];
      for (let p = end - 1; p >= start[i]; p--) if (position[column[p]] >= 0) this.swap(p, --end);
      nonbasicEnd[i] = end;
    }
  }

  exchange(entering: number, leaving: number): void {
    const { start, nonbasicEnd, column } = this;
    const { n, A } = this.form;
    if (entering < n) {
      for (let q = A.colStart[entering]; q < A.colStart[entering + 1]; q++) {
        const i = A.rowIndex[q];
        let p = start[i];
        while (column[p] !== entering) p++;
        this.swap(p, --nonbasicEnd[i]);
      }
    }
    if (leaving < n) {
      for (let q = A.colStart[leaving]; q < A.colStart[leaving + 1]; q++) {
        const i = A.rowIndex[q];
        let p = nonbasicEnd[i];
        while (column[p] !== leaving) p++;
        this.swap(p, nonbasicEnd[i]++);
      }
    }
  }

  /** out ← y'N, indexed by variable. */
  multiply(y: Workvector, out: Workvector): void {
    const { start, nonbasicEnd, position } = this;
    const { n } = this.form;
    out.clear();
    let work = 0;
    for (let p = 0; p < y.count; p++) work += nonbasicEnd[y.index[p]] - start[y.index[p]];
    if (2 * work < n) this.sumListing(y, out);
    else this.sumThenList(y, out);

    const { values, index } = out;
    let { count } = out;
    for (let p = 0; p < y.count; p++) {
      const i = y.index[p];
      if (position[n + i] >= 0) continue;
      values[n + i] = -y.values[i];
      index[count++] = n + i;
    }
    out.count = count;
  }

  private sumListing(y: Workvector, out: Workvector): void {
    const { start, nonbasicEnd, column, value } = this;
    const { values, index } = out;
    let count = 0;
    for (let q = 0; q < y.count; q++) {
      const i = y.index[q];
      const yi = y.values[i];
      for (let p = start[i], end = nonbasicEnd[i]; p < end; p++) {
        const j = column[p];
        const old = values[j];
        if (old === 0) index[count++] = j;
        const sum = old + yi * value[p];
        values[j] = sum === 0 ? CANCELLED : sum;
      }
    }
    out.count = count;
  }

  private sumThenList(y: Workvector, out: Workvector): void {
    const { start, nonbasicEnd, column, value } = this;
    const { values, index } = out;
    for (let q = 0; q < y.count; q++) {
      const i = y.index[q];
      const yi = y.values[i];
      for (let p = start[i], end = nonbasicEnd[i]; p < end; p++) values[column[p]] += yi * value[p];
    }
    let count = 0;
    for (let j = 0, { n } = this.form; j < n; j++) {
      // Written without a branch, which could not be predicted.
      const kept = +(Math.abs(values[j]) > NOISE);
      index[count] = j;
      values[j] *= kept;
      count += kept;
    }
    out.count = count;
  }

  private swap(p: number, q: number): void {
    const { column, value } = this;
    const j = column[p];
    const a = value[p];
    column[p] = column[q];
    value[p] = value[q];
    column[q] = j;
    value[q] = a;
  }
}
