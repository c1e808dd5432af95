// Rounds the bounds of integer variables inwards, and likewise those of each row of integer
// variables to multiples of its coefficients' divisor. On an equality this is the gcd test.
import { Tolerance } from "@qp/core/internal";
import { commonDivisor } from "../divisor.js";
import type { Model } from "../model.js";
import { ROUNDING } from "../tolerances.js";

function roundDown(bound: number, step: number, tolerance: number): number {
  const rounded = step * Math.floor((bound + tolerance + ROUNDING * Math.abs(bound)) / step);
  return Math.abs(rounded - bound) <= ROUNDING * Math.abs(bound) ? bound : rounded;
}

/** Undefined if some bounds cross, so that there is no integer point. */
export function roundSides(model: Model, tolerance: number): Model | undefined {
  const { problem, isInteger } = model;
  const [lower, upper] = [problem.lower.slice(), problem.upper.slice()];
  for (const j of problem.integer) {
    lower[j] = Math.ceil(lower[j] - Math.min(tolerance, Tolerance.integrality)) + 0;
    upper[j] = Math.floor(upper[j] + Math.min(tolerance, Tolerance.integrality));
    if (lower[j] > upper[j]) return undefined;
  }

  const [rowLower, rowUpper] = [problem.rowLower.slice(), problem.rowUpper.slice()];
  const { colStart, rowIndex, values } = model.rows;
  for (let i = 0; i < problem.m; i++) {
    let p = colStart[i];
    while (p < colStart[i + 1] && isInteger[rowIndex[p]]) p++;
    if (p < colStart[i + 1]) continue;
    const step = commonDivisor(values.subarray(colStart[i], p));
    if (step === 0) continue;
    const slack = tolerance * Math.min(1, step);
    rowLower[i] = -roundDown(-rowLower[i], step, slack);
    rowUpper[i] = roundDown(rowUpper[i], step, slack);
    if (rowLower[i] > rowUpper[i] + step / 2) return undefined;
    rowLower[i] = Math.min(rowLower[i], rowUpper[i]);
  }
  return model.with({ lower, upper, rowLower, rowUpper });
}
