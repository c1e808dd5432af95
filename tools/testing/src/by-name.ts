// A problem as plain records keyed by name, in which a test can spell out what it expects.
import type { Problem, Sense, SparseMatrix } from "@qp/core";
import { Hessian, validate } from "@qp/core/internal";

export interface NamedProblem {
  sense: Sense;
  offset: number;
  costs: Record<string, number>;
  /** Keyed "row column". */
  H: Record<string, number>;
  rows: Record<string, [lower: number, terms: Record<string, number>, upper: number]>;
  bounds: Record<string, [lower: number, upper: number]>;
  integer: string[];
}

function forEachEntry(M: SparseMatrix, visit: (i: number, j: number, value: number) => void): void {
  for (let j = 0; j < M.cols; j++) {
    for (let p = M.colStart[j]; p < M.colStart[j + 1]; p++) visit(M.rowIndex[p], j, M.values[p]);
  }
}

/** Unnamed variables are x1, x2, … and unnamed rows r1, r2, … */
export function byName(problem: Problem): NamedProblem {
  const { sense, offset, c, H, A, rowLower, rowUpper, lower, upper, integer, names } =
    validate(problem);
  const column = (j: number): string => names.columns?.[j] ?? `x${j + 1}`;
  const row = (i: number): string => names.rows?.[i] ?? `r${i + 1}`;
  const named: NamedProblem = {
    sense,
    offset,
    costs: {},
    H: {},
    rows: {},
    bounds: {},
    integer: integer.map(column),
  };
  c.forEach((cost, j) => {
    named.costs[column(j)] = cost;
    named.bounds[column(j)] = [lower[j], upper[j]];
  });
  rowLower.forEach((bound, i) => (named.rows[row(i)] = [bound, {}, rowUpper[i]]));
  forEachEntry(A, (i, j, value) => (named.rows[row(i)][1][column(j)] = value));
  forEachEntry(
    new Hessian(H).matrix(),
    (i, j, value) => (named.H[`${column(i)} ${column(j)}`] = value),
  );
  return named;
}
