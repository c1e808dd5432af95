// Right, unsolved or wrong, by one rule for every solver. It reads only the status and the point,
// and shares no arithmetic with the check that our solvers run on themselves.
import { Hessian, multiply, type ValidProblem } from "@qp/core/internal";
import type { Attempt } from "../contenders/contender.js";
import type { Entry } from "./entries.js";

export type Verdict = "right" | "unsolved" | "wrong";

export interface Judgement {
  verdict: Verdict;
  /** Why it is not right. */
  reason?: string;
}

const FEASIBILITY = 1e-6;
const SOLVED = ["optimal", "local-optimum"];
const CLAIMS = [...SOLVED, "infeasible", "unbounded"];

/** The largest violation, relative to 1 + |bound|, of a bound, a row or integrality. */
function worstViolation(problem: ValidProblem, x: Float64Array): number {
  const activity = new Float64Array(problem.m);
  multiply(problem.A, x, activity);
  const violation = (value: number, lower: number, upper: number): number => {
    const nearest = Math.max(lower, Math.min(value, upper));
    return Math.abs(value - nearest) / (1 + Math.abs(nearest));
  };
  let worst = 0;
  x.forEach((v, j) => (worst = Math.max(worst, violation(v, problem.lower[j], problem.upper[j]))));
  activity.forEach(
    (v, i) => (worst = Math.max(worst, violation(v, problem.rowLower[i], problem.rowUpper[i]))),
  );
  for (const j of problem.integer) worst = Math.max(worst, Math.abs(x[j] - Math.round(x[j])));
  return worst;
}

function objectiveAt(problem: ValidProblem, x: Float64Array): number {
  const Hx = new Float64Array(problem.n);
  new Hessian(problem.H).multiply(x, Hx);
  return problem.offset + x.reduce((sum, value, j) => sum + (problem.c[j] + Hx[j] / 2) * value, 0);
}

function objectiveFault(
  entry: Entry,
  { sign }: ValidProblem,
  { status }: Attempt,
  value: number,
): string | undefined {
  const reference = entry.objective ?? entry.bestKnown ?? entry.globalOptimum;
  if (reference === undefined) return undefined;
  const tolerance = entry.tolerance ?? 1e-6 * Math.abs(reference) + 1e-9;
  const excess = sign * (value - reference);
  const mayBeBetter = entry.objective === undefined && entry.bestKnown !== undefined;
  const mayBeWorse = entry.objective === undefined && status === "local-optimum";
  const holds = (mayBeWorse || excess <= tolerance) && (mayBeBetter || excess >= -tolerance);
  return holds ? undefined : `objective ${value}, not ${reference}`;
}

export function judge(entry: Entry, problem: ValidProblem, attempt: Attempt): Judgement {
  const { status } = attempt;
  if (!CLAIMS.includes(status)) return { verdict: "unsolved", reason: status };
  const provenGlobal = status === "optimal" && entry.globalOptimum !== undefined;
  if (status !== entry.status && status !== entry.orStatus && !provenGlobal) {
    return { verdict: "wrong", reason: `${status}, not ${entry.status}` };
  }
  if (!SOLVED.includes(status)) return { verdict: "right" };

  const x = Float64Array.from(attempt.x);
  const violation = worstViolation(problem, x);
  const reason =
    violation <= FEASIBILITY
      ? objectiveFault(entry, problem, attempt, objectiveAt(problem, x))
      : `violation ${violation.toExponential(1)}`;
  return reason ? { verdict: "wrong", reason } : { verdict: "right" };
}
