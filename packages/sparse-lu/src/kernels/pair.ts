// Two solves with B in one pass over its factors. A sweep spends its time waiting for each result and
// on branches that cannot be predicted, and two vectors share both. They lie interleaved in y: slot k
// of the first at 2k, and of the second at 2k + 1. Every slot is visited, so this suits dense results.
import type { Doubles, Int, Ints, Real } from "@qp/core/internal";
import { noiseLevel } from "./levels.js";
import { subtractFromPair } from "./pair-step.js";

/** Line k of a sparse matrix holds the positions start[k] ≤ p < end[k]. */
export interface Lines {
  readonly start: Ints;
  readonly end: Ints;
  readonly index: Ints;
  readonly value: Doubles;
}

export interface Triangles {
  readonly columnsOfL: Lines;
  readonly columnsOfU: Lines;
  readonly diagonal: Doubles;
  readonly slotOfRow: Ints;
  readonly columnOfSlot: Ints;
  readonly rank: Int;
  readonly slots: Int;
  /** The leading columns of L that are empty, and those of U. */
  readonly emptyColumnsOfL: Int;
  readonly unitColumns: Int;
}

export interface Etas {
  readonly count: Int;
  readonly source: Ints;
  readonly target: Ints;
  readonly end: Ints;
  readonly index: Ints;
  readonly value: Doubles;
}

/** A vector with its nonzeros listed in `index[0 … count)`. */
export interface Listed {
  readonly values: Doubles;
  readonly index: Ints;
  count: Int;
}

/** A vector whose nonzeros are `value[t]` at `index[t]`. Both have room for one more. */
export interface Packed {
  readonly index: Ints;
  readonly value: Doubles;
  count: Int;
}

/**
 * v ← B⁻¹v, with EL⁻¹Pv left in `spike`. Where the new v is not zero, `out` takes the entries of
 * B⁻¹w. y is zero before and after. Returns the steps taken with U, and `steps[0]` ends as those with L.
 */
// prettier-ignore
export function solvePair(
  factors: Triangles, etas: Etas, v: Listed, w: Listed, out: Doubles, spike: Packed, y: Doubles, steps: Ints,
): Int {
  const noise = spread(v, factors.slotOfRow, y, 0);
  const secondNoise = spread(w, factors.slotOfRow, y, 1);
  for (let t = 0; t < v.count; t++) v.values[v.index[t]] = 0;
  const workOfL = sweepPairWithL(factors, y, noise, secondNoise);
  applyEtasToPair(etas, y);
  spike.count = listFirst(y, factors.slots, noise, spike.index);
  for (let t = 0; t < spike.count; t++) spike.value[t] = y[2 * spike.index[t]];
  const workOfU = sweepPairWithU(factors, y, noise, secondNoise, v, out);

  const { diagonal, columnOfSlot, unitColumns } = factors;
  const { values, index, count } = v;
  const found = listFirst(y, unitColumns, noise, steps);
  for (let t = 0; t < found; t++) {
    const k = steps[t];
    const position = columnOfSlot[k];
    index[count + t] = position;
    values[position] = y[2 * k] / diagonal[k];
    out[position] = y[2 * k + 1] / diagonal[k];
  }
  v.count = count + found;
  for (let k = 0; k < 2 * unitColumns; k += 2) {
    y[k] = 0;
    y[k + 1] = 0;
  }
  steps[0] = workOfL;
  return workOfU;
}

/** Copies v to its slots in one half of y. Returns its level of noise. */
function spread(v: Listed, slotOf: Ints, y: Doubles, half: Int): Real {
  const { values, index, count } = v;
  let largest: Real = 0;
  for (let t = 0; t < count; t++) {
    const entry = values[index[t]];
    y[2 * slotOf[index[t]] + half] = entry;
    if (Math.abs(entry) > largest) largest = Math.abs(entry);
  }
  return noiseLevel(largest);
}

/** Lists the slots where the first vector is above the noise. Returns the count. */
function listFirst(y: Doubles, slots: Int, noise: Real, list: Ints): Int {
  let count = 0;
  for (let k = 0; k < slots; k++) {
    list[count] = k;
    count += 1 - +(Math.abs(y[2 * k]) <= noise);
  }
  return count;
}

function sweepPairWithL(factors: Triangles, y: Doubles, noise: Real, secondNoise: Real): Int {
  const { start, end, index, value } = factors.columnsOfL;
  let work = 0;
  for (let k = factors.emptyColumnsOfL, rank = factors.rank; k < rank; k++) {
    const isKept = 1 - +(Math.abs(y[2 * k]) <= noise);
    const second = y[2 * k + 1];
    if ((isKept | +(Math.abs(second) > secondNoise)) === 0) continue;
    const first = y[2 * k] * isKept;
    y[2 * k] = first;
    work += 2 + end[k] - start[k];
    subtractFromPair(index, value, start[k], end[k], first, second, y);
  }
  return work;
}

function applyEtasToPair(etas: Etas, y: Doubles): void {
  const { count, source, target, end, index, value } = etas;
  for (let e = 0, p = 0; e < count; e++) {
    const r = 2 * source[e];
    const s = 2 * target[e];
    let first = y[r];
    let second = y[r + 1];
    y[r] = y[s];
    y[r + 1] = y[s + 1];
    for (const last = end[e]; p < last; p++) {
      const k = 2 * index[p];
      first -= value[p] * y[k];
      second -= value[p] * y[k + 1];
    }
    y[s] = first;
    y[s + 1] = second;
  }
}

/** Moves the results from all slots but the unit columns' to v, which is zero, and to `out`. */
// prettier-ignore
function sweepPairWithU(
  factors: Triangles, y: Doubles, noise: Real, secondNoise: Real, v: Listed, out: Doubles,
): Int {
  const { start, end, index, value } = factors.columnsOfU;
  const { diagonal, columnOfSlot, unitColumns } = factors;
  let work = 0;
  let count = 0;
  for (let k = factors.slots - 1; k >= unitColumns; k--) {
    let first = y[2 * k];
    let second = y[2 * k + 1];
    y[2 * k] = 0;
    y[2 * k + 1] = 0;
    const isKept = 1 - +(Math.abs(first) <= noise);
    if ((isKept | +(Math.abs(second) > secondNoise)) === 0) continue;
    first = (first / diagonal[k]) * isKept;
    second /= diagonal[k];
    const position = columnOfSlot[k];
    v.values[position] = first;
    out[position] = second;
    v.index[count] = position;
    count += isKept;
    work += 2 + end[k] - start[k];
    subtractFromPair(index, value, start[k], end[k], first, second, y);
  }
  v.count = count;
  return work;
}
