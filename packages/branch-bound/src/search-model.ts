// A minimization as the search reads it: by rows as well as by columns, and with the way back from
// its variables to the caller's. Presolve, restarts and sub-searches each derive one from another.
import type { SparseMatrix } from "@qp/core";
import { transpose, ValidProblem } from "@qp/core/internal";
import type { IntegerPresolve } from "@qp/presolve/internal";
import { Domain, inequalitiesOf, LinearPropagator, NONE } from "@qp/propagation/internal";
import { columnsOf, constantMember, plainMember, substituted } from "./conic/affine-cone.js";
import { objectiveLattice } from "./objective-lattice.js";
import { NOTHING_OMITTED, type Omitted } from "./omitted.js";

/** Takes a point of a derived problem to the point it stands for. The objective is the same. */
export type Lift = (x: Float64Array) => Float64Array;

export class SearchModel {
  readonly isInteger: Uint8Array;
  /** At integer points the objective is its origin plus a multiple of this; 0 if nothing is known. */
  readonly objectiveStep: number;
  readonly objectiveOrigin: number;
  /** The integers that are not implied, in the caller's order. */
  readonly branchable: readonly number[];
  private transposed: SparseMatrix | undefined;

  constructor(
    readonly problem: ValidProblem,
    /** The caller's index of each variable. */
    readonly columns: Int32Array = new Int32Array(problem.n).map((_, j) => j),
    readonly lift: Lift = (x) => x.slice(),
    /** Marks the integers that some optimum has whole once the others are fixed. The caller may have left them continuous. */
    readonly isImplied: Uint8Array = new Uint8Array(problem.n),
    readonly omitted: Omitted = NOTHING_OMITTED,
    /** Appends to a point of the caller's the variables that a reformulation has added after its own. */
    private readonly extend: Lift = (x) => x,
  ) {
    this.isInteger = new Uint8Array(problem.n);
    for (const j of problem.integer) this.isInteger[j] = 1;
    this.branchable = problem.integer.filter((j) => isImplied[j] === 0);
    const { origin, step } = objectiveLattice(problem, this.isInteger);
    [this.objectiveOrigin, this.objectiveStep] = [origin, step];
  }

  /** A', so that column i of this matrix is row i. */
  get rows(): SparseMatrix {
    return (this.transposed ??= transpose(this.problem.A));
  }

  /** The work of one pass over the model. */
  get size(): number {
    const { n, m, A } = this.problem;
    return A.values.length + n + m;
  }

  /** Whether its rows, bounds and integers are all its constraints. */
  get isComplete(): boolean {
    const { conditions, cones, lazy } = this.omitted;
    return conditions.length === 0 && cones === undefined && lazy === undefined;
  }

  /** Marks the variables that omitted constraints may speak of, which presolve must keep. */
  protectedColumns(): Uint8Array | undefined {
    if (this.isComplete) return undefined;
    const { lower, upper } = this.problem;
    const { conditions, cones = [], lazy } = this.omitted;
    const marks = Uint8Array.from(lower, (low, j) => Number(lazy !== undefined && low < upper[j]));
    for (const { control, column } of conditions) marks[control] = marks[column] = 1;
    for (const j of columnsOf(cones)) if (lower[j] < upper[j]) marks[j] = 1;
    return marks;
  }

  /** The same variables, with other parts. */
  with(parts: Partial<ValidProblem>): SearchModel {
    const problem = new ValidProblem({ ...this.problem, ...parts });
    const { columns, lift, isImplied, omitted, extend } = this;
    const model = new SearchModel(problem, columns, lift, isImplied, omitted, extend);
    if (problem.A === this.problem.A) model.transposed = this.transposed;
    return model;
  }

  /** The model within a domain. What the rows imply for continuous variables is left for presolve to see. */
  within(domain: Domain): SearchModel {
    const { problem, isInteger } = this;
    const takes = (j: number): boolean => isInteger[j] === 1 || domain.isFixed(j);
    const lower = problem.lower.map((given, j) => (takes(j) ? domain.lower[j] : given));
    const upper = problem.upper.map((given, j) => (takes(j) ? domain.upper[j] : given));
    return this.with({ lower, upper });
  }

  /** The model of what presolve left of this one. */
  reducedTo(presolved: IntegerPresolve): SearchModel {
    const { problem, columns: kept, postsolve, impliedInteger, needlessInteger } = presolved;
    const isImplied = Uint8Array.from(kept, (j) => this.isImplied[j]);
    for (const j of [...impliedInteger, ...needlessInteger]) isImplied[j] = 1;
    const place = new Int32Array(this.problem.n).fill(NONE);
    kept.forEach((j, k) => (place[j] = k));
    const conditions = this.omitted.conditions.map(({ control, value, column }) => ({
      control: place[control],
      value,
      column: place[column],
    }));
    const cones =
      this.omitted.cones &&
      substituted(this.omitted.cones, (j) =>
        place[j] === NONE ? constantMember(this.problem.lower[j]) : plainMember(place[j]),
      );
    return new SearchModel(
      new ValidProblem({ ...problem, integer: [...problem.integer, ...impliedInteger] }),
      Int32Array.from(kept, (j) => this.columns[j]),
      (x) => this.lift(postsolve(x)),
      isImplied,
      { ...this.omitted, conditions, cones },
      this.extend,
    );
  }

  /**
   * A model with more variables, after those of this one, which must have all the caller's.
   * `added` gives their values at a point.
   */
  extendedTo(parts: Partial<ValidProblem>, added: (x: Float64Array) => number[]): SearchModel {
    const problem = new ValidProblem({ ...this.problem, ...parts });
    const lift: Lift = (x) => this.lift(x.subarray(0, this.problem.n));
    const extend: Lift = (x) => Float64Array.from([...x, ...added(x)]);
    return new SearchModel(problem, undefined, lift, undefined, this.omitted, extend);
  }

  /** The model's bounds, with nothing yet to propagate them. */
  newDomain(): Domain {
    return new Domain(this.problem.lower, this.problem.upper, this.isInteger);
  }

  /** A propagator of the rows, for a domain of this model. */
  rowPropagator(domain: Domain, tolerance: number): LinearPropagator {
    const { rowLower, rowUpper } = this.problem;
    const rows = inequalitiesOf(this.rows, rowLower, rowUpper);
    return new LinearPropagator("rows", domain, rows, tolerance);
  }

  /** Raises a lower bound to the next value that the objective can take. */
  roundBound(bound: number): number {
    const { objectiveStep: step, objectiveOrigin: origin } = this;
    if (step === 0 || !Number.isFinite(bound)) return bound;
    const steps = (bound - origin) / step;
    return Math.max(bound, origin + step * Math.ceil(steps - 1e-3 - 1e-7 * Math.abs(steps)));
  }

  /** For each variable of an earlier model, its index in this one, or NONE. */
  placesOf(earlier: SearchModel): Int32Array {
    const size = earlier.columns.reduce((most, j) => Math.max(most, j + 1), 0);
    const byCaller = new Int32Array(size).fill(NONE);
    this.columns.forEach((given, j) => (byCaller[given] = j));
    return earlier.columns.map((given) => byCaller[given]);
  }

  /** The values that a point of the caller's gives these variables. */
  project(given: Float64Array): Float64Array {
    const x = this.extend(given);
    const values = new Float64Array(this.columns.length);
    for (let j = 0; j < values.length; j++) values[j] = x[this.columns[j]];
    return values;
  }
}
