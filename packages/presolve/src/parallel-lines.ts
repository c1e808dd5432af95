// Finds rows, or columns, that are multiples of one another. A line's key is a hash of its pattern
// and of its entries divided by the one of lowest index; only lines with equal keys are compared.
import { NONE, WORK_PER_VISIT, type Lines, type LinkedMatrix } from "./linked-matrix.js";
import { cleanDifference } from "./tolerances.js";
import type { WorkingProblem } from "./working-problem.js";

/** An integer with well-mixed bits for each index. */
function scramble(k: number): number {
  const mixed = Math.imul(k + 1, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
}

/** Calls `visit` with pairs for which line `copy` is `ratio` times line `kept`. It may remove either. */
export function forEachParallelPair(
  { matrix, pace }: WorkingProblem,
  lines: Lines,
  across: Lines,
  visit: (kept: number, copy: number, ratio: number) => void,
): void {
  const { length } = lines;
  const mask = 2 ** Math.ceil(Math.log2(2 * length.length + 1)) - 1;
  const slots = new Int32Array(mask + 1).fill(NONE);
  const keys = new Int32Array(length.length);
  const scattered = new Float64Array(across.length.length);
  for (let k = 0; k < length.length; k++) {
    if (length[k] === 0) continue;
    pace.spend(WORK_PER_VISIT * length[k]);
    const key = (keys[k] = keyOf(matrix, lines, across, k));
    let slot = (key ^ (key >>> 16)) & mask;
    while (slots[slot] !== NONE && keys[slots[slot]] !== key) slot = (slot + 1) & mask;
    const kept = slots[slot];
    if (kept !== NONE && length[kept] === length[k]) {
      const ratio = ratioOf(matrix, lines, across, kept, k, scattered);
      if (ratio !== 0) visit(kept, k, ratio);
    }
    if (length[k] > 0) slots[slot] = k;
  }
}

function keyOf({ value }: LinkedMatrix, { first, next }: Lines, { of }: Lines, k: number): number {
  let pattern = 0;
  let weighted = 0;
  let lead = first[k];
  for (let p = lead; p !== NONE; p = next[p]) {
    const hash = scramble(of[p]);
    pattern = (pattern + hash) | 0;
    weighted += value[p] * (hash >>> 20);
    if (of[p] < of[lead]) lead = p;
  }
  return pattern ^ scramble(Math.fround(weighted / value[lead]) * 64);
}

/** Zero if the two lines, of equal length, are not parallel. `scattered` is zero before and after. */
function ratioOf(
  { value }: LinkedMatrix,
  { first, next }: Lines,
  { of }: Lines,
  kept: number,
  copy: number,
  scattered: Float64Array,
): number {
  for (let p = first[kept]; p !== NONE; p = next[p]) scattered[of[p]] = value[p];
  let ratio = value[first[copy]] / scattered[of[first[copy]]];
  if (!Number.isFinite(ratio)) ratio = 0;
  for (let p = first[copy]; p !== NONE && ratio !== 0; p = next[p]) {
    if (cleanDifference(value[p], ratio * scattered[of[p]]) !== 0) ratio = 0;
  }
  for (let p = first[kept]; p !== NONE; p = next[p]) scattered[of[p]] = 0;
  return ratio;
}
