// Implied bound cuts: if z = 1 gives x ≤ v, where otherwise x ≤ u, then x ≤ u − (u − v) z.
import type { SeparationRound } from "./round.js";
import type { Separator } from "./separator.js";

/** A cut must be violated by this fraction of u − v. */
const LEAST_VIOLATION = 1e-4;

export class ImpliedBoundSeparator implements Separator {
  readonly name = "implied bound";

  separate(round: SeparationRound): void {
    const { value } = round.vertex;
    for (const [s, bounds] of round.implications.variableBounds) {
      const [j, sign] = [s >> 1, s & 1 ? 1 : -1];
      round.work += 4 * bounds.length;
      for (const { integer, slope, constant } of bounds) {
        const violation = sign * (value[j] - constant - slope * value[integer]);
        if (violation <= LEAST_VIOLATION * Math.abs(slope)) continue;
        const [index, values] = [Int32Array.of(j, integer), Float64Array.of(sign, -sign * slope)];
        round.submit({ index, values, lower: -Infinity, upper: sign * constant });
      }
    }
  }
}
