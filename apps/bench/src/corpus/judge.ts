// Right, unsolved or wrong, by one rule for every solver. It reads only the status, the point and
// the bound, and shares no arithmetic with the check that our solvers run on themselves.
import type { Cone, Vector } from "@qp/core";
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

/** By how much ‖tail‖ passes the head, over 1 + ‖tail‖. A rotated cone is first turned by 45°. */
function coneViolation({ type, columns }: Cone, x: Float64Array): number {
  const y = columns.map((j) => x[j]);
  if (type === "rotated") [y[0], y[1]] = [(y[0] + y[1]) / Math.SQRT2, (y[0] - y[1]) / Math.SQRT2];
  const norm = Math.sqrt(y.slice(1).reduce((sum, value) => sum + value * value, 0));
  return Math.max(0, norm - y[0]) / (1 + norm);
}

/** The largest violation, relative to 1 + |bound|, of a bound, a row, a cone, a set or integrality. */
function worstViolation(problem: ValidProblem, x: Float64Array): number {
  const activity = new Float64Array(problem.m);
  multiply(problem.A, x, activity);
  for (const { row, columns, Q } of problem.quadraticRows ?? []) {
    const [y, Qy] = [Float64Array.from(columns, (j) => x[j]), new Float64Array(columns.length)];
    new Hessian(Q).multiply(y, Qy);
    activity[row] += y.reduce((sum, value, k) => sum + value * Qy[k], 0) / 2;
  }
  const violation = (value: number, lower: number, upper: number): number => {
    const nearest = Math.max(lower, Math.min(value, upper));
    return Math.abs(value - nearest) / (1 + Math.abs(nearest));
  };
  let worst = 0;
  const columns = x.map((v, j) => violation(v, problem.lower[j], problem.upper[j]));
  const rows = activity.map((v, i) => violation(v, problem.rowLower[i], problem.rowUpper[i]));
  for (const j of problem.semicontinuous ?? []) columns[j] = Math.min(columns[j], Math.abs(x[j]));
  for (const { row, column, value } of problem.indicators ?? []) {
    if (Math.round(x[column]) !== value) rows[row] = 0;
  }
  for (const part of [columns, rows]) for (const v of part) worst = Math.max(worst, v);
  for (const { type, columns: members } of problem.sos ?? []) {
    const used = members.flatMap((j, k) => (Math.abs(x[j]) > FEASIBILITY ? [k] : []));
    if (used[used.length - 1] - used[0] >= type) return Infinity;
  }
  for (const cone of problem.cones ?? []) worst = Math.max(worst, coneViolation(cone, x));
  for (const j of problem.integer) worst = Math.max(worst, Math.abs(x[j] - Math.round(x[j])));
  return worst;
}

function objectiveAt(problem: ValidProblem, x: Float64Array): number {
  const Hx = new Float64Array(problem.n);
  new Hessian(problem.H).multiply(x, Hx);
  return problem.offset + x.reduce((sum, value, j) => sum + (problem.c[j] + Hx[j] / 2) * value, 0);
}

/** The best objective that is known to be reached, and how exactly it is known. */
export function referenceOf(entry: Entry): { reference?: number; tolerance: number } {
  const reference = entry.objective ?? entry.bestKnown ?? entry.globalOptimum;
  return { reference, tolerance: entry.tolerance ?? 1e-6 * Math.abs(reference ?? 0) + 1e-9 };
}

/**
 * How far x's objective is from the best known, over the larger of the two in size; at most 1, and 1
 * if x is absent or infeasible. Undefined if the problem has no solution to compare with.
 */
export function primalGap(entry: Entry, problem: ValidProblem, point?: Vector): number | undefined {
  const { reference, tolerance } = referenceOf(entry);
  if (reference === undefined) return undefined;
  const x = Float64Array.from(point ?? []);
  if (x.length !== problem.n || !(worstViolation(problem, x) <= FEASIBILITY)) return 1;
  const value = objectiveAt(problem, x);
  const excess = problem.sign * (value - reference);
  if (excess <= tolerance) return 0;
  return Math.min(1, excess / Math.max(Math.abs(value), Math.abs(reference)));
}

/** What is false in the claims that an attempt makes whatever its status. */
function sideClaimFault(entry: Entry, problem: ValidProblem, attempt: Attempt): string | undefined {
  const { reference = NaN, tolerance } = referenceOf(entry);
  const { bound = NaN, feasible } = attempt;
  if (problem.sign * (bound - reference) > tolerance) return `bound ${bound} passes ${reference}`;
  const violation = feasible ? worstViolation(problem, Float64Array.from(attempt.x)) : 0;
  return violation <= FEASIBILITY ? undefined : `violation ${violation.toExponential(1)}`;
}

function objectiveFault(
  entry: Entry,
  { sign }: ValidProblem,
  { status }: Attempt,
  value: number,
): string | undefined {
  const { reference, tolerance } = referenceOf(entry);
  if (reference === undefined) return undefined;
  const excess = sign * (value - reference);
  const mayBeBetter = entry.objective === undefined && entry.bestKnown !== undefined;
  const mayBeWorse = entry.objective === undefined && status === "local-optimum";
  const holds = (mayBeWorse || excess <= tolerance) && (mayBeBetter || excess >= -tolerance);
  return holds ? undefined : `objective ${value}, not ${reference}`;
}

export function judge(entry: Entry, problem: ValidProblem, attempt: Attempt): Judgement {
  const { status } = attempt;
  if (!CLAIMS.includes(status)) {
    const fault = sideClaimFault(entry, problem, attempt);
    return fault ? { verdict: "wrong", reason: fault } : { verdict: "unsolved", reason: status };
  }
  const provenGlobal = status === "optimal" && entry.globalOptimum !== undefined;
  if (status !== entry.status && status !== entry.orStatus && !provenGlobal) {
    return { verdict: "wrong", reason: `${status}, not ${entry.status}` };
  }
  if (!SOLVED.includes(status)) return { verdict: "right" };

  const x = Float64Array.from(attempt.x);
  const violation = worstViolation(problem, x);
  const reason =
    violation <= FEASIBILITY
      ? (objectiveFault(entry, problem, attempt, objectiveAt(problem, x)) ??
        sideClaimFault(entry, problem, attempt))
      : `violation ${violation.toExponential(1)}`;
  return reason ? { verdict: "wrong", reason } : { verdict: "right" };
}
