// The perspective relaxation by Benders decomposition. The master is an LP in the variables without
// squares, with a column θ for the cost of each allocation, and cuts θ ≥ φ(u) that hold in the whole tree.
// It is far smaller than the model: facility location keeps only a column for each site and customer.
import type { NodeOutcome, Relaxation, Start } from "@qp/core";
import { Tolerance, ValidProblem } from "@qp/core/internal";
import { NONE } from "@qp/propagation/internal";
import { listOfRows } from "../separators/relaxation-rows.js";
import type { Run } from "../run.js";
import type { SearchModel } from "../search-model.js";
import type { SolveLimits } from "../search-relaxation.js";
import { activityOf, SparseSum, type Row } from "../separators/row.js";
import type { Decomposition } from "./decomposition.js";

/** A fractional point is accepted when Σ (φ − θ) is below this share of the gap, or of Σ |φ|. */
const SHARE_OF_GAP = 0.1;
const SHARE_OF_COST = 1e-3;
/** φ and θ are equal if they agree to this fraction. */
const EQUAL = 1e-10;
/** An allocation gets a cut if its φ − θ is above this fraction of the mean. */
const SHARE_OF_MEAN = 0.3;
const MOST_ROUNDS = 200;
/** A cut leaves after it has been slack at this many optima. */
const OLDEST = 4;
const SLACK = 1e-7;

export class BendersRelaxation implements Relaxation {
  private readonly master: Relaxation;
  /** The master's rows before its cuts. */
  private readonly fixedRows: number;
  private added: { cut: Row; age: number }[] = [];
  private readonly sum: SparseSum;
  /** φ − θ for each allocation. */
  private readonly shortfalls: Float64Array;
  private readonly x: Float64Array;
  private readonly columnDual: Float64Array;
  private readonly rowDual: Float64Array;
  private work = 0;

  constructor(
    private readonly model: SearchModel,
    private readonly run: Run,
    private readonly parts: Decomposition,
  ) {
    const { n, m } = model.problem;
    this.sum = new SparseSum(parts.columns.length + parts.allocations.length);
    const problem = this.masterProblem();
    this.master = run.subsolver.liftedRelaxation(problem, OLDEST * n);
    this.fixedRows = problem.m;
    this.shortfalls = new Float64Array(parts.allocations.length);
    [this.x, this.columnDual] = [new Float64Array(n), new Float64Array(n)];
    this.rowDual = new Float64Array(m);
  }

  /** The bounds of an amount follow from the master's, and are of no use. */
  setBounds(j: number, lower: number, upper: number): void {
    const k = this.parts.place[j];
    if (k !== NONE) this.master.setBounds(k, lower, upper);
  }

  save(): Start {
    return this.master.save();
  }

  restore(start: Start): void {
    this.master.restore(start);
  }

  /** A solve with a limit of iterations is a probe, and makes no cuts. */
  solve(limits: SolveLimits): NodeOutcome {
    const { x, columnDual, rowDual } = this;
    const { cutoff, work: mostWork = Infinity } = limits;
    let [iterations, bound] = [0, -Infinity];
    this.work = 0;
    for (let round = 0; ; round++) {
      const outcome = this.master.solve({ ...limits, work: Math.max(0, mostWork - this.work) });
      iterations += outcome.iterations;
      this.work += outcome.work ?? 0;
      bound = outcome.status === "optimal" ? outcome.bound : Math.max(bound, outcome.bound);
      const cost = this.allocate(outcome.x);
      const isOpen = outcome.status === "optimal" && bound <= cutoff;
      // A master that takes no step has met the last cuts to within its tolerance.
      const mayCut = round === 0 || (outcome.iterations > 0 && round < MOST_ROUNDS);
      if (isOpen && mayCut && limits.iterations === undefined && !this.run.mustEnd()) {
        if (this.separate(outcome.x, cost, cutoff - bound)) continue;
      }
      this.parts.columns.forEach((j, k) => (columnDual[j] = outcome.columnDual[k]));
      const { status, objective } = outcome;
      return { status, bound, objective, x, columnDual, rowDual, iterations, work: this.work };
    }
  }

