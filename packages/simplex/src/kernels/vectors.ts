// Operations on vectors, most of which have their nonzeros listed in `list[0 … count)`.
// Here and in the other kernels, a list is written without a branch, which could not be predicted:
// the next place is always written, and the count grows only if the entry belongs.
import type { Doubles, Int, Ints, Real } from "@qp/core/internal";

export function clearListed(v: Doubles, list: Ints, count: Int): void {
  for (let p = 0; p < count; p++) v[list[p]] = 0;
}

/** Lists the entries larger than `noise`, and zeroes the others. Returns the count. */
export function listNonzeros(v: Doubles, size: Int, noise: Real, list: Ints): Int {
  let count = 0;
  for (let i = 0; i < size; i++) {
    const kept = 1 - +(Math.abs(v[i]) <= noise);
    list[count] = i;
    v[i] *= kept;
    count += kept;
  }
  return count;
}

/** w ← v, with its list, for a w that is zero. */
export function copyListed(v: Doubles, list: Ints, count: Int, w: Doubles, listOfW: Ints): void {
  for (let p = 0; p < count; p++) {
    const i = list[p];
    listOfW[p] = i;
    w[i] = v[i];
  }
}

export function squaredNorm(v: Doubles, list: Ints, count: Int): Real {
  let sum: Real = 0;
  for (let p = 0; p < count; p++) sum += v[list[p]] * v[list[p]];
  return sum;
}

/** The largest |vᵢ|, or NaN if there is one. */
export function largestSize(v: Doubles, size: Int): Real {
  let largest: Real = 0;
  for (let i = 0; i < size; i++) {
    if (Math.abs(v[i]) <= largest) continue;
    largest = Math.abs(v[i]);
    if (largest !== largest) break;
  }
  return largest;
}

export function dot(v: Doubles, w: Doubles, size: Int): Real {
  let sum: Real = 0;
  for (let i = 0; i < size; i++) sum += v[i] * w[i];
  return sum;
}

/** w ← w + scale · v */
export function addListed(scale: Real, v: Doubles, list: Ints, count: Int, w: Doubles): void {
  for (let p = 0; p < count; p++) w[list[p]] += scale * v[list[p]];
}

/** x_B ← x_B + scale · v, for v indexed by position. */
export function addToBasics(
  scale: Real,
  v: Doubles,
  list: Ints,
  count: Int,
  basic: Ints,
  x: Doubles,
): void {
  for (let p = 0; p < count; p++) x[basic[list[p]]] += scale * v[list[p]];
}

/** v ← x_B */
export function gatherBasics(x: Doubles, basic: Ints, m: Int, v: Doubles): void {
  for (let r = 0; r < m; r++) v[r] = x[basic[r]];
}

/** 1 if `addToBasics` would leave every variable that it moves within its tolerance of its bounds. */
// prettier-ignore
export function keepsBasicsFeasible(
  step: Real, v: Doubles, list: Ints, count: Int, basic: Ints, x: Doubles,
  lower: Doubles, upper: Doubles, tolerance: Doubles,
): Int {
  for (let p = 0; p < count; p++) {
    const k = basic[list[p]];
    const moved = x[k] + step * v[list[p]];
    if (!(moved >= lower[k] - tolerance[k] && moved <= upper[k] + tolerance[k])) return 0;
  }
  return 1;
}
