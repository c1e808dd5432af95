// Lifted cover cuts. The items of a cover C weigh more than the knapsack holds, so Σ_C yₚ ≤ |C| − 1.
// With the weights in C capped so that they sum to b, and Sₕ the sum of the h largest of those, any
// item that is heavier than Sₕ may take the coefficient h.
import type { Knapsack } from "./knapsack.js";

/** Writes a cut into a knapsack of binaries alone. False if it finds none that is violated. */
export function coverKnapsack(knapsack: Knapsack): boolean {
  const { a, value, range, cut, count } = knapsack;
  if (knapsack.continuous > 0) return false;
  for (let p = 0; p < count; p++) if (range[p] !== 1) return false;
  const items: number[] = [];
  for (let p = 0; p < count; p++) {
    if (a[p] < 0) knapsack.complement(p);
    if (value[p] > 1e-6) items.push(p);
  }
  const { b } = knapsack;
  const margin = 1e-6 * b + knapsack.noise;
  if (!(b > 10 * margin)) return false;

  items.sort((p, q) => (1 - value[p]) / a[p] - (1 - value[q]) / a[q] || a[q] - a[p]);
  let [size, weight] = [0, 0];
  while (size < items.length && weight <= b + margin) weight += a[items[size++]];
  if (weight <= b + margin) return false;
  const cover: number[] = [];
  for (const p of items.slice(0, size).sort((p, q) => value[p] - value[q])) {
    if (value[p] < 1 - 1e-6 && weight - a[p] > b + margin) weight -= a[p];
    else cover.push(p);
  }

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
  return items.reduce((sum, p) => sum + cut[p] * value[p], 0) > knapsack.cutSide + 1e-4;
}

/** S₁, S₂, … */
function cappedSums(weights: number[], b: number): number[] {
  weights.sort((u, v) => v - u);
  let [capped, rest] = [weights.length, b];
  while (capped > 1 && weights[capped - 1] * capped < rest) rest -= weights[--capped];
  let sum = 0;
  return weights.map((weight) => (sum += Math.min(weight, rest / capped)));
}
