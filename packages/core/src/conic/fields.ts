// Quadratic rows and cones: the constraints that are not linear, which only some solvers take.
import { QpError } from "../error.js";
import type { Problem } from "../problem.js";

/** The fields of a problem that hold them. */
export const CONIC_FIELDS = ["quadraticRows", "cones"] as const;

/** The first of those fields that the problem uses. A malformed field counts. */
export function conicField(problem: Problem): (typeof CONIC_FIELDS)[number] | undefined {
  return CONIC_FIELDS.find((field) => problem[field] != null && problem[field].length !== 0);
}

/** For a function that takes only linear constraints, and must not drop the others. */
export function refuseConic(problem: Problem, who: string): void {
  const field = conicField(problem);
  if (field === undefined) return;
  const message = `${who} cannot take \`${field}\`; solve and solveInterior can, and with integers solveInteger.`;
  throw new QpError("unsupported", message, { field });
}
