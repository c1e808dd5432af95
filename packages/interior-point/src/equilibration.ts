// Scales K = [H A'; A 0] symmetrically. Geometric passes, if any, centre the entries of each row and
// column of A on 1, which undoes a poor choice of units. Ruiz's passes then bring the largest entry
// of each row of K near 1. The scales are powers of two, so they change no digit of the data.
import { nearestPowerOfTwo, type Pace } from "@qp/core/internal";
import type { SparseMatrix } from "@qp/core";

/** For a second attempt only: they mend bad units, but tiny entries among sound ones mislead them. */
export const GEOMETRIC_PASSES = 3;
const MAX_RUIZ_PASSES = 8;
/** A geometric pass takes no entry for smaller than this fraction of the largest beside it. */
const NEGLIGIBLE = 1e-8;

/**
 * Makes K ← S·K·S and c ← S·c, with the objective also multiplied by `costScale`. The rows of a cone,
 * from one of `coneStarts` up to the next, share a scale: no other keeps the cone as it is.
 */
export function equilibrate(
  K: SparseMatrix,
  c: Float64Array,
  geometricPasses: number,
  pace: Pace,
  coneStarts: readonly number[] = [],
): { scale: Float64Array; costScale: number } {
  const { cols: size, colStart, rowIndex, values } = K;
  const n = c.length;
  const scale = new Float64Array(size).fill(1);
  for (let pass = 0; pass < geometricPasses; pass++) {
    pace.spend(values.length);
    geometricPass(K, n, scale, n, size);
    shareLeast(scale, coneStarts);
    geometricPass(K, n, scale, 0, n);
  }

  const costScale = 1 / nearestPowerOfTwo(typicalCost(K, c, scale));
  for (let j = 0; j < n; j++) {
    for (let p = colStart[j]; p < colStart[j + 1] && rowIndex[p] < n; p++) values[p] *= costScale;
  }
  const change = new Float64Array(size);
  for (let pass = 0; pass < MAX_RUIZ_PASSES; pass++) {
    pace.spend(values.length);
    if (ruizPass(K, scale, change, coneStarts)) break;
  }

  // A variable with no entries has only its cost to be scaled by.
  for (let j = 0; j < n; j++) {
    if (colStart[j] === colStart[j + 1] && c[j] !== 0) scale[j] = 1 / Math.abs(costScale * c[j]);
  }

  for (let k = 0; k < size; k++) if (scale[k] !== 1) scale[k] = nearestPowerOfTwo(scale[k]);
  for (let k = 0; k < size; k++) {
    for (let p = colStart[k], end = colStart[k + 1]; p < end; p++)
      values[p] *= scale[k] * scale[rowIndex[p]];
  }
  for (let j = 0; j < n; j++) c[j] *= costScale * scale[j];
  return { scale, costScale };
}

/** Gives each cone the least of its rows' factors. */
function shareLeast(factors: Float64Array, coneStarts: readonly number[]): void {
  for (let k = 1; k < coneStarts.length; k++) {
    let least = Infinity;
    for (let i = coneStarts[k - 1]; i < coneStarts[k]; i++) least = Math.min(least, factors[i]);
    factors.fill(least, coneStarts[k - 1], coneStarts[k]);
  }
}

/** Over the rows, or over the variables. */
function geometricPass(
  { colStart, rowIndex, values }: SparseMatrix,
  n: number,
  scale: Float64Array,
  from: number,
  to: number,
): void {
  for (let k = from; k < to; k++) {
    let smallest = Infinity;
    let largest = 0;
    for (let p = colStart[k], end = colStart[k + 1]; p < end; p++) {
      if (k < n && rowIndex[p] < n) continue;
      const entry = Math.abs(values[p]) * scale[rowIndex[p]];
      if (entry < smallest) smallest = entry;
      if (entry > largest) largest = entry;
    }
    if (largest > 0) scale[k] = 1 / (largest * Math.sqrt(Math.max(smallest / largest, NEGLIGIBLE)));
  }
}

/** True if every row's largest entry was within a factor of two of 1 already. */
function ruizPass(
  { cols, colStart, rowIndex, values }: SparseMatrix,
  scale: Float64Array,
  change: Float64Array,
  coneStarts: readonly number[],
): boolean {
  for (let k = 0; k < cols; k++) {
    let largest = 0;
    for (let p = colStart[k], end = colStart[k + 1]; p < end; p++) {
      const entry = Math.abs(values[p]) * scale[rowIndex[p]];
      if (entry > largest) largest = entry;
    }
    change[k] = 1 / (largest * scale[k]);
  }
  shareLeast(change, coneStarts);
  let settled = true;
  for (let k = 0; k < cols; k++) {
    if (change[k] === Infinity) continue;
    if (change[k] > 2 || change[k] < 0.5) settled = false;
    scale[k] *= Math.sqrt(change[k]);
  }
  return settled;
}

/** The mean, over the variables that have a cost, of their largest scaled entry in c or H. */
function typicalCost(
  { colStart, rowIndex, values }: SparseMatrix,
  c: Float64Array,
  scale: Float64Array,
): number {
  let sum = 0;
  let count = 0;
  for (let j = 0; j < c.length; j++) {
    let largest = Math.abs(c[j]);
    for (let p = colStart[j]; p < colStart[j + 1] && rowIndex[p] < c.length; p++) {
      largest = Math.max(largest, Math.abs(values[p]) * scale[rowIndex[p]]);
    }
    sum += largest * scale[j];
    if (largest > 0) count++;
  }
  return count > 0 ? sum / count : 1;
}
