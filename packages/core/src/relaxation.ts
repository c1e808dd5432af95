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
  /**
   * At `infeasible` or `cutoff`, the multipliers that prove it, one for each row and signed as
   * `rowDual`: a Farkas ray, or duals whose safe bound passes the cutoff. Undefined if there are none.
   */
  proof?: Float64Array;
  /**
   * The work done since the last solve ended, roughly in entries touched. It is deterministic, and
   * about proportional to time.
   */
  work?: number;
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
  /**
   * Solves from where the last solve, or `restore`, left off. It ends `iteration-limit` when it has
   * used up `iterations` or `work`.
   */
  solve(limits: { cutoff: number; iterations?: number; work?: number }): NodeOutcome;
  /**
   * The current states, as a copy, for `restore` alone. They outlive changes of the rows: rows added
   * since restore as inactive, and those deleted since are left out.
   */
  save(): Start;
  /** Goes back to saved states. The bounds stay as they are. */
  restore(start: Start): void;
  cuts?: CutSupport;
}
