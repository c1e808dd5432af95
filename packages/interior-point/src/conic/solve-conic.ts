// The way in and out for quadratic rows and cones:
//   rows to cones → H as a matrix → facial reduction → standard form → embedding → check.
import type { Result } from "@qp/core";
import { crossedBounds, Hessian, interruptionOf, ValidProblem } from "@qp/core/internal";
import type { Call } from "../call.js";
import { GEOMETRIC_PASSES } from "../equilibration.js";
import type { ExplicitProblem } from "../explicit-hessian.js";
import { isUneven } from "./balance.js";
import { coneForm, type ConeForm } from "./cone-form.js";
import { WEAKLY_INFEASIBLE, type Stages } from "./conic-answer.js";
import { ConicOptimizer } from "./conic-optimizer.js";
import { FacialReduction } from "./facial-reduction.js";
import { StandardForm, type Scales } from "./standard-form.js";

/** `explicit` is the cone form with its H, which is convex, as a matrix. */
export function solveConic(
  given: ValidProblem,
  hessian: Hessian,
  form: ConeForm,
  explicit: ExplicitProblem,
  call: Call,
): Result {
  const reduction = new FacialReduction(explicit.problem);
  if (crossedBounds(reduction.problem))
    return call.conclude(given, { status: "infeasible", message: WEAKLY_INFEASIBLE }, hessian);
  const stages: Stages = { given, hessian, form, explicit, reduction };
  let feasible: Result | undefined;
  const hasObjective = given.H !== undefined || given.c.some((cost) => cost !== 0);
  const feasibility = hasObjective
    ? () => (feasible ??= findFeasible(given, hessian, call))
    : undefined;
  const optimize = (scales: Scales): { result: Result; near?: Float64Array } => {
    const standard = new StandardForm(reduction.problem, explicit.H, scales, call.pace);
    const optimizer = new ConicOptimizer(stages, standard, call, feasibility);
    const result = optimizer.run();
    if (result.status !== "numerical-error") return { result };
    const x = optimizer.bestX;
    return {
      result,
      near: reduction.problem.cones?.some((cone) => isUneven(cone, x)) ? x : undefined,
    };
  };
  try {
    // The path cannot be taken up again, nor do tighter tolerances change it. Other scales do: those
    // that suit the point at which it stalled, and then those that undo poor units.
    const first = optimize({});
    let { result, near } = first;
    if (near) ({ result, near } = optimize({ near }));
    if (result.status === "numerical-error")
      ({ result } = optimize({ near, geometricPasses: GEOMETRIC_PASSES }));
    return result.status === "numerical-error" && first.result.feasible ? first.result : result;
  } catch (error) {
    return call.conclude(given, { status: interruptionOf(error) }, hessian);
  }
}

/** `optimal` at any feasible point. Any other result speaks of the given problem. */
function findFeasible(given: ValidProblem, hessian: Hessian, call: Call): Result {
  const aimless = new ValidProblem({ ...given, H: undefined, c: new Float64Array(given.n) });
  const none = new Hessian(undefined);
  const form = coneForm(aimless, call.budget);
  const explicit = { problem: form.problem, H: none.matrix(), start: {} };
  const result = solveConic(aimless, none, form, explicit, call);
  if (result.status === "optimal") return result;
  const { status, message, x, certificate } = result;
  return call.conclude(given, { status, message, x, ...(certificate && { certificate }) }, hessian);
}
