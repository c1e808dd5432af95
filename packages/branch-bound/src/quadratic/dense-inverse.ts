// Small symmetric matrices in full storage, by rows, and their inverses.
import type { SparseMatrix } from "@qp/core";

/** A pivot that has fallen to this fraction of its diagonal entry shows a singular matrix. */
const SINGULAR = 1e-9;

/** The rows and columns `members` of H. */
export function denseBlock(H: SparseMatrix, members: readonly number[]): Float64Array {
  const size = members.length;
  const place = new Int32Array(H.cols).fill(-1);
  members.forEach((j, k) => (place[j] = k));
  const block = new Float64Array(size * size);
  members.forEach((j, k) => {
    for (let p = H.colStart[j]; p < H.colStart[j + 1]; p++) {
      if (place[H.rowIndex[p]] >= 0) block[k * size + place[H.rowIndex[p]]] = H.values[p];
    }
  });
  return block;
}

/** v ← column k of M, read from its lower triangle. */
export function readColumn(M: Float64Array, k: number, v: Float64Array): void {
  const size = v.length;
  for (let i = 0; i < size; i++) v[i] = M[i < k ? k * size + i : i * size + k];
}

/** M ← M + weight · vv', in the lower triangle alone. */
export function addOuterProduct(M: Float64Array, v: Float64Array, weight: number): void {
  const size = v.length;
  for (let i = 0; i < size; i++) {
    const multiple = weight * v[i];
    if (multiple === 0) continue;
    for (let j = 0, p = i * size; j <= i; j++, p++) M[p] += multiple * v[j];
  }
}

/** M⁻¹, by symmetric Gauss–Jordan sweeps. Undefined unless M is safely positive definite. */
export function definiteInverse(M: Float64Array, size: number): Float64Array | undefined {
  const swept = M.slice();
  const column = new Float64Array(size);
  for (let k = 0; k < size; k++) {
    readColumn(swept, k, column);
    const pivot = column[k];
    if (!(pivot > 0 && pivot > SINGULAR * M[k * size + k])) return undefined;
    addOuterProduct(swept, column, -1 / pivot);
    for (let j = 0; j < size; j++) swept[k * size + j] = swept[j * size + k] = column[j] / pivot;
    swept[k * size + k] = -1 / pivot;
  }
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) swept[j * size + i] = swept[i * size + j] *= -1;
  }
  return swept;
}
