// A relaxation in which products have columns of their own, tied to their factors by cuts over a live LP.
// The search sees only the model's variables and rows. Before each solve, the cuts that rest on bounds
// which no longer hold are taken out.
import type { CutSupport, NodeOutcome, Relaxation, RowBlock, Start } from "@qp/core";
import { Tolerance } from "@qp/core/internal";
import type { Underestimator } from "../handlers/spatial-branching.js";
import type { Switched } from "../quadratic/switches.js";
import type { Run } from "../run.js";
import type { SearchModel } from "../search-model.js";
import type { SolveLimits } from "../search-relaxation.js";
import { listOfRows } from "../separators/relaxation-rows.js";
import { activityOf, rowsOf } from "../separators/row.js";
import { separateMcCormick, separateTangents } from "./envelopes.js";
import { rangeOf, type Lifting } from "./lifting.js";
import { separateOddCycles } from "./odd-cycles.js";
import { ProductCuts, type LocalCut } from "./product-cut.js";
import { RltSeparator } from "./rlt.js";

/** A solve ends when PATIENCE rounds together have closed less than this share of the gap. */
const STALLED = 0.1;
const STALLED_AT_ROOT = 0.02;
const PATIENCE = 2;
const MOST_ROUNDS = 100;
/** No round begins after this much work, which doubles with each solve of the root. */
const FIRST_SLICE = 2e7;
const SEPARATION_WORK = 3e6;
/** A cut leaves after it has been slack at this many optima. */
const OLDEST = 4;
const SLACK = 1e-6;
/** The cuts come to about this many entries for each product. */
const ENTRIES_PER_PRODUCT = 40;

/** A row after those of the model: a cut of its own, or one that the search has added. */
interface AddedRow {
  cut?: LocalCut;
  age: number;
}

export class LiftedRelaxation implements Relaxation, Underestimator {
  readonly cuts: CutSupport = {
    addRows: (rows) => this.addSearchRows(rows),
    deleteRows: (rows) => this.deleteSearchRows(rows),
    tableauRow: () => false,
  };
  /** The bounds are those of the whole tree, where cuts are worth most. */
  isAtRoot = true;
  /** The last solve, at the root, ended only to give the heuristics their turn. */
  isUnfinished = false;
  private readonly inner: Relaxation;
  private readonly products: ProductCuts;
  private readonly rlt: RltSeparator;
  private added: AddedRow[] = [];
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  /** The search's bounds, narrowed to the finite ranges with which the variables were lifted. */
  private readonly ranges: { lower: Float64Array; upper: Float64Array };
  private readonly moved = new Set<number>();
  private slice = FIRST_SLICE;
  private exact: Relaxation | undefined;

  constructor(
    private readonly model: SearchModel,
    private readonly run: Run,
    readonly lifting: Lifting,
    private readonly switches: ReadonlyMap<number, Switched>,
  ) {
    this.inner = run.subsolver.liftedRelaxation(
      lifting.problem,
      ENTRIES_PER_PRODUCT * lifting.products.length,
    );
    this.products = new ProductCuts(lifting);
    this.rlt = new RltSeparator(this.products, rowsOf(model));
    this.lower = model.problem.lower.slice();
    this.upper = model.problem.upper.slice();
    this.ranges = { lower: lifting.given.lower.slice(), upper: lifting.given.upper.slice() };
  }

  /** The last optimum, in x and w. */
  get point(): Float64Array {
    return this.products.point;
  }

  get variables(): readonly number[] {
    return this.lifting.variables;
  }

  measureErrors(): Float64Array {
    const { point, lifting } = this;
    const errors = new Float64Array(lifting.given.n);
    for (const { i, j, weight, column } of lifting.products) {
      const error = Math.max(0, weight * (point[i] * point[j] - point[column]));
      errors[i] += error;
      if (i !== j) errors[j] += error;
    }
    return errors;
  }

  setBounds(j: number, lower: number, upper: number): void {
    [this.lower[j], this.upper[j]] = [lower, upper];
    // The search may know no bound where the rows imply one, and products need finite ranges.
    const { given } = this.lifting;
    const low = (this.ranges.lower[j] = Math.max(lower, given.lower[j]));
    const high = (this.ranges.upper[j] = Math.min(upper, given.upper[j]));
    this.inner.setBounds(j, low, high);
    this.products.setBounds(j, low, high);
    if (!this.lifting.isBinary[j]) this.moved.add(j);
  }

  save(): Start {
    return this.inner.save();
  }

  restore(start: Start): void {
    this.inner.restore(start);
  }

  /** A solve with a limit of iterations is a probe, and makes no cuts. */
  solve(limits: SolveLimits): NodeOutcome {
    const { n, integer } = this.model.problem;
    const isLeaf = integer.every((j) => this.lower[j] === this.upper[j]);
    this.isUnfinished = false;
    if (isLeaf && this.run.formulation !== "spatial") return this.solveExactly(limits);
    this.followBounds();
    const outcome = this.solveInRounds(limits);
    if (this.isUnfinished) this.slice *= 2;
    return {
      ...outcome,
      x: outcome.x.subarray(0, n),
      columnDual: outcome.columnDual.subarray(0, n),
      rowDual: this.searchDuals(outcome.rowDual),
      proof: undefined,
    };
  }

