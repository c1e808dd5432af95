// A result as one entry for each variable and row, which every table of the solution reads.
import { QpError, State } from "@qp/core";
import { withChoicesOf, maxAbs, multiplyTransposed, Tolerance } from "@qp/core/internal";
import type { Result, Settings } from "@qp/core";
import type { ValidProblem } from "@qp/core/internal";
import { isViolated } from "./states.js";

export interface Entry {
  /** Counted from 1 among the variables, or among the rows. */
  position: number;
  /** The model's own name, as it is; else x1, x2, … and r1, r2, …. */
  name: string;
  value: number;
  lower: number;
  upper: number;
  dual: number;
  state: State;
  integer: boolean;
  /** The distance to the nearer bound: negative outside it, and infinite if there is none. */
  residual: number;
  /** A: alternative optimum possible. D: degenerate. I: infeasible. N: not optimal. */
  key: "A" | "D" | "I" | "N" | "";
}

export interface Entries {
  columns: Entry[];
  rows: Entry[];
}

export type EntryTolerances = Pick<Settings, "feasibilityTolerance" | "optimalityTolerance">;

export function solutionEntries(
  given: ValidProblem,
  result: Result,
  tolerances: EntryTolerances = {},
): Entries {
  requireSameSize(given, result);
  // States and duals belong to the bounds that are in force at x.
  const problem = withChoicesOf(given, result.x);
  const { n, m, names, sign } = problem;
  const {
    feasibilityTolerance = Tolerance.feasibility,
    optimalityTolerance = Tolerance.optimality,
  } = tolerances;
  const integers = new Set(problem.integer);

  // A reduced gradient gⱼ − aⱼ'π is negligible beside aⱼ'π, or beside 1 unless all duals are smaller.
  const priced = new Float64Array(n + m);
  multiplyTransposed(problem.A, result.rowDual, priced);
  const unit = Math.min(1, Math.max(maxAbs(result.rowDual), maxAbs(result.columnDual)));

  const entry = (k: number): Entry => {
    const [isColumn, i] = [k < n, k - n];
    const value = isColumn ? result.x[k] : result.rowActivity[i];
    const lower = isColumn ? problem.lower[k] : problem.rowLower[i];
    const upper = isColumn ? problem.upper[k] : problem.rowUpper[i];
    const dual = isColumn ? result.columnDual[k] : result.rowDual[i];
    const state = (isColumn ? result.columnState[k] : result.rowState[i]) as State;
    const position = (isColumn ? k : i) + 1;
    const name = isColumn
      ? (names.columns?.[k] ?? `x${position}`)
      : (names.rows?.[i] ?? `r${position}`);
    const integer = integers.has(k);
    const residual = Math.min(value - lower, upper - value);
    const onBound = residual <= feasibilityTolerance * Math.max(1, Math.abs(value));
    const negligible = Math.abs(dual) <= optimalityTolerance * Math.max(unit, Math.abs(priced[k]));
    // The duals are those with the integers fixed, and say nothing of moving one.
    const key = isViolated(state)
      ? "I"
      : integer
        ? ""
        : keyOf(state, negligible ? 0 : sign * dual, onBound);
    return { position, name, value, lower, upper, dual, state, integer, residual, key };
  };
  return {
    columns: Array.from({ length: n }, (_, j) => entry(j)),
    rows: Array.from({ length: m }, (_, i) => entry(n + i)),
  };
}

/** `slope` is the reduced gradient of the objective as minimized. */
function keyOf(state: State, slope: number, onBound: boolean): Entry["key"] {
  const movable = state === State.Inactive || state === State.Superbasic;
  if (slope === 0) return !movable ? "A" : onBound ? "D" : "";
  const blocked = state === State.Equality || state === (slope > 0 ? State.AtLower : State.AtUpper);
  return blocked ? "" : "N";
}

function requireSameSize({ n, m }: ValidProblem, { x, rowActivity }: Result): void {
  if (x.length === n && rowActivity.length === m) return;
  const message = `The result has ${x.length} variables and ${rowActivity.length} rows, but the problem has ${n} and ${m}.`;
  throw new QpError("wrong-length", message, { field: "result" });
}
