// The reduced costs d = g − (A −I)'π of a gradient g, where B'π = g_B. A slack's d is its row's π.
// Those of the fixed columns are not kept up to date; `computeColumn` finds one when it is wanted.
import { DOUBLE_ZERO, Tolerance } from "@qp/core/internal";
import type { Basis } from "./basis.js";
import { subtractPriced } from "./matrix/pivot-row.js";
import { Side, type Point } from "./point.js";
import type { Progress } from "./progress.js";
import type { Renumbering } from "./resize.js";
import type { StandardForm } from "./standard-form.js";
import { Workvector } from "./workvector.js";

/** What is known, between solves, of the reduced costs of the form's own costs. */
export enum Validity {
  Unknown,
  /** They must be computed afresh, but the basis is a good start for the dual method. */
  Stale,
  Current,
  /** Current, and each nonbasic variable is on the bound that its reduced cost calls for. */
  DualFeasible,
}

export class ReducedCosts {
  d: Float64Array;
  validity = Validity.Unknown;
  /** The number of times that d has been updated since it was computed. */
  age = 0;
  /** π by row, as of the last `solveForPi`. */
  readonly pi: Workvector;
  /** The tolerance that was asked for. */
  baseTolerance = NaN;
  /** A reduced cost of the wrong sign counts as zero up to this, which grows with a large π. */
  tolerance = NaN;
  private roundingError = DOUBLE_ZERO;

  constructor(
    private readonly form: StandardForm,
    private readonly basis: Basis,
    private readonly point: Point,
    private readonly progress: Progress,
  ) {
    this.d = form.arena.doubles(form.n + form.m);
    this.pi = new Workvector(form.m, form.arena);
  }

  renumber(change: Renumbering): void {
    this.d = change.apply(this.d);
    this.pi.resize(this.form.m);
  }

  setTolerance(tolerance: number): void {
    if (tolerance < this.baseTolerance) this.validity = Validity.Unknown;
    this.baseTolerance = tolerance;
    this.tolerance = Math.max(tolerance, this.roundingError);
  }

  solveForPi(gradient: Float64Array): Float64Array {
    const { pi } = this;
    this.basis.solveForMultipliers(gradient, pi);
    const largest = this.form.kernels.largestSize(pi.values, this.form.m);
    this.roundingError = Tolerance.rounding * largest;
    this.tolerance = Math.max(this.baseTolerance, this.roundingError);
    return pi.values;
  }

  compute(gradient: Float64Array): void {
    this.solveForPi(gradient);
    this.computeFromPi(gradient);
  }

  computeFromPi(gradient: Float64Array): void {
    const { d, pi } = this;
    const { n, m, A, kernels } = this.form;
    kernels.startReducedCosts(n, m, A.priced, this.basis.position, gradient, pi.values, d);
    this.progress.work += n + 2 * m + subtractPriced(A, pi, d);
    this.age = 0;
  }

  /** The reduced cost of nonbasic column j, from those of the slacks, which must have no cost. */
  computeColumn(j: number, gradient: Float64Array): void {
    const { d } = this;
    const { n, A } = this.form;
    const { start, end, index, value } = A.byColumns;
    let sum = gradient[j];
    for (let p = start[j], last = end[j]; p < last; p++) sum -= value[p] * d[n + index[p]];
    d[j] = sum;
    this.progress.work += end[j] - start[j];
  }

  /** d ← d − step · row */
  subtract(step: number, { values, index, count }: Workvector): void {
    if (step === 0) return;
    this.age++;
    this.progress.work += count;
    this.form.kernels.addListed(-step, values, index, count, this.d);
  }

  /** How fast the objective falls as k leaves its place in the better direction; ≤ 0 if it rises. */
  attraction(k: number): number {
    const side = this.point.side[k];
    if (side <= Side.Lower) return -side * this.d[k];
    return side === Side.Basic ? 0 : Math.abs(this.d[k]);
  }

  /** The first variable from k on that is neither basic nor on the bound that dₖ calls for. */
  nextMisplaced(k: number, tolerance: number): number {
    return this.form.kernels.nextMisplaced(k, this.d.length, this.point.side, this.d, tolerance);
  }

  /** Whether nothing attracts by more than this fraction of the tolerance, or than rounding error. */
  areOptimal(fraction = 1): boolean {
    const tolerance = Math.max(fraction * this.tolerance, this.roundingError);
    this.progress.work += this.d.length;
    const { length } = this.d;
    for (let k = 0; (k = this.nextMisplaced(k, tolerance)) < length; k++) {
      if (this.attraction(k) > tolerance) return false;
    }
    return true;
  }
}
