// Turns the end of a search into an answer about the caller's problem.
import { State } from "@qp/core";
import {
  evaluateObjective,
  multiplyTransposed,
  relativeGap,
  Tolerance,
  ValidProblem,
} from "@qp/core/internal";
import type { Result, Status } from "@qp/core";
import type { Answer, Hessian } from "@qp/core/internal";
import { complete, conicDuals, continuousRemainder } from "./completion.js";
import type { Run } from "./run.js";
import type { Ending } from "./tree/plan.js";

/** What a search adds to an answer, beside its counts. */
export type Findings = Partial<Answer> & Pick<Answer, "status">;

export type Solution = Partial<Answer> & { x: Float64Array };

type Completion = Pick<
  Result,
  "status" | "iterations" | "x" | "superbasics" | `${"row" | "column"}${"Dual" | "State"}`
>;

const NO_RELAXED_POINT =
  "No point satisfies all the constraints, even without integrality; relax a bound or a row.";
const NO_INTEGER_POINT =
  "The relaxation has solutions, but none is integral; relax a bound or a row, or make a variable continuous.";

export function withoutObjective(problem: ValidProblem): ValidProblem {
  return new ValidProblem({ ...problem, c: new Float64Array(problem.n), offset: 0, H: undefined });
}

export function relaxed(problem: ValidProblem): ValidProblem {
  return new ValidProblem({ ...problem, integer: [] });
}

export function findings(
  given: ValidProblem,
  hessian: Hessian,
  run: Run,
  end: Ending,
  finish = (best: Float64Array): Solution | undefined => completed(given, hessian, run, best),
): Findings {
  const { incumbent } = run;
  const { sign } = given;
  if (end.status === "stopped") run.subsolver.noteStop(run.allIterations);
  // What is open above the limit holds no improvement, just as if it had been pruned.
  const bound = Math.min(end.bound > incumbent.limit ? Infinity : end.bound, incumbent.demanded);
  const finished = end.status === "optimal";
  if (incumbent.x === undefined) {
    const rest = finished ? whyNoSolution(run) : { status: end.status, x: run.lastPoint };
    return {
      ...rest,
      x: rest.x && snapped(rest.x, given),
      bound: sign * (rest.status === "infeasible" ? Infinity : bound),
      gap: Infinity,
    };
  }

  // A monitor may have asked for more than the best solution gives, and hidden what lies between.
  let status: Status = finished && !incumbent.isNear(incumbent.demanded) ? "cutoff" : end.status;
  const finishedAt = finish(incumbent.x);
  const isLost = finishedAt === undefined || hasStrayed(given, hessian, run, finishedAt.x);
  const solution = isLost ? { x: incumbent.x } : finishedAt;
  if (status === "optimal" && !("rowDual" in solution) && run.budget.remaining === 0) {
    status = "time-limit";
  }
  const objective = sign * evaluateObjective(given, hessian, solution.x).value;
  const least = bound >= incumbent.objective ? objective : Math.min(bound, objective);
  return { status, ...solution, bound: sign * least, gap: relativeGap(objective, least) };
}

/** Whether the last descent of a nonconvex objective has ended at a worse point than it began from. */
function hasStrayed(given: ValidProblem, hessian: Hessian, run: Run, x: Float64Array): boolean {
  if (!run.subsolver.isNonconvex) return false;
  const { value, terms } = evaluateObjective(given, hessian, x);
  const allowed = run.strategy.gap * Math.abs(value) + Tolerance.cancellation * (1 + terms);
  return given.sign * value > run.incumbent.objective + allowed;
}

/** Under a big M, a point may pass for a solution only because its integers are not exact. */
function snapped(x: Float64Array, { integer }: ValidProblem): Float64Array {
  for (const j of integer) {
    if (Math.abs(x[j] - Math.round(x[j])) <= Tolerance.integrality) x[j] = Math.round(x[j]) + 0;
  }
  return x;
}

/** What follows from a relaxation that was proved infeasible. */
export function noRelaxedPoint({ x, certificate }: Result): Findings {
  return {
    status: "infeasible",
    x,
    message: NO_RELAXED_POINT,
    ...(certificate && { certificate }),
  };
}

function whyNoSolution(run: Run): Findings {
  const problem = withoutObjective(relaxed(run.model.problem));
  const result = run.subsolver.solve(problem, {}, true);
  const { status, x, iterations } = result;
  run.iterations += iterations;
  if (status === "infeasible") return noRelaxedPoint(result);
  if (run.incumbent.demanded < Infinity) return { status: "cutoff", x };
  return { status: "infeasible", x, ...(status === "optimal" && { message: NO_INTEGER_POINT }) };
}

/** The optimum around the integers of `best`, with the duals and states that belong to it. */
export function completed(
  given: ValidProblem,
  hessian: Hessian,
  run: Run,
  best: Float64Array,
  model = run.model,
): Solution | undefined {
  const { n, sign, integer, c } = given;
  const { subsolver } = run;
  const tolerance = run.strategy.feasibilityTolerance;
  if (hessian.stopped) return undefined;
  // The incumbent has passed the rows of the run's own model.
  let result: Completion | undefined =
    integer.length === n && model === run.model ? withNothingFree(best, given.m) : undefined;
  if (result === undefined) {
    const fixed = continuousRemainder(model, best, tolerance);
    if (fixed === undefined) return undefined;
    result = complete(fixed, best, model, { subsolver, tolerance, essential: true });
  }
  run.iterations += result.iterations;
  if (result.status !== "optimal") return undefined;

  const { x, rowState, columnState, superbasics } = result;
  const signed = (duals: Float64Array): Float64Array => duals.map((dual) => sign * dual + 0);
  const [rowDual, columnDual] = [signed(result.rowDual), signed(result.columnDual)];
  const conic = conicDuals(model, result);
  const [coneDual, quadraticDual] = [conic.coneDual?.map(signed), conic.quadraticDual?.map(signed)];
  const { Hx } = evaluateObjective(given, hessian, x);
  const priced = new Float64Array(n);
  multiplyTransposed(given.A, rowDual, priced);
  given.quadraticRows?.forEach(({ columns, Q }, k) => {
    const gradient = new Float64Array(columns.length);
    if (quadraticDual) multiplyTransposed("factor" in Q ? Q.factor : Q, quadraticDual[k], gradient);
    columns.forEach((j, p) => (priced[j] += gradient[p]));
  });
  for (const j of integer) {
    columnDual[j] = c[j] + Hx[j] - priced[j];
    columnState[j] = stateAt(x[j], given.lower[j], given.upper[j]);
  }
  return {
    x,
    rowDual,
    columnDual,
    rowState,
    columnState,
    ...(coneDual && { coneDual }),
    ...(quadraticDual && { quadraticDual }),
    ...(superbasics !== undefined && { superbasics }),
  };
}

/** What a solve would give when every variable is fixed, and so every row is free. */
function withNothingFree(x: Float64Array, m: number): Completion {
  return {
    status: "optimal",
    iterations: 0,
    x: x.slice(),
    columnDual: new Float64Array(x.length),
    columnState: new Int8Array(x.length),
    rowDual: new Float64Array(m),
    rowState: new Int8Array(m),
  };
}

function stateAt(value: number, lower: number, upper: number): State {
  if (lower === upper) return State.Equality;
  if (value <= lower) return State.AtLower;
  return value >= upper ? State.AtUpper : State.Held;
}
