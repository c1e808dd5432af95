// The current x, and where each variable stands. Invariant: (A −I)x = 0, once the moves of
// nonbasic variables have been passed on to the basic ones.
import { LARGEST_UNIT, Tolerance } from "@qp/core/internal";
import type { Basis } from "./basis.js";
import { Side } from "./kernels/side.js";
import { WORKING_FRACTION } from "./parameters.js";
import type { Progress } from "./progress.js";
import { resized, type Renumbering } from "./resize.js";
import type { StandardForm } from "./standard-form.js";
import { Workvector } from "./workvector.js";

export { Side };

/** However a variable is scaled, its tolerance is at least this fraction of the usual. */
const TIGHTEST = 1e-3;
/** The rows have drifted when a residual is this large beside 1 and beside the rounding of ‖x‖. */
const DRIFT = 1e-10;

export class Point {
  x: Float64Array;
  side: Int8Array;
  /** The bounds in force: the form's own, except in the dual method's first phase. */
  lower: Float64Array;
  upper: Float64Array;
  /** The violation of each variable's bounds that counts as none. */
  tolerance: Float64Array;
  /** Counts the times that a singular basis was repaired. */
  repairs = 0;
  /** Whether the basic variables follow from the others. If not, `recompute` must find them. */
  isCurrent = false;

  private feasibilityTolerance = NaN;
  private forgiven: number[] = [];
  private readonly pending: Workvector;
  private readonly change: Workvector;
  private list: Int32Array;

  constructor(
    private readonly form: StandardForm,
    private readonly basis: Basis,
    private readonly progress: Progress,
  ) {
    const { n, m, arena } = form;
    this.x = arena.doubles(n + m);
    this.side = arena.bytes(n + m);
    this.lower = form.lower;
    this.upper = form.upper;
    this.tolerance = arena.doubles(n + m);
    this.pending = new Workvector(m, arena);
    this.change = new Workvector(m, arena);
    this.list = arena.ints(0);
  }

  /** Follows a change in the form's shape. A new variable is zero. */
  renumber(change: Renumbering): void {
    const { form } = this;
    this.x = change.apply(this.x);
    this.side = change.apply(this.side);
    this.tolerance = change.apply(this.tolerance);
    for (let k = change.first; k < this.x.length; k++) this.resetTolerance(k);
    this.forgiven = this.forgiven.filter((k) => k < change.first);
    [this.lower, this.upper] = [form.lower, form.upper];
    this.pending.resize(form.m);
    this.change.resize(form.m);
  }

  /** Sets tolerances that mean at most `feasibilityTolerance`, scaled or not. */
  setTolerance(feasibilityTolerance: number): void {
    if (feasibilityTolerance !== this.feasibilityTolerance) {
      this.feasibilityTolerance = feasibilityTolerance;
      for (let k = 0; k < this.tolerance.length; k++) this.resetTolerance(k);
    }
    if (this.forgiven.length === 0) return;
    for (const k of this.forgiven) this.resetTolerance(k);
    this.forgiven = [];
  }

  /** The largest violation of k's bounds that the caller's own tolerance covers. */
  forgivable(k: number): number {
    const nearest = Math.min(this.upper[k], Math.max(this.lower[k], this.x[k]));
    const one = 1 / this.form.unit[k];
    const size = Math.max(Math.min(Math.abs(nearest), LARGEST_UNIT * one), Math.min(1, one));
    return 0.9 * (this.feasibilityTolerance * size + Tolerance.rounding * Math.abs(nearest));
  }

  /** Tolerates a violation that no pivot can remove, if it is forgivable. */
  forgive(k: number): boolean {
    const allowed = this.forgivable(k);
    if (Math.abs(this.violation(k)) > allowed) return false;
    this.tolerance[k] = Math.min(allowed, 2 * Math.abs(this.violation(k)));
    this.forgiven.push(k);
    return true;
  }

  /** xₖ less the bound that it breaks, or 0 within the tolerance. */
  violation(k: number): number {
    const value = this.x[k];
    const below = this.lower[k] - value;
    if (below > this.tolerance[k]) return -below;
    const above = value - this.upper[k];
    return above > this.tolerance[k] ? above : 0;
  }

  /** The first variable from k on that has a violation; n + m if there is none. */
  nextViolated(k: number): number {
    const { x, lower, upper, tolerance } = this;
    return this.form.kernels.nextViolated(k, x.length, x, lower, upper, tolerance);
  }

  isFeasible(): boolean {
    return this.nextViolated(0) === this.x.length;
  }

  /** The variables whose side is at least `least`, in order, in a new array. */
  variablesFrom(least: Side): Int32Array {
    const { side } = this;
    const list = (this.list = resized(this.list, side.length));
    return list.slice(0, this.form.kernels.listFrom(least, side, side.length, list, side.length));
  }

