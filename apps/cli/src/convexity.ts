// Whether a model's quadratic rows are ones that a solver here can take.
import { QpError } from "@qp/core";
import type { ValidProblem } from "@qp/core/internal";
import { coneForm } from "@qp/interior-point/internal";

/** A sentence that names the first quadratic row that is not convex, if there is one. */
export function rowFault(problem: ValidProblem): string | undefined {
  try {
    coneForm(problem);
    return undefined;
  } catch (error) {
    if (error instanceof QpError && error.code === "unsupported") return error.message;
    throw error;
  }
}
