// An iterate as a listener sees it. Nothing here is computed without a listener, and nothing here
// changes what the solver does.
import { State, type DenseIterate } from "@qp/core";
import type { Block, ThinQR } from "@qp/dense-la/internal";
import type { Model } from "./model/model.js";
import type { Point } from "./model/point.js";
import type { IterateSummary } from "./progress.js";

/** What differs between the methods. */
export interface Factors {
  algorithm: "primal" | "dual";
  /** Its triangle is T'. */
  range: ThinQR;
  R: Block;
  /** The order of R. */
  order: number;
  artificials: number;
  reducedGradientNorm: number;
  curvature?: number;
  multipliers(): Pick<DenseIterate, "multipliers" | "artificialMultipliers">;
}

function diagonalOf({ data, stride }: Block, length: number): Float64Array {
  return Float64Array.from({ length }, (_, i) => data[i * stride + i]);
}

function condition(diagonal: Float64Array): number {
  const sizes = diagonal.map(Math.abs);
  return sizes.length > 0 ? Math.max(...sizes) / Math.min(...sizes) : 1;
}

function rowsOf(length: number, entry: (i: number, j: number) => number): Float64Array[] {
  return Array.from({ length }, (_, i) => Float64Array.from({ length }, (_, j) => entry(i, j)));
}

export function summarize(
  model: Model,
  point: Point,
  tolerance: number,
  factors: Factors,
): IterateSummary {
  const { n, m, lower } = model;
  const { range, R, order, artificials } = factors;
  const { U, size } = range;
  const states = Int8Array.from(point.state);
  let [violations, infeasibility, workingBounds, workingRows] = [0, 0, 0, 0];
  for (let k = 0; k < n + m; k++) {
    if (states[k] !== State.Inactive) {
      if (k < n) workingBounds++;
      else workingRows++;
    } else if (point.violation(k) > tolerance * point.unit(k)) {
      violations++;
      infeasibility += point.violation(k) * model.scaleOf(k);
      states[k] = point.value[k] < lower[k] ? State.BelowLower : State.AboveUpper;
    }
  }
  const [diagonalT, diagonalR] = [diagonalOf(U, size), diagonalOf(R, order)];
  return {
    algorithm: factors.algorithm,
    violations,
    infeasibility,
    objective: model.sign * point.objective(),
    workingBounds,
    workingRows,
    artificials,
    freedom: n - workingBounds - workingRows - artificials,
    reducedGradientNorm: factors.reducedGradientNorm,
    conditionT: condition(diagonalT),
    conditionR: model.curved > 0 ? condition(diagonalR) : undefined,
    curvature: factors.curvature,
    iterate: () => ({
      x: point.value.subarray(0, n).map((x, j) => x * model.scaleOf(j)),
      rowActivity: point.value.slice(n),
      states,
      ...factors.multipliers(),
      T: rowsOf(size, (i, j) => (j <= i ? U.data[j * U.stride + i] : 0)),
      R: rowsOf(order, (i, j) => (j >= i ? R.data[i * R.stride + j] : 0)),
      diagonalT,
      diagonalR,
    }),
  };
}
