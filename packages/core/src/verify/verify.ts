// Judges a result from the problem's data alone, trusting nothing that the solver computed.
import { conicField } from "../conic/fields.js";
import { Hessian } from "../hessian.js";
import { withChoicesOf, withoutLogic } from "../logic.js";
import type { Problem, Vector } from "../problem.js";
import type { Certificate, Status } from "../result.js";
import type { ReadingSettings } from "../settings/reading.js";
import type { Settings } from "../settings/shared.js";
import { Tolerance } from "../tolerances.js";
import { coneLabel, constraintLabel, type ValidProblem } from "../valid-problem.js";
import { validate } from "../validate/validate.js";
import { requireVector } from "../validate/vectors.js";
import { farkasFault, rayFault } from "./certificates.js";
import { CONIC_CHECKS, type ConicChecks } from "./conic.js";
import { DualResiduals } from "./dual.js";
import { evaluateObjective, type ObjectiveAt } from "./objective.js";
import { PrimalPoint } from "./primal.js";
import { Worst } from "./worst.js";

/** The parts of a `Result` that `verify` reads. */
export interface Claim {
  status: Status;
  x: Vector;
  columnDual: Vector;
  rowDual: Vector;
  /** Without these, a cone has all of its members' `columnDual`, and a quadratic row its gradient at x. */
  coneDual?: readonly Vector[];
  quadraticDual?: readonly Vector[];
  feasible?: boolean;
  objective?: number;
  certificate?: Certificate;
}

/** What `verify` found. Each residual is the largest of its kind, and relative. */
export interface Verification {
  /** Whether all that the result claims, and that can be checked, holds. */
  ok: boolean;
  /** A sentence for each claim that does not hold. */
  faults: string[];
  /** Recomputed at x. */
  objective: number;
  /** The violation of a bound, row or cone. */
  feasibility: number;
  /** The distance of an integer variable from an integer. */
  integrality: number;
  /** The residual of c + Hx = A'·rowDual + columnDual. */
  stationarity: number;
  /** A dual of the wrong sign. */
  dualSign: number;
  /** A dual on a constraint that is not at its bound. */
  complementarity: number;
  /** The difference between the primal and dual objectives. */
  dualityGap: number;
}

/** How `verify` reads the problem, and how closely it judges. */
export type VerifySettings = ReadingSettings &
  Pick<Settings, "feasibilityTolerance" | "optimalityTolerance">;

const STATIONARY: readonly Status[] = ["optimal", "local-optimum", "dead-point"];

/**
 * Recomputes feasibility, integrality and the first-order conditions, and checks a certificate if
 * there is one. With integers, the conditions are those of the problem with the integers fixed.
 * Semicontinuous variables, sets and indicators are checked, and then count as fixed the way x has them.
 * It does not test convexity, of H or of a row, nor an integer search's bound. Both tolerances default to 1e-6.
 */
export function verify(
  problem: Problem,
  result: Claim,
  settings: VerifySettings = {},
): Verification {
  const valid = validate(problem, settings);
  requireVector(result.x, "result.x", valid.n);
  requireVector(result.columnDual, "result.columnDual", valid.n);
  requireVector(result.rowDual, "result.rowDual", valid.m);
  const hessian = new Hessian(valid.H);
  const objective = evaluateObjective(valid, hessian, result.x);
  const point = new PrimalPoint(withChoicesOf(valid, result.x), result.x);
  return judge(point, hessian, objective, result, settings, valid, CONIC_CHECKS).verification;
}

/**
 * `verify`, for a point that is already evaluated. `whole` is its problem before any logical choice.
 * `conic` must be given if that may have cones or quadratic rows.
 */
