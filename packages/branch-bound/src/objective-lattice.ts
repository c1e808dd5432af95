// The values that an objective can take at integer points: an origin, plus multiples of a step.
// From an integer point p with gradient g, a quadratic objective changes at p + k by
//
//   Σ (gⱼ + ½Hⱼⱼ) kⱼ + Σ Hⱼⱼ kⱼ(kⱼ − 1)/2 + Σᵢ<ⱼ Hᵢⱼ kᵢkⱼ,
//
// in which each coefficient has a whole factor. The second sum is zero for binaries at their lower bounds.
import { commonDivisor, Tolerance, type ValidProblem } from "@qp/core/internal";

export interface Lattice {
  origin: number;
  /** 0 if nothing is known. */
  step: number;
}

export function objectiveLattice(problem: ValidProblem, isInteger: Uint8Array): Lattice {
  const { c, H, offset, lower, upper } = problem;
  const unknown = { origin: offset, step: 0 };
  if (c.some((cost, j) => cost !== 0 && !isInteger[j])) return unknown;
  if (H === undefined) return { origin: offset, step: commonDivisor(c) };
  if (!("values" in H) || H.rowIndex.some((j) => !isInteger[j])) return unknown;

  const isBinary = (j: number): boolean => Number.isInteger(lower[j]) && upper[j] - lower[j] <= 1;
  const p = lower.map((low, j) => (isBinary(j) ? low : 0));
  const coefficients = Array.from(c.subarray(H.cols));
  let origin = offset;
  for (let j = H.cols; j < c.length; j++) origin += c[j] * p[j];
  for (let j = 0; j < H.cols; j++) {
    let [Hp, diagonal, terms] = [0, 0, Math.abs(c[j])];
    for (let q = H.colStart[j]; q < H.colStart[j + 1]; q++) {
      const [i, entry] = [H.rowIndex[q], H.values[q]];
      Hp += entry * p[i];
      terms += Math.abs(entry);
      if (i === j) diagonal = entry;
      if (i < j || (i === j && !isBinary(j))) coefficients.push(entry);
    }
    const first = c[j] + Hp + diagonal / 2;
    // A shift of the diagonal cancels here, but for its rounding errors.
    if (Math.abs(first) > Tolerance.rounding * terms) coefficients.push(first);
    origin += (c[j] + Hp / 2) * p[j];
  }
  return { origin, step: commonDivisor(coefficients) };
}
