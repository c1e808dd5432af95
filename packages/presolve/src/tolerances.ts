// What presolve takes for equal. It errs toward leaving a problem alone: the solver's own
// tolerances are far wider than these, and none of these grows with a big M or a large side.
import { productError, sumError, Tolerance } from "@qp/core/internal";

/** Two bounds on a variable this close, relative to their size or to 1, are the same. */
const SAME_BOUND = 1e-10;
/** A sum that falls to this fraction of a term has cancelled exactly, but for rounding. */
const CANCELLED = 10 * Tolerance.rounding;
/** No larger error in a side or a bound is put down to rounding, however large the terms. */
export const NEGLIGIBLE = 1e-8;
/** Arithmetic on numbers up to this size leaves only negligible errors. */
export const MODERATE = 1e7;

/** How far a variable may pass this bound and count as on it. */
export function margin(bound: number): number {
  if (!Number.isFinite(bound)) return 0;
  return Math.min(SAME_BOUND * Math.max(1, Math.abs(bound)), NEGLIGIBLE);
}

/** a + b for coefficients and costs, or exactly zero if that is only rounding error. */
export function cleanSum(a: number, b: number): number {
  const sum = a + b;
  return Math.abs(sum) < CANCELLED * Math.abs(b) ? 0 : sum;
}

/** a − b for sides and bounds, or exactly zero if that is only a negligible rounding error. */
export function cleanDifference(a: number, b: number): number {
  const size = Math.abs(a - b);
  return size < CANCELLED * Math.abs(b) && size < NEGLIGIBLE ? 0 : a - b;
}

/** The rounding error that this term may leave in a side from which it is taken. */
export function shiftError(term: number): number {
  return Number.isInteger(term) ? 0 : Tolerance.rounding * Math.abs(term);
}

/** Whether side − a·value is computed with a negligible error. An infinite result has none. */
export function subtractsExactly(side: number, a: number, value: number): boolean {
  const term = a * value;
  if (!Number.isFinite(side - term)) return true;
  const error = sumError(side, -term, side - term) - productError(a, value, term);
  return Math.abs(error) <= NEGLIGIBLE;
}

/**
 * An upper bound from a value with this much error. An error at rounding level is not added: a bound
 * that misses a vertex by a hair leads later reductions to divide one rounding error by another.
 */
export function padded(value: number, error: number): number {
  if (error > SAME_BOUND) return value + error;
  return isMultiple(value, 1) ? Math.round(value) + 0 : value;
}

/** Whether the value is absent or of moderate size. */
export function isModerate(value: number): boolean {
  return Math.abs(value) <= MODERATE || !Number.isFinite(value);
}

/** The greatest integer k with a·k ≤ side + tolerance, for a > 0. The product is not rounded. */
export function floorQuotient(side: number, a: number, tolerance: number): number {
  const k = Math.round(side / a) + 0;
  const product = a * k;
  return product - side + productError(a, k, product) > tolerance ? k - 1 : k;
}

/** Whether the value is a whole multiple of a, but for a negligible rounding error. */
export function isMultiple(value: number, a: number): boolean {
  return cleanDifference(value, a * Math.round(value / a)) === 0;
}
