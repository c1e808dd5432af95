// The rule by which every solver judges convexity. Let S = D^−½ H D^−½, where D is the diagonal of
// H, so that the units of the variables do not matter. Then λmin(S) > −shift exactly when
// S + shift·I has a Cholesky factor. Each solver brings the factorization that suits its storage.
import { extremeEigenvalues } from "./lanczos.js";
import { EPSILON, Tolerance } from "./tolerances.js";

/** `nearly-semidefinite` has negative eigenvalues past rounding, but small enough to forgive. */
export type Definiteness = "definite" | "semidefinite" | "nearly-semidefinite" | "indefinite";

/** The warning that goes with `nearly-semidefinite`. */
export const NEARLY_CONVEX = `H has eigenvalues of the wrong sign, within ${Tolerance.convexity.toExponential()} of its largest; it was taken as convex, with rounding in its data.`;

/** The scaled Hessian S of a minimization. */
export interface ScaledHessian {
  readonly order: number;
  /** False if some variable is known to have no curvature. */
  readonly mayBeDefinite: boolean;
  /** Whether S + shift·I is positive definite. */
  isDefiniteWith(shift: number): boolean;
  /** out ← Sx. */
  multiply(x: Float64Array, out: Float64Array): void;
}

/** With the tolerance of convexity, this forgives a change of about 1e-15 of the neighbour's diagonal. */
const STAND_IN_SHARE = 1e-10;
const LANCZOS_STEPS = 6;

/**
 * The entry of D for a nonzero column of H whose own diagonal is not positive. `neighbour` is the
 * largest Hᵢᵢ over the rows i of that column's nonzeros, or 0 if none is positive. Such a column is
 * convex only as rounding error in those variables, so a result of 0 means that H is indefinite.
 */
export function standInDiagonal(neighbour: number): number {
  return STAND_IN_SHARE * neighbour;
}

/** Takes at most three factorizations. */
export function classifyHessian(S: ScaledHessian): Definiteness {
  const rounding = 16 * EPSILON * (S.order + 8);
  if (S.mayBeDefinite && S.isDefiniteWith(-rounding)) return "definite";
  if (S.isDefiniteWith(16 * rounding)) return "semidefinite";
  // The estimate errs on the low side, which forgives less. If H is convex, λmax(S) ≤ trace(S).
  const { greatest } = extremeEigenvalues(S.order, LANCZOS_STEPS, S.multiply);
  const forgiven = Tolerance.convexity * Math.max(1, Math.min(greatest, S.order));
  return S.isDefiniteWith(forgiven) ? "nearly-semidefinite" : "indefinite";
}
