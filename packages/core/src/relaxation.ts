// The plug through which the integer search sees the solver of its subproblems.
// A relaxation is made from a minimization, and speaks in that problem's own units.
import type { Start, Status } from "./result.js";
import type { SparseMatrix } from "./sparse-matrix.js";

/** One solved subproblem. Its arrays belong to the relaxation, and last until its next solve. */
export interface NodeOutcome {
  /** `cutoff` when `bound` passed the cutoff before the solve ended. */
  status: Status;
  /**
   * A true lower bound on the subproblem, offset included: the optimum or an unperturbed dual
   * value, never a primal iterate. -∞ when none is known, +∞ when it is infeasible.
   */
  bound: number;
  /** The objective at x. After an iteration limit it is an estimate, fit only to guide choices. */
  objective: number;
  x: Float64Array;
  /** The reduced costs and the rows' duals, when `optimal`. */
  columnDual: Float64Array;
  rowDual: Float64Array;
  iterations: number;
}

/** Rows to append: lower ≤ Ax ≤ upper. */
export interface RowBlock {
  /** A', so that each column of this matrix is one new row. */
  transposed: SparseMatrix;
  lower: Float64Array;
  upper: Float64Array;
}

/** What cutting planes need of a relaxation. */
export interface CutSupport {
  addRows(rows: RowBlock): void;
  /** Later rows move up to close the gaps. */
  deleteRows(rows: readonly number[]): void;
  /**
   * Writes the multipliers y, one a row, for which y'(Ax − s) = 0 is the tableau row of the basic
   * variable `column`, with coefficient 1 on it. False if that variable is not basic.
   */
  tableauRow(column: number, multipliers: Float64Array): boolean;
}

/** A continuous problem that is solved again and again under changing bounds. */
export interface Relaxation {
  setBounds(column: number, lower: number, upper: number): void;
  /** Solves from where the last solve, or `restore`, left off. */
  solve(limits: { cutoff: number; iterations?: number }): NodeOutcome;
  /** The current states, as a copy. Rows added after it was taken restore as inactive. */
  save(): Start;
  /** Goes back to saved states. The bounds stay as they are. */
  restore(start: Start): void;
  cuts?: CutSupport;
}
