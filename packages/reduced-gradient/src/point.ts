// The current x, and where each variable stands. Invariant: (A −I)x = 0, once the moves of
// nonbasic variables have been passed on to the basic ones.
import type { Basis } from "./basis.js";
import { WORKING_FRACTION } from "./parameters.js";
import type { StandardForm } from "./standard-form.js";
import { Workvector } from "./workvector.js";

/** Where a variable stands. On a bound, the value is the direction in which it may leave. */
export const enum Side {
  Upper = -1,
  Fixed = 0,
  Lower = 1,
  /** Nonbasic, but on no bound. */
  Held = 2,
  Superbasic = 3,
  Basic = 4,
}

/** However a variable is scaled, its tolerance is at least this fraction of the usual. */
const TIGHTEST = 1e-3;
/** The rows have drifted when a residual is this large beside 1 and beside ROUNDING · ‖x‖. */
const DRIFT = 1e-10;
const ROUNDING = 1e-14;

export class Point {
  readonly x: Float64Array;
  readonly side: Int8Array;
  /** The bounds in force: the form's own, except in the dual method's first phase. */
  lower: Float64Array;
  upper: Float64Array;
  /** The violation of each variable's bounds that counts as none. */
  readonly tolerance: Float64Array;
  /** Counts the times that a singular basis was repaired. */
  repairs = 0;

  private feasibilityTolerance = 0.5;
  private forgiven: number[] = [];
  private readonly pending: Workvector;
  private readonly change: Workvector;

  constructor(
    private readonly form: StandardForm,
    private readonly basis: Basis,
  ) {
    const { n, m } = form;
    this.x = new Float64Array(n + m);
    this.side = new Int8Array(n + m);
    this.lower = form.lower;
    this.upper = form.upper;
    this.tolerance = new Float64Array(n + m);
    this.pending = new Workvector(m);
    this.change = new Workvector(m);
  }

  /** Sets tolerances that mean at most `feasibilityTolerance`, scaled or not. */
  setTolerance(feasibilityTolerance: number): void {
    const same = feasibilityTolerance === this.feasibilityTolerance;
    this.feasibilityTolerance = feasibilityTolerance;
    for (const k of same ? this.forgiven : this.tolerance.keys()) {
      const tightening = Math.max(TIGHTEST, Math.min(1, 1 / this.form.unit[k]));
      this.tolerance[k] = WORKING_FRACTION * feasibilityTolerance * tightening;
    }
    if (this.forgiven.length > 0) this.forgiven = [];
  }

  /** The largest violation of k's bounds that the caller's own tolerance covers. */
  forgivable(k: number): number {
    const nearest = Math.min(this.upper[k], Math.max(this.lower[k], this.x[k]));
    const size = Math.max(Math.abs(nearest), Math.min(1, 1 / this.form.unit[k]));
    return 0.9 * this.feasibilityTolerance * size;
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
    if (below > 0) return below > this.tolerance[k] ? -below : 0;
    const above = value - this.upper[k];
    return above > 0 && above > this.tolerance[k] ? above : 0;
  }

  isFeasible(): boolean {
    for (let k = 0; k < this.x.length; k++) if (this.violation(k) !== 0) return false;
    return true;
  }

  /** The number and the sum of the violations. */
  infeasibilities(): { violations: number; infeasibility: number } {
    let [violations, infeasibility] = [0, 0];
    for (let k = 0; k < this.x.length; k++) {
      const size = Math.abs(this.violation(k));
      if (size > 0) violations++;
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
    let moved = false;
    for (let k = 0; k < x.length; k++) {
      if (side[k] >= Side.Superbasic) continue;
      const before = x[k];
      const onLower = before === lower[k];
      const onUpper = before === upper[k];
      if ((onLower || onUpper) && side[k] === +onLower - +onUpper) continue;
      if (side[k] === Side.Lower && lower[k] > -Infinity) this.place(k, Side.Lower);
      else if (side[k] === Side.Upper && upper[k] < Infinity) this.place(k, Side.Upper);
      else this.hold(k, before);
      if (x[k] !== before) moved = true;
    }
    return moved;
  }

  /** Sets a nonbasic variable. The basic ones follow in `passOnMoves` or `recompute`. */
  move(k: number, value: number): void {
    if (value === this.x[k]) return;
    this.form.addColumn(k, this.x[k] - value, this.pending);
    this.x[k] = value;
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
    form.residual(x, change.values);
    change.relist();
    this.solveAndAdd(change);
    if (!this.hasDrifted()) return;
    change.relist();
    this.solveAndAdd(change);
  }

  /** Whether the rows' residuals have grown beyond rounding error. */
  hasDrifted(): boolean {
    const { x, change, form } = this;
    form.residual(x, change.values);
    change.count = -1;
    let largest = 0;
    for (let i = 0; i < form.m; i++) largest = Math.max(largest, Math.abs(change.values[i]));
    if (largest <= DRIFT) return false;
    return x.every((value) => ROUNDING * Math.abs(value) < largest) || Number.isNaN(largest);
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

  private solveAndAdd(change: Workvector): Workvector {
    const { x } = this;
    const { basic } = this.basis;
    this.basis.solve(change);
    const { values, index, count } = change;
    for (let p = 0; p < count; p++) x[basic[index[p]]] += values[index[p]];
    return change;
  }
}
