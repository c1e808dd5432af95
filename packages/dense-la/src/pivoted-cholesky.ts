// P'SP = R'R + a remainder, taking the largest diagonal first, for as long as the pivots are positive.
import type { Block, DenseVector, Workspace } from "./workspace.js";

/** Where a pivoted factorization ends. */
export interface PivotLimits {
  /** A pivot Rₖₖ² must exceed this fraction of the first, */
  tolerance: number;
  /** and this number. Default 0. */
  floor?: number;
  /** The most pivots to take. */
  maxRank?: number;
  /** Called before each pivot. It may throw, to abandon the work. */
  checkpoint?: () => void;
}

/**
 * Overwrites the first rows of the upper triangle of the n × n symmetric S with those of R, and
 * returns how many: the rank. `exchange(k, p)` hears of each swap of two rows and columns.
 * `scratch` is a vector of the same workspace, of length 2n.
 */
export function pivotedCholesky(
  { kernels }: Workspace,
  S: Block,
  n: number,
  scratch: DenseVector,
  { tolerance, floor = 0, maxRank = n, checkpoint }: PivotLimits,
  exchange: (k: number, p: number) => void,
): number {
  const { data, stride } = S;
  // scratch holds a column of R, and from n on the diagonal of the remainder.
  for (let j = 0; j < n; j++) scratch[n + j] = data[j * stride + j];
  const most = Math.min(n, maxRank);
  for (let k = 0; k < most; k++) {
    checkpoint?.();
    let p = k;
    for (let j = k + 1; j < n; j++) if (scratch[n + j] > scratch[n + p]) p = j;
    const pivot = scratch[n + p];
    if (k === 0) floor = Math.max(floor, tolerance * pivot);
    if (!(pivot > floor)) return k;
    if (p !== k) {
      swapSymmetric(S, n, k, p);
      scratch[n + p] = scratch[n + k];
      exchange(k, p);
    }
    for (let i = 0; i < k; i++) scratch[i] = data[i * stride + k];
    const tail = S.at(k, k + 1);
    kernels.addRows(k, n - k - 1, -1, S.at(0, k + 1), stride, scratch.address, tail);
    data[k * stride + k] = Math.sqrt(pivot);
    kernels.scale(n - k - 1, 1 / Math.sqrt(pivot), tail, tail);
    for (let j = k + 1; j < n; j++) scratch[n + j] -= data[k * stride + j] * data[k * stride + j];
  }
  return most;
}

/** Swaps rows and columns k < p within the upper triangle. */
function swapSymmetric({ data, stride }: Block, n: number, k: number, p: number): void {
  for (let j = 0; j < n; j++) {
    if (j === p) continue;
    const a = j < k ? j * stride + k : k * stride + j;
    const b = j === k ? p * stride + p : j < p ? j * stride + p : p * stride + j;
    const held = data[a];
    data[a] = data[b];
    data[b] = held;
  }
}