  /** Completes a point of the master into `x`, and sets the shortfalls. Returns Σ |φ|. */
  private allocate(u: Float64Array): number {
    const { columns, allocations } = this.parts;
    let cost = 0;
    columns.forEach((j, k) => (this.x[j] = u[k]));
    allocations.forEach((allocation, i) => {
      const value = allocation.solve(u, this.x);
      this.shortfalls[i] = Math.max(0, value - u[columns.length + i]);
      cost += Math.abs(value);
      this.work += allocation.work;
      allocation.work = 0;
    });
    return cost;
  }

  /** Adds cuts to the master, unless its point is near enough. */
  private separate(u: Float64Array, cost: number, gap: number): boolean {
    const { x, shortfalls, sum } = this;
    const { columns, allocations } = this.parts;
    const total = shortfalls.reduce((a, b) => a + b, 0);
    const isWhole = (j: number): boolean =>
      Math.abs(x[j] - Math.round(x[j])) <= Tolerance.integrality;
    const isSolution = this.model.branchable.every(isWhole);
    const allowed = isSolution ? 0 : Math.min(SHARE_OF_GAP * gap, SHARE_OF_COST * cost);
    if (total <= Math.max(allowed, EQUAL * cost)) return false;

    const cuts = allocations.flatMap((allocation, i) => {
      if (shortfalls[i] <= (SHARE_OF_MEAN * total) / shortfalls.length) return [];
      const constant = allocation.addCut(sum);
      sum.add(columns.length + i, -1);
      return [this.takeRow(-Infinity, -constant)];
    });
    this.deleteSlackCuts(u, (SLACK * cost) / shortfalls.length);
    this.master.cuts?.addRows(listOfRows(cuts, u.length).block());
    for (const cut of cuts) this.added.push({ cut, age: 0 });
    return true;
  }

  private deleteSlackCuts(u: Float64Array, slack: number): void {
    const going: number[] = [];
    this.added = this.added.filter((row, k) => {
      row.age = activityOf(row.cut, u) < row.cut.upper - slack ? row.age + 1 : 0;
      this.work += 2 * row.cut.index.length;
      if (row.age >= OLDEST) going.push(this.fixedRows + k);
      return row.age < OLDEST;
    });
    this.master.cuts?.deleteRows(going);
  }

  /** The row that `sum` holds, which it empties. */
  private takeRow(lower: number, upper: number): Row {
    const { sum } = this;
    const index = sum.index.slice(0, sum.count).sort();
    const values = Float64Array.from(index, (k) => sum.values[k]);
    sum.clear();
    return { index, values, lower, upper };
  }

  /** Its rows are those without amounts, and those that keep each allocation feasible. */
  private masterProblem(): ValidProblem {
    const { problem } = this.model;
    const { columns, rows, allocations } = this.parts;
    const feasibility = new Map<string, Row>();
    for (const allocation of allocations) {
      for (const sign of [1, -1]) {
        const constant = allocation.addExtremeActivity(this.sum, sign);
        const { lower, upper } = allocation.row;
        const row =
          sign > 0
            ? this.takeRow(lower - constant, Infinity)
            : this.takeRow(-Infinity, upper - constant);
        // Customers who can all use the same sites give the same row.
        feasibility.set([row.lower, row.upper, row.index, row.values].join(), row);
      }
    }
    const ranges = allocations.map(({ range }) => range);
    const extended = (given: Float64Array, more: number[]): Float64Array =>
      Float64Array.from([...columns.map((j) => given[j]), ...more]);
    return new ValidProblem({
      ...problem,
      ...listOfRows([...rows, ...feasibility.values()], columns.length + ranges.length).parts(),
      c: extended(
        problem.c,
        ranges.map(() => 1),
      ),
      lower: extended(
        problem.lower,
        ranges.map(([least]) => least),
      ),
      upper: extended(
        problem.upper,
        ranges.map(([, most]) => most),
      ),
      H: undefined,
      integer: [],
    });
  }
}
