// A look at a problem before it is validated, which would take longer than a small dense solve.
import { fitsDense } from "@qp/active-set-dense/internal";
import { conicField, isDenseEnough } from "@qp/core/internal";
import type { Matrix, Problem } from "@qp/core";

type DenseData = Extract<Matrix, { data: unknown }>;

/** Up to this many variables, a QP given as dense arrays is not worth examining. */
const OBVIOUSLY_DENSE = 100;
/** The density of a larger one is estimated from this many rows of H. */
const SAMPLED_ROWS = 4;

/**
 * Whether a glance shows the dense method to be best, so that it can read the data itself. The
 * problem is not yet validated: whatever is malformed comes out false.
 */
export function isObviouslyDense(problem: Problem): boolean {
  if (conicField(problem)) return false;
  const { H, A } = problem;
  const [n, entry] = denseEntries(H);
  const [m, columns] = A == null ? [0, n] : shapeOf(A);
  if (!(n > 0 && columns === n && fitsDense(n, m))) return false;
  if (n <= OBVIOUSLY_DENSE) return true;
  let nonzeros = 0;
  for (let row = 0; row < SAMPLED_ROWS; row++) {
    const i = Math.floor(((row + 0.5) * n) / SAMPLED_ROWS);
    for (let j = 0; j < n; j++) if (entry(i, j) !== 0) nonzeros++;
  }
  return isDenseEnough(n, m, (n * nonzeros) / SAMPLED_ROWS);
}

function shapeOf(A: Matrix): [rows: number, columns: number] {
  return Array.isArray(A)
    ? [A.length, A[0]?.length]
    : [(A as DenseData).rows, (A as DenseData).cols];
}

/** The order of an H in a dense layout, and its entries; order 0 for any other H. */
function denseEntries(H: Problem["H"]): [number, (i: number, j: number) => number] {
  if (Array.isArray(H)) return [H.length, (i, j) => H[i]?.[j]];
  const { rows, data } = (H ?? {}) as Partial<DenseData>;
  return rows && data ? [rows, (i, j) => data[i * rows + j]] : [0, () => 0];
}
