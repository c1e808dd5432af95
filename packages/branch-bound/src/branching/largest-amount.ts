// Branching on switches. A switch's own fraction says little, since x ≤ uz lets it stay tiny; what
// turning it off costs is the amount behind it. So the switch with the largest Σ Hⱼⱼxⱼ² goes first.
import type { Model } from "../model.js";
import { explicitHessian } from "../quadratic/shift.js";
import { findSwitches } from "../quadratic/switches.js";

export class LargestAmount {
  private readonly amounts = new Map<number, { amount: number; curvature: number }[]>();

  constructor(model: Model, tolerance: number) {
    const H = explicitHessian(model.problem);
    if (H === undefined) return;
    for (const { on, amount } of findSwitches(model, H, tolerance)) {
      if (on === amount) continue;
      const p = H.rowIndex.indexOf(amount, H.colStart[amount]);
      const behind = this.amounts.get(on) ?? [];
      behind.push({ amount, curvature: H.values[p] });
      this.amounts.set(on, behind);
    }
  }

  /** Undefined unless every candidate is a switch, and some amount is in use. */
  choose(candidates: readonly number[], x: Float64Array): number | undefined {
    let [best, largest] = [-1, 0];
    for (const j of candidates) {
      const behind = this.amounts.get(j);
      if (behind === undefined) return undefined;
      let size = 0;
      for (const { amount, curvature } of behind) size += curvature * x[amount] ** 2;
      if (size > largest) [best, largest] = [j, size];
    }
    return best < 0 ? undefined : best;
  }
}
