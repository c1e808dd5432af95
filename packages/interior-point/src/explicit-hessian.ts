// The method needs H's entries. An operator is asked for its columns. A factor F is not multiplied
// out, since one long row would make F'F dense: new variables w = Fx carry the cost ½ w'w instead.
import type { Result, SparseMatrix } from "@qp/core";
import {
  joined,
  type Budget,
  ValidProblem,
  type Hessian,
  type ValidStart,
} from "@qp/core/internal";
import { sideBySide, singletonColumns, stacked } from "./blocks.js";
import type { Finding } from "./call.js";

/** A problem whose first variables and rows are the caller's, and whose H is a matrix. */
export interface ExplicitProblem {
  problem: ValidProblem;
  H: SparseMatrix;
  start: ValidStart;
}

export function makeExplicit(
  given: ValidProblem,
  hessian: Hessian,
  start: ValidStart,
  budget: Budget,
): ExplicitProblem {
  if (given.H === undefined || "values" in given.H)
    return { problem: given, H: hessian.matrix(), start };
  if (!("factor" in given.H)) {
    const H = hessian.matrix(budget);
    return { problem: new ValidProblem({ ...given, H }), H, start };
  }
  const { n, m } = given;
  const F = given.H.factor;
  const zeros = new Float64Array(F.rows);
  const diagonalFrom = (first: number, entry: number): SparseMatrix =>
    singletonColumns(
      first + F.rows,
      Array.from(zeros, (_, r) => first + r),
      Array(F.rows).fill(entry),
    );
  const empty = {
    ...singletonColumns(n + F.rows, [], []),
    cols: n,
    colStart: new Int32Array(n + 1),
  };
  const H = sideBySide(empty, diagonalFrom(n, 1));
  const problem = new ValidProblem({
    ...given,
    H,
    c: joined(given.c, zeros),
    A: sideBySide(stacked(given.A, F), diagonalFrom(m, -1)),
    rowLower: joined(given.rowLower, zeros),
    rowUpper: joined(given.rowUpper, zeros),
    lower: joined(
      given.lower,
      zeros.map(() => -Infinity),
    ),
    upper: joined(
      given.upper,
      zeros.map(() => Infinity),
    ),
  });
  const padded = (states?: Int8Array): Int8Array | undefined =>
    states && Int8Array.from(joined(states, zeros));
  const x = start.x && joined(start.x, zeros);
  return {
    problem,
    H,
    start: { x, columnState: padded(start.columnState), rowState: padded(start.rowState) },
  };
}

/** The part of a result that speaks of the caller's variables and rows. */
export function callersPart({ n, m }: ValidProblem, result: Result): Finding {
  const { status, message, warnings, certificate } = result;
  const finding: Finding = {
    status,
    message,
    warnings,
    x: result.x.slice(0, n),
    columnDual: result.columnDual.slice(0, n),
    columnState: result.columnState.slice(0, n),
    rowDual: result.rowDual.slice(0, m),
    rowState: result.rowState.slice(0, m),
  };
  if (certificate?.type === "ray") {
    finding.certificate = { type: "ray", direction: certificate.direction.slice(0, n) };
  } else if (certificate) {
    finding.certificate = { type: "farkas", rowMultiplier: certificate.rowMultiplier.slice(0, m) };
  }
  return finding;
}
