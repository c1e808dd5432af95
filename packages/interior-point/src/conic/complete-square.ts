// Completes the square of a quadratic row. For any shift g,
//   a'y + ½‖Fy‖² ≤ b   ⇔   (a − F'g)'y + ½‖Fy + g‖² ≤ b + ½‖g‖².
// A set far from the origin, such as (y − 1000)² ≤ 1 multiplied out, is the small difference of huge
// terms on the left, and has none on the right if g is chosen to make a − F'g least.
import type { SparseMatrix } from "@qp/core";
import {
  addMultiple,
  CompensatedSum,
  dot,
  EPSILON,
  multiply,
  multiplyTransposed,
  Tolerance,
} from "@qp/core/internal";

/** The row on the right. */
export interface CompletedSquare {
  shift: Float64Array;
  /** a − F'g, with 0 where that is rounding error. */
  linear: Float64Array;
  bound: number;
}

/** Any g is valid, so the search for the best may be cut short. */
const MOST_STEPS = 200;

/** Undefined unless the bound shrinks. It grows if the set holds the origin, or if Q is faint beside a. */
export function completeSquare(
  F: SparseMatrix,
  a: Float64Array,
  b: number,
): CompletedSquare | undefined {
  if (b >= 0 || a.every((entry) => entry === 0)) return undefined;
  const shift = leastSquares(F, a);
  const sum = new CompensatedSum().reset(b);
  for (const g of shift) sum.addProduct(g, g / 2);
  const isRounding = Math.abs(sum.value) <= 4 * EPSILON * Math.abs(b);
  const bound = isRounding ? 0 : sum.value;
  if (!(Math.abs(bound) < Math.abs(b))) return undefined;

  const length = Math.sqrt(dot(shift, shift));
  const linear = a.map((entry, j) => {
    const left = sum.reset(entry).addColumnProduct(F, j, shift, -1).value;
    const column = F.values.subarray(F.colStart[j], F.colStart[j + 1]);
    return Math.abs(left) <= Tolerance.rounding * length * Math.sqrt(dot(column, column))
      ? 0
      : left;
  });
  return { shift, linear, bound };
}

/** The g that minimizes ‖a − F'g‖, by conjugate gradients on FF'g = Fa, preconditioned by its diagonal. */
function leastSquares(F: SparseMatrix, a: Float64Array): Float64Array {
  const [g, gradient, diagonal, direction] = [0, 0, 0, 0].map(() => new Float64Array(F.rows));
  F.values.forEach((value, p) => (diagonal[F.rowIndex[p]] += value * value));
  const [residual, image] = [a.slice(), new Float64Array(F.cols)];
  const floor = EPSILON ** 2 * dot(a, a);
  for (let step = 0, before = Infinity; step < MOST_STEPS; step++) {
    multiply(F, residual, gradient);
    const scaled = gradient.map((entry, r) => entry / (diagonal[r] || 1));
    const size = dot(gradient, scaled);
    // Either nothing is left of a, or what is left is orthogonal to the rows of F.
    const left = dot(residual, residual);
    if (!(left > floor && size > Tolerance.rounding ** 2 * left)) break;
    direction.forEach((entry, r) => (direction[r] = scaled[r] + (size / before) * entry));
    multiplyTransposed(F, direction, image);
    const length = dot(residual, image) / dot(image, image);
    addMultiple(g, length, direction);
    addMultiple(residual, -length, image);
    before = size;
  }
  return g;
}
