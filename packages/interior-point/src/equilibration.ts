// Ruiz's equilibration of K = [H A'; A 0]: each pass divides every row and column by the square
// root of its largest entry. The scales are powers of two, so they change no digit of the data.
import type { SparseMatrix } from "@qp/core";

const MAX_PASSES = 8;

const powerOfTwoNear = (size: number): number => 2 ** Math.round(Math.log2(size));

/** Makes K ← S·K·S and c ← S·c, with the objective first multiplied by `costScale`. */
export function equilibrate(
  K: SparseMatrix,
  c: Float64Array,
): { scale: Float64Array; costScale: number } {
  const { cols: size, colStart, rowIndex, values } = K;
  const n = c.length;
  const costScale = 1 / powerOfTwoNear(typicalCost(K, c));
  const scale = new Float64Array(size).fill(1);
  const change = new Float64Array(size);
  for (let j = 0; j < n; j++) {
    for (let p = colStart[j]; p < colStart[j + 1]; p++) if (rowIndex[p] < n) values[p] *= costScale;
  }

  for (let pass = 0, settled = false; pass < MAX_PASSES && !settled; pass++) {
    settled = true;
    for (let k = 0; k < size; k++) {
      let largest = 0;
      for (let p = colStart[k], end = colStart[k + 1]; p < end; p++) {
        const entry = Math.abs(values[p]) * scale[rowIndex[p]];
        if (entry > largest) largest = entry;
      }
      largest = largest * scale[k] || 1;
      change[k] = 1 / Math.sqrt(largest);
      if (largest > 2 || largest < 0.5) settled = false;
    }
    for (let k = 0; k < size; k++) scale[k] *= change[k];
  }

  for (let k = 0; k < size; k++) if (scale[k] !== 1) scale[k] = powerOfTwoNear(scale[k]);
  for (let k = 0; k < size; k++) {
    for (let p = colStart[k], end = colStart[k + 1]; p < end; p++)
      values[p] *= scale[k] * scale[rowIndex[p]];
  }
  for (let j = 0; j < n; j++) c[j] *= costScale * scale[j];
  return { scale, costScale };
}

/** The mean, over the variables that have a cost, of their largest entry in c or H. */
function typicalCost({ colStart, rowIndex, values }: SparseMatrix, c: Float64Array): number {
  let sum = 0;
  let count = 0;
  for (let j = 0; j < c.length; j++) {
    let largest = Math.abs(c[j]);
    for (let p = colStart[j]; p < colStart[j + 1] && rowIndex[p] < c.length; p++) {
      largest = Math.max(largest, Math.abs(values[p]));
    }
    sum += largest;
    if (largest > 0) count++;
  }
  return count > 0 ? sum / count : 1;
}
