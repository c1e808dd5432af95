// Turns a sum into a cut that the simplex method can rely on. Tiny coefficients are moved into the side,
// large ones on integers are tightened, and the side is raised by the rounding error.
import { commonDivisor, maxAbs, Tolerance } from "@qp/core/internal";
import type { Row, SparseSum } from "./row.js";
import type { Vertex } from "./vertex.js";

/** The widest ratio of two coefficients of a cut. */
const DYNAMISM = 1e6;
/** The side may have come from terms this many times larger than the largest coefficient. */
const LARGEST_SIDE = 1e9;
/** The largest coefficient of a cut in whole numbers, and how far a coefficient may move to be one. */
const LARGEST_WHOLE = 1000;
const NEARLY_WHOLE = 1e-8;
/** A cut's rounding error has built up over several sums. */
export const CUT_ROUNDING = 10 * Tolerance.rounding;

/**
 * The cut sum ≤ side, where the side was computed from terms of this total size. Undefined if it is not
 * safe, or has more than `longest` entries.
 */
export function safeCut(
  sum: SparseSum,
  side: number,
  terms: number,
  vertex: Vertex,
  longest: number,
): Row | undefined {
  const { lower, upper } = vertex;
  let largest = 0;
  for (let p = 0; p < sum.count; p++) {
    const j = sum.index[p];
    if (lower[j] < upper[j] && !sum.hasCancelled(j))
      largest = Math.max(largest, Math.abs(sum.values[j]));
  }
  let kept = 0;
  for (let p = 0; p < sum.count; p++) {
    const j = sum.index[p];
    const a = sum.values[j];
    const least = a * (a > 0 ? lower[j] : upper[j]);
    if (sum.hasCancelled(j) && !Number.isFinite(least)) continue;
    if (Math.abs(a) * DYNAMISM >= largest && lower[j] < upper[j] && !sum.hasCancelled(j)) {
      sum.index[p] = sum.index[kept];
      sum.index[kept++] = j;
    } else if (a !== 0) side -= least;
  }
  if (kept === 0 || kept > longest || !(side < Infinity) || terms > LARGEST_SIDE * largest)
    return undefined;

  const index = sum.index.slice(0, kept);
  const values = new Float64Array(kept);
  let isWhole = Number.isInteger(side);
  for (let p = 0; p < kept; p++)
    isWhole = Number.isInteger((values[p] = sum.values[index[p]])) && isWhole;
  const cut = {
    index,
    values,
    lower: -Infinity,
    upper: isWhole ? side : side + 10 * CUT_ROUNDING * terms,
  };
  tightenCoefficients(cut, vertex, largest / DYNAMISM);
  scaleToWholeNumbers(cut, vertex);
  return cut;
}

/**
 * A cut among integers is scaled to small whole numbers if it can be, and its side is rounded down.
 * Its slack is then an integer, which strengthens the cuts that are derived from it.
 */
function scaleToWholeNumbers(cut: Row, { lower, upper, isWhole }: Vertex): void {
  const { index, values } = cut;
  if (!index.every((j) => isWhole[j] === 1)) return;
  const largest = maxAbs(values);
  const unit =
    largest *
    commonDivisor(
      values.map((a) => a / largest),
      NEARLY_WHOLE,
    );
  if (!(largest <= LARGEST_WHOLE * unit)) return;
  let side = cut.upper / unit;
  const whole = values.map((a) => Math.round(a / unit));
  index.forEach((j, p) => {
    const change = whole[p] - values[p] / unit;
    if (change !== 0) side += change * (change > 0 ? upper[j] : lower[j]);
  });
  if (!(Math.abs(side) < LARGEST_SIDE)) return;
  cut.values = whole;
  cut.upper = Math.floor(side + Tolerance.integrality);
}

/** No integer needs a coefficient above the most by which the cut can be violated. */
function tightenCoefficients(cut: Row, { lower, upper, isWhole }: Vertex, least: number): void {
  const { index, values } = cut;
  let [excess, terms] = [-cut.upper, Math.abs(cut.upper)];
  for (let p = 0; p < index.length; p++) {
    const term = values[p] * (values[p] > 0 ? upper[index[p]] : lower[index[p]]);
    excess += term;
    terms += Math.abs(term);
  }
  if (!Number.isInteger(excess)) excess += CUT_ROUNDING * terms;
  if (!(excess > least && excess < Infinity)) return;
  for (let p = 0; p < index.length; p++) {
    const j = index[p];
    if (isWhole[j] === 0 || Math.abs(values[p]) <= excess * (1 + Tolerance.integrality)) continue;
    const tightened = Math.sign(values[p]) * excess;
    cut.upper -= (values[p] - tightened) * (values[p] > 0 ? upper[j] : lower[j]);
    values[p] = tightened;
  }
}
