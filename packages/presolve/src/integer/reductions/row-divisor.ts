// If a row's variables are integers and its coefficients are multiples of g, so is its activity. The
// row is divided by g, and its sides are rounded inwards. On an equation this is the gcd test.
import { commonDivisor } from "@qp/core/internal";
import { NONE } from "../../linked-matrix.js";
import { Infeasible, type IntegerProblem } from "../integer-problem.js";
import { multiplesBetween } from "../rounding.js";

/** A row of fractions is not scaled up to whole numbers larger than this; only its sides are rounded. */
const LARGEST_SCALED = 1e4;

export function divideRow(problem: IntegerProblem, i: number): void {
  const { matrix, activities, rowLower, rowUpper } = problem;
  const { rows, value } = matrix;
  if (activities.continuous[i] > 0) return;
  const largest = activities.largest[i];
  const divisor =
    activities.smallest[i] === largest ? largest : commonDivisor(matrix.copyRow(i).value);
  const counts = multiplesBetween(rowLower[i], rowUpper[i], divisor, problem.tolerance);
  if (counts === undefined) return;
  const [lower, upper] = counts;
  if (lower > upper) throw new Infeasible();

  const scales = divisor > 1 || (divisor < 1 && largest / divisor <= LARGEST_SCALED);
  if (scales) {
    for (let p = rows.first[i]; p !== NONE; p = rows.next[p])
      value[p] = Math.round(value[p] / divisor);
    problem.setRowBounds(i, lower, upper);
  } else if (lower * divisor !== rowLower[i] || upper * divisor !== rowUpper[i]) {
    problem.setRowBounds(i, lower * divisor, upper * divisor);
  }
}
