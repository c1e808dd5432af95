// Where binaries z switch variables on (x ≤ uz), branches on the z whose variables have the largest
// Σ Hⱼⱼxⱼ². The fraction of z itself says little, since a large u lets it stay tiny.
import { diagonalEntry } from "@qp/core/internal";
import { explicitHessian } from "../quadratic/shift.js";
import { findSwitches } from "../quadratic/switches.js";
import type { SearchModel } from "../search-model.js";
import type { Optimum } from "../search-relaxation.js";
import { plainSplit, type BranchingRule, type Split } from "./rule.js";

export class LargestAmount implements BranchingRule {
  readonly name = "largest amount";
  private readonly amounts = new Map<number, { amount: number; curvature: number }[]>();

  constructor(model: SearchModel, tolerance: number) {
    const H = explicitHessian(model.problem);
    if (H === undefined) return;
    for (const { on, amount } of findSwitches(model, H, tolerance)) {
      if (on === amount) continue;
      const behind = this.amounts.get(on) ?? [];
      behind.push({ amount, curvature: diagonalEntry(H, amount) });
      this.amounts.set(on, behind);
    }
  }

  /** Undefined unless every candidate is a switch, and some amount is in use. */
  choose(candidates: number[], { x }: Optimum): Split | undefined {
    let [best, largest] = [-1, 0];
    for (const j of candidates) {
      const behind = this.amounts.get(j);
      if (behind === undefined) return undefined;
      let size = 0;
      for (const { amount, curvature } of behind) size += curvature * x[amount] ** 2;
      if (size > largest) [best, largest] = [j, size];
    }
    return best < 0 ? undefined : plainSplit(best);
  }
}
