// Mixed-integer rounding. With the knapsack divided by δ, f the fraction of b, and fₚ that of aₚ,
//   Σ (⌊aₚ⌋ + max(0, fₚ − f) / (1 − f)) yₚ − Σ |aₚ|sₚ / (1 − f) ≤ ⌊b⌋.
// On a row of the tableau with δ = 1 this is Gomory's mixed-integer cut.
import type { Knapsack } from "./knapsack.js";

/** f must be this far from 0 and from 1. */
const LEAST_FRACTION = 0.01;
const MOST_DIVISORS = 8;
const MOST_COMPLEMENTS = 12;
const LARGEST_QUOTIENT = 1e7;
const INTERIOR = 1e-6;

function rounded(a: number, f: number): number {
  const floor = Math.floor(a);
  return floor + Math.max(0, a - floor - f) / (1 - f);
}

/** The distance by which the cut for δ misses the vertex; 0 if it is not above `rival`. Negative terms at zero are not counted in its norm. */
function efficacy(knapsack: Knapsack, support: number[], delta: number, rival: number): number {
  const { a, value, continuous, count } = knapsack;
  const b = knapsack.b / delta;
  const f = b - Math.floor(b);
  if (!(f >= LEAST_FRACTION && f <= 1 - LEAST_FRACTION)) return 0;
  if (Math.abs(b) > LARGEST_QUOTIENT || knapsack.noise > 1e-5 * delta) return 0;
  knapsack.work += 6 * support.length;
  const scale = 1 / (delta * (1 - f));
  let violation = -Math.floor(b);
  let squares = 0;
  for (const p of support) {
    const coefficient = p < continuous ? scale * a[p] : rounded(a[p] / delta, f);
    violation += coefficient * value[p];
    squares += coefficient * coefficient;
  }
  if (violation <= 1e-4 || violation <= rival * Math.sqrt(squares)) return 0;
  squares = 0;
  knapsack.work += 6 * count;
  for (let p = 0; p < count; p++) {
    const coefficient = p < continuous ? scale * a[p] : rounded(a[p] / delta, f);
    if (coefficient > 0 || value[p] > INTERIOR) squares += coefficient * coefficient;
  }
  return violation / Math.sqrt(squares);
}

/** Writes the best cut that it finds into the knapsack. False if none is violated. */
export function roundKnapsack(knapsack: Knapsack): boolean {
  const { a, value, range, cut, continuous, count } = knapsack;
  const support: number[] = [];
  knapsack.work += 100 + 8 * count;
  for (let p = 0; p < count; p++) if (value[p] > INTERIOR) support.push(p);
  const interior = support.filter((p) => p >= continuous);
  const divisors = new Set([1]);
  for (const p of interior) {
    if (divisors.size <= MOST_DIVISORS && Math.abs(a[p]) > 1e-6) divisors.add(Math.abs(a[p]));
  }

  let [delta, best] = [0, 0];
  const improves = (divisor: number): boolean => {
    const found = efficacy(knapsack, support, divisor, best);
    if (found <= best * (1 + 1e-6)) return false;
    [delta, best] = [divisor, found];
    return true;
  };
  for (const divisor of divisors) improves(divisor);
  if (best === 0) return false;
  for (const divisor of [delta / 2, delta / 4, delta / 8]) improves(divisor);
  for (const p of interior.slice(0, MOST_COMPLEMENTS)) {
    if (range[p] > LARGEST_QUOTIENT) continue;
    const { b } = knapsack;
    knapsack.complement(p);
    if (improves(delta)) continue;
    knapsack.complement(p);
    knapsack.b = b;
  }

  const b = knapsack.b / delta;
  const f = b - Math.floor(b);
  for (let p = 0; p < count; p++) {
    cut[p] = p < continuous ? a[p] / (delta * (1 - f)) : rounded(a[p] / delta, f);
  }
  knapsack.cutSide = Math.floor(b);
  return true;
}
