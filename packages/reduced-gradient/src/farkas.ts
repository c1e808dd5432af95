// A proof of infeasibility: multipliers y for which the bounds rule out y'(Ax − s) = 0. It is
// tested on the data alone, so it holds however inaccurately y was computed.
import { cleanFarkas, Tolerance } from "@qp/core/internal";
import type { StandardForm } from "./standard-form.js";
import type { Workvector } from "./workvector.js";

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
  holdsFor({ values, index, count }: Workvector, sign: number, isLastResort = false): boolean {
    const { multiplier, constraints } = this;
    multiplier.fill(0);
    for (let p = 0; p < count; p++) {
      const i = index[p];
      const y = sign * values[i];
      if (Number.isFinite(y > 0 ? constraints.rowLower[i] : constraints.rowUpper[i]))
        multiplier[i] = y;
    }
    const proof = cleanFarkas(
      constraints,
      multiplier,
      this.x,
      isLastResort ? undefined : Tolerance.sharpCancellation,
    );
    if (proof) multiplier.set(proof);
    return proof !== undefined;
  }
}
