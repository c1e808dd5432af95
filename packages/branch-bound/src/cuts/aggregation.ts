// The sums of rows from which rounding and cover cuts are made: rows of the simplex tableau, and
// short chains of the model's rows in which continuous variables cancel.
import type { CutSupport, SparseMatrix } from "@qp/core";
import { coverKnapsack } from "./cover.js";
import { SparseSum, type Row } from "./cut.js";
import { Knapsack } from "./knapsack.js";
import { roundKnapsack } from "./mixed-integer-rounding.js";
import type { Vertex } from "./vertex.js";

const LONGEST_CHAIN = 6;
const MOST_TABLEAU_ROWS = 200;
/** Each kind of sum may take this many entries in a round. */
const MOST_WORK = 1e6;
const TIGHT = 1e-6;

export class Aggregation {
  private readonly equation: SparseSum;
  private readonly knapsack: Knapsack;
  private work = 0;

  constructor(
    private readonly vertex: Vertex,
    /** Takes a cut, and says whether it is of use. */
    private readonly accept: (cut: Row) => boolean,
  ) {
    this.equation = new SparseSum(vertex.value.length);
    this.knapsack = new Knapsack(vertex);
  }

  fromTableau(support: CutSupport, fractional: number[]): void {
    const { value, rows } = this.vertex;
    const multipliers = new Float64Array(rows.length);
    const away = (j: number): number => Math.abs(value[j] - Math.round(value[j]));
    const chosen = fractional.filter((j) => away(j) > 0.01).sort((i, j) => away(j) - away(i));
    this.work = 0;
    for (const j of chosen.slice(0, MOST_TABLEAU_ROWS)) {
      if (this.work > MOST_WORK) break;
      if (!support.tableauRow(j, multipliers)) continue;
      this.equation.clear();
      for (let i = 0; i < rows.length; i++) {
        if (Math.abs(multipliers[i]) > 1e-11) this.addRow(i, multipliers[i]);
      }
      this.separate(1);
      this.separate(-1);
    }
  }

  /** A is the matrix of the model's rows. */
  fromChains(A: SparseMatrix): void {
    this.work = 0;
    for (let i = 0; i < A.rows && this.work < MOST_WORK; i++) {
      this.equation.clear();
      this.addRow(i, 1);
      if (this.slack(i) > TIGHT) {
        this.separate(this.vertex.rows[i].upper < Infinity ? 1 : -1, true);
        continue;
      }
      for (let length = 1; ; length++) {
        const [above, below] = [this.separate(1, true), this.separate(-1, true)];
        if (above || below || length === LONGEST_CHAIN || !this.cancelContinuous(A)) break;
      }
    }
  }

  private slack(i: number): number {
    const k = this.vertex.n + i;
    return Math.min(this.vertex.distance(2 * k), this.vertex.distance(2 * k + 1));
  }

  private addRow(i: number, multiple: number): void {
    const { n, rows } = this.vertex;
    this.equation.addRow(rows[i], multiple);
    this.equation.add(n + i, -multiple);
    this.work += rows[i].index.length;
  }

  /** Adds a tight row that removes the continuous variable furthest from its bounds, if there is one. */
  private cancelContinuous(A: SparseMatrix): boolean {
    const { index, values, terms, count } = this.equation;
    const { n, isInteger, clearance, rows } = this.vertex;
    let [best, multiple, furthest] = [-1, 0, TIGHT];
    for (let q = 0; q < count; q++) {
      const j = index[q];
      if (j >= n || isInteger[j] || clearance[j] <= furthest) continue;
      if (Math.abs(values[j]) <= 1e-9 * terms[j]) continue;
      let shortest = Infinity;
      for (let p = A.colStart[j]; p < A.colStart[j + 1]; p++) {
        const i = A.rowIndex[p];
        const ratio = -values[j] / A.values[p];
        if (terms[n + i] > 0 || rows[i].index.length >= shortest || this.slack(i) > TIGHT) continue;
        if (Math.abs(ratio) > 1e4 || Math.abs(ratio) < 1e-4) continue;
        [best, multiple, furthest, shortest] = [i, ratio, clearance[j], rows[i].index.length];
      }
    }
    if (best >= 0) this.addRow(best, multiple);
    return best >= 0;
  }

  private separate(sign: number, isChain = false): boolean {
    const { knapsack, equation } = this;
    const submit = (): boolean => {
      const cut = knapsack.restoreCut();
      return cut !== undefined && this.accept(cut);
    };
    this.work += equation.count;
    if (!knapsack.load(equation, sign, !isChain)) return false;
    const rounded = roundKnapsack(knapsack) && submit();
    return (isChain && coverKnapsack(knapsack) && submit()) || rounded;
  }
}
