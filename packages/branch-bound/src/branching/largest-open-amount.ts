// For the hull relaxation: while any switch is fractional, branches on the open switch z whose amount has
// the largest Hⱼⱼx²z. That may be a switch that is fully on, since turning it off raises the bound most.
import { diagonalEntry } from "@qp/core/internal";
import { NONE, type Domain } from "@qp/propagation/internal";
import type { Structure } from "../hull/structure.js";
import type { Optimum } from "../search-relaxation.js";
import { plainSplit, type BranchingRule, type Split } from "./rule.js";

export class LargestOpenAmount implements BranchingRule {
  readonly name = "largest open amount";
  private readonly switched: { column: number; on: number; curvature: number }[];
  private readonly switches: Set<number>;

  constructor(
    { H, amounts }: Structure,
    private readonly domain: Domain,
  ) {
    this.switched = amounts
      .filter(({ on }) => on !== NONE)
      .map(({ column, on }) => ({ column, on, curvature: diagonalEntry(H, column) }));
    this.switches = new Set(this.switched.map(({ on }) => on));
  }

  choose(candidates: number[], { x }: Optimum): Split | undefined {
    if (!candidates.some((j) => this.switches.has(j))) return undefined;
    let [best, largest] = [-1, 0];
    for (const { column, on, curvature } of this.switched) {
      const size = curvature * x[column] ** 2 * x[on];
      if (size > largest && !this.domain.isFixed(on)) [best, largest] = [on, size];
    }
    return best < 0 ? undefined : plainSplit(best);
  }
}
