// How much work the dual simplex method has left, judged from two looks at its progress. It is a
// rough guess, good to a factor of about three, and is meant for choosing another method early.

/** Where the method stands. */
export interface Standing {
  work: number;
  iterations: number;
  /** The basic variables that are outside their bounds. */
  violations: number;
  isInPhaseOne: boolean;
}

/**
 * Each violation costs about this many of today's iterations: mending one makes others, and
 * iterations grow dearer as the factors fill in.
 */
const ITERATIONS_PER_VIOLATION = 7;
/** Once the violations fall, they tend to fall faster: this share of the extrapolation is taken. */
const ACCELERATION = 0.5;

/** The work that is likely to be left, from an earlier standing and the present one. */
export function workLeft(before: Standing, now: Standing): number {
  const work = now.work - before.work;
  const perIteration = work / Math.max(1, now.iterations - before.iterations);
  // A solve that has taken long is likely to take as long again, however few its violations.
  const left = now.work + ITERATIONS_PER_VIOLATION * now.violations * perIteration;
  const mended = before.violations - now.violations;
  if (before.isInPhaseOne || now.isInPhaseOne || mended <= 0) return left;
  return Math.min(left, (ACCELERATION * now.violations * work) / mended);
}
