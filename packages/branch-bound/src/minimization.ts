// The caller's problem as the convex minimization that the search needs.
import { ValidProblem } from "@qp/core/internal";
import type { HessianCall, Status } from "@qp/core";
import type { Budget, Hessian, ValidHessian } from "@qp/core/internal";
import { testConvexity } from "@qp/sparse-ldl/internal";
import { convexify } from "./quadratic/convexify.js";

/** An operator or a factor of up to this size is formed as a matrix, which presolve can read. */
const LARGEST_FORMED = 500;

function signedHessian(given: ValidProblem, hessian: Hessian, forms: boolean): ValidHessian {
  const { sign } = given;
  const H = given.H as ValidHessian;
  const keepsForm = !forms || hessian.size > LARGEST_FORMED;
  if (keepsForm && "factor" in H && sign > 0) return H;
  if (keepsForm && "multiply" in H) {
    // Every solver under the search goes through the one Hessian, which counts the calls.
    const multiply = (x: Float64Array, out: Float64Array, call: HessianCall): void => {
      if (!hessian.stopped) hessian.multiply(x, out, call.unit);
      if (hessian.stopped) call.stop();
      for (let j = 0; j < out.length; j++) out[j] *= sign;
    };
    return { size: H.size, multiply };
  }
  const matrix = hessian.matrix();
  return sign > 0 ? matrix : { ...matrix, values: matrix.values.map((value) => -value) };
}

/** Its objective is `sign` times the caller's at every integer point. Otherwise, why there is none. */
export function convexMinimization(
  given: ValidProblem,
  hessian: Hessian,
  formsMatrix: boolean,
  budget: Budget,
  warnings: string[],
): ValidProblem | Status {
  const { sign } = given;
  const problem = new ValidProblem({
    ...given,
    sense: "minimize",
    c: given.c.map((cost) => sign * cost + 0),
    offset: sign * given.offset + 0,
    H: given.H && signedHessian(given, hessian, formsMatrix),
  });
  if (hessian.stopped) return "stopped";
  const { convex, warning, interruption } = testConvexity(problem, budget);
  if (interruption) return interruption;
  if (convex && warning === undefined) return problem;
  const shifted = convexify(problem, budget);
  if (shifted) return shifted;
  if (warning !== undefined) warnings.push(warning);
  return convex ? problem : (budget.interruption() ?? "indefinite");
}
