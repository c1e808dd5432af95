// The rules by which a dive chooses the variable to round, and the way to round it.
import { signedBy } from "@qp/propagation/internal";
import type { Subproblem } from "../subproblem.js";

/** The cost of rounding variable j by `step`; a dive takes the cheapest rounding of all. */
export type DivingRule = (j: number, step: number, value: number) => number;

/** The rules, to be used in turn. */
export function divingRules({ model, run, pseudocosts }: Subproblem): DivingRule[] {
  const { A, c, rowLower, rowUpper } = model.problem;
  // The locks of a signed variable are the rows that raising it can violate.
  const locks = new Int32Array(2 * A.cols);
  for (let j = 0; j < A.cols; j++) {
    for (let p = A.colStart[j]; p < A.colStart[j + 1]; p++) {
      const i = A.rowIndex[p];
      if (rowUpper[i] < Infinity) locks[signedBy(j, A.values[p])]++;
      if (rowLower[i] > -Infinity) locks[signedBy(j, -A.values[p])]++;
    }
  }
  const rate = (j: number, step: number): number => pseudocosts.rate(signedBy(j, step)) + 1e-12;

  const nearlyUp: DivingRule = (_, step) => (step > 0 ? step : 1 - step);
  const guided: DivingRule = (j, step, value) => {
    const best = run.incumbent.x?.[model.columns[j]];
    return Math.abs(step) + (best !== undefined && (best - value) * step < 0 ? 1 : 0);
  };
  const fewestLocks: DivingRule = (j, step) =>
    (locks[signedBy(j, step)] || A.rows) + Math.abs(step);
  const longestColumn: DivingRule = (j, step) =>
    c[j] >= 0 === step > 0
      ? (Math.abs(c[j] * step) + 1e-9 * step) / (1 + A.colStart[j + 1] - A.colStart[j])
      : Infinity;
  const cheapest: DivingRule = (j, step) =>
    (rate(j, step) * step * step) / (rate(j, -step) * (1 - Math.abs(step)) ** 2);
  return [nearlyUp, guided, longestColumn, cheapest, fewestLocks];
}
