// Passes over all the variables, which look for the few that need attention.
import type { Bytes, Doubles, Int, Ints, Real } from "@qp/core/internal";
import { Side } from "./side.js";

/**
 * The first nonbasic variable from `first` on that is not where its side says, or whose side does
 * not fit its bounds. `size` if there is none.
 */
export function nextUnsettled(
  first: Int,
  size: Int,
  side: Bytes,
  x: Doubles,
  lower: Doubles,
  upper: Doubles,
): Int {
  for (let k = first; k < size; k++) {
    const onLower = +(x[k] === lower[k]);
    const onUpper = +(x[k] === upper[k]);
    const isSettled = (onLower | onUpper) & +(side[k] === onLower - onUpper);
    if ((isSettled | +(side[k] >= Side.Superbasic)) === 0) return k;
  }
  return size;
}

/** The first variable from `first` on that is neither basic nor on the bound that dₖ calls for. */
export function nextMisplaced(
  first: Int,
  size: Int,
  side: Bytes,
  d: Doubles,
  tolerance: Real,
): Int {
  for (let k = first; k < size; k++) {
    const isPlaced = +(side[k] <= Side.Lower) & +(d[k] * side[k] >= -tolerance);
    if ((isPlaced | +(side[k] === Side.Basic)) === 0) return k;
  }
  return size;
}

/** The first variable from `first` on that breaks a bound by more than its tolerance. */
export function nextViolated(
  first: Int,
  size: Int,
  x: Doubles,
  lower: Doubles,
  upper: Doubles,
  tolerance: Doubles,
): Int {
  for (let k = first; k < size; k++) {
    if (lower[k] - x[k] > tolerance[k] || x[k] - upper[k] > tolerance[k]) return k;
  }
  return size;
}

/** Lists up to `most` + 1 variables whose side is at least `least`. Returns the count. */
export function listFrom(least: Int, side: Bytes, size: Int, list: Ints, most: Int): Int {
  let count = 0;
  for (let k = 0; k < size && count <= most; k++) {
    list[count] = k;
    count += +(side[k] >= least);
  }
  return count;
}

/** Packs `codeOf[side + 1]` of each variable into two bits. */
export function packSides(side: Bytes, size: Int, codeOf: Bytes, codes: Bytes): void {
  for (let k = 0; k < size; k += 4) {
    let bits = 0;
    for (let t = 0; t < 4 && k + t < size; t++) bits |= codeOf[side[k + t] + 1] << (2 * t);
    codes[k >> 2] = bits;
  }
}

/** Undoes `packSides`, through the side of each code. */
export function unpackSides(codes: Bytes, size: Int, sideOf: Bytes, side: Bytes): void {
  for (let k = 0; k < size; k++) side[k] = sideOf[(codes[k >> 2] >> (2 * (k & 3))) & 3];
}
