// Splits off as heavy a diagonal D as leaves H − D positive definite:
//   maximize  Σ gainⱼ(dⱼ) + μ log det(H − D)
// by coordinate ascent, for concave gains. With V = (H − D)⁻¹, a step t in dⱼ is best where
// gainⱼ′(dⱼ + t) = μ / (1/Vⱼⱼ − t), and V follows it by a rank-one update.
import { ShiftedInverse } from "./dense-inverse.js";

/** μ falls by this factor at each sweep, from where the first steps are short. */
const COOLING = 0.5;
const SWEEPS = 8;
/** A step takes at most the first share of the room that is left, and is not worth taking below the second. */
const [LONGEST_STEP, SHORTEST_STEP] = [0.9, 0.03];
const BISECTIONS = 12;
/** The diagonal is pulled back by this fraction, to keep the rest well conditioned. */
const SAFETY = 0.002;

/** What a unit more of dⱼ is worth at the value d. It must not rise with d. */
export type Gain = (j: number, d: number) => number;

/**
 * The diagonal of D, for a dense H. It is at least `least`, and zero where a gain is zero throughout.
 * Undefined unless H is positive definite, or if the work must end.
 */
export function separablePart(
  H: Float64Array,
  gain: Gain,
  least: Float64Array,
  mustEnd?: () => boolean,
): Float64Array | undefined {
  const size = least.length;
  const inverse = new ShiftedInverse(H, size);
  const d = new Float64Array(size);
  if (!inverse.factorize(d)) return undefined;
  inverse.invert();
  const members = [...d.keys()].filter((j) => gain(j, 0) > 0);
  let mu = Math.max(0, ...members.map((j) => gain(j, inverse.room(j) / 2) * inverse.room(j)));
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    mu *= COOLING;
    for (const j of members) {
      const room = inverse.room(j);
      let [low, high] = [Math.max(least[j] - d[j], -size * room), LONGEST_STEP * room];
      for (let k = 0; k < BISECTIONS || high - low > SHORTEST_STEP * room; k++) {
        const step = (low + high) / 2;
        if (gain(j, d[j] + step) * (room - step) > mu) low = step;
        else high = step;
      }
      if (Math.abs(low) < SHORTEST_STEP * room) continue;
      if (mustEnd?.()) return undefined;
      d[j] = Math.max(least[j], d[j] + low);
      inverse.lower(j, low);
    }
  }
  for (const j of members) d[j] *= 1 - SAFETY;
  return inverse.factorize(d) ? d : undefined;
}
