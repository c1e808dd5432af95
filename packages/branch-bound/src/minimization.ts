// The caller's problem as the minimization that the search needs: a convex one, if there is one.
import { NEARLY_CONVEX, ValidProblem } from "@qp/core/internal";
import type { Status } from "@qp/core";
import type { Budget, Hessian, ValidHessian } from "@qp/core/internal";
import { testConvexity, testOperatorConvexity } from "@qp/sparse-ldl/internal";
import { convexify } from "./quadratic/convexify.js";

/** An operator or a factor of up to this size is formed as a matrix, which presolve can read. */
const LARGEST_FORMED = 500;

function signedHessian(given: ValidProblem, hessian: Hessian, forms: boolean): ValidHessian {
  const { sign } = given;
  const H = given.H as ValidHessian;
  const keepsForm = !forms || hessian.size > LARGEST_FORMED;
  if (keepsForm && "factor" in H && sign > 0) return H;
  // Every solver under the search goes through the one Hessian, which counts the calls.
  if (keepsForm && "multiply" in H) return hessian.asOperator(sign);
  return signedMatrix(given, hessian);
}

function signedMatrix({ sign }: ValidProblem, hessian: Hessian): ValidHessian {
  const matrix = hessian.matrix();
  return sign > 0 ? matrix : { ...matrix, values: matrix.values.map((value) => -value) };
}

function minimization(given: ValidProblem, H: ValidHessian | undefined): ValidProblem {
  const { sign } = given;
  const c = given.c.map((cost) => sign * cost + 0);
  return new ValidProblem({ ...given, sense: "minimize", c, offset: sign * given.offset + 0, H });
}

/** The minimization as it stands, with H as a matrix, for spatial branching. */
export function nonconvexMinimization(
  given: ValidProblem,
  hessian: Hessian,
): ValidProblem | Status {
  const problem = minimization(given, signedMatrix(given, hessian));
  return hessian.stopped ? "stopped" : problem;
}

/**
 * Its objective is `sign` times the caller's at every integer point. Otherwise, why there is none.
 * With `isStrict`, small negative eigenvalues are not forgiven: over a wide range they move the optimum.
 */
export function convexMinimization(
  given: ValidProblem,
  hessian: Hessian,
  budget: Budget,
  warnings: string[],
  { formsMatrix, isStrict }: { formsMatrix: boolean; isStrict: boolean },
): ValidProblem | Status {
  const problem = minimization(given, given.H && signedHessian(given, hessian, formsMatrix));
  if (hessian.stopped) return "stopped";
  const { convex, warning, interruption } =
    problem.H && "multiply" in problem.H
      ? testOperatorConvexity(given, hessian, budget)
      : testConvexity(problem, budget);
  if (interruption) return interruption;
  if (convex && warning === undefined) return problem;
  const shifted = convexify(problem, budget);
  if (shifted) return shifted;
  if (isStrict && warning === NEARLY_CONVEX) return budget.interruption() ?? "indefinite";
  if (warning !== undefined) warnings.push(warning);
  return convex ? problem : (budget.interruption() ?? "indefinite");
}
