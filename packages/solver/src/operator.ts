// A problem whose H is an operator, when the choice of method is ours. The sparse method takes an
// operator's convexity on trust, so the curvature is tested before that method may be chosen.
import { fitsDense } from "@qp/active-set-dense/internal";
import { checkSettings, conclude, Hessian, ValidProblem } from "@qp/core/internal";
import type { Method, Result, SolveSettings } from "@qp/core";
import type { Budget } from "@qp/core/internal";
import { testOperatorConvexity } from "@qp/sparse-ldl/internal";
import { tryMethods } from "./continuous.js";

/** As `tryMethods`. The operator hears one count of its calls, through the test and every method. */
export function tryMethodsOnOperator(
  methods: readonly Method[],
  given: ValidProblem,
  settings: SolveSettings,
  budget: Budget,
): Result {
  const hessian = new Hessian(given.H);
  const problem = new ValidProblem({ ...given, H: hessian.asOperator() });

  // The dense method tests H itself, so after it a test is needed only if it gave way to another.
  let result = methods[0] === "dense" ? tryMethods(methods, problem, settings, budget) : undefined;
  if (result === undefined || result.method === "sparse") {
    const { convex, warning, interruption } = testOperatorConvexity(given, hessian, budget);
    const mayBeDense = settings.basisFactor === undefined && fitsDense(given.n, given.m);
    if (convex) {
      result ??= tryMethods(methods, problem, settings, budget);
      if (warning !== undefined && result.method === "sparse")
        result = { ...result, unique: false, warnings: [...result.warnings, warning] };
    } else if (mayBeDense && interruption === undefined) {
      result = tryMethods(["dense"], problem, settings, budget);
    } else {
      const warnings = checkSettings(settings, "sparse", "driver");
      const answer = { method: "sparse", iterations: 0, seconds: 0, warnings } as const;
      const status = interruption ?? "indefinite";
      result = conclude(given, { ...answer, status }, settings, hessian);
    }
  }
  return { ...result, hessianProducts: hessian.products };
}
