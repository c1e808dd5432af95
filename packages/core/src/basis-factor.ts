// The plug for a custom LU factorization of the sparse solver's basis.
import type { SparseMatrix } from "./sparse-matrix.js";

/**
 * Values in full, with the positions of the nonzeros in `index[0 … count)`, in any order and each
 * once. `count` is -1 when they are not listed. A listed value may be zero; an unlisted one is.
 */
export interface IndexedVector {
  values: Float64Array;
  index: Int32Array;
  count: number;
}

/** Figures of the latest factorization B = LU, and of its updates. */
export interface FactorStatistics {
  /** Nonzeros now held in L and in U, updates included. */
  nonzerosL: number;
  nonzerosU: number;
  /** Storage compressions since the factorization began. */
  compressions: number;
  /** The mean Markowitz count of the pivots. */
  merit?: number;
  /** Pivots in the two triangular parts, and in the bump between them. */
  upperTriangle?: number;
  lowerTriangle?: number;
  bump?: number;
  /** Columns left when the remainder reached a density of 0.3, and of 0.6. */
  columnsAtDensity30?: number;
  columnsAtDensity60?: number;
  /** The largest multiplier, the largest entry of U, and the smallest diagonal of U. */
  maxL?: number;
  maxU?: number;
  minDiagonal?: number;
  /** Why `replaceColumn` last returned false. */
  refusal?: "fill" | "storage" | "unstable";
}

/** Solves with a square matrix B whose columns are replaced one at a time. */
export interface BasisFactor {
  /**
   * Factorizes B, whose arrays the caller may reuse afterwards and which may be longer than its
   * entries. Returns the columns left without a pivot, each paired with a row left without one.
   * If there are any, the caller replaces those columns and factorizes again before it solves.
   * A long factorization may report its work, in entries visited, as it goes. `spend` throws when
   * the solve must end; let that pass, and the caller factorizes again before it solves.
   */
  factorize(B: SparseMatrix, spend?: (work: number) => void): { column: number; row: number }[];
  /**
   * v ← B⁻¹v: indexed by B's rows on entry, by its columns on return. `entering` is a hint that
   * v, as given, is the column of the next `replaceColumn`; other solves may come between.
   */
  solve(v: IndexedVector, entering?: boolean): void;
  /** v ← B⁻ᵀv: indexed by B's columns on entry, by its rows on return. */
  solveTransposed(v: IndexedVector): void;
  /**
   * Makes `column` (the entries themselves, not B⁻¹ times them) column `position` of B.
   * False means that the factors are now unusable: the caller factorizes the new B afresh.
   */
  replaceColumn(position: number, column: IndexedVector): boolean;
  statistics?(): FactorStatistics;
  /** Notes the present B, for any number of calls of `rewind`. */
  mark?(): void;
  /** Undoes the replacements since `mark`. False means that the caller factorizes that B afresh. */
  rewind?(): boolean;
  /** The work done so far, roughly in entries touched. The integer search budgets its effort by it. */
  readonly work?: number;
}
