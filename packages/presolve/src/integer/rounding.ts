// Rounds the bounds of integer variables inwards, and likewise the sides of each row of integer
// variables, to multiples of its coefficients' divisor. On an equation this is the gcd test.
import {
  commonDivisor,
  crossedBounds,
  Tolerance,
  transpose,
  ValidProblem,
} from "@qp/core/internal";
import { floorQuotient, isModerate } from "../tolerances.js";

export function withWholeBounds(problem: ValidProblem, tolerance: number): ValidProblem {
  const [lower, upper] = [problem.lower.slice(), problem.upper.slice()];
  const allowance = Math.min(tolerance, Tolerance.integrality);
  for (const j of problem.integer) {
    lower[j] = Math.ceil(lower[j] - allowance) + 0;
    upper[j] = Math.floor(upper[j] + allowance);
  }
  return new ValidProblem({ ...problem, lower, upper });
}

/** The least and greatest multiples of the divisor between two sides, as counts. They may cross. */
export function multiplesBetween(
  lower: number,
  upper: number,
  divisor: number,
  tolerance: number,
): [number, number] | undefined {
  if (divisor === 0) return undefined;
  const allowance = tolerance * Math.min(1, divisor);
  const least = 0 - floorQuotient(-lower, divisor, allowance);
  const most = floorQuotient(upper, divisor, allowance);
  // A double such as 0.1 stands for 1/10, but a large multiple of it shows the difference.
  const isExact = Number.isInteger(divisor) || (isModerate(least) && isModerate(most));
  return isExact ? [least, most] : undefined;
}

/** The same variables and rows, rounded. Undefined if that shows that there is no integer point. */
export function roundSides(problem: ValidProblem, tolerance: number): ValidProblem | undefined {
  const isInteger = new Uint8Array(problem.n);
  for (const j of problem.integer) isInteger[j] = 1;
  const [rowLower, rowUpper] = [problem.rowLower.slice(), problem.rowUpper.slice()];
  const { colStart, rowIndex, values } = transpose(problem.A);
  for (let i = 0; i < problem.m; i++) {
    let p = colStart[i];
    while (p < colStart[i + 1] && isInteger[rowIndex[p]] === 1) p++;
    if (p < colStart[i + 1]) continue;
    const divisor = commonDivisor(values.subarray(colStart[i], p));
    const counts = multiplesBetween(rowLower[i], rowUpper[i], divisor, tolerance);
    if (counts) [rowLower[i], rowUpper[i]] = [counts[0] * divisor, counts[1] * divisor];
  }
  const rounded = withWholeBounds(new ValidProblem({ ...problem, rowLower, rowUpper }), tolerance);
  return crossedBounds(rounded) === undefined ? rounded : undefined;
}
