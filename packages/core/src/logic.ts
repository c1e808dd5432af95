// Logical constraints: semicontinuous variables, special ordered sets and indicators. They make the
// feasible set a union of polyhedra. This file gives one that holds them all, and the one at a point.
import { QpError } from "./error.js";
import type { Problem, SpecialOrderedSet, Vector } from "./problem.js";
import { ValidProblem } from "./valid-problem.js";

/** The fields of a `Problem` that hold logical constraints. */
export const LOGIC_FIELDS = ["semicontinuous", "sos", "indicators"] as const;

/** The first kind of logical constraint that the problem has. A malformed field counts. */
export function logicField(problem: Problem): (typeof LOGIC_FIELDS)[number] | undefined {
  return LOGIC_FIELDS.find((field) => problem[field] != null && problem[field].length !== 0);
}

/** Whether only the integer search can solve the problem. */
export function needsSearch(
  problem: Problem,
  settings?: { lazy?: unknown; global?: boolean },
): boolean {
  if (problem == null) return false;
  if (settings?.global === true) return true;
  return Boolean(problem.integer?.length || logicField(problem) || settings?.lazy !== undefined);
}

/** For a function that has no meaning for logical constraints, and must not drop them. */
export function refuseLogic(problem: Problem, who: string): void {
  const field = logicField(problem);
  if (field === undefined) return;
  const message = `${who} cannot take \`${field}\`; solve and solveInteger can.`;
  throw new QpError("unsupported", message, { field });
}

/** The position in the set of the `type` neighbours that carry most of x. */
export function heaviestWindow({ type, columns }: SpecialOrderedSet, x: Vector): number {
  let [best, most] = [0, 0];
  for (let k = 0; k + type <= columns.length; k++) {
    const weight = Math.abs(x[columns[k]]) + (type === 2 ? Math.abs(x[columns[k + 1]]) : 0);
    if (weight > most) [best, most] = [k, weight];
  }
  return best;
}

/** The relaxation with no sets, no rows of indicators, and 0 within each semicontinuous variable's bounds. */
export function withoutLogic(problem: ValidProblem): ValidProblem {
  if (logicField(problem) === undefined) return problem;
  const plain = plainCopy(problem);
  for (const j of problem.semicontinuous ?? []) {
    plain.lower[j] = Math.min(plain.lower[j], 0);
    plain.upper[j] = Math.max(plain.upper[j], 0);
  }
  for (const { row } of problem.indicators ?? []) freeRow(plain, row);
  return plain;
}

/**
 * The restriction in which each logical choice is made as x makes it, or most nearly does. So x is
 * feasible there if and only if it is here. Members of a set that are 0 are fixed at 0.
 */
export function withChoicesOf(problem: ValidProblem, x: Vector): ValidProblem {
  if (logicField(problem) === undefined) return problem;
  const plain = plainCopy(problem);
  const { lower, upper } = plain;
  for (const j of problem.semicontinuous ?? []) {
    const isOff = Math.abs(x[j]) < Math.max(lower[j] - x[j], x[j] - upper[j]);
    if (isOff || lower[j] > upper[j]) lower[j] = upper[j] = 0;
  }
  for (const set of problem.sos ?? []) {
    const first = heaviestWindow(set, x);
    set.columns.forEach((j, k) => {
      if (k >= first && k < first + set.type && x[j] !== 0) return;
      [lower[j], upper[j]] = [Math.max(lower[j], 0), Math.min(upper[j], 0)];
    });
  }
  for (const { row, column, value } of problem.indicators ?? []) {
    if (Math.round(x[column]) === 1 - value) freeRow(plain, row);
  }
  return plain;
}

function plainCopy(problem: ValidProblem): ValidProblem {
  return new ValidProblem({
    ...problem,
    lower: problem.lower.slice(),
    upper: problem.upper.slice(),
    rowLower: problem.rowLower.slice(),
    rowUpper: problem.rowUpper.slice(),
    semicontinuous: undefined,
    sos: undefined,
    indicators: undefined,
  });
}

function freeRow({ rowLower, rowUpper }: ValidProblem, i: number): void {
  [rowLower[i], rowUpper[i]] = [-Infinity, Infinity];
}