export function judge(
  point: PrimalPoint,
  hessian: Hessian,
  objective: ObjectiveAt,
  claim: Claim,
  settings: VerifySettings,
  whole: ValidProblem,
  conic: ConicChecks | undefined,
): { verification: Verification; dual: DualResiduals } {
  const { problem } = point;
  const {
    feasibilityTolerance = Tolerance.feasibility,
    optimalityTolerance = Tolerance.optimality,
  } = settings;
  const [feasibility, integrality] = [new Worst(), new Worst()];
  for (let k = 0; k < problem.n + problem.m; k++) feasibility.note(k, point.violation(k));
  problem.cones?.forEach((_, k) =>
    feasibility.note(problem.n + problem.m + k, point.coneViolation(k)),
  );
  for (const j of problem.integer) integrality.note(j, point.fractionality(j));
  const linear = conicField(problem) && conic?.linearClaim(point, claim);
  const dual = new DualResiduals(
    linear?.point ?? point,
    hessian,
    objective,
    linear ?? claim,
    optimalityTolerance,
  );

  const faults: string[] = [];
  const demand = (what: string, { value, index }: Worst, tolerance: number): void => {
    if (value <= tolerance) return;
    faults.push(`${what} fails by ${value.toExponential(1)} at ${describe(point, claim, index)}.`);
  };
  const stationary = STATIONARY.includes(claim.status);
  if (stationary || claim.feasible || claim.status === "unbounded") {
    demand("Feasibility", feasibility, feasibilityTolerance);
    demand("Integrality", integrality, Tolerance.integrality);
    if (claim.objective !== undefined && !agrees(claim.objective, objective)) {
      faults.push(`The objective at x is ${objective.value}, not ${claim.objective}.`);
    }
  }
  if (stationary) {
    demand("Stationarity", dual.stationarity, optimalityTolerance);
    demand("The sign of the dual", dual.dualSign, optimalityTolerance);
    // A curved boundary has no active set to finish on. The gap, which sums the products, judges them.
    if (!linear)
      demand(
        "Complementarity",
        dual.complementarity,
        Math.max(feasibilityTolerance, optimalityTolerance),
      );
    if (!(dual.dualityGap <= Math.max(feasibilityTolerance, optimalityTolerance))) {
      const { index, value } = dual.largestGap;
      const isCause = 2 * value >= dual.dualityGap * dual.gapScale;
      const cause = isCause ? `, mostly from ${describe(point, claim, index)}` : "";
      faults.push(
        `The duality gap is ${dual.dualityGap.toExponential(1)} of the objective${cause}.`,
      );
    }
  }
  const fault =
    claim.certificate &&
    certificateFault(whole, point, hessian, objective, claim.certificate, conic);
  if (fault) faults.push(fault);

  const verification = {
    ok: faults.length === 0,
    faults,
    objective: objective.value,
    feasibility: feasibility.value,
    integrality: integrality.value,
    stationarity: dual.stationarity.value,
    dualSign: dual.dualSign.value,
    complementarity: dual.complementarity.value,
    dualityGap: dual.dualityGap,
  };
  return { verification, dual };
}

function agrees(claimed: number, { value, terms }: ObjectiveAt): boolean {
  return (
    Math.abs(claimed - value) <= Tolerance.cancellation * Math.max(terms, Tolerance.optimality)
  );
}

/** Constraint k with the numbers that are judged. The cones follow the rows. */
function describe(point: PrimalPoint, { columnDual, rowDual }: Claim, k: number): string {
  const { problem } = point;
  if (k >= problem.n + problem.m) return coneLabel(problem, k - problem.n - problem.m);
  const dual = k < problem.n ? columnDual[k] : rowDual[k - problem.n];
  const numbers = `value ${point.value(k)}, bounds ${point.lower(k)} to ${point.upper(k)}`;
  return `${constraintLabel(problem, k)} (${numbers}${dual === 0 ? "" : `, dual ${dual}`})`;
}

function certificateFault(
  whole: ValidProblem,
  { problem, x }: PrimalPoint,
  hessian: Hessian,
  { Hx }: ObjectiveAt,
  certificate: Certificate,
  conic: ConicChecks | undefined,
): string | undefined {
  if (certificate.type === "ray") {
    const d = requireVector(certificate.direction, "certificate.direction", problem.n);
    return rayFault(problem, hessian, Hx, d) ?? conic?.conicRayFault(problem, d);
  }
  const y = requireVector(certificate.rowMultiplier, "certificate.rowMultiplier", problem.m);
  if (!conic || !conicField(whole)) return farkasFault(withoutLogic(whole), y, x);
  const support = conic.linearFarkas(withoutLogic(whole), certificate, x);
  return farkasFault(support.problem, support.rowDual, x);
}
