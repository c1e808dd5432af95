// One round of separation: the point to be cut off, and the means that the separators share.
import type { SparseMatrix } from "@qp/core";
import type { Subproblem } from "../subproblem.js";
import { coverKnapsack } from "./cover.js";
import type { Implications } from "./implications.js";
import { Knapsack } from "./knapsack.js";
import { roundKnapsack } from "./mixed-integer-rounding.js";
import { activityOf, SparseSum, type Row } from "./row.js";
import { safeCut } from "./safe-cut.js";
import type { Vertex } from "./vertex.js";

const LEAST_VIOLATION = 1e-6;

interface RoundLimits {
  /** The work that each separator may do, and the most entries that a cut may have. */
  work: number;
  length: number;
  /** The relaxation's cuts may be aggregated too. That gives deeper cuts, and denser ones. */
  aggregatesCuts: boolean;
}

export class SeparationRound {
  /** The rows that may be aggregated, by columns: the model's, and then the cuts if `aggregatesCuts`. */
  readonly A: SparseMatrix;
  /** A sum of rows, among the vertex's variables, from which cuts are made. */
  readonly equation: SparseSum;
  /** The cuts that have been submitted, and the work done, since the caller last cleared them. */
  readonly cuts: Row[] = [];
  work = 0;
  private readonly knapsack: Knapsack;

  constructor(
    readonly subproblem: Subproblem,
    readonly vertex: Vertex,
    readonly fractional: readonly number[],
    readonly implications: Implications,
    private readonly limits: RoundLimits,
  ) {
    this.equation = new SparseSum(vertex.value.length);
    this.knapsack = new Knapsack(vertex);
    const { model, relaxation } = subproblem;
    this.A = (limits.aggregatesCuts ? relaxation.rows.asProblem(vertex.rows) : model.problem).A;
  }

  get isSpent(): boolean {
    return this.work > this.limits.work;
  }

  /** Takes a cut if it is violated and not too long, and says whether it did. */
  submit(cut: Row | undefined, longest = this.limits.length): boolean {
    if (cut === undefined) return false;
    this.work += 50 + 4 * cut.index.length;
    if (cut.index.length > longest) return false;
    if (activityOf(cut, this.vertex.value) <= cut.upper + LEAST_VIOLATION) return false;
    this.cuts.push(cut);
    return true;
  }

  /** Adds a multiple of (row i − its activity) to the equation. */
  addRow(i: number, multiple: number): void {
    const { n, rows } = this.vertex;
    this.equation.addRow(rows[i], multiple);
    this.equation.add(n + i, -multiple);
    this.work += 2 * rows[i].index.length + 2;
  }

  /**
   * Derives cuts from sign · equation ≤ 0 by rounding, and with `covers` by lifted covers too. With
   * `wholeRows`, the activity of a row in whole numbers counts as an integer. True if one was taken.
   */
  cutFromEquation(
    sign: number,
    { covers, wholeRows }: { covers: boolean; wholeRows: boolean },
  ): boolean {
    const { knapsack, equation } = this;
    this.work += 10 * equation.count + 30;
    if (!knapsack.load(equation, sign, wholeRows)) return false;
    const isRounded = roundKnapsack(knapsack) && this.submitKnapsackCut();
    const isCovered = covers && coverKnapsack(knapsack) && this.submitKnapsackCut();
    this.work += knapsack.work;
    return isRounded || isCovered;
  }

  private submitKnapsackCut(): boolean {
    const { knapsack, vertex } = this;
    const { side, terms } = knapsack.restoreCut();
    return this.submit(safeCut(knapsack.sum, side, terms, vertex, this.limits.length));
  }
}
