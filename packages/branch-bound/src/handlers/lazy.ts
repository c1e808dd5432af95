// Lazy rows. The incumbent shows the callback every candidate, so no solution escapes it. This handler
// brings the rows that it gave into the relaxation, whenever an optimum breaks them.
import { NONE } from "@qp/propagation/internal";
import type { LazyRows } from "../lazy-rows.js";
import type { Optimum } from "../search-relaxation.js";
import { activityOf, type Row } from "../separators/row.js";
import type { Subproblem } from "../subproblem.js";
import type { ConstraintHandler, Enforcement } from "./handler.js";

export class Lazy implements ConstraintHandler {
  readonly name = "lazy rows";
  /** Each side of the first `translated` rows, as a cut in this model's variables. */
  private readonly cuts: Row[] = [];
  private translated = 0;
  private entries = 0;
  private violated: Row[] = [];
  /** The index here of each of the caller's variables, or NONE; and the values of those that are gone. */
  private readonly place: Int32Array;
  private readonly fixedValue: Float64Array;

  constructor(
    private readonly subproblem: Subproblem,
    private readonly lazy: LazyRows,
  ) {
    const { model, run } = subproblem;
    this.place = model.placesOf(run.model);
    this.fixedValue = model.lift(new Float64Array(model.problem.n));
  }

  isSatisfied({ x, fractional }: Optimum): boolean {
    if (this.findViolated(x)) return false;
    if (fractional.length > 0) return true;
    this.subproblem.offer(x, "relaxation");
    return !this.findViolated(x);
  }

  enforce(): Enforcement {
    return { cuts: this.violated };
  }

  splitAnyway(): undefined {
    return undefined;
  }

  private findViolated(x: Float64Array): boolean {
    const { subproblem, lazy } = this;
    while (this.translated < lazy.rows.length) this.translate(lazy.rows[this.translated++]);
    const tolerance = subproblem.run.strategy.feasibilityTolerance;
    const broken = this.cuts.filter((cut) => activityOf(cut, x) > cut.upper + tolerance);
    // The relaxation has its own tolerance, and would not answer to a row given twice.
    const present = new Set(broken.length > 0 ? subproblem.relaxation.rows.cuts : []);
    this.violated = broken.filter((cut) => !present.has(cut));
    subproblem.spend(this.entries);
    return this.violated.length > 0;
  }

  private translate(row: Row): void {
    const [index, values]: number[][] = [[], []];
    let constant = 0;
    row.index.forEach((j, p) => {
      if (this.place[j] === NONE) return void (constant += row.values[p] * this.fixedValue[j]);
      index.push(this.place[j]);
      values.push(row.values[p]);
    });
    for (const sign of [1, -1]) {
      const upper = sign * ((sign > 0 ? row.upper : row.lower) - constant);
      if (upper === Infinity) continue;
      const signed = Float64Array.from(values, (a) => sign * a);
      this.cuts.push({ index: Int32Array.from(index), values: signed, lower: -Infinity, upper });
      this.entries += index.length;
    }
  }
}
