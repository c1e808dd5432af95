// The one way out of a solver: its answer is measured on the caller's own data, and a claim that
// does not hold there becomes `numerical-error`.
import { conicField, refuseConic } from "./conic/fields.js";
import { Hessian } from "./hessian.js";
import { withChoicesOf } from "./logic.js";
import { STATUS_MESSAGES } from "./messages.js";
import { Doubt, doubtOf } from "./recovery/doubt.js";
import { State, type Result } from "./result.js";
import { Tolerance } from "./tolerances.js";
import type { ValidProblem } from "./valid-problem.js";
import { cleanFarkas, cleanRay } from "./verify/clean.js";
import { CONIC_CHECKS, type ConicChecks } from "./verify/conic.js";
import { evaluateObjective } from "./verify/objective.js";
import { PrimalPoint, withoutSlip } from "./verify/primal.js";
import { judge, type VerifySettings } from "./verify/verify.js";
import { Worst } from "./verify/worst.js";

type Measured = "feasible" | "objective" | "infeasibility" | "violations" | "rowActivity";

/** What a solver knows at its end, unscaled and in the problem's own sense. Absent vectors are zero. */
export type Answer = Pick<Result, "status" | "method" | "iterations" | "seconds"> &
  Partial<Omit<Result, Measured>>;

/** A result, with the doubt that remains of its claim. */
export interface Examined {
  result: Result;
  doubt: Doubt;
}

/**
 * Completes an answer into a `Result`, which takes over its arrays. The claim is held to the
 * standard tolerances of `verify`, or to the caller's where those are looser.
 */
export function conclude(
  problem: ValidProblem,
  answer: Answer,
  settings?: VerifySettings,
  hessian?: Hessian,
): Result {
  return examine(problem, answer, settings, hessian).result;
}

/** `conclude`, for a caller that can take a second look. */
export function examine(
  problem: ValidProblem,
  answer: Answer,
  settings?: VerifySettings,
  hessian?: Hessian,
): Examined {
  return examineWith(problem, answer, settings, hessian, CONIC_CHECKS);
}

/** `examine`, for a solver that takes no cones or quadratic rows, and need not carry their checks. */
export function examineLinear(
  problem: ValidProblem,
  answer: Answer,
  settings?: VerifySettings,
  hessian?: Hessian,
): Examined {
  refuseConic(problem, "This solver");
  return examineWith(problem, answer, settings, hessian);
}

function examineWith(
  problem: ValidProblem,
  answer: Answer,
  settings: VerifySettings = {},
  hessian: Hessian = new Hessian(problem.H),
  conic?: ConicChecks,
): Examined {
  const { n, m, H } = problem;
  const feasibilityTolerance = Math.max(Tolerance.feasibility, settings.feasibilityTolerance ?? 0);
  const optimalityTolerance = Math.max(Tolerance.optimality, settings.optimalityTolerance ?? 0);
  const x = answer.x?.every(Number.isFinite) ? answer.x : nearestToOrigin(problem);
  const chosen = withChoicesOf(problem, x);
  const slip = removeSlips(chosen, x, feasibilityTolerance);
  const point = new PrimalPoint(chosen, x);
  const objective = evaluateObjective(problem, hessian, x);

  // Adding fields after a spread would take V8 longer than all the rest of a tiny check.
  const result: Result = Object.assign({}, answer, {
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
  });
  recordViolations(result, point, feasibilityTolerance);
  result.feasible =
    result.violations === 0 &&
    problem.integer.every((j) => point.fractionality(j) <= Tolerance.integrality);

  cleanCertificate(problem, hessian, objective.Hx, result);
  // A solve that ran out of time claims only what was measured above.
  const isLate = answer.status === "time-limit" || answer.status === "stopped";
  const tolerances = { feasibilityTolerance, optimalityTolerance };
  const judged = isLate
    ? undefined
    : judge(point, hessian, objective, result, tolerances, problem, conic);
  const faults = judged?.verification.faults ?? [];
  if (!result.feasible) result.objective = NaN;
  if (hessian.stopped) claimNothing(result, "stopped");
  else if (faults.length > 0) withdraw(result, faults.join(" "));
  if (conic && conicField(problem) && result.message === STATUS_MESSAGES["numerical-error"])
    result.message = conic.NO_PROOF;
  if (H && "multiply" in H)
    result.hessianProducts = (answer.hessianProducts ?? 0) + hessian.products;
  // A caller who has loosened a tolerance does not want smaller errors pursued.
  const isLoose =
    feasibilityTolerance > Tolerance.feasibility || optimalityTolerance > Tolerance.optimality;
  const isOpen = judged && !isLoose && !conicField(problem);
  return {
    result,
    doubt: isOpen ? doubtOf(point, objective, slip, result, judged.dual) : new Doubt(),
  };
}

/** Moves each variable that is just outside its bounds onto them. Returns the longest move. */
function removeSlips({ n, lower, upper }: ValidProblem, x: Float64Array, tolerance: number): Worst {
  const longest = new Worst();
  for (let j = 0; j < n; j++) {
    const within = withoutSlip(x[j], lower[j], upper[j], tolerance);
    longest.note(j, Math.abs(within - x[j]));
    x[j] = within;
  }
  return longest;
}

function cleanCertificate(
  problem: ValidProblem,
  hessian: Hessian,
  Hx: Float64Array,
  result: Result,
): void {
  const { certificate, x } = result;
  if (certificate?.type === "farkas") {
    if (conicField(problem)) return;
    const rowMultiplier = cleanFarkas(problem, certificate.rowMultiplier, x);
    if (rowMultiplier) result.certificate = { type: "farkas", rowMultiplier };
  } else if (certificate) {
    const direction = cleanRay(problem, hessian, Hx, certificate.direction);
    if (direction) result.certificate = { type: "ray", direction };
  }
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
  point.problem.cones?.forEach((_, k) => {
    result.infeasibility += point.coneExcess(k);
    if (point.coneViolation(k) > tolerance) result.violations++;
  });
}

/** Turns a result into `numerical-error`, and says why. */
export function withdraw(result: Result, reason: string): void {
  result.warnings = [...result.warnings, `The claim "${result.status}" was withdrawn. ${reason}`];
  claimNothing(result, "numerical-error");
}

function claimNothing(result: Result, status: Result["status"]): void {
  result.status = status;
  result.message = STATUS_MESSAGES[status];
  result.unique = false;
  delete result.certificate;
}
