// The npm package `quadprog`: minimize ½x'Dx − d'x subject to A'x ≥ b, equalities first, with
// arrays that count from 1. It knows no bounds, so each becomes a constraint.
import type { SparseMatrix } from "@qp/core";
import {
  conicField,
  needsSearch,
  Hessian,
  transpose,
  validate,
  type ValidProblem,
} from "@qp/core/internal";
import peer from "quadprog";
import type { Attempt, Contender } from "./contender.js";

/** Past this many entries in A its dense arrays of arrays are hopeless. */
const MAX_ENTRIES = 2e7;

interface Constraint {
  normal: number[];
  bound: number;
}

function denseColumn(M: SparseMatrix, j: number, length: number): number[] {
  const column = Array.from({ length }, () => 0);
  for (let p = M.colStart[j]; j < M.cols && p < M.colStart[j + 1]; p++)
    column[M.rowIndex[p]] = M.values[p];
  return column;
}

function constraintsOf(problem: ValidProblem): {
  equalities: Constraint[];
  inequalities: Constraint[];
} {
  const { n, m } = problem;
  const rows = transpose(problem.A);
  const [equalities, inequalities]: Constraint[][] = [[], []];
  const add = (normal: number[], lower: number, upper: number): void => {
    if (lower === upper) return void equalities.push({ normal, bound: lower });
    if (lower > -Infinity) inequalities.push({ normal, bound: lower });
    if (upper < Infinity) inequalities.push({ normal: normal.map((a) => 0 - a), bound: -upper });
  };
  for (let i = 0; i < m; i++)
    add(denseColumn(rows, i, n), problem.rowLower[i], problem.rowUpper[i]);
  for (let j = 0; j < n; j++) {
    add(
      Array.from({ length: n }, (_, k) => Number(k === j)),
      problem.lower[j],
      problem.upper[j],
    );
  }
  return { equalities, inequalities };
}

/** The unused first entry is a fraction, so that the engine stores every row as packed doubles. */
const fromOne = (values: Iterable<number>): number[] => [0.5, ...values];

export const quadprog: Contender = async (given) => {
  const problem = validate(given);
  const { n, m, sign } = problem;
  if (!problem.H || needsSearch(problem) || conicField(problem) || n * (n + m) > MAX_ENTRIES)
    return undefined;

  const H = new Hessian(problem.H).matrix();
  const { equalities, inequalities } = constraintsOf(problem);
  const constraints = [...equalities, ...inequalities];
  const byVariable = (row: (j: number) => number[]): number[][] => [
    [],
    ...Array.from({ length: n }, (_, j) => fromOne(row(j))),
  ];
  const D = byVariable((j) => denseColumn(H, j, n).map((h) => sign * h));
  const A = byVariable((j) => constraints.map(({ normal }) => normal[j]));
  const d = fromOne(problem.c.map((c) => -sign * c));
  const b = fromOne(constraints.map(({ bound }) => bound));

  let input = { D, d, A, b };
  const copy = (M: number[][]): number[][] => M.map((row) => row.slice());
  return {
    reset: () => void (input = { D: copy(D), d: d.slice(), A: copy(A), b: b.slice() }),
    solve(): Attempt {
      const { message, solution, iterations } = peer.solveQP(
        input.D,
        input.d,
        input.A,
        input.b,
        equalities.length,
      );
      const failure = message.includes("inconsistent") ? "infeasible" : "refused";
      return {
        status: message ? failure : "optimal",
        x: solution.slice(1),
        iterations: iterations[1],
      };
    },
  };
};
