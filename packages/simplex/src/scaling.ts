// Scales R and C that bring the entries of R·A·C together, by geometric means, and then its rows
// and columns to about unit length. All are powers of two, so scaling commits no rounding error.
import type { ScalingEvent, SparseMatrix } from "@qp/core";
import { maxAbs, nearestPowerOfTwo, type ValidProblem } from "@qp/core/internal";
import type { Parameters } from "./parameters.js";

export type Scales = Omit<ScalingEvent, "type">;

const FEWEST_PASSES = 3;
const MOST_PASSES = 10;
const LARGEST_SCALE = 2 ** 60;
/** An entry counts as at least this fraction of the largest in its line, lest noise set a scale. */
const DAMPING = 1e-8;
/** The diagonal of H is brought within this ratio, by column scales grown at most this much. */
const WIDEST_CURVATURES = 1e6;
const LARGEST_LIFT = 1e5;
/** A solution that must be larger than this is scaled down to it. */
const LARGE_SOLUTION = 2 ** 16;

/** The nearest scale that is allowed. */
export function asScale(value: number): number {
  return nearestPowerOfTwo(Math.min(LARGEST_SCALE, Math.max(1 / LARGEST_SCALE, value)));
}

export function computeScales(
  problem: ValidProblem,
  parameters: Parameters,
  spend: (work: number) => void,
): Scales {
  const { n, m, A } = problem;
  const work = n + m + A.values.length;
  spend(work);
  const [rowScale, columnScale] = [new Float64Array(m).fill(1), new Float64Array(n).fill(1)];
  const scales: Scales = { rowScale, columnScale, columnRatios: [] };
  if (parameters.scaleOption === 0) return scales;

  const { columnRatios } = scales;
  columnRatios.push(scaleColumns(A, rowScale, new Float64Array(n)));
  for (let pass = 1; pass <= MOST_PASSES; pass++) {
    spend(work);
    scaleRows(A, columnScale, rowScale);
    columnRatios.push(scaleColumns(A, rowScale, columnScale));
    const improved = columnRatios[pass] < parameters.scaleTolerance * columnRatios[pass - 1];
    if (pass >= FEWEST_PASSES && !improved) break;
  }
  spend(work);
  normalizeRows(A, columnScale, rowScale);
  normalizeColumns(A, rowScale, columnScale);
  if (problem.H) liftFlatColumns(problem, columnScale);
  const size = parameters.scaleOption === 2 ? leastSolutionSize(problem, scales) : 0;
  const shrink = Math.max(1, size / LARGE_SOLUTION);
  for (let i = 0; i < m; i++) rowScale[i] = asScale(rowScale[i] / shrink);
  for (let j = 0; j < n; j++) columnScale[j] = asScale(columnScale[j] * shrink);
  return scales;
}

function inverseMean(smallest: number, largest: number): number {
  if (largest === 0) return 1;
  return 1 / (Math.sqrt(Math.max(smallest, DAMPING * largest)) * Math.sqrt(largest));
}

/** Sets each row's scale from the geometric mean of its extreme entries. */
function scaleRows(A: SparseMatrix, columnScale: Float64Array, rowScale: Float64Array): void {
  const { rows, cols, colStart, rowIndex, values } = A;
  const smallest = new Float64Array(rows).fill(Infinity);
  const largest = rowScale.fill(0);
  for (let j = 0; j < cols; j++) {
    for (let p = colStart[j], end = colStart[j + 1]; p < end; p++) {
      const i = rowIndex[p];
      const size = Math.abs(values[p]) * columnScale[j];
      if (size < smallest[i]) smallest[i] = size;
      if (size > largest[i]) largest[i] = size;
    }
  }
  for (let i = 0; i < rows; i++) rowScale[i] = inverseMean(smallest[i], largest[i]);
}

/** Likewise for the columns. Returns the worst ratio of two entries of one column. */
function scaleColumns(A: SparseMatrix, rowScale: Float64Array, columnScale: Float64Array): number {
  const { cols, colStart, rowIndex, values } = A;
  let worst = 1;
  for (let j = 0; j < cols; j++) {
    let smallest = Infinity;
    let largest = 0;
    for (let p = colStart[j], end = colStart[j + 1]; p < end; p++) {
      const size = Math.abs(values[p]) * rowScale[rowIndex[p]];
      if (size < smallest) smallest = size;
      if (size > largest) largest = size;
    }
    columnScale[j] = inverseMean(smallest, largest);
    worst = Math.max(worst, largest / smallest);
  }
  return worst;
}

/** Gives each row the length 1, which is what steepest-edge pricing likes best. */
function normalizeRows(A: SparseMatrix, columnScale: Float64Array, rowScale: Float64Array): void {
  const { rows, cols, colStart, rowIndex, values } = A;
  const squares = rowScale.fill(0);
  for (let j = 0; j < cols; j++) {
    for (let p = colStart[j], end = colStart[j + 1]; p < end; p++) {
      squares[rowIndex[p]] += (values[p] * columnScale[j]) ** 2;
    }
  }
  for (let i = 0; i < rows; i++) rowScale[i] = 1 / (Math.sqrt(squares[i]) || 1);
}

/** Gives each column the length 1. */
export function normalizeColumns(
  A: SparseMatrix,
  rowScale: Float64Array,
  columnScale: Float64Array,
): void {
  const { cols, colStart, rowIndex, values } = A;
  for (let j = 0; j < cols; j++) {
    let squares = 0;
    for (let p = colStart[j], end = colStart[j + 1]; p < end; p++) {
      squares += (values[p] * rowScale[rowIndex[p]]) ** 2;
    }
    columnScale[j] = 1 / (Math.sqrt(squares) || 1);
  }
}

/** The diagonal of CHC, for C the column scales; zeros for an operator. */
export function scaledDiagonal({ H, n }: ValidProblem, columnScale: Float64Array): Float64Array {
  const diagonal = new Float64Array(n);
  if (H === undefined || "multiply" in H) return diagonal;
  const { cols, colStart, rowIndex, values } = "factor" in H ? H.factor : H;
  for (let j = 0; j < cols; j++) {
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      if ("factor" in H) diagonal[j] += values[p] ** 2;
      else if (rowIndex[p] === j) diagonal[j] = Math.abs(values[p]);
    }
    diagonal[j] *= columnScale[j] ** 2;
  }
  return diagonal;
}

/**
 * Enlarges the unit of each variable whose curvature is tiny beside the others'. Its gradient would
 * otherwise pass for zero while there is still much to gain along it.
 */
function liftFlatColumns(problem: ValidProblem, columnScale: Float64Array): void {
  const diagonal = scaledDiagonal(problem, columnScale);
  const least = maxAbs(diagonal) / WIDEST_CURVATURES;
  diagonal.forEach((h, j) => {
    if (h > 0 && h < least) columnScale[j] *= Math.min(LARGEST_LIFT, Math.sqrt(least / h));
  });
}

/** The largest scaled value that some bound forces on a variable or a row. */
function leastSolutionSize(problem: ValidProblem, { rowScale, columnScale }: Scales): number {
  const { n, m, lower, upper, rowLower, rowUpper } = problem;
  let size = 0;
  for (let j = 0; j < n; j++) size = Math.max(size, Math.max(lower[j], -upper[j]) / columnScale[j]);
  for (let i = 0; i < m; i++) {
    size = Math.max(size, Math.max(rowLower[i], -rowUpper[i]) * rowScale[i]);
  }
  return size;
}