  /** The number and the sum of the violations of the form's own bounds. */
  infeasibilities(): { violations: number; infeasibility: number } {
    const { x, tolerance } = this;
    const { lower, upper } = this.form;
    let [violations, infeasibility] = [0, 0];
    for (let k = 0; k < x.length; k++) {
      const size = Math.max(lower[k] - x[k], x[k] - upper[k]);
      if (!(size > tolerance[k])) continue;
      violations++;
      infeasibility += size;
    }
    return { violations, infeasibility };
  }

  /** Labels k as nonbasic on its lower or its upper bound, without moving it. */
  label(k: number, side: Side.Lower | Side.Upper): void {
    this.side[k] = this.lower[k] === this.upper[k] ? Side.Fixed : side;
  }

  /** Makes k nonbasic at the given value, clipped to its bounds. */
  hold(k: number, value: number): void {
    const { lower, upper } = this;
    if (value <= lower[k]) this.place(k, Side.Lower);
    else if (value >= upper[k]) this.place(k, Side.Upper);
    else {
      this.side[k] = Side.Held;
      this.move(k, value);
    }
  }

  /** Makes k nonbasic on a bound, which must be finite. */
  place(k: number, side: Side.Lower | Side.Upper): void {
    this.label(k, side);
    this.move(k, side === Side.Lower ? this.lower[k] : this.upper[k]);
  }

  /** Puts the nonbasic variables where their sides say, under the present bounds. True if any moved. */
  settleNonbasics(): boolean {
    const { x, side, lower, upper } = this;
    const { kernels } = this.form;
    let moved = false;
    for (
      let k = 0;
      (k = kernels.nextUnsettled(k, x.length, side, x, lower, upper)) < x.length;
      k++
    ) {
      if (this.settle(k)) moved = true;
    }
    this.progress.work += 2 * x.length;
    return moved;
  }

  /** Likewise, for the columns whose bounds have changed. */
  settleChanged(): void {
    const { index, count } = this.form.changed;
    for (let p = 0; p < count; p++)
      if (this.side[index[p]] < Side.Superbasic) this.settle(index[p]);
  }

  /** Sets a nonbasic variable. The basic ones follow in `passOnMoves` or `recompute`. */
  move(k: number, value: number): void {
    if (value === this.x[k]) return;
    this.form.addColumn(k, this.x[k] - value, this.pending);
    this.x[k] = value;
  }

  /** For a caller that is about to set all of x. */
  discardMoves(): void {
    this.pending.clear();
  }

  /** Returns the change in the basic variables, by position. */
  passOnMoves(): Workvector {
    const { pending, change } = this;
    change.copy(pending);
    pending.clear();
    return this.solveAndAdd(change);
  }

  /** Refines the basic variables from the rows' residuals: B·Δx = −(A −I)x. */
  recompute(): void {
    const { x, change, form } = this;
    const { basic } = this.basis;
    this.pending.clear();
    for (let r = 0; r < basic.length; r++) x[basic[r]] = 0;
    this.progress.work += form.residual(x, change.values) + 2 * form.m;
    change.relist();
    this.solveAndAdd(change);
    this.isCurrent = true;
    if (!this.hasDrifted()) return;
    change.relist();
    this.solveAndAdd(change);
  }

  /** Whether the rows' residuals have grown beyond rounding error. */
  hasDrifted(): boolean {
    const { x, change, form } = this;
    this.progress.work += form.residual(x, change.values) + form.m;
    change.count = -1;
    const largest = form.kernels.largestSize(change.values, form.m);
    if (largest <= DRIFT) return false;
    return (
      x.every((value) => Tolerance.rounding * Math.abs(value) < largest) || Number.isNaN(largest)
    );
  }

  /** Factorizes B if that is due. False if it is singular beyond repair. */
  factorize(): boolean {
    if (this.basis.due === undefined) return true;
    return this.basis.factorize((leaving, slack) => {
      this.repairs++;
      this.side[slack] = Side.Basic;
      this.hold(leaving, this.x[leaving]);
    });
  }

  /** `factorize`, and then `recompute`. */
  refresh(): boolean {
    if (!this.factorize()) return false;
    this.recompute();
    return true;
  }

  private resetTolerance(k: number): void {
    const tightening = Math.max(TIGHTEST, Math.min(1, 1 / this.form.unit[k]));
    this.tolerance[k] = WORKING_FRACTION * this.feasibilityTolerance * tightening;
  }

  private settle(k: number): boolean {
    const before = this.x[k];
    if (this.side[k] === Side.Lower && this.lower[k] > -Infinity) this.place(k, Side.Lower);
    else if (this.side[k] === Side.Upper && this.upper[k] < Infinity) this.place(k, Side.Upper);
    else this.hold(k, before);
    return this.x[k] !== before;
  }

  private solveAndAdd(change: Workvector): Workvector {
    if (change.count === 0) return change;
    this.basis.solve(change);
    const { values, index, count } = change;
    this.form.kernels.addToBasics(1, values, index, count, this.basis.basic, this.x);
    return change;
  }
}
