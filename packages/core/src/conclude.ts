// The one way out of a solver: its answer is measured on the caller's own data, and a claim that
// does not hold there becomes `numerical-error`.
import { Hessian } from "./hessian.js";
import { STATUS_MESSAGES } from "./messages.js";
import { State, type Result } from "./result.js";
import { Tolerance } from "./tolerances.js";
import type { ValidProblem } from "./valid-problem.js";
import { cleanFarkas, cleanRay } from "./verify/clean.js";
import { evaluateObjective } from "./verify/objective.js";
import { PrimalPoint, withoutSlip } from "./verify/primal.js";
import { judge, type VerifySettings } from "./verify/verify.js";

type Measured = "feasible" | "objective" | "infeasibility" | "violations" | "rowActivity";

/** What a solver knows at its end, unscaled and in the problem's own sense. Absent vectors are zero. */
export type Answer = Pick<Result, "status" | "method" | "iterations" | "seconds"> &
  Partial<Omit<Result, Measured>>;

/**
 * Completes an answer into a `Result`, which takes over its arrays. The claim is held to the
 * standard tolerances of `verify`, or to the caller's where those are looser. A solver that gets
 * `numerical-error` back may tighten its own tolerances, go on, and conclude again.
 */
export function conclude(
  problem: ValidProblem,
  answer: Answer,
  settings: VerifySettings = {},
  hessian: Hessian = new Hessian(problem.H),
): Result {
  const { n, m, H, lower, upper } = problem;
  const feasibilityTolerance = Math.max(Tolerance.feasibility, settings.feasibilityTolerance ?? 0);
  const optimalityTolerance = Math.max(Tolerance.optimality, settings.optimalityTolerance ?? 0);
  const x = answer.x?.every(Number.isFinite) ? answer.x : nearestToOrigin(problem);
  for (let j = 0; j < n; j++) x[j] = withoutSlip(x[j], lower[j], upper[j], feasibilityTolerance);
  const point = new PrimalPoint(problem, x);
  const objective = evaluateObjective(problem, hessian, x);

  const result: Result = {
    ...answer,
    message: answer.message ?? STATUS_MESSAGES[answer.status],
    feasible: false,
    objective: objective.value,
    infeasibility: 0,
    violations: 0,
    x,
    rowActivity: point.activity,
    columnDual: answer.columnDual ?? new Float64Array(n),
    rowDual: answer.rowDual ?? new Float64Array(m),
    columnState: answer.columnState ?? new Int8Array(n),
    rowState: answer.rowState ?? new Int8Array(m),
    unique: answer.unique ?? false,
    warnings: answer.warnings ?? [],
  };
  recordViolations(result, point, feasibilityTolerance);
  result.feasible =
    result.violations === 0 &&
    problem.integer.every((j) => point.fractionality(j) <= Tolerance.integrality);

  const { certificate } = answer;
  if (certificate?.type === "farkas") {
    const rowMultiplier = cleanFarkas(problem, certificate.rowMultiplier, x);
    if (rowMultiplier) result.certificate = { type: "farkas", rowMultiplier };
  } else if (certificate) {
    const direction = cleanRay(problem, hessian, objective.Hx, certificate.direction);
    if (direction) result.certificate = { type: "ray", direction };
  }
  // A solve that ran out of time claims only what was measured above.
  const isLate = answer.status === "time-limit" || answer.status === "stopped";
  const faults = isLate
    ? []
    : judge(point, hessian, objective, result, { feasibilityTolerance, optimalityTolerance })
        .faults;
  if (!result.feasible) result.objective = NaN;
  if (hessian.stopped) withdraw(result, "stopped", STATUS_MESSAGES.stopped);
  else if (faults.length > 0) {
    withdraw(result, "numerical-error", STATUS_MESSAGES["numerical-error"]);
    result.warnings = [
      ...result.warnings,
      `The claim "${answer.status}" was withdrawn. ${faults.join(" ")}`,
    ];
  }
  if (H && "multiply" in H)
    result.hessianProducts = (answer.hessianProducts ?? 0) + hessian.products;
  return result;
}

function nearestToOrigin({ lower, upper }: ValidProblem): Float64Array {
  return lower.map((low, j) => Math.max(low, Math.min(0, upper[j])));
}

function recordViolations(result: Result, point: PrimalPoint, tolerance: number): void {
  const { n, m } = point.problem;
  for (let k = 0; k < n + m; k++) {
    result.infeasibility += point.excess(k);
    if (point.violation(k) <= tolerance) continue;
    result.violations++;
    const state = point.minus(k, point.lower(k)) < 0 ? State.BelowLower : State.AboveUpper;
    if (k < n) result.columnState[k] = state;
    else result.rowState[k - n] = state;
  }
}

function withdraw(result: Result, status: Result["status"], message: string): void {
  result.status = status;
  result.message = message;
  result.unique = false;
  delete result.certificate;
}
