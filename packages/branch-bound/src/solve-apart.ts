// With its integers fixed, a QP often falls into components, as facility location does into customers.
// An active-set method takes time cubic in the number of free variables, so it solves them apart far sooner.
import type { Result, SparseMatrix } from "@qp/core";
import { conicField, type ValidProblem } from "@qp/core/internal";
import { independentComponents } from "@qp/presolve/internal";
import { explicitHessian } from "./quadratic/shift.js";

/** A problem is split if H has this many entries, into parts of at least this many variables. */
const FEWEST_ENTRIES = 500;
const SMALLEST_PART = 50;

/** What a search reads of the solve of a continuous problem. */
export type Completion = Pick<
  Result,
  | "status"
  | "x"
  | "columnDual"
  | "columnState"
  | "rowDual"
  | "rowState"
  | "coneDual"
  | "quadraticDual"
  | "iterations"
  | "superbasics"
>;

function isMostlyOneBlock({ cols, colStart, values }: SparseMatrix): boolean {
  let used = 0;
  for (let j = 0; j < cols; j++) if (colStart[j] < colStart[j + 1]) used++;
  return 2 * values.length > used * used;
}

/** Gives each part to `solve`, with its share of `start`. */
export function solveApart(
  problem: ValidProblem,
  start: Float64Array,
  solve: (part: ValidProblem, start: Float64Array) => Result,
): Completion {
  const { n, m } = problem;
  const H = explicitHessian(problem);
  const isLarge = H !== undefined && H.values.length >= FEWEST_ENTRIES && !isMostlyOneBlock(H);
  const parts =
    isLarge && !conicField(problem) ? independentComponents(problem, SMALLEST_PART) : [];
  if (parts.length <= 1) return solve(problem, start);
  const whole: Completion = {
    status: "optimal",
    x: start.slice(),
    columnDual: new Float64Array(n),
    columnState: new Int8Array(n),
    rowDual: new Float64Array(m),
    rowState: new Int8Array(m),
    iterations: 0,
  };
  for (const { problem: part, columns, rows } of parts) {
    const result = solve(
      part,
      Float64Array.from(columns, (j) => start[j]),
    );
    // A ray of one part says nothing until the others are known to be feasible.
    if (result.status === "unbounded") return solve(problem, start);
    whole.iterations += result.iterations;
    if (result.status !== "optimal") return { ...whole, status: result.status };
    for (const field of ["x", "columnDual", "columnState"] as const)
      columns.forEach((j, k) => (whole[field][j] = result[field][k]));
    for (const field of ["rowDual", "rowState"] as const)
      rows.forEach((i, k) => (whole[field][i] = result[field][k]));
    if (result.superbasics !== undefined)
      whole.superbasics = (whole.superbasics ?? 0) + result.superbasics;
  }
  return whole;
}
