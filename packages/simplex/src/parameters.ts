// The settings with their defaults filled in.
import type { SparseSettings } from "@qp/core";
import { EPSILON, Tolerance, type ValidProblem } from "@qp/core/internal";

/** The methods work to this fraction of the caller's tolerances, so that rounding has room. */
export const WORKING_FRACTION = 0.1;

/** One pricing segment holds about this many variables. */
const SEGMENT_SIZE = 4000;
/** A dense reduced Hessian of this size takes 200 MB. */
const MOST_SUPERBASICS = 5000;

export type Parameters = Required<
  Pick<
    SparseSettings,
    | "algorithm"
    | "checkFrequency"
    | "crashOption"
    | "crashTolerance"
    | "expandFrequency"
    | "factorizationFrequency"
    | "feasibilityTolerance"
    | "infiniteStep"
    | "iterationLimit"
    | "luFactorTolerance"
    | "luSingularityTolerance"
    | "luUpdateTolerance"
    | "optimalityTolerance"
    | "partialPrice"
    | "pivotTolerance"
    | "rankTolerance"
    | "scaleOption"
    | "scaleTolerance"
    | "superbasicsLimit"
  >
>;

/** The settings for a problem of this shape. */
export function withDefaults(
  { n, m }: Pick<ValidProblem, "n" | "m">,
  given: SparseSettings,
): Parameters {
  const algorithm = given.algorithm ?? "auto";
  // The dual method's steepest edges are exact, for nothing, only at the basis of slacks.
  const wantsCrash =
    algorithm === "primal" || given.crashHints !== undefined || given.crashTolerance !== undefined;
  return {
    algorithm,
    checkFrequency: given.checkFrequency ?? Math.max(60, Math.ceil(m / 20)),
    crashOption: given.crashOption ?? (wantsCrash ? 2 : 0),
    crashTolerance: given.crashTolerance ?? 0.1,
    expandFrequency: given.expandFrequency ?? 10000,
    factorizationFrequency: given.factorizationFrequency ?? Math.max(100, Math.ceil(m / 10)),
    feasibilityTolerance: given.feasibilityTolerance ?? Tolerance.feasibility,
    infiniteStep: given.infiniteStep ?? Math.max(given.infiniteBound ?? 0, Tolerance.infiniteBound),
    iterationLimit: given.iterationLimit ?? 10000 + 100 * (n + m),
    luFactorTolerance: given.luFactorTolerance ?? 10,
    luSingularityTolerance: given.luSingularityTolerance ?? EPSILON ** 0.67,
    luUpdateTolerance: given.luUpdateTolerance ?? 10,
    optimalityTolerance: given.optimalityTolerance ?? Tolerance.optimality,
    partialPrice: given.partialPrice ?? Math.min(10, Math.ceil((n + m + 1) / SEGMENT_SIZE)),
    pivotTolerance: given.pivotTolerance ?? EPSILON ** 0.67,
    rankTolerance: given.rankTolerance ?? 100 * EPSILON,
    scaleOption: given.scaleOption ?? 2,
    scaleTolerance: given.scaleTolerance ?? 0.9,
    superbasicsLimit: given.superbasicsLimit ?? Math.max(1, Math.min(n, MOST_SUPERBASICS)),
  };
}