  private solveInRounds(limits: SolveLimits): NodeOutcome {
    const { products } = this;
    const { cutoff, work: mostWork = Infinity } = limits;
    const bounds: number[] = [];
    let [iterations, work] = [0, 0];
    for (;;) {
      const outcome = this.inner.solve({ ...limits, work: Math.max(0, mostWork - work) });
      iterations += outcome.iterations;
      work += outcome.work ?? 0;
      bounds.push(outcome.bound);
      if (outcome.status !== "optimal")
        return { ...outcome, bound: Math.max(...bounds), iterations, work };
      products.moveTo(outcome.x);
      if (outcome.bound <= cutoff && limits.iterations === undefined) {
        if (work < Math.min(this.slice, mostWork / 2)) this.separate(bounds, limits);
        else this.isUnfinished = this.isAtRoot && work >= this.slice;
      }
      if (products.found.length === 0)
        return { ...outcome, iterations, work: work + products.work };
      this.replaceCuts(products.found);
      work += products.work;
    }
  }

  /** Cuts only approach a curve, so a convex model whose integers are all fixed is solved as a QP. */
  private solveExactly(limits: SolveLimits): NodeOutcome {
    const exact = (this.exact ??= this.run.subsolver.relaxation(this.model.problem, false));
    this.lower.forEach((lower, j) => exact.setBounds(j, lower, this.upper[j]));
    return { ...exact.solve(limits), proof: undefined };
  }

  private followBounds(): void {
    const { moved, lifting, products } = this;
    if (moved.size === 0) return;
    for (const j of moved) {
      for (const product of lifting.partners[j].values()) {
        // A product with a binary keeps the range of the root, and McCormick's inequalities do the rest.
        if (lifting.isBinary[product.i] || lifting.isBinary[product.j]) continue;
        const [least, most] = rangeOf(product, this.ranges.lower, this.ranges.upper);
        this.inner.setBounds(product.column, least, most);
      }
    }
    moved.clear();
    this.deleteAdded(({ cut }) => cut !== undefined && !products.holds(cut));
  }

  /** Finds the cuts of the next round, unless it is unlikely to close enough of the gap. */
  private separate(bounds: number[], { cutoff, work }: SolveLimits): void {
    const { products, run, isAtRoot } = this;
    const rounds = bounds.length - 1;
    if (rounds >= MOST_ROUNDS || run.mustEnd()) return;
    const bound = bounds[rounds];
    const worthwhile =
      (isAtRoot ? STALLED_AT_ROOT : STALLED) * Math.min(cutoff - bound, this.reach(bound));
    const shortfall =
      separateMcCormick(products, false) + separateTangents(products, this.switches);
    const isRising = rounds < PATIENCE || bound - bounds[rounds - PATIENCE] > worthwhile;
    // Below the root, only heuristics limit their work, and they have little use for a better bound.
    const wantsBound = run.strategy.cuts && (isAtRoot || work === undefined);
    if (isRising && wantsBound && this.lifting.products.length > this.switches.size) {
      const envelopesHold = products.found.length <= this.lifting.variables.length;
      this.rlt.separate(SEPARATION_WORK);
      if (envelopesHold) separateOddCycles(products, SEPARATION_WORK, run.random);
    } else if (shortfall <= worthwhile) products.found = [];
    // These raise no bound that cycles have not. They only make x agree with the differences.
    if (products.found.length === 0) separateMcCormick(products, true);
  }

  /** How far above the bound the optimum may lie: by the error of the products, if the point is a solution. */
  private reach(bound: number): number {
    const { point, lifting, model } = this;
    let error = 0;
    for (const { i, j, weight, column } of lifting.products) {
      error += Math.abs(weight * (point[i] * point[j] - point[column]));
    }
    const isWhole = (j: number): boolean =>
      Math.abs(point[j] - Math.round(point[j])) <= Tolerance.integrality;
    return model.problem.integer.every(isWhole) ? error : Math.max(error, Math.abs(bound));
  }

  private replaceCuts(cuts: LocalCut[]): void {
    const { products } = this;
    for (const row of this.added) {
      if (row.cut === undefined) continue;
      row.age = activityOf(row.cut, products.solution) < row.cut.upper - SLACK ? row.age + 1 : 0;
      products.work += 2 * row.cut.index.length;
    }
    this.deleteAdded(({ age }) => age >= OLDEST);
    this.inner.cuts?.addRows(listOfRows(cuts, this.lifting.problem.n).block());
    for (const cut of cuts) this.added.push({ cut, age: 0 });
  }

  private deleteAdded(goes: (row: AddedRow) => boolean): void {
    const { m } = this.model.problem;
    const rows: number[] = [];
    this.added = this.added.filter((row, k) => !(goes(row) && rows.push(m + k)));
    if (rows.length > 0) this.inner.cuts?.deleteRows(rows);
  }

  private addSearchRows(rows: RowBlock): void {
    const transposed = { ...rows.transposed, rows: this.lifting.problem.n };
    this.inner.cuts?.addRows({ ...rows, transposed });
    for (let k = 0; k < transposed.cols; k++) this.added.push({ age: 0 });
  }

  private deleteSearchRows(rows: readonly number[]): void {
    const own = this.added.filter(({ cut }) => cut === undefined);
    const going = new Set(rows.map((i) => own[i - this.model.problem.m]));
    this.deleteAdded((row) => going.has(row));
  }

  private searchDuals(rowDual: Float64Array): Float64Array {
    const { m } = this.model.problem;
    return rowDual.filter((_, i) => i < m || this.added[i - m]?.cut === undefined);
  }
}
