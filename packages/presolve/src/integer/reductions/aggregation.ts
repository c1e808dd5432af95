// A variable whose value is settled by that of a binary z is a linear function of z, and is replaced.
import { replaceColumn, staysExact } from "../../reductions/substitution.js";
import type { IntegerProblem } from "../integer-problem.js";

/** Variable j takes one value when the binary z is at its lower bound, and another at its upper. */
export interface Aggregation {
  j: number;
  z: number;
  atLower: number;
  atUpper: number;
}

export function aggregate(problem: IntegerProblem, { j, z, atLower, atUpper }: Aggregation): void {
  if (!problem.isLinear(j) || !problem.isActive(j)) return;
  if (!problem.isActive(z)) return;
  const slope = atUpper - atLower;
  const constant = atLower - slope * problem.lower[z];
  if (!staysExact(problem, j, Math.max(Math.abs(slope), Math.abs(constant)))) return;
  replaceColumn(problem, j, 1, { index: [z], value: [-slope] }, constant);
}
