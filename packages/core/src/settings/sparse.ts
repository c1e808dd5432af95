import type { BasisFactor } from "../basis-factor.js";
import { count, FUNCTION, level, OBJECT, POSITIVE, real, type Rules } from "./rule.js";
import type { ActiveSetSettings, Settings } from "./shared.js";

/** How the crash should treat a variable when it picks the first basis. */
export type CrashHint = "eligible" | "preferred" | "superbasic" | "excluded";

/** The settings of `solveSparse` and `SparseSolver`. */
export interface SparseSettings extends Settings, ActiveSetSettings {
  /** Makes a custom LU factorization for the basis. One solve may need several. */
  basisFactor?: () => BasisFactor;
  /** One hint for each variable, used on a cold start. */
  crashHints?: readonly CrashHint[];
  /** 0: all slacks. 1: a triangular basis over all rows. 2: equality rows first. */
  crashOption?: 0 | 1 | 2;
  /** The most updates of the basis between factorizations. */
  factorizationFrequency?: number;
  /** The largest multiplier in a factorization. */
  luFactorTolerance?: number;
  /** The largest multiplier in an update. */
  luUpdateTolerance?: number;
  /** A diagonal of U below this, absolutely or relative to its column, is zero. */
  luSingularityTolerance?: number;
  /** The number of segments that the primal simplex method prices in turn. */
  partialPrice?: number;
  /** A pivot below this is never taken. */
  pivotTolerance?: number;
  /** 0: none. 1: geometric means of rows and columns. 2: also for a large solution. */
  scaleOption?: 0 | 1 | 2;
  /** Scaling ends when a pass leaves the worst column ratio above this fraction of the last. */
  scaleTolerance?: number;
}

const MULTIPLIER = real("at least 1", (value) => value >= 1);

export const SPARSE_RULES: Rules<Omit<SparseSettings, keyof Settings | keyof ActiveSetSettings>> = {
  basisFactor: FUNCTION,
  crashHints: OBJECT,
  crashOption: level(2),
  factorizationFrequency: count(1),
  luFactorTolerance: MULTIPLIER,
  luUpdateTolerance: MULTIPLIER,
  luSingularityTolerance: POSITIVE,
  partialPrice: count(1),
  pivotTolerance: POSITIVE,
  scaleOption: level(2),
  scaleTolerance: real("above 0 and below 1", (value) => value > 0 && value < 1),
};
