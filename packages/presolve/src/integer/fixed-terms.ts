// Moves the terms of fixed variables into the sides before the matrix is linked, so that a sub-problem
// with most variables fixed costs little more than one pass.
import { ValidProblem } from "@qp/core/internal";
import { cleanDifference, shiftError, subtractsExactly } from "../tolerances.js";

/**
 * The same problem with its fixed columns empty, and the rounding error that this leaves in each row's
 * sides. Undefined unless those columns hold most entries and the errors are negligible.
 */
export function withoutFixedTerms(
  problem: ValidProblem,
): { problem: ValidProblem; sideError: Float64Array } | undefined {
  const { n, m, A, lower, upper } = problem;
  let kept = 0;
  for (let j = 0; j < n; j++) if (lower[j] < upper[j]) kept += A.colStart[j + 1] - A.colStart[j];
  if (2 * kept > A.colStart[n]) return undefined;

  const [rowLower, rowUpper] = [problem.rowLower.slice(), problem.rowUpper.slice()];
  const sideError = new Float64Array(m);
  const colStart = new Int32Array(n + 1);
  const [rowIndex, values] = [new Int32Array(kept), new Float64Array(kept)];
  for (let j = 0, q = 0; j < n; colStart[++j] = q) {
    const x = lower[j];
    if (x === 0 && upper[j] === 0) continue;
    for (let p = A.colStart[j]; p < A.colStart[j + 1]; p++) {
      const i = A.rowIndex[p];
      const a = A.values[p];
      if (x < upper[j]) {
        rowIndex[q] = i;
        values[q++] = a;
      } else if (subtractsExactly(rowLower[i], a, x) && subtractsExactly(rowUpper[i], a, x)) {
        rowLower[i] = cleanDifference(rowLower[i], a * x);
        rowUpper[i] = cleanDifference(rowUpper[i], a * x);
        sideError[i] += shiftError(a * x);
      } else return undefined;
    }
  }
  const smaller = { rows: m, cols: n, colStart, rowIndex, values };
  return { problem: new ValidProblem({ ...problem, A: smaller, rowLower, rowUpper }), sideError };
}
