// The reduced costs d = g − (A −I)'π of a gradient g, where B'π = g_B. A slack's d is its row's π.
import type { Basis } from "./basis.js";
import { Side, type Point } from "./point.js";
import type { StandardForm } from "./standard-form.js";
import { Workvector } from "./workvector.js";

/** The rounding error of a reduced cost, as a fraction of the largest π. */
const ROUNDING = 1e-14;

export class ReducedCosts {
  readonly d: Float64Array;
  /** π by row, as of the last `solveForPi`. */
  readonly pi: Workvector;
  /** The tolerance that was asked for. */
  baseTolerance = 0.5;
  /** A reduced cost of the wrong sign counts as zero up to this, which grows with a large π. */
  tolerance = 0.5;
  private roundingError = 0.5;

  constructor(
    private readonly form: StandardForm,
    private readonly basis: Basis,
    private readonly point: Point,
  ) {
    this.d = new Float64Array(form.n + form.m);
    this.pi = new Workvector(form.m);
  }

  solveForPi(gradient: Float64Array): Float64Array {
    const { pi } = this;
    this.basis.solveForMultipliers(gradient, pi);
    let largest = 0;
    for (let p = 0; p < pi.count; p++)
      largest = Math.max(largest, Math.abs(pi.values[pi.index[p]]));
    this.roundingError = ROUNDING * largest;
    this.tolerance = Math.max(this.baseTolerance, this.roundingError);
    return pi.values;
  }

  compute(gradient: Float64Array): void {
    this.solveForPi(gradient);
    this.computeFromPi(gradient);
  }

  computeFromPi(gradient: Float64Array): void {
    const { d, form } = this;
    const { position } = this.basis;
    const pi = this.pi.values;
    for (let k = 0; k < d.length; k++) {
      d[k] = position[k] >= 0 ? 0 : gradient[k] - form.dotColumn(k, pi);
    }
  }

  /** d ← d − step · row */
  subtract(step: number, { values, index, count }: Workvector): void {
    const { d } = this;
    if (step === 0) return;
    for (let p = 0; p < count; p++) d[index[p]] -= step * values[index[p]];
  }

  /** How fast the objective falls as k leaves its place in the better direction; ≤ 0 if it rises. */
  attraction(k: number): number {
    const side = this.point.side[k];
    if (side <= Side.Lower) return -side * this.d[k];
    return side === Side.Basic ? 0 : Math.abs(this.d[k]);
  }

  /** Whether nothing attracts by more than this fraction of the tolerance, or than rounding error. */
  areOptimal(fraction = 1): boolean {
    const tolerance = Math.max(fraction * this.tolerance, this.roundingError);
    for (let k = 0; k < this.d.length; k++) if (this.attraction(k) > tolerance) return false;
    return true;
  }

  /**
   * The most that d'(x̄ − x) can fall below zero for x̄ within the bounds. A convex objective with
   * these reduced costs is nowhere lower on the feasible set than its value at x, less this.
   * Where a reduced cost within the tolerance meets no bound, x̄ is taken to move by x's own size.
   */
  possibleGain(): number {
    const { d, tolerance } = this;
    const { x, lower, upper } = this.point;
    let gain = 0;
    for (let k = 0; k < d.length; k++) {
      if (d[k] === 0) continue;
      const room = x[k] - (d[k] > 0 ? lower[k] : upper[k]);
      if (Math.abs(room) < Infinity || Math.abs(d[k]) > tolerance) gain += d[k] * room;
      else gain += Math.abs(d[k] * x[k]);
    }
    return gain;
  }
}
