// The cut loop at the root: separate, add the best, re-solve, and retire cuts that have gone slack,
// for as long as the bound keeps rising. Every cut holds at each integer point of the root's domain.
import type { CutSupport, NodeOutcome, Problem } from "@qp/core";
import type { Model } from "../model.js";
import { RowList } from "../row-list.js";
import type { Subproblem } from "../subproblem.js";
import { Aggregation } from "./aggregation.js";
import { activityOf, type Row } from "./cut.js";
import { Implications } from "./implications.js";
import { CutPool } from "./pool.js";
import { Vertex } from "./vertex.js";

const MOST_CUTS_PER_ROUND = 200;
/** The loop ends when PATIENCE rounds together have gained less than this share of the whole gain. */
const STALLED = 0.02;
const PATIENCE = 3;
/** A cut may have this many entries, and this share of the variables more. */
const LONGEST_CUT = 100;
const LONGEST_SHARE = 0.15;
/** A round may add this share of the matrix's entries, and LEAST_ROOM more. */
const ROOM = 0.5;
const LEAST_ROOM = 1000;
/** In the tree, cuts are first reviewed after so many nodes, and must bind in this share of them. */
const FIRST_REVIEW = 300;
const LEAST_USE = 0.1;

function modelRows({ problem, rows: { colStart, rowIndex, values } }: Model): Row[] {
  return Array.from(problem.rowLower, (lower, i) => ({
    index: rowIndex.subarray(colStart[i], colStart[i + 1]),
    values: values.subarray(colStart[i], colStart[i + 1]),
    lower,
    upper: problem.rowUpper[i],
  }));
}

function listOf(rows: readonly Row[], n: number): RowList {
  const list = new RowList(n);
  for (const { index, values, lower, upper } of rows) {
    for (let p = 0; p < index.length; p++) list.put(index[p], values[p]);
    list.endRow(lower, upper);
  }
  return list;
}

export class CuttingPlanes {
  /** The model's rows, and then the cuts in the relaxation. */
  rows: Row[];
  /** How often each cut has bound, in so many nodes. */
  private uses: number[] = [];
  private observed = 0;
  private nextReview = FIRST_REVIEW;
  private readonly pool = new CutPool();
  private readonly implications: Implications;

  constructor(
    private readonly subproblem: Subproblem,
    private readonly support: CutSupport,
  ) {
    this.rows = modelRows(subproblem.model);
    this.implications = new Implications(subproblem.domain);
  }

  /** The model with the cuts among its rows. */
  get model(): Model {
    const { model } = this.subproblem;
    return model.with(listOf(this.rows, model.problem.n).parts());
  }

  /** The cuts alone, if there are any. */
  get cuts(): Problem | undefined {
    const { n, m } = this.subproblem.model.problem;
    return this.rows.length > m ? listOf(this.rows.slice(m), n).parts() : undefined;
  }

  /** False if the root turns out to have no point. The relaxation is left to be solved again. */
  tighten(mostRounds: number): boolean {
    const { subproblem } = this;
    const { run, model } = subproblem;
    const { n, A } = model.problem;
    let outcome = subproblem.solve();
    const bounds = [outcome.objective];
    while (outcome.status === "optimal" && bounds.length <= mostRounds && !run.mustEnd()) {
      const x = outcome.x.slice();
      const fractional = subproblem.fractional(x);
      if (fractional.length === 0 || run.incumbent.isNear(outcome.bound)) break;
      if (!this.implications.learn(fractional)) return false;
      this.separate(x, fractional);
      const cuts = this.pool.take(x, MOST_CUTS_PER_ROUND, LEAST_ROOM + ROOM * A.values.length);
      if (cuts.length === 0) break;
      if (bounds.length % 2 === 0) this.retire((cut) => isSlack(cut, x));
      this.support.addRows(listOf(cuts, n).block());
      this.rows.push(...cuts);

      outcome = subproblem.solve();
      const recent = outcome.objective - (bounds.at(-PATIENCE) ?? -Infinity);
      bounds.push(outcome.objective);
      if (recent <= STALLED * (outcome.objective - bounds[0]) + 1e-9 * Math.abs(bounds[0])) break;
    }
    this.keepUseful(outcome, bounds[0]);
    return true;
  }

  /** Notes which cuts bind at a node's optimum. */
  observe(rowDual: Float64Array): void {
    const { m } = this.subproblem.model.problem;
    for (let i = m; i < rowDual.length; i++)
      this.uses[i - m] = (this.uses[i - m] ?? 0) + +(rowDual[i] !== 0);
    this.observed++;
  }

  /** Whether enough nodes have been observed to judge the cuts again. */
  get isDue(): boolean {
    return this.observed >= this.nextReview;
  }

  /** Deletes the cuts that seldom bind, and returns the rows that they were. */
  retireUnused(): number[] {
    const { uses, observed } = this;
    const { m } = this.subproblem.model.problem;
    [this.uses, this.observed, this.nextReview] = [[], 0, 4 * this.nextReview];
    return this.retire((_, i) => uses[i - m] < LEAST_USE * observed);
  }

  private separate(x: Float64Array, fractional: number[]): void {
    const { domain, model } = this.subproblem;
    const longest = LONGEST_CUT + LONGEST_SHARE * x.length;
    const accept = (cut: Row): boolean => {
      const useful = cut.index.length <= longest && activityOf(cut, x) > cut.upper + 1e-6;
      if (useful) this.pool.add(cut);
      return useful;
    };
    this.implications.separate(x, fractional, accept);
    const aggregation = new Aggregation(new Vertex(domain, this.rows, x), accept);
    aggregation.fromChains(model.problem.A);
    if (model.problem.H === undefined) aggregation.fromTableau(this.support, fractional);
  }

  /** Cuts that gained nothing, or that the solver cannot handle, would only slow the tree. */
  private keepUseful({ status, objective, x }: NodeOutcome, firstBound: number): void {
    if (status === "cutoff" || status === "infeasible") return;
    const gained = status === "optimal" && objective > firstBound + 1e-9 * Math.abs(firstBound);
    this.retire((cut) => !gained || isSlack(cut, x));
  }

  private retire(isIdle: (cut: Row, i: number) => boolean): number[] {
    const { m } = this.subproblem.model.problem;
    const idle: number[] = [];
    this.rows = this.rows.filter((row, i) => {
      if (i < m || !isIdle(row, i)) return true;
      idle.push(i);
      this.pool.add(row);
      return false;
    });
    if (idle.length > 0) this.support.deleteRows(idle);
    return idle;
  }
}

function isSlack(cut: Row, x: Float64Array): boolean {
  return activityOf(cut, x) < cut.upper - 1e-6 * Math.max(1, Math.abs(cut.upper));
}
