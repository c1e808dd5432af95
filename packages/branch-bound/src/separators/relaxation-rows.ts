// The rows of the relaxation: those of the model, and then the cuts, each with the number of optima
// since it last had a dual.
import type { CutSupport } from "@qp/core";
import type { ValidProblem } from "@qp/core/internal";
import { RowList } from "../row-list.js";
import type { SearchModel } from "../search-model.js";
import { rowsOf, type Row } from "./row.js";

export class RelaxationRows {
  /** The number of entries in the cuts. */
  cutEntries = 0;
  private rows: Row[] | undefined;
  private ages: number[] = [];

  constructor(
    private readonly model: SearchModel,
    private readonly support: CutSupport | undefined,
  ) {}

  get all(): Row[] {
    return (this.rows ??= rowsOf(this.model));
  }

  get cuts(): Row[] {
    return this.rows?.slice(this.model.problem.m) ?? [];
  }

  add(cuts: readonly Row[]): void {
    this.support?.addRows(listOfRows(cuts, this.model.problem.n).block());
    for (const cut of cuts) {
      this.all.push(cut);
      this.ages.push(0);
      this.cutEntries += cut.index.length;
    }
  }

  /** Ages the cuts by one optimum, which has these duals. */
  observe(rowDual: Float64Array): void {
    const { ages } = this;
    const { m } = this.model.problem;
    for (let k = 0; k < ages.length; k++) ages[k] = rowDual[m + k] === 0 ? ages[k] + 1 : 0;
  }

  /** Deletes the cuts that `isIdle`, if there are at least `fewest`, and returns them. */
  retire(isIdle: (cut: Row, age: number) => boolean, fewest = 1): Row[] {
    const { ages } = this;
    if (ages.length === 0) return [];
    const { all } = this;
    const { m } = this.model.problem;
    const flags = ages.map((age, k) => isIdle(all[m + k], age));
    const idle = flags.flatMap((flag, k) => (flag ? [m + k] : []));
    if (idle.length < fewest) return [];
    this.support?.deleteRows(idle);
    this.rows = all.filter((_, i) => i < m || !flags[i - m]);
    this.ages = ages.filter((_, k) => !flags[k]);
    for (const i of idle) this.cutEntries -= all[i].index.length;
    return idle.map((i) => all[i]);
  }

  /** Some rows, as those of a problem. */
  asProblem(rows: readonly Row[]): Pick<ValidProblem, "A" | "rowLower" | "rowUpper" | "names"> {
    return listOfRows(rows, this.model.problem.n).parts();
  }
}

/** These rows, in n variables. */
export function listOfRows(rows: readonly Row[], n: number): RowList {
  const list = new RowList(n);
  for (const row of rows) list.add(row);
  return list;
}
