// The numerical factorization, a supernode at a time. Each panel first takes the updates from the
// earlier supernodes that have rows among its columns, and is then factorized.
import type { Doubles, Int, Ints, Real } from "@qp/core/internal";
import { updateByColumns, updateByTiles } from "./updates.js";

/**
 * Each pivot moves away from zero by this fraction of its terms. That outweighs the rounding errors
 * in its row, so what remains stays quasi-definite even when a pivot has lost all its digits.
 */
const ROUNDING_MARGIN: Real = 1e-15;
/** Tiles pay for an update of so many multiplications, if so many go with each entry of Lₛ's rows. */
const TILED_WORK: Int = 48;
const TILED_WORK_PER_ROW: Int = 4;
/** Tiles do about this many multiplications in the time of a visit to one entry. */
const TILE_SPEED: Int = 16;

/** Puts the entries of K, and the diagonal that D holds, into panels of zeros. */
// prettier-ignore
export function loadPanels(
  n: Int, entries: Int, entryPlace: Ints, entryValue: Doubles, pivotPlace: Ints,
  L: Doubles, D: Doubles, terms: Doubles,
): void {
  for (let e = 0; e < entries; e++) L[entryPlace[e]] = entryValue[e];
  for (let j = 0; j < n; j++) {
    L[pivotPlace[j]] = D[j];
    terms[j] = Math.abs(D[j]);
  }
}

/**
 * Takes the steps from `step` on, until they or the `work` run out. Returns the next step.
 * `wrongSigns[0]` counts the pivots that are replaced.
 */
// prettier-ignore
export function eliminate(
  step: Int, stepCount: Int, work: Int, steps: Ints, first: Ints, rowStart: Ints, rows: Ints,
  supernodeOf: Ints, columnStart: Ints, place: Ints, L: Doubles, D: Doubles, terms: Doubles,
  packed: Doubles, tile: Doubles, wrongSigns: Ints,
): Int {
  for (let placed = -1; step < stepCount && work > 0; step++) {
    const s = steps[2 * step];
    const from = steps[2 * step + 1];
    const k = first[s];
    const depth = first[s + 1] - k;
    const end = rowStart[s + 1];
    const stride = end - rowStart[s];
    const shift = columnStart[k] - rowStart[s];
    const isOwn = from === rowStart[s];
    if (isOwn && depth === 1) {
      wrongSigns[0] += finishColumn(k, shift, from, end, rows, L, D, terms);
      work -= stride;
      continue;
    }

    const target = supernodeOf[rows[from]];
    if (target !== placed) {
      const top = rowStart[target];
      for (let p = top, bottom = rowStart[target + 1]; p < bottom; p++) place[rows[p]] = p - top;
      placed = target;
    }
    if (isOwn) {
      wrongSigns[0] += factorizePanel(k, depth, from, end, rows, columnStart, place, L, D, terms, packed, tile);
      work -= 4 * depth * stride;
      continue;
    }

    const limit = first[target + 1];
    let to = from + 1;
    while (to < end && rows[to] < limit) to++;
    const perRow = depth * (to - from);
    const products = perRow * (end - from);
    if (perRow >= TILED_WORK_PER_ROW && products >= TILED_WORK) {
      updateByTiles(k, depth, shift, stride, from, to, end, rows, columnStart, place, L, D, packed, tile);
      work -= (products / TILE_SPEED) | 0;
    } else {
      updateByColumns(k, depth, shift, stride, from, to, end, rows, columnStart, place, L, D);
      work -= products;
    }
  }
  return step;
}

/** Factorizes the panel whose columns begin at k, four columns at a time. Counts replaced pivots. */
// prettier-ignore
function factorizePanel(
  k: Int, width: Int, top: Int, end: Int, rows: Ints, columnStart: Ints, place: Ints,
  L: Doubles, D: Doubles, terms: Doubles, packed: Doubles, tile: Doubles,
): Int {
  const height = end - top;
  const origin = columnStart[k] - top;
  let replaced = 0;
  for (let block = 0; block < width; block += 4) {
    const next = Math.min(block + 4, width);
    if (block > 0) {
      updateByTiles(k, block, origin, height, top + block, top + next, end, rows, columnStart, place, L, D, packed, tile);
    }
    for (let c = block; c < next; c++) {
      const shift = origin + c * height;
      for (let earlier = block; earlier < c; earlier++) {
        const source = origin + earlier * height;
        const factor = L[source + top + c] * D[k + earlier];
        for (let p = top + c; p < end; p++) L[shift + p] -= L[source + p] * factor;
      }
      replaced += finishColumn(k + c, shift, top + c, end, rows, L, D, terms);
    }
  }
  return replaced;
}

/**
 * Divides column j by its pivot L[shift + from], which takes the sign of the diagonal entry that
 * D[j] still holds. Returns 1 if it lacked that sign, and otherwise 0.
 */
// prettier-ignore
function finishColumn(j: Int, shift: Int, from: Int, end: Int, rows: Ints, L: Doubles, D: Doubles, terms: Doubles): Int {
  const sign: Real = D[j] < 0 ? -1 : 1;
  const pivot = L[shift + from];
  const padded = Math.abs(pivot) + ROUNDING_MARGIN * terms[j];
  const size: Real = padded > 0 ? padded : 1;
  const inverse = sign / size;
  D[j] = sign * size;
  for (let p = from + 1; p < end; p++) {
    const multiplier = L[shift + p] * inverse;
    L[shift + p] = multiplier;
    terms[rows[p]] += multiplier * multiplier * size;
  }
  return sign * pivot > 0 ? 0 : 1;
}
