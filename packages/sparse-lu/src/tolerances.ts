import { QpError } from "@qp/core";
import { EPSILON } from "@qp/core/internal";

/** The settings of a `SparseLU`. Tolerances nearer to 1 give more accurate but denser factors. */
export interface SparseLUOptions {
  /** The largest multiplier in a factorization; at least 1. Default 4. */
  factorTolerance?: number;
  /** The largest multiplier in an update; at least 1. Default 10. */
  updateTolerance?: number;
  /** A diagonal of U below this, absolutely or relative to its column, is zero. Default 2e-11. */
  singularityTolerance?: number;
}

export type Tolerances = Readonly<Required<SparseLUOptions>>;

export function readTolerances(options: SparseLUOptions): Tolerances {
  const {
    factorTolerance = 4,
    updateTolerance = 10,
    singularityTolerance = EPSILON ** 0.67,
  } = options;
  const demand = (field: keyof SparseLUOptions, holds: boolean, range: string): void => {
    if (holds) return;
    const message = `${field} must be ${range}, but is ${options[field]}.`;
    throw new QpError("bad-setting", message, { field });
  };
  demand("factorTolerance", factorTolerance >= 1, "at least 1");
  demand("updateTolerance", updateTolerance >= 1, "at least 1");
  demand("singularityTolerance", singularityTolerance > 0, "above 0");
  return { factorTolerance, updateTolerance, singularityTolerance };
}
