// The tolerances that define a right answer. Those that steer a method live with the method.

/** The unit roundoff, 2⁻⁵³. */
export const EPSILON = 2 ** -53;

/** Zero, as the first value of a field that will hold doubles, so that the engine stores it as one. */
export const DOUBLE_ZERO = -0;

/** The tolerances that all solvers share with `verify`. */
export const Tolerance = {
  /** A constraint holds when its relative violation is at most this. */
  feasibility: 1e-6,
  /** Likewise for stationarity, the signs of the duals, complementarity and the duality gap. */
  optimality: 1e-6,
  /** A value is an integer when it is this near to one. */
  integrality: 1e-6,
  /** A relative error above this passes, but may be more than rounding, and draws a second look. */
  faint: 1e-11,
  /** A computed sum is uncertain by this fraction of the summed sizes of its terms. */
  rounding: 1e-14,
  /** In a certificate, a sum that cancels to this fraction of its terms counts as zero. */
  cancellation: 1e-9,
  /** A sum between this and that may be a true rate, so a sharper certificate is sought first. */
  sharpCancellation: 1e-12,
  /** The two triangles of H may differ by this fraction of the entries' size. */
  symmetry: 1e-10,
  /** H is convex if, scaled to a unit diagonal, λmin ≥ −convexity · λmax. */
  convexity: 1e-5,
  /** A bound of this size or more is absent, unless `infiniteBound` says otherwise. */
  infiniteBound: 1e20,
} as const;

/**
 * How far rows whose terms sum to this size may contradict each other through rounding in their data.
 * Beyond `tolerated`, only the error of storing the numbers counts.
 */
export function dataRounding(terms: number, tolerated: number): number {
  return Math.max(2 * EPSILON * terms, Math.min(Tolerance.rounding * terms, tolerated));
}
