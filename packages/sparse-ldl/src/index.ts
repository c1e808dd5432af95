import type { SparseMatrix } from "@qp/core";
import { SparseLDL as Factors } from "./internal.js";

/** The factors P K P' = L D L' of symmetric quasi-definite matrices that differ only in their diagonals. */
export interface SparseLDL {
  /**
   * How many pivots of the latest factorization lacked the sign of their diagonal entry. Each was
   * given that sign, so the factors are those of K with another diagonal there.
   */
  readonly replacedPivots: number;
  /** Factorizes K with this diagonal in place of its own. */
  factorize(diagonal: Float64Array): void;
  /** x ← K⁻¹b. Without x, b is overwritten. */
  solve(b: Float64Array, x?: Float64Array): void;
}

/** Orders K, which has both triangles, and takes the entries off its diagonal at the first `factorize`. */
export const SparseLDL: new (K: SparseMatrix) => SparseLDL = Factors;
