// Products y'N with the nonbasic slacks and the priced columns, at a cost that follows the nonzeros
// of y. A fixed column cannot enter the basis, so it is not priced.
import type { Workvector } from "../workvector.js";
import type { LiveMatrix } from "./live-matrix.js";

/** Entries of a product up to this size are rounding noise. */
const NOISE = 1e-14;
/** A product with fewer terms than this share of the columns lists its nonzeros as they arise. */
const SPARSE_SHARE = 0.5;

/**
 * out ← y'N, indexed by variable, where `position[k]` is negative while k is nonbasic. Returns the
 * entries visited.
 */
export function multiplyNonbasic(
  A: LiveMatrix,
  position: Int32Array,
  { values: y, index: rows, count }: Workvector,
  out: Workvector,
): number {
  const { kernels, pricedCount, cols: n } = A;
  const { start, index, value } = A.byRows;
  const { values, index: list } = out;
  out.clear();
  const terms = kernels.countPriced(pricedCount, rows, count);
  const isSparse = terms < SPARSE_SHARE * n;
  let found: number;
  if (isSparse) {
    found = kernels.listPriced(start, pricedCount, index, value, y, rows, count, values, list);
  } else {
    kernels.addPriced(start, pricedCount, index, value, 1, y, rows, count, values);
    found = kernels.listNonzeros(values, n, NOISE, list);
  }
  out.count = kernels.appendSlacks(n, position, y, rows, count, values, list, found);
  return 4 * count + (isSparse ? 2 * terms : terms + n);
}

/** out ← out − A'y, on the priced columns. Returns the entries visited. */
export function subtractPriced(A: LiveMatrix, y: Workvector, out: Float64Array): number {
  const { kernels, pricedCount } = A;
  const { start, index, value } = A.byRows;
  kernels.addPriced(start, pricedCount, index, value, -1, y.values, y.index, y.count, out);
  return kernels.countPriced(pricedCount, y.index, y.count);
}
