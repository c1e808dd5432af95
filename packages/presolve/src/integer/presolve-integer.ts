// Presolve for an integer search, which needs x back but no duals.
import type { Budget, ValidProblem } from "@qp/core/internal";
import { presolve } from "../presolve.js";

export interface IntegerPresolveOptions {
  budget?: Budget;
  feasibilityTolerance: number;
  /** `quick` costs a few passes over the matrix. The default is `full`. */
  effort?: "full" | "quick";
}

/** A smaller problem with the same optimal value. Each variable that stays keeps its meaning. */
export interface IntegerPresolve {
  problem: ValidProblem;
  /** Takes an integer-feasible point to one of the given problem with the same objective. */
  postsolve(x: Float64Array): Float64Array;
  /** The given column of each column. */
  columns: Int32Array;
  /** The given row that each row grew from. It may have changed, and stand in for others. */
  rows: Int32Array;
  /** Continuous columns that, once the integer ones are fixed, are whole in some optimum. */
  impliedInteger: readonly number[];
  /** The entries visited. */
  work: number;
}

/** Takes a minimization. Undefined if it is proved to have no integer point. */
export function presolveInteger(
  given: ValidProblem,
  { budget }: IntegerPresolveOptions,
): IntegerPresolve | undefined {
  const { problem, columns, rows, postsolve } = presolve(given, { budget });
  const { n, m } = problem;
  const duals = { columnDual: new Float64Array(n), rowDual: new Float64Array(m) };
  const states = { columnState: new Int8Array(n), rowState: new Int8Array(m) };
  return {
    problem,
    columns,
    rows,
    postsolve: (x) => postsolve({ x, ...duals, ...states }).x,
    impliedInteger: [],
    work: given.A.values.length,
  };
}
