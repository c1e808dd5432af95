// The two ways in which a quadratic row can bound a convex set. With the row written as
// a'x + ½ y'My ≤ b, where M = ±Q, either M is semidefinite, or the row is a cone:
//   ½ y'My + |b| ≤ ½ αt²   or   ≤ αuv,   with M semidefinite on the tail, a = 0 and b ≤ 0,
// and the bounds give a sign to each member of the head: t, or u and v. This file reads that from
// the pattern and the diagonal. Whether the rest of M is semidefinite takes a factorization.
import { diagonalEntry, type SparseMatrix } from "../sparse-matrix.js";
import { constraintLabel, ValidProblem, type ValidQuadraticRow } from "../valid-problem.js";

/** A quadratic row that may be convex. */
export interface RowShape {
  /** M = side · Q: 1 if the upper bound counts, −1 if the lower one does. */
  side: 1 | -1;
  /** b; infinite for a row with no bound, or only one that always holds. */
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

/**
 * The problem without the bounds that always hold, as the 0 of 0 ≤ y'Qy ≤ r does. They would no longer
 * be convex once the row had a slack. Their rows' Q must have passed the test of convexity.
 */
export function withoutIdleSides(problem: ValidProblem): ValidProblem {
  if (!problem.quadraticRows) return problem;
  const [rowLower, rowUpper] = [problem.rowLower.slice(), problem.rowUpper.slice()];
  const shapes = rowShapes(problem);
  problem.quadraticRows.forEach(({ row }, k) => {
    const shape = shapes[k];
    if (typeof shape === "string") return;
    if (shape.side > 0) rowLower[row] = -Infinity;
    else rowUpper[row] = Infinity;
  });
  return new ValidProblem({ ...problem, rowLower, rowUpper });
}

function shapeOf(
  problem: ValidProblem,
  { row, columns, Q }: ValidQuadraticRow,
  hasLinearPart: boolean,
): RowShape | string {
  const [lower, upper] = [problem.rowLower[row], problem.rowUpper[row]];
  // As in 0 ≤ y'Qy ≤ r, the bound opposite a side may be one that a semidefinite M always meets.
  const isOnlySide = (side: number): boolean =>
    side * (side > 0 ? lower : upper) <= 0 &&
    !hasLinearPart &&
    ("factor" in Q ? side > 0 : headPlaces(Q, side).length === 0);
  const only = ([1, -1] as const).find(isOnlySide);
  if (!only && lower > -Infinity && upper < Infinity) return "it is bounded on both sides";
  const side = only ?? (lower > -Infinity ? -1 : 1);
  const bound = side > 0 ? upper : -lower;
  const shape: RowShape = { side, bound, hasLinearPart, head: [], signs: [], alpha: 0 };
  if (bound === Infinity) return shape;
  if ("factor" in Q) return side < 0 ? "it bounds a sum of squares from below" : shape;
  const head = headPlaces(Q, side);
  if (head.length === 0) return shape;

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
  const alphaOf = (): number => -side * entry * signs[0] * signs[signs.length - 1];
  // A member that is fixed at 0 has either sign, and a search may fix one whose sign was negative.
  const zero = head.findIndex(
    (k) => problem.lower[columns[k]] === 0 && problem.upper[columns[k]] === 0,
  );
  if (alphaOf() < 0 && zero >= 0) signs[zero] = -1;
  const alpha = alphaOf();
  return alpha > 0 ? { ...shape, head, signs, alpha } : `${term} has the wrong sign for its bound`;
}

function signOf({ lower, upper }: ValidProblem, j: number): number {
  return lower[j] >= 0 ? 1 : upper[j] <= 0 ? -1 : 0;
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
