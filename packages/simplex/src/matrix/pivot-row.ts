// Products y'N with the nonbasic slacks and the priced columns, at a cost that follows the nonzeros
// of y. A fixed column cannot enter the basis, so it is not priced.
import { CANCELLED, type Workvector } from "../workvector.js";
import type { LiveMatrix } from "./live-matrix.js";

/** Entries of a product up to this size are rounding noise. */
const NOISE = 1e-14;

/**
 * out ← y'N, indexed by variable, where `position[k]` is negative while k is nonbasic. Returns the
 * entries visited.
 */
export function multiplyNonbasic(
  A: LiveMatrix,
  position: Int32Array,
  y: Workvector,
  out: Workvector,
): number {
  const { pricedCount, cols: n } = A;
  out.clear();
  let work = 0;
  for (let p = 0; p < y.count; p++) work += pricedCount[y.index[p]];
  const isSparse = 2 * work < n;
  if (isSparse) sumListing(A, y, out);
  else sumThenList(A, y, out);

  const { values, index } = out;
  let { count } = out;
  for (let p = 0; p < y.count; p++) {
    const i = y.index[p];
    if (position[n + i] >= 0) continue;
    values[n + i] = -y.values[i];
    index[count++] = n + i;
  }
  out.count = count;
  return 4 * y.count + (isSparse ? 2 * work : work + n);
}

/** out ← out + scale · A'y, on the priced columns. Returns the entries visited. */
export function addPriced(A: LiveMatrix, scale: number, y: Workvector, out: Float64Array): number {
  const { start, index: column, value } = A.byRows;
  const { pricedCount } = A;
  let work = 0;
  for (let q = 0; q < y.count; q++) {
    const i = y.index[q];
    const yi = scale * y.values[i];
    for (let p = start[i], end = p + pricedCount[i]; p < end; p++) out[column[p]] += yi * value[p];
    work += pricedCount[i];
  }
  return work;
}

function sumListing({ byRows, pricedCount }: LiveMatrix, y: Workvector, out: Workvector): void {
  const { start, index: column, value } = byRows;
  const { values, index } = out;
  let count = 0;
  for (let q = 0; q < y.count; q++) {
    const i = y.index[q];
    const yi = y.values[i];
    for (let p = start[i], end = p + pricedCount[i]; p < end; p++) {
      const j = column[p];
      const old = values[j];
      if (old === 0) index[count++] = j;
      const sum = old + yi * value[p];
      values[j] = sum === 0 ? CANCELLED : sum;
    }
  }
  out.count = count;
}

function sumThenList(A: LiveMatrix, y: Workvector, out: Workvector): void {
  const { values, index } = out;
  addPriced(A, 1, y, values);
  let count = 0;
  for (let j = 0, n = A.cols; j < n; j++) {
    // Written without a branch, which could not be predicted.
    const kept = +(Math.abs(values[j]) > NOISE);
    index[count] = j;
    values[j] *= kept;
    count += kept;
  }
  out.count = count;
}
