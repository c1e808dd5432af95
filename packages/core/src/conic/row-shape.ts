// The two ways in which a quadratic row can bound a convex set. With the row written as
// a'x + ½ y'My ≤ b, where M = ±Q, either M is semidefinite, or the row is a cone:
//   ½ y'My + |b| ≤ ½ αt²   or   ≤ αuv,   with M semidefinite on the tail, a = 0 and b ≤ 0,
// and the bounds give a sign to each member of the head: t, or u and v. This file reads that from
// the pattern and the diagonal. Whether the rest of M is semidefinite takes a factorization.
import { diagonalEntry, type SparseMatrix } from "../sparse-matrix.js";
import { constraintLabel, type ValidProblem, type ValidQuadraticRow } from "../valid-problem.js";

/** A quadratic row that may be convex. */
export interface RowShape {
  /** M = side · Q: 1 if the upper bound counts, −1 if the lower one does. */
  side: 1 | -1;
  /** b; infinite for a row with no bound. */
  bound: number;
  hasLinearPart: boolean;
  /** The places in `columns` of t, or of u and v. Empty unless the row is a cone. */
  head: number[];
  /** The sign of each member of the head, and the coefficient α. */
  signs: number[];
  alpha: number;
}

/** For each quadratic row, its shape, or the reason why it is not convex. */
export function rowShapes(problem: ValidProblem): (RowShape | string)[] {
  if (!problem.quadraticRows) return [];
  const hasLinearPart = new Uint8Array(problem.m);
  for (const i of problem.A.rowIndex) hasLinearPart[i] = 1;
  return problem.quadraticRows.map((row) => shapeOf(problem, row, hasLinearPart[row.row] === 1));
}

function shapeOf(
  problem: ValidProblem,
  { row, columns, Q }: ValidQuadraticRow,
  hasLinearPart: boolean,
): RowShape | string {
  const [lower, upper] = [problem.rowLower[row], problem.rowUpper[row]];
  const isRange = lower > -Infinity && upper < Infinity;
  const opensDown = !("factor" in Q) && Q.values.some((_, p) => isNegativeSquare(Q, p));
  const side = (isRange ? opensDown : lower > -Infinity) ? -1 : 1;
  const bound = side > 0 ? upper : -lower;
  const shape: RowShape = { side, bound, hasLinearPart, head: [], signs: [], alpha: 0 };
  if (bound === Infinity) return shape;
  if ("factor" in Q && side < 0) return "it bounds a sum of squares from below";

  const head = "factor" in Q ? [] : headPlaces(Q, side);
  // As in 0 ≤ y'Qy ≤ r, a second bound may be one that always holds.
  const isIdle = !hasLinearPart && head.length === 0 && side * (side > 0 ? lower : upper) <= 0;
  if (isRange && !isIdle) return "it is bounded on both sides";
  if ("factor" in Q || head.length === 0) return shape;

  const entry = headEntry(Q, head);
  const label = (k: number): string => constraintLabel(problem, columns[head[k]]);
  // A column with no diagonal, beside others that have one, is left to the test of convexity.
  if (entry === undefined) {
    const negative = head.findIndex((k) => side * diagonalEntry(Q, k) < 0);
    return negative < 0
      ? shape
      : `the square of ${label(negative)} has the wrong sign for its bound`;
  }
  const term =
    head.length === 1 ? `the square of ${label(0)}` : `the product of ${label(0)} and ${label(1)}`;
  if (hasLinearPart || bound > 0) {
    return `${term} curves the wrong way, and a cone has no linear terms and no constant beside that term`;
  }
  const signs = head.map((k) => signOf(problem, columns[k]));
  if (signs.includes(0))
    return `it is a cone only if ${label(signs.indexOf(0))} has a lower bound of 0 or more`;
  const alpha = -side * entry * signs[0] * signs[signs.length - 1];
  return alpha > 0 ? { ...shape, head, signs, alpha } : `${term} has the wrong sign for its bound`;
}

function signOf({ lower, upper }: ValidProblem, j: number): number {
  return lower[j] >= 0 ? 1 : upper[j] <= 0 ? -1 : 0;
}

function isNegativeSquare({ colStart, rowIndex, values }: SparseMatrix, p: number): boolean {
  return values[p] < 0 && colStart[rowIndex[p]] <= p && p < colStart[rowIndex[p] + 1];
}

/** The nonzero columns of M whose diagonal is not positive. */
function headPlaces(Q: SparseMatrix, side: number): number[] {
  const places: number[] = [];
  for (let k = 0; k < Q.cols; k++) {
    if (Q.colStart[k] < Q.colStart[k + 1] && side * diagonalEntry(Q, k) <= 0) places.push(k);
  }
  return places;
}

/** The entry of Q on these places, if they hold one square or one product and nothing else. */
function headEntry(
  { colStart, rowIndex, values }: SparseMatrix,
  head: number[],
): number | undefined {
  const isAlone = (k: number, at: number): boolean =>
    colStart[k + 1] === colStart[k] + 1 && rowIndex[colStart[k]] === head[head.length - 1 - at];
  return head.length <= 2 && head.every(isAlone) ? values[colStart[head[0]]] : undefined;
}
