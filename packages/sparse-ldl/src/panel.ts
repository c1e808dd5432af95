// The dense work inside one supernode. A panel is stored by rows, `width` entries each: a triangle
// of `width` rows, then the rows below. Factorizing turns it into its columns of L.
import { MAX_WIDTH } from "./supernodes.js";

/**
 * Each pivot moves away from zero by this fraction of its terms. That outweighs the rounding errors
 * in its row, so what remains stays quasi-definite even when a pivot has lost all its digits.
 */
const ROUNDING_MARGIN = 1e-15;

/** The diagonal of D, by columns, and what is needed to tell a pivot from rounding error. */
export class Pivots {
  readonly value: Float64Array;
  readonly inverse: Float64Array;
  /** The summed sizes of the terms of each pivot. */
  readonly terms: Float64Array;
  readonly sign: Int8Array;
  replaced = 0;

  constructor(n: number) {
    this.value = new Float64Array(n);
    this.inverse = new Float64Array(n);
    this.terms = new Float64Array(n);
    this.sign = new Int8Array(n);
  }

  /** Takes d for pivot j, with the sign that it should have. */
  accept(j: number, d: number): void {
    const margin = ROUNDING_MARGIN * this.terms[j];
    if (!(this.sign[j] * d > 0)) this.replaced++;
    d = this.sign[j] * (Math.abs(d) + margin || 1);
    this.value[j] = d;
    this.inverse[j] = 1 / d;
  }
}

/** Rows of L·D, while they are being found. No call is in progress when another begins. */
const u = new Float64Array(4 * MAX_WIDTH);

/** Factorizes the panel that begins at `a[start]`, whose first column is column `first` of L. */
export function factorizePanel(
  a: Float64Array,
  start: number,
  width: number,
  height: number,
  pivots: Pivots,
  first: number,
): void {
  const { inverse, terms } = pivots;
  for (let r = 0; r < width; r++) {
    const row = start + r * width;
    solveRow(a, start, width, row, r, inverse, first);
    let d = a[row + r];
    for (let k = 0; k < r; k++) {
      const term = u[k] * a[row + k];
      d -= term;
      terms[first + r] += Math.abs(term);
    }
    pivots.accept(first + r, d);
  }
  let r = width;
  for (; width > 2 && r + 4 <= height; r += 4) {
    solveFourRows(a, start, width, start + r * width, inverse, first);
  }
  for (; r < height; r++) solveRow(a, start, width, start + r * width, width, inverse, first);
}

/** row ← row · L⁻ᵀD⁻¹ over the first `count` columns of the triangle; u keeps row · L⁻ᵀ. */
function solveRow(
  a: Float64Array,
  start: number,
  width: number,
  row: number,
  count: number,
  inverse: Float64Array,
  first: number,
): void {
  for (let c = 0, l = start; c < count; c++, l += width) {
    let sum = a[row + c];
    for (let k = 0; k < c; k++) sum -= u[k] * a[l + k];
    u[c] = sum;
    a[row + c] = sum * inverse[first + c];
  }
}

/** The same for four whole rows, which share each load of the triangle. */
function solveFourRows(
  a: Float64Array,
  start: number,
  width: number,
  row: number,
  inverse: Float64Array,
  first: number,
): void {
  for (let c = 0, l = start; c < width; c++, l += width) {
    const p = row + c;
    let s0 = a[p];
    let s1 = a[p + width];
    let s2 = a[p + 2 * width];
    let s3 = a[p + 3 * width];
    let q = 0;
    for (let k = l, end = l + c; k < end; k++, q = (q + 4) | 0) {
      const entry = a[k];
      s0 -= u[q] * entry;
      s1 -= u[(q + 1) | 0] * entry;
      s2 -= u[(q + 2) | 0] * entry;
      s3 -= u[(q + 3) | 0] * entry;
    }
    const scale = inverse[first + c];
    a[p] = (u[q] = s0) * scale;
    a[p + width] = (u[q + 1] = s1) * scale;
    a[p + 2 * width] = (u[q + 2] = s2) * scale;
    a[p + 3 * width] = (u[q + 3] = s3) * scale;
  }
}
