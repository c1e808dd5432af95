// Where the optimum or its duals are not unique, the path can drift far along the level directions.
// Out there the objective is the small difference of huge terms, whose rounding can pass for an optimum.
import type { Result, SparseMatrix } from "@qp/core";
import { maxAbs, Tolerance } from "@qp/core/internal";
import type { ExplicitProblem } from "./explicit-hessian.js";

/** An objective near zero is taken to be this fraction of its data's size, or of 1 if that is less. */
const LEAST_SIZE = 1e-3;
/** The error of x'Hx shows in the value reported, so it counts for more where the offset cancels. */
const MOST_MAGNIFIED = 100;

/**
 * The rounding error of x'Hx and y'Ax, over the error allowed in the objective. Above 1, the
 * optimum has drifted.
 */
export function drift({ problem, H }: ExplicitProblem, { x, rowDual, objective }: Result): number {
  const least = LEAST_SIZE * (Math.min(1, Math.max(maxAbs(problem.c), maxAbs(H.values))) || 1);
  const size = Math.max(least, Math.abs(objective), Math.abs(objective - problem.offset));
  const magnified = Math.min(MOST_MAGNIFIED, size / Math.max(least, Math.abs(objective)));
  const terms = magnified * formTerms(x, H, x) + formTerms(rowDual, problem.A, x);
  return (Tolerance.rounding * terms) / (Tolerance.optimality * size);
}

/** |u|'|M||v|. */
function formTerms(u: Float64Array, M: SparseMatrix, v: Float64Array): number {
  const { cols, colStart, rowIndex, values } = M;
  let terms = 0;
  for (let j = 0; j < cols; j++) {
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      terms += Math.abs(u[rowIndex[p]] * values[p] * v[j]);
    }
  }
  return terms;
}
