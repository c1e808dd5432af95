import type { Problem } from "@qp/core";
import { presolve as presolveWithin } from "./internal.js";
import type { Presolved } from "./presolve.js";

export type { PrimalDual } from "./postsolve.js";
export type { Presolved };

/**
 * Removes the rows and variables whose part in an optimum can be worked out afterwards. What shows
 * the problem to be infeasible or unbounded is left in it, for a solver to find.
 */
export function presolve(problem: Problem): Presolved {
  return presolveWithin(problem);
}
