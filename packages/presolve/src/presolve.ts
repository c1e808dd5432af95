import type { Problem } from "@qp/core";
import { crossedBounds, validate, type Budget, type ValidProblem } from "@qp/core/internal";
import { postsolve, type PrimalDual } from "./postsolve.js";
import { reduce } from "./reduce.js";
import { smallerProblem, survivors } from "./smaller-problem.js";
import { WorkingProblem } from "./working-problem.js";

/** A smaller problem with the same optimal objective, and the way back from it. */
export interface Presolved {
  problem: Problem;
  /** The original index of each of its variables, and of each of its rows. */
  columns: Int32Array;
  rows: Int32Array;
  /**
   * Turns a result of the smaller problem into x, duals and states of the original. A feasible point
   * stays feasible, an optimum optimal, and a basis a basis. A certificate is not carried over.
   */
  postsolve(result: PrimalDual): PrimalDual;
}

/** The `budget` may end the work early, which only leaves the problem larger. */
export function presolve(
  given: Problem,
  { budget }: { budget?: Budget } = {},
): Presolved & { problem: ValidProblem } {
  const original = validate(given);
  const working = new WorkingProblem(original);
  if (crossedBounds(original) === undefined) reduce(working, budget);
  const rows = survivors(working.rowRemoved);
  const columns = survivors(working.columnRemoved);
  const smaller = smallerProblem(working, rows, columns);
  const trail = { original, smaller, rows, columns, undoings: working.undoings };
  return { problem: smaller, columns, rows, postsolve: (result) => postsolve(trail, result) };
}
