// The way back: spreads a solution of the smaller problem over the original's numbering, and undoes
// the reductions, latest first.
import { QpError, State, type Result } from "@qp/core";
import { multiply, Tolerance, type ValidProblem } from "@qp/core/internal";
import { sideOf, type Solution, type PostsolveStep } from "./solution.js";

/** The part of a `Result` that postsolve reads, and returns for the original problem. */
export type PrimalDual = Pick<
  Result,
  "x" | "columnDual" | "rowDual" | "columnState" | "rowState" | "coneDual" | "quadraticDual"
>;

/** All that the way back needs. */
export interface PresolveRecord {
  original: ValidProblem;
  smaller: ValidProblem;
  rows: Int32Array;
  columns: Int32Array;
  postsolveSteps: readonly PostsolveStep[];
}

export function postsolve(record: PresolveRecord, given: PrimalDual): PrimalDual {
  const { original, postsolveSteps } = record;
  const { n, m, sign, lower, upper, rowLower, rowUpper } = original;
  const solution = spread(record, given);
  for (let k = postsolveSteps.length - 1; k >= 0; k--) postsolveSteps[k](solution);

  const { x, y, z, columnState, rowState } = solution;
  for (let j = 0; j < n; j++) {
    z[j] = sign * z[j] + 0;
    columnState[j] = publicState(columnState[j], lower[j], upper[j]);
  }
  for (let i = 0; i < m; i++) {
    y[i] = sign * y[i] + 0;
    rowState[i] = publicState(rowState[i], rowLower[i], rowUpper[i]);
  }
  // An integer variable may rest on a bound that was rounded, or that came from a row.
  for (const j of original.integer) {
    const atBound = columnState[j] === State.AtLower || columnState[j] === State.AtUpper;
    if (atBound)
      columnState[j] =
        x[j] === lower[j] ? State.AtLower : x[j] === upper[j] ? State.AtUpper : State.Held;
  }
  return { x, columnDual: z, rowDual: y, columnState, rowState };
}

function spread({ original, smaller, rows, columns }: PresolveRecord, given: PrimalDual): Solution {
  const { n, m, sign } = original;
  for (const field of ["x", "columnDual", "columnState", "rowDual", "rowState"] as const) {
    const length = field.startsWith("row") ? smaller.m : smaller.n;
    if (given[field]?.length === length) continue;
    const message = `postsolve takes a result of the smaller problem, whose ${field} has ${length} entries.`;
    throw new QpError("wrong-length", message, { field });
  }
  const [x, y, z] = [new Float64Array(n), new Float64Array(m), new Float64Array(n)];
  const [columnState, rowState] = [new Int8Array(n), new Int8Array(m)];
  for (let k = 0; k < columns.length; k++) {
    const j = columns[k];
    x[j] = given.x[k];
    z[j] = sign * given.columnDual[k];
    columnState[j] = innerState(
      given.columnState[k],
      x[j],
      z[j],
      smaller.lower[k],
      smaller.upper[k],
    );
  }
  const activity = new Float64Array(smaller.m);
  multiply(smaller.A, given.x, activity);
  for (let k = 0; k < rows.length; k++) {
    const i = rows[k];
    y[i] = sign * given.rowDual[k];
    rowState[i] = innerState(
      given.rowState[k],
      activity[k],
      y[i],
      smaller.rowLower[k],
      smaller.rowUpper[k],
    );
  }
  return { x, y, z, columnState, rowState };
}

/** Undoing may put variables on bounds by their states, so a state must agree with the value. */
function innerState(
  state: number,
  value: number,
  dual: number,
  lower: number,
  upper: number,
): number {
  if (state === State.Inactive || state === State.BelowLower || state === State.AboveUpper)
    return State.Inactive;
  if (lower === upper) return sideOf(dual);
  if (state === State.Superbasic) return state;
  const bound = state === State.AtLower ? lower : state === State.AtUpper ? upper : NaN;
  return Math.abs(value - bound) <= Tolerance.feasibility * (1 + Math.abs(value))
    ? state
    : State.Held;
}

function publicState(state: number, lower: number, upper: number): number {
  return lower === upper && state !== State.Inactive ? State.Equality : state;
}
