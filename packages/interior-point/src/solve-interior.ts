// The way in and out: check the input and the convexity, optimize, and if that leads nowhere, look
// for the reason.
import {
  checkSettings,
  conicField,
  crossedBounds,
  Hessian,
  interruptionOf,
  recover,
  requireContinuous,
  unknownFields,
  validate,
  validateStart,
  type Retry,
  type ValidProblem,
  type ValidStart,
} from "@qp/core/internal";
import { QpError, type InteriorSettings, type Problem, type Result } from "@qp/core";
import { analyze, sizeRefusal, testConvexity } from "@qp/sparse-ldl/internal";
import { Call, type Finding } from "./call.js";
import { elasticProblem, farkasCertificate, rayCertificate, rayProblem } from "./certificates.js";
import { coneForm, type ConeForm } from "./conic/cone-form.js";
import { solveConic } from "./conic/solve-conic.js";
import { drift } from "./drift.js";
import { GEOMETRIC_PASSES } from "./equilibration.js";
import { callersPart, makeExplicit, type ExplicitProblem } from "./explicit-hessian.js";
import { Optimizer } from "./optimizer.js";
import { ScaledProblem } from "./scaled-problem.js";

const DRIFTED =
  "The objective is the small difference of huge terms, so its last digits are in doubt.";

/**
 * Solves a convex QP or an LP by a primal–dual interior-point method, and finishes on the active
 * set. Suits large sparse problems, whatever the number of constraints that bind. It also takes
 * convex quadratic rows and cones, and then ends just inside them.
 */
export function solveInterior(problem: Problem, settings: InteriorSettings = {}): Result {
  const warnings = checkSettings(settings, "interior");
  const call = new Call(settings);
  const valid = validate(problem, settings);
  warnings.push(...unknownFields(problem));
  requireContinuous(valid, { takesCones: true });
  const start = validateStart(settings.start, valid.n, valid.m);
  call.announce(valid);

  const hessian = new Hessian(valid.H);
  const result = solveValid(valid, hessian, start, call);
  result.warnings.unshift(...warnings);
  result.iterations = call.iterations;
  result.seconds = call.budget.seconds;
  settings.onEvent?.({ type: "end", status: result.status, iterations: result.iterations });
  return result;
}

function solveValid(valid: ValidProblem, hessian: Hessian, start: ValidStart, call: Call): Result {
  const message = crossedBounds(valid);
  if (message) return call.conclude(valid, { status: "infeasible", message }, hessian);
  let form: ConeForm;
  let explicit: ExplicitProblem;
  try {
    form = coneForm(valid, call.budget);
    explicit = makeExplicit(form.problem, hessian, start, call.budget);
  } catch (error) {
    if (!(error instanceof QpError && error.code === "too-large"))
      return call.conclude(valid, { status: interruptionOf(error) }, hessian);
    return call.conclude(valid, { status: "numerical-error", message: error.message }, hessian);
  }
  const unfinished = hessian.stopped ? "stopped" : hessian.interruption;
  if (unfinished) return call.conclude(valid, { status: unfinished }, hessian);

  const { convex, definite, warning, interruption } = testConvexity(explicit.problem, call.budget);
  let result: Result;
  if (!convex) result = call.conclude(valid, { status: interruption ?? "indefinite" }, hessian);
  else if (conicField(valid)) result = solveConic(valid, hessian, form, explicit, call);
  else {
    result = solveConvex(explicit, call);
    if (valid.H && !("values" in valid.H))
      result = call.conclude(valid, callersPart(valid, result), hessian);
  }
  if (warning) result.warnings.push(warning);
  result.unique = definite && result.status === "optimal";
  return result;
}

function solveConvex(explicit: ExplicitProblem, call: Call): Result {
  const { result, lost } = optimize(explicit, call);
  if (result.status !== "optimal" && !lost) return result;
  const first = lost ? (diagnose(explicit, call) ?? result) : secondOpinion(explicit, result, call);
  // The path cannot be taken up again, nor do tighter tolerances change it. Other scales do.
  const retry = ({ start }: Retry): Result | undefined =>
    start === "cold" ? optimize(explicit, call, GEOMETRIC_PASSES).result : undefined;
  const answer = { ...first, iterations: call.iterations };
  const method = { retry, solve: solveInterior };
  const recovered = recover(explicit.problem, answer, method, call.settings, call.budget);
  call.iterations = recovered.iterations;
  return recovered;
}

/**
 * An optimum that has drifted gives way to one that has drifted less, or to a ray. Its states without
 * its x make a start from which the polish finds the optimum nearest the origin.
 */
function secondOpinion(explicit: ExplicitProblem, first: Result, call: Call): Result {
  if (drift(explicit, first) <= 1) return first;
  const start = { columnState: first.columnState, rowState: first.rowState };
  const { result } = optimize({ ...explicit, start }, call, GEOMETRIC_PASSES);
  const better = result.status === "optimal" && drift(explicit, result) < drift(explicit, first);
  const best = better ? result : first;
  if (drift(explicit, best) <= 1) return best;
  const finding = diagnose(explicit, call);
  if (finding?.status === "unbounded") return finding;
  best.warnings.push(DRIFTED);
  return best;
}

/** The result `infeasible` or `unbounded`, if the auxiliary problems prove one. */
function diagnose({ problem, H }: ExplicitProblem, call: Call): Result | undefined {
  const solve = (auxiliary: ValidProblem): Result =>
    optimize({ problem: auxiliary, H: new Hessian(auxiliary.H).matrix(), start: {} }, call).result;
  const elastic = solve(elasticProblem(problem));
  const x = elastic.x.slice(0, problem.n);
  const { status } = elastic;
  if (status === "time-limit" || status === "stopped") return call.conclude(problem, { status, x });
  const infeasible = farkasCertificate(problem, x, elastic.rowDual, call);
  if (infeasible || !call.conclude(problem, { status: "stopped", x }).feasible) return infeasible;
  const ray = (limit: "box" | "penalty"): Result | undefined =>
    rayCertificate(problem, x, solve(rayProblem(problem, H, limit)).x, call);
  return ray("box") ?? ray("penalty");
}

/** `lost`: the method ran, and found neither an optimum nor a reason why there is none. */
function optimize(
  { problem, H, start }: ExplicitProblem,
  call: Call,
  geometricPasses = 0,
): { result: Result; lost: boolean } {
  const giveUp = (finding: Finding): { result: Result; lost: boolean } => ({
    result: call.conclude(problem, finding),
    lost: false,
  });
  let scaled: ScaledProblem;
  try {
    scaled = new ScaledProblem(problem, H, geometricPasses, call.pace);
  } catch (error) {
    return giveUp({ status: interruptionOf(error) });
  }
  const analysis = analyze(scaled.K, call.budget);
  if (typeof analysis === "string") return giveUp({ status: analysis });
  const refusal = sizeRefusal(analysis.size);
  if (refusal)
    return giveUp({ status: "numerical-error", message: `${refusal} Try the sparse method.` });
  const result = new Optimizer(scaled, analysis, call).run(start);
  return { result, lost: result.status === "numerical-error" };
}
