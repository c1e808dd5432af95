// A proof of infeasibility: multipliers y for which the bounds rule out y'(Ax − s) = 0. It is
// tested on the data alone, so it holds however inaccurately y was computed.
import { cleanFarkas, Tolerance } from "@qp/core/internal";
import type { StandardForm } from "./standard-form.js";
import type { Workvector } from "./workvector.js";

/** An entry of y below this fraction of the largest is most likely rounding error. */
const NOISE_LEVELS = [Tolerance.rounding, 0];

export class FarkasProof {
  /** y, positive on rows at their lower bounds. */
  readonly multiplier: Float64Array;
  private readonly constraints: Parameters<typeof cleanFarkas>[0];

  constructor(
    { n, m, A, lower, upper }: StandardForm,
    private readonly x: Float64Array,
  ) {
    const [rowLower, rowUpper] = [lower.subarray(n), upper.subarray(n)];
    this.multiplier = new Float64Array(m);
    this.constraints = { n, m, A, lower, upper, rowLower, rowUpper, names: {} };
  }

  /** Whether sign · y is a proof, once the entries that cannot be part of one are dropped. */
  holdsFor({ values, index, count }: Workvector, sign: number): boolean {
    const { multiplier, constraints } = this;
    let largest = 0;
    for (let p = 0; p < count; p++) largest = Math.max(largest, Math.abs(values[index[p]]));
    // Small entries may be rounding error, which spoils a proof, or may be needed for it.
    for (const noise of NOISE_LEVELS) {
      multiplier.fill(0);
      for (let p = 0; p < count; p++) {
        const i = index[p];
        const y = sign * values[i];
        const bound = y > 0 ? constraints.rowLower[i] : constraints.rowUpper[i];
        if (Number.isFinite(bound) && Math.abs(y) > noise * largest) multiplier[i] = y;
      }
      const proof = cleanFarkas(constraints, multiplier, this.x);
      if (proof === undefined) continue;
      multiplier.set(proof);
      return true;
    }
    return false;
  }
}
