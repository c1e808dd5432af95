// The update of a target panel by some columns Lₛ of an earlier one, or of itself:
//   target ← target − Lₛ · Dₛ · L̂ₛ'.
// Lₛ is the `depth` columns from column k on, and has the rows listed at positions `from` up to `end`.
// L̂ₛ is its rows up to `to`, which are columns of the target. The entry at position p of column k
// is L[shift + p], and the next column lies `stride` further on. Entry (i, j) of the target is
// L[columnStart[j] + place[i]].
import type { Doubles, Int, Ints } from "@qp/core/internal";
import { multiplyTile } from "./tile.js";

/** One column of Lₛ at a time. */
// prettier-ignore
function updateByColumns(
  k: Int, depth: Int, shift: Int, stride: Int, from: Int, to: Int, end: Int,
  rows: Ints, columnStart: Ints, place: Ints, L: Doubles, D: Doubles,
): void {
  for (const last = k + depth; k < last; k++, shift += stride) {
    for (let q = from; q < to; q++) {
      const factor = L[shift + q] * D[k];
      const column = columnStart[rows[q]];
      for (let p = q; p < end; p++) L[column + place[rows[p]]] -= L[shift + p] * factor;
    }
  }
}

/** In tiles of 4 × 4. What a tile has beyond the last row or column is computed and not used. */
// prettier-ignore
function updateByTiles(
  k: Int, depth: Int, shift: Int, stride: Int, from: Int, to: Int, end: Int,
  rows: Ints, columnStart: Ints, place: Ints, L: Doubles, D: Doubles, packed: Doubles, tile: Doubles,
): void {
  packRows(k, depth, shift, stride, from, to, L, D, packed);
  for (let p = from; p < end; p += 4) {
    const height = end - p;
    const i0 = place[rows[p]];
    const i1 = height > 1 ? place[rows[p + 1]] : 0;
    const i2 = height > 2 ? place[rows[p + 2]] : 0;
    const i3 = height > 3 ? place[rows[p + 3]] : 0;
    for (let q = from; q < to && q <= p; q += 4) {
      multiplyTile(depth, L, shift + p, stride, packed, (q - from) * depth, tile);
      for (let j = 0, width = Math.min(4, to - q); j < width; j++) {
        const column = columnStart[rows[q + j]];
        L[column + i0] -= tile[4 * j];
        if (height > 1) L[column + i1] -= tile[4 * j + 1];
        if (height > 2) L[column + i2] -= tile[4 * j + 2];
        if (height > 3) L[column + i3] -= tile[4 * j + 3];
      }
    }
  }
}

/** packed ← L̂ₛ · Dₛ, four rows at a time, in the order in which the tiles read it. */
// prettier-ignore
function packRows(
  k: Int, depth: Int, shift: Int, stride: Int, from: Int, to: Int, L: Doubles, D: Doubles, packed: Doubles,
): void {
  for (let q = from, b = 0; q < to; q += 4) {
    for (let c = 0, a = shift + q; c < depth; c++, a += stride, b += 4) {
      const pivot = D[k + c];
      packed[b] = pivot * L[a];
      packed[b + 1] = pivot * L[a + 1];
      packed[b + 2] = pivot * L[a + 2];
      packed[b + 3] = pivot * L[a + 3];
    }
  }
}

export { updateByColumns, updateByTiles };
