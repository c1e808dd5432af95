// A proof of infeasibility. For any y, every x with (A −I)x = 0 has Σₖ zₖxₖ = 0, where zₖ = −aₖ'y.
// If the bounds force that sum to be positive, there is no such x. The test uses the data alone,
// so it holds however inaccurately y was computed.
import { Tolerance } from "@qp/core";
import type { StandardForm } from "./standard-form.js";
import type { Workvector } from "./workvector.js";

export class FarkasProof {
  /** y, positive on rows at their lower bounds. */
  readonly multiplier: Float64Array;

  constructor(private readonly form: StandardForm) {
    this.multiplier = new Float64Array(form.m);
  }

  /** Whether sign · y is a proof, once the entries that cannot be part of one are dropped. */
  holdsFor(y: Workvector, sign: number): boolean {
    const { multiplier } = this;
    const { n, lower, upper, A } = this.form;
    const { colStart, rowIndex, values } = A;
    let [least, terms, largest] = [0, 0, 0];
    for (let p = 0; p < y.count; p++) largest = Math.max(largest, Math.abs(y.values[y.index[p]]));
    const noise = Tolerance.rounding * largest;

    multiplier.fill(0);
    for (let p = 0; p < y.count; p++) {
      const i = y.index[p];
      const yi = sign * y.values[i];
      const term = yi * (yi > 0 ? lower[n + i] : upper[n + i]);
      if (!Number.isFinite(term) || Math.abs(yi) <= noise) continue;
      multiplier[i] = yi;
      least += term;
      terms += Math.abs(term);
    }
    for (let j = 0; j < n; j++) {
      let z = 0;
      let zTerms = 0;
      for (let p = colStart[j], end = colStart[j + 1]; p < end; p++) {
        const term = values[p] * multiplier[rowIndex[p]];
        z -= term;
        zTerms += Math.abs(term);
      }
      if (z === 0) continue;
      const bound = z > 0 ? lower[j] : upper[j];
      if (Number.isFinite(bound)) {
        least += z * bound;
        terms += zTerms * Math.abs(bound);
      } else if (Math.abs(z) > Tolerance.cancellation * zTerms + noise) return false;
    }
    return least > Tolerance.rounding * terms;
  }
}
