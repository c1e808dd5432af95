// The constraints that a model's rows and bounds leave out. Handlers enforce them, and nothing may
// reason as if they were not there.
import type { AffineCone } from "./conic/affine-cone.js";
import type { LazyRows } from "./lazy-rows.js";

/** Where the binary `control` has this value, the variable `column` is 0. */
export interface ZeroCondition {
  control: number;
  value: 0 | 1;
  column: number;
}

export interface Omitted {
  /** In the model's own variables. */
  conditions: readonly ZeroCondition[];
  /** In the model's own variables too. */
  cones?: readonly AffineCone[];
  /** In the caller's variables. */
  lazy?: LazyRows;
}

export const NOTHING_OMITTED: Omitted = { conditions: [] };

/** Confines to 0 the columns that these values of the binaries switch off. False if bounds cross. */
export function applyConditions(
  conditions: readonly ZeroCondition[],
  valueOf: (control: number) => number,
  { lower, upper }: { lower: Float64Array; upper: Float64Array },
): boolean {
  let holds = true;
  for (const { control, value, column: j } of conditions) {
    if (valueOf(control) !== value) continue;
    [lower[j], upper[j]] = [Math.max(lower[j], 0), Math.min(upper[j], 0)];
    holds &&= lower[j] <= upper[j];
  }
  return holds;
}
