// Lazy rows. The incumbent shows the callback every candidate, so no solution escapes it. This handler
// brings the rows that it gave into the relaxation, whenever an optimum breaks them.
import type { LazyCuts } from "../logic/lazy-cuts.js";
import type { Optimum } from "../search-relaxation.js";
import type { Row } from "../separators/row.js";
import type { Subproblem } from "../subproblem.js";
import type { ConstraintHandler, Enforcement } from "./handler.js";

export class Lazy implements ConstraintHandler {
  readonly name = "lazy rows";
  readonly shapesRelaxation = true;
  private violated: Row[] = [];

  constructor(
    private readonly subproblem: Subproblem,
    private readonly cuts: LazyCuts,
  ) {}

  isSatisfied({ x, fractional }: Optimum): boolean {
    this.violated = this.cuts.separate(x);
    if (this.violated.length === 0 && fractional.length === 0) {
      this.subproblem.offer(x, "relaxation");
      this.violated = this.cuts.separate(x);
    }
    return this.violated.length === 0;
  }

  enforce(): Enforcement {
    return { cuts: this.violated };
  }

  splitAnyway(): undefined {
    return undefined;
  }
}
