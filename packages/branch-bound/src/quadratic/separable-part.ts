// Splits off as heavy a diagonal D as leaves H − D positive definite:
//   maximize  w'd + μ log det(H − D)
// by coordinate ascent. With V = (H − D)⁻¹, the best step in dⱼ is 1/Vⱼⱼ − μ/wⱼ, and V follows it
// by a rank-one update.
import { addOuterProduct, definiteInverse, readColumn } from "./dense-inverse.js";

/** μ falls by this factor at each sweep, from where the first steps are short. */
const COOLING = 0.75;
const SWEEPS = 20;
/** The diagonal is pulled back by this fraction, to keep the rest well conditioned. */
const SAFETY = 0.002;

/**
 * The diagonal of D, for a dense H. It is zero where the weight is, and at least `least`.
 * Undefined unless H is positive definite.
 */
export function separablePart(
  H: Float64Array,
  weights: Float64Array,
  least: Float64Array,
): Float64Array | undefined {
  const size = weights.length;
  const V = definiteInverse(H, size);
  if (V === undefined) return undefined;
  const d = new Float64Array(size);
  const column = new Float64Array(size);
  let mu = weights.reduce((most, w, j) => Math.max(most, w / V[j * size + j]), 0);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    mu *= COOLING;
    for (let j = 0; j < size; j++) {
      if (weights[j] === 0) continue;
      const room = 1 / V[j * size + j];
      const step = Math.max(least[j] - d[j], Math.min(room - mu / weights[j], 0.9 * room));
      if (Math.abs(step) < 0.01 * room) continue;
      d[j] += step;
      readColumn(V, j, column);
      addOuterProduct(V, column, step / (1 - step / room));
    }
  }

  const rest = H.slice();
  for (let j = 0; j < size; j++) rest[j * size + j] -= d[j] *= 1 - SAFETY;
  return definiteInverse(rest, size) && d;
}
