// Rounds the fractional variables one by one, each the cheaper way that its rows leave room for.
// This is what turns on the switches of amounts that are in use, where nothing else is in the way.
import { multiply } from "@qp/core/internal";
import type { Model } from "../model.js";

const SLACK = 1e-9;

/** Undefined if some variable can go neither way. */
export function roundWithinRows(
  { problem }: Model,
  point: Float64Array,
  fractional: readonly number[],
): Float64Array | undefined {
  const { A, c, rowLower, rowUpper } = problem;
  const { colStart, rowIndex, values } = A;
  const x = point.slice();
  const activity = new Float64Array(problem.m);
  multiply(A, x, activity);
  const fits = (j: number, step: number): boolean => {
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      const i = rowIndex[p];
      const change = values[p] * step;
      const moved = activity[i] + change;
      if (change > 0 ? moved > rowUpper[i] + SLACK : moved < rowLower[i] - SLACK) return false;
    }
    return true;
  };
  for (const j of fractional) {
    const down = Math.floor(x[j]) - x[j];
    const prefersUp = problem.H ? down < -0.5 : c[j] < 0;
    const step = (prefersUp ? [down + 1, down] : [down, down + 1]).find((way) => fits(j, way));
    if (step === undefined) return undefined;
    x[j] += step;
    for (let p = colStart[j]; p < colStart[j + 1]; p++) activity[rowIndex[p]] += values[p] * step;
  }
  return x;
}
