// Prepares a nonconvex model for spatial branching. Envelopes need a finite range for each variable of a
// nonconvex block, and are the better the narrower it is, so each is minimized and maximized over the rows.
import type { Result, SparseMatrix, Start } from "@qp/core";
import {
  constraintLabel,
  diagonalEntry,
  evaluateObjective,
  Hessian,
  maxAbs,
  rayFault,
  ValidProblem,
} from "@qp/core/internal";
import { relaxed, withoutObjective } from "../answer.js";
import type { Run } from "../run.js";
import type { SearchModel } from "../search-model.js";
import type { Ending } from "../tree/plan.js";
import { nonconvexVariables } from "./lifting.js";

/** After this much work, only the infinite bounds are sought. */
const MOST_WORK = 5e7;
/** Setting up one of these LPs takes about as long as this many passes over the model. */
const SET_UP_PASSES = 80;
/** A bound that is derived is widened by this fraction of its size, and an integer's by this amount. */
const MARGIN = 1e-11;
const INTEGER_MARGIN = 1e-6;
/** A descent in search of a ray starts this many times further out than the local optimum, and so many are tried. */
const FAR = 1e6;
const MOST_DESCENTS = 20;

/** The model with those ranges; or how the search ends without them. */
export function withFiniteRanges(model: SearchModel, run: Run): SearchModel | Ending {
  const { problem, isInteger } = model;
  const H = problem.H as SparseMatrix;
  const variables = nonconvexVariables(problem, H);
  const [lower, upper] = [problem.lower.slice(), problem.upper.slice()];
  const rows = withoutObjective(relaxed(problem));
  const isInRows = (j: number): boolean => problem.A.colStart[j] < problem.A.colStart[j + 1];
  let work = 0;
  let basis: Start | undefined;
  for (const j of variables) {
    for (const [sign, bounds] of [[1, lower] as const, [-1, upper] as const]) {
      const isFinite = Number.isFinite(bounds[j]);
      if (isFinite && (work > MOST_WORK || !isInRows(j) || upper[j] - lower[j] <= isInteger[j]))
        continue;
      const c = rows.c.map((_, k) => (k === j ? sign : 0));
      const relaxation = run.subsolver.liftedRelaxation(new ValidProblem({ ...rows, c }));
      if (basis) relaxation.restore(basis);
      const outcome = relaxation.solve({ cutoff: Infinity });
      if (outcome.status === "optimal") basis = relaxation.save();
      work += SET_UP_PASSES * model.size + (outcome.work ?? 0);
      run.iterations += outcome.iterations;
      if (outcome.status === "infeasible") return { status: "optimal", bound: Infinity };
      if (run.mustEnd()) return { status: run.halt ?? "stopped", bound: -Infinity };
      const { bound } = outcome;
      if (bound === -Infinity && !isFinite) return withoutRange(model, run, j, sign);
      const least = isInteger[j]
        ? Math.ceil(bound - INTEGER_MARGIN)
        : bound - MARGIN * Math.abs(bound);
      bounds[j] = sign * Math.max(sign * bounds[j], least) + 0;
    }
    if (lower[j] > upper[j] && isInteger[j]) return { status: "optimal", bound: Infinity };
    upper[j] = Math.max(lower[j], upper[j]);
  }
  // Along a variable that is in no row, and in which the objective is concave, some optimum is at a bound.
  const isAtBound = (j: number): boolean =>
    model.isComplete &&
    !isInteger[j] &&
    !isInRows(j) &&
    !(diagonalEntry(H, j) > 0) &&
    Number.isInteger(lower[j]) &&
    upper[j] === lower[j] + 1;
  return model.with({
    lower,
    upper,
    integer: [...problem.integer, ...variables.filter(isAtBound)],
  });
}

/**
 * Solves the run's continuous relaxation. A nonconvex objective may fall for ever beyond a local optimum,
 * so the descent is then repeated from far out along each variable that lacks a bound, until it finds a ray.
 */
export function descendForRay(run: Run): Result {
  const problem = relaxed(run.model.problem);
  const descend = (start?: Start): Result => {
    const result = run.subsolver.solve(problem, start);
    run.iterations += result.iterations;
    return result;
  };
  const first = descend();
  if (first.status !== "optimal" || run.formulation !== "spatial") return first;
  const far = FAR * Math.max(1, maxAbs(first.x));
  const ends = nonconvexVariables(problem, problem.H as SparseMatrix).flatMap((j) => [
    ...(problem.upper[j] === Infinity ? [{ j, value: far }] : []),
    ...(problem.lower[j] === -Infinity ? [{ j, value: -far }] : []),
  ]);
  for (const { j, value } of ends.slice(0, MOST_DESCENTS)) {
    if (run.mustEnd()) break;
    const result = descend({ x: first.x.map((near, k) => (k === j ? value : near)) });
    if (result.status === "unbounded") return result;
  }
  return first;
}

/** A descent may find a ray. If not, its local optimum is all that can be had. */
function withoutRange(model: SearchModel, run: Run, j: number, sign: number): Ending {
  const { status, x } = descendForRay(run);
  if (status === "unbounded") return { status, bound: -Infinity };
  if (status === "optimal") run.incumbent.offer(x, "local descent", true);
  return missingBound(run, model.columns[j], sign);
}

/**
 * A ray of the relaxation need not descend from the solution x: along it, a product xᵢxⱼ falls or rises with
 * the sign of the factor that stays. Undefined if it does descend, and otherwise how the search ends.
 */
export function unlessRayDescends(
  run: Run,
  x: Float64Array,
  ray: Float64Array,
): Ending | undefined {
  if (run.formulation !== "spatial") return undefined;
  const { problem } = run.model;
  const hessian = new Hessian(problem.H);
  const { Hx } = evaluateObjective(problem, hessian, x);
  if (rayFault(problem, hessian, Hx, ray) === undefined) return undefined;
  const [j] = nonconvexVariables(problem, problem.H as SparseMatrix)
    .filter((k) => ray[k] !== 0)
    .sort((a, b) => Math.abs(ray[b]) - Math.abs(ray[a]));
  if (j === undefined) return { status: "numerical-error", bound: -Infinity };
  return missingBound(run, j, -Math.sign(ray[j]));
}

/** `sign` is 1 for the lower bound of xⱼ, and −1 for the upper. */
function missingBound(run: Run, j: number, sign: number): Ending {
  const variable = constraintLabel(run.model.problem, j);
  const message = `A global optimum needs a finite range for each variable of a nonconvex term, but ${variable} has no ${sign > 0 ? "lower" : "upper"} bound, and the rows imply none; give it one.`;
  return { status: "indefinite", bound: -Infinity, message };
}
