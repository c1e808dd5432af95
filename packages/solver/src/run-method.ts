// One continuous method, with presolve around it where that pays.
import { solveDense } from "@qp/active-set-dense";
import { State } from "@qp/core";
import {
  conicField,
  deservesSecondSolve,
  examine,
  maxAbs,
  mayChangeMethod,
  settingsFor,
} from "@qp/core/internal";
import type { Method, Result, SolveSettings, Status } from "@qp/core";
import type { Budget, ValidProblem } from "@qp/core/internal";
import { solveInterior } from "@qp/interior-point";
import { presolve } from "@qp/presolve/internal";
import { solveByCheaperMethod, solveSparse } from "@qp/reduced-gradient/internal";
import { solveInteriorToVertex } from "./interior-to-vertex.js";

const SOLVERS = { dense: solveDense, sparse: solveSparse, interior: solveInterior };

/** By default, presolve is for problems with at least this many rows. */
const FEWEST_ROWS = 100;
/** A dual this small beside the costs may be a zero, and then the optimum may not be unique. */
const DOUBTFUL_DUAL = 1e-7;
/** These outcomes of the smaller problem are settled on the whole one, which needs its own proof. */
const UNSETTLED: readonly Status[] = [
  "infeasible",
  "unbounded",
  "local-optimum",
  "dead-point",
  "numerical-error",
];

/** Why presolve cannot be used with these settings, if it cannot. */
export function presolveObstacle({ start, crashHints }: SolveSettings): string | undefined {
  if (start !== undefined) return "start";
  return crashHints === undefined ? undefined : "crashHints";
}

export function runMethod(
  method: Method,
  problem: ValidProblem,
  settings: SolveSettings,
  budget: Budget,
): Result {
  const run = (one: ValidProblem, more?: SolveSettings): Result => {
    const own = { ...settingsFor(settings, method), ...more };
    if (settings.timeLimit !== undefined) own.timeLimit = budget.remaining;
    return solverFor(method, one, { ...settings, ...more })(one, own);
  };
  const wanted =
    settings.presolve ??
    ((method === "sparse" || isInteriorLP(method, problem)) && problem.m >= FEWEST_ROWS);
  if (!wanted || presolveObstacle(settings) !== undefined) return run(problem);

  const { problem: smaller, postsolve } = presolve(problem, { budget });
  if (smaller === problem) return run(problem);
  const { n: variables, m: rows, A } = smaller;
  settings.onEvent?.({ type: "presolve", variables, rows, nonzeros: A.values.length });
  const inner = run(smaller);
  const { status, iterations, seconds, message, warnings, superbasics } = inner;
  const point = postsolve(inner);
  if (!UNSETTLED.includes(status)) {
    const unique = inner.unique && isStrictlyComplementary(problem, point);
    const answer = {
      status,
      method: inner.method,
      iterations,
      seconds,
      message,
      warnings,
      unique,
      ...point,
    };
    const examined = examine(problem, answer, settings);
    const { result } = examined;
    if (superbasics !== undefined) result.superbasics = superbasics;
    if (result.status === status && !deservesSecondSolve(problem, examined)) return result;
  }

  // From the smaller problem's end, if that is worth something. Recovery is the method's from there.
  const start = status === "numerical-error" ? undefined : point;
  const { iterationLimit: most } = settings;
  const iterationLimit = most === undefined ? undefined : Math.max(0, most - iterations);
  const result = run(problem, { start, iterationLimit });
  result.iterations += iterations;
  return result;
}

function isInteriorLP(method: Method, problem: ValidProblem): boolean {
  return method === "interior" && problem.H === undefined && !conicField(problem);
}

function solverFor(
  method: Method,
  problem: ValidProblem,
  settings: SolveSettings,
): (problem: ValidProblem, settings: SolveSettings) => Result {
  if (method === "sparse" && mayChangeMethod(problem, settings)) return solveByCheaperMethod;
  const crosses = isInteriorLP(method, problem) && settings.crossover !== false;
  return crosses ? solveInteriorToVertex : SOLVERS[method];
}

/** Whether each inequality that is held has a clear dual, so that every optimum holds it too. */
function isStrictlyComplementary(
  { c }: ValidProblem,
  point: Pick<Result, "columnState" | "rowState" | "columnDual" | "rowDual">,
): boolean {
  const doubtful = DOUBTFUL_DUAL * maxAbs(c);
  const isClear = (duals: Float64Array) => (state: number, k: number) =>
    state === State.AtLower || state === State.AtUpper
      ? Math.abs(duals[k]) > doubtful
      : state !== State.Held;
  return (
    point.columnState.every(isClear(point.columnDual)) &&
    point.rowState.every(isClear(point.rowDual))
  );
}
