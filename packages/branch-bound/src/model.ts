// A minimization as the search reads it: by rows as well as by columns, and with the way back from
// its variables to the caller's. Presolve, restarts and sub-searches each derive one from another.
import type { SparseMatrix } from "@qp/core";
import { transpose, ValidProblem } from "@qp/core/internal";
import { commonDivisor } from "./divisor.js";

/** Takes a point of a derived problem to the point it stands for. The objective is the same. */
export type Lift = (x: Float64Array) => Float64Array;

export class Model {
  readonly isInteger: Uint8Array;
  /** At integer points the objective is the offset plus a multiple of this; 0 if nothing is known. */
  readonly objectiveStep: number;
  private transposed: SparseMatrix | undefined;

  constructor(
    readonly problem: ValidProblem,
    /** The caller's index of each variable. */
    readonly columns: Int32Array = new Int32Array(problem.n).map((_, j) => j),
    readonly lift: Lift = (x) => x.slice(),
  ) {
    this.isInteger = new Uint8Array(problem.n);
    for (const j of problem.integer) this.isInteger[j] = 1;
    const integral = !problem.H && problem.c.every((cost, j) => cost === 0 || this.isInteger[j]);
    this.objectiveStep = integral ? commonDivisor(problem.c) : 0;
  }

  /** A', so that column i of this matrix is row i. */
  get rows(): SparseMatrix {
    return (this.transposed ??= transpose(this.problem.A));
  }

  /** The same variables, with other parts. */
  with(parts: Partial<ValidProblem>): Model {
    const problem = new ValidProblem({ ...this.problem, ...parts });
    const model = new Model(problem, this.columns, this.lift);
    if (problem.A === this.problem.A) model.transposed = this.transposed;
    return model;
  }

  /** The model of a problem in some of these variables. */
  reducedTo(problem: ValidProblem, kept: ArrayLike<number>, lift: Lift): Model {
    const columns = Int32Array.from(kept, (j) => this.columns[j]);
    return new Model(problem, columns, (x) => this.lift(lift(x)));
  }

  /** The name that a bound has among the caller's variables. */
  givenBound(bound: number): number {
    return 2 * this.columns[bound >> 1] + (bound & 1);
  }

  /** Raises a lower bound to the next value that the objective can take. */
  roundBound(bound: number): number {
    const { objectiveStep: step, problem } = this;
    if (step === 0 || !Number.isFinite(bound)) return bound;
    const steps = (bound - problem.offset) / step;
    return Math.max(
      bound,
      problem.offset + step * Math.ceil(steps - 1e-3 - 1e-7 * Math.abs(steps)),
    );
  }

  /** The values that a point of the caller's gives these variables. */
  project(x: Float64Array): Float64Array {
    return Float64Array.from(this.columns, (j) => x[j]);
  }
}
