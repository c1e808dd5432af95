// Units for variables of very different sizes: x = Dx̃, with D of powers of two, which commits no
// rounding error. Orthogonal factors and absolute tolerances both need variables of like size.
// The rows need no scaling, since every test on one allows for its length.
//
// D minimizes Σ log²|rᵢaᵢⱼdⱼ| over all row and column scales, as Curtis and Reid proposed, with c
// and √diag(H) as two more rows. So the scaled problem does not depend on the caller's units.
import { maxAbs } from "@qp/core/internal";
import type { Checkpoint } from "../progress.js";
import type { Model } from "./model.js";

/** Columns whose sizes differ by less than this factor are left as they are. */
const TOLERABLE_SPREAD = 1e3;
/** An entry below this fraction of the largest in its row may be noise, and sets no scale. */
const NOISE = 1e-14;
const LARGEST_EXPONENT = 100;
const MOST_PASSES = 40;
/** A pass that changes no exponent by this much is the last. */
const SETTLED = 0.05;

/** The exponents of a row's entries, and their columns. */
type Row = { column: number[]; exponent: number[] };

/** D, unless the problem is well enough scaled. Its geometric mean is about 1. */
export function columnScales(model: Model, checkpoint: Checkpoint): Float64Array | undefined {
  const { n, m, A, H, c, curved } = model;
  // An even diagonal of H gives all the variables like units, and spares a look at A.
  if (curved === n && isEven(H.data, n, H.stride + 1, TOLERABLE_SPREAD ** 2)) return undefined;
  const diagonal = new Float64Array(n);
  for (let j = 0; j < curved; j++) diagonal[j] = Math.sqrt(Math.abs(H.data[j * H.stride + j]));
  const sizes = new Float64Array(n);
  raiseToRow(sizes, c, 0);
  raiseToRow(sizes, diagonal, 0);
  for (let i = 0; i < m; i++) raiseToRow(sizes, A.data, i * A.stride);
  for (let j = 0; j < n; j++) sizes[j] ||= 1;
  if (isEven(sizes, n, 1, TOLERABLE_SPREAD)) return undefined;

  const rows: Float64Array[] = [c, diagonal];
  for (let i = 0; i < m; i++) rows.push(A.data.subarray(i * A.stride, i * A.stride + n));
  const shift = fitColumns(
    rows.map((row, i) => exponentsOf(row, i === 1 ? Math.sqrt(NOISE) : NOISE)),
    n,
    checkpoint,
  );
  return powersOfTwo(shift);
}

/** D from A alone, with no entry taken for noise. It undoes a big M that c or H would argue against. */
export function constraintScales({ n, m, A }: Model, checkpoint: Checkpoint): Float64Array {
  const rows = Array.from({ length: m }, (_, i) =>
    exponentsOf(A.data.subarray(i * A.stride, i * A.stride + n), 0),
  );
  return powersOfTwo(fitColumns(rows, n, checkpoint));
}

function powersOfTwo(shift: Float64Array): Float64Array {
  const mean = shift.reduce((sum, exponent) => sum + exponent) / shift.length;
  return shift.map(
    (exponent) =>
      2 ** Math.max(-LARGEST_EXPONENT, Math.min(Math.round(exponent - mean), LARGEST_EXPONENT)),
  );
}

function isEven(values: Float64Array, count: number, step: number, spread: number): boolean {
  let least = Infinity;
  let most = 0;
  for (let p = 0; p < count * step; p += step) {
    const size = Math.abs(values[p]);
    if (size < least) least = size;
    if (size > most) most = size;
  }
  return most <= spread * least;
}

/** Raises the size of each column to its entry in the row that starts at `first`, once the largest of those is 1. */
function raiseToRow(sizes: Float64Array, data: Float64Array, first: number): void {
  let largest = 0;
  for (let j = 0; j < sizes.length; j++) largest = Math.max(largest, Math.abs(data[first + j]));
  const scale = 1 / largest;
  for (let j = 0; j < sizes.length; j++) {
    const size = scale * Math.abs(data[first + j]);
    if (size > sizes[j]) sizes[j] = size;
  }
}

function exponentsOf(entries: Float64Array, noise: number): Row {
  const least = noise * maxAbs(entries);
  const column: number[] = [];
  for (let j = 0; j < entries.length; j++) if (Math.abs(entries[j]) > least) column.push(j);
  return { column, exponent: column.map((j) => Math.log2(Math.abs(entries[j]))) };
}

/** log₂D, by making the mean exponent zero in the rows and in the columns in turn. */
function fitColumns(rows: Row[], n: number, checkpoint: Checkpoint): Float64Array {
  const [shift, count] = [new Float64Array(n), new Float64Array(n)];
  for (const { column } of rows) for (const j of column) count[j]++;
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    checkpoint();
    const excess = new Float64Array(n);
    for (const { column, exponent } of rows) {
      const { length } = column;
      let mean = 0;
      for (let p = 0; p < length; p++) mean += (exponent[p] + shift[column[p]]) / length;
      for (let p = 0; p < length; p++) excess[column[p]] += exponent[p] + shift[column[p]] - mean;
    }
    for (let j = 0; j < n; j++) shift[j] -= excess[j] /= count[j] || 1;
    if (maxAbs(excess) < SETTLED) break;
  }
  return shift;
}
