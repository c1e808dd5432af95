// What presolve takes for equal. It errs toward leaving a problem alone: the solver's own
// tolerances are far wider than these.
import { Tolerance } from "@qp/core/internal";

/** Two bounds on a variable this close, relative to their size or to 1, are the same. */
const SAME_BOUND = 1e-10;
/** A sum that falls to this fraction of a term has cancelled exactly, but for rounding. */
const CANCELLED = 1e-13;

/** How far a variable may pass this bound and count as on it. */
export function margin(bound: number): number {
  return Number.isFinite(bound) ? SAME_BOUND * Math.max(1, Math.abs(bound)) : 0;
}

/** a + b, or exactly zero if that is only rounding error. */
export function cleanSum(a: number, b: number): number {
  const sum = a + b;
  return Math.abs(sum) < CANCELLED * Math.abs(b) ? 0 : sum;
}

export function isWhole(value: number): boolean {
  return cleanSum(value, -Math.round(value)) === 0;
}

/** The least integer that a lower bound allows, if an error in it counts `leverage` times. */
export function roundUp(bound: number, leverage: number): number {
  return isWhole(bound)
    ? Math.round(bound) + 0
    : Math.ceil(bound - Tolerance.integrality / leverage) + 0;
}

export function roundDown(bound: number, leverage: number): number {
  return 0 - roundUp(-bound, leverage);
}
