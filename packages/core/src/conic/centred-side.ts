// The size of a quadratic row's side, were the row written about its own centre. (y − 1000)² ≤ 1 has a
// side of −999,999 once it is multiplied out, but deserves only the tolerance of a side of 1.
import type { Vector } from "../problem.js";
import { dot, multiply, multiplyTransposed, type SparseMatrix } from "../sparse-matrix.js";
import type { ValidQuadraticRow } from "../valid-problem.js";

/**
 * How far the row's value can move from x along its gradient g in the continuous y before it turns
 * back, which is (g'g)² / 2g'Qg, plus the size of its other continuous terms. On the boundary of a
 * ball that is exact, and elsewhere it errs low. `byRows` is A'.
 */
export function centredSide(
  { row, columns, Q }: ValidQuadraticRow,
  { colStart, rowIndex, values }: SparseMatrix,
  x: Vector,
  isWhole: Uint8Array | undefined,
): number {
  const times = (v: Float64Array): Float64Array => {
    const M = "factor" in Q ? Q.factor : Q;
    const [image, back] = [new Float64Array(M.rows), new Float64Array(M.cols)];
    multiply(M, v, image);
    if (M === Q) return image;
    multiplyTransposed(M, image, back);
    return back;
  };
  const gradient = times(Float64Array.from(columns, (j) => x[j]));
  const placeOf = new Map(columns.map((j, k) => [j, k]));
  let others = 0;
  for (let p = colStart[row]; p < colStart[row + 1]; p++) {
    const j = rowIndex[p];
    const k = placeOf.get(j);
    if (k !== undefined) gradient[k] += values[p];
    else if (!isWhole?.[j]) others += Math.abs(values[p] * x[j]);
  }
  const g = gradient.map((entry, k) => (isWhole?.[columns[k]] ? 0 : entry));
  return (dot(g, g) ** 2 / Math.abs(2 * dot(g, times(g))) || 0) + others;
}
