// Lifted cover cuts, for a knapsack whose integers are binary. The items of a cover C weigh more than
// the knapsack holds, by λ.
import type { Knapsack } from "./knapsack.js";

/** Writes a cut into the knapsack. False if it finds none that is violated. */
export function coverKnapsack(knapsack: Knapsack): boolean {
  const { a, value, range, cut, continuous, count } = knapsack;
  for (let p = continuous; p < count; p++) if (range[p] !== 1) return false;
  for (let p = continuous; p < count; p++) if (a[p] < 0) knapsack.complement(p);
  const margin = 1e-6 * knapsack.b + knapsack.noise;
  knapsack.work += 100 + 20 * count;
  const cover = knapsack.b > 10 * margin && findCover(knapsack, knapsack.b + margin);
  if (!cover) return false;
  if (continuous === 0) liftPureCover(knapsack, cover, margin);
  else if (!liftMixedCover(knapsack, cover, margin)) return false;
  let violation = -knapsack.cutSide;
  for (let p = 0; p < count; p++) violation += cut[p] * value[p];
  return violation > 1e-4;
}

/** Items that weigh more than `capacity`, and that the vertex has nearly all taken. */
function findCover(
  { a, value, continuous, count }: Knapsack,
  capacity: number,
): number[] | undefined {
  const items: number[] = [];
  for (let p = continuous; p < count; p++) if (value[p] > 1e-6) items.push(p);
  items.sort((p, q) => (1 - value[p]) / a[p] - (1 - value[q]) / a[q] || a[q] - a[p]);
  let [size, weight] = [0, 0];
  while (size < items.length && weight <= capacity) weight += a[items[size++]];
  if (weight <= capacity) return undefined;
  const cover: number[] = [];
  for (const p of items.slice(0, size).sort((p, q) => value[p] - value[q])) {
    if (value[p] < 1 - 1e-6 && weight - a[p] > capacity) weight -= a[p];
    else cover.push(p);
  }
  return cover;
}

/**
 * Σ_C yₚ ≤ |C| − 1. With the weights in C capped so that they sum to b, and Sₕ the sum of the h largest
 * of those, any item that is heavier than Sₕ may take the coefficient h (Letchford and Souli).
 */
function liftPureCover(knapsack: Knapsack, cover: number[], margin: number): void {
  const { a, b, cut, count } = knapsack;
  const sums = cappedSums(
    cover.map((p) => a[p]),
    b,
  );
  for (let p = 0; p < count; p++) {
    let h = 0;
    while (h < sums.length && a[p] > sums[h] + margin) h++;
    cut[p] = h;
  }
  for (const p of cover) cut[p] = Math.max(1, cut[p]);
  knapsack.cutSide = cover.length - 1;
}

/**
 * Σ_C min(aₚ, λ) yₚ ≤ Σ_C min(aₚ, λ) − λ + s, with the other items lifted by Marchand and Wolsey's
 * superadditive function. The cut is divided by λ. False if no item of C is heavier than λ.
 */
function liftMixedCover(knapsack: Knapsack, cover: number[], margin: number): boolean {
  const { a, b, cut, continuous, count } = knapsack;
  const excess = cover.reduce((sum, p) => sum + a[p], -b);
  const heavy = cover.map((p) => a[p]).filter((weight) => weight > excess + margin);
  if (heavy.length === 0 || excess < 1e3 * margin) return false;
  let sum = 0;
  const sums = heavy.sort((u, v) => v - u).map((weight) => (sum += weight));
  for (let p = 0; p < continuous; p++) cut[p] = a[p] / excess;
  for (let p = continuous; p < count; p++) {
    let h = 0;
    while (h < sums.length - 1 && a[p] > sums[h]) h++;
    cut[p] = h + Math.max(0, a[p] - sums[h] + excess) / excess;
  }
  knapsack.cutSide = -1;
  for (const p of cover) knapsack.cutSide += cut[p] = Math.min(1, a[p] / excess);
  return true;
}

/** S₁, S₂, … */
function cappedSums(weights: number[], b: number): number[] {
  weights.sort((u, v) => v - u);
  let [capped, rest] = [weights.length, b];
  while (capped > 1 && weights[capped - 1] * capped < rest) rest -= weights[--capped];
  let sum = 0;
  return weights.map((weight) => (sum += Math.min(weight, rest / capped)));
}
