// The lazy rows so far as cuts in the variables of one model, which its relaxation takes as it breaks them.
import { NONE } from "@qp/propagation/internal";
import type { LazyRows } from "../lazy-rows.js";
import { activityOf, type Row } from "../separators/row.js";
import type { Subproblem } from "../subproblem.js";

export class LazyCuts {
  /** Each side of the first `translated` rows, as a cut in this model's variables. */
  private readonly cuts: Row[] = [];
  private translated = 0;
  private entries = 0;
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

  /** The cuts that x breaks. */
  separate(x: Float64Array): Row[] {
    const { subproblem, lazy } = this;
    while (this.translated < lazy.rows.length) this.translate(lazy.rows[this.translated++]);
    const tolerance = subproblem.run.strategy.feasibilityTolerance;
    const broken = this.cuts.filter((cut) => activityOf(cut, x) > cut.upper + tolerance);
    // The relaxation has its own tolerance, and would not answer to a row given twice.
    const present = new Set(broken.length > 0 ? subproblem.relaxation.rows.cuts : []);
    subproblem.spend(this.entries);
    return broken.filter((cut) => !present.has(cut));
  }

  /** Adds those to the relaxation. False if there is none. */
  cutOff(x: Float64Array): boolean {
    const cuts = this.separate(x);
    if (cuts.length > 0) this.subproblem.relaxation.rows.add(cuts);
    return cuts.length > 0;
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
