// The triangular R with R'R = Z'HZ, kept up to date as superbasics come and go.
// Invariant (inertia control): only R's last diagonal may be zero, and then `singular` is set.
import { DOUBLE_ZERO } from "@qp/core/internal";
import { TriangularFactor } from "@qp/dense-la";
import {
  Direction,
  NONE,
  resized,
  Side,
  type Renumbering,
  type Tableau,
} from "@qp/simplex/internal";
import { NullSpace } from "./null-space.js";
import type { QuadraticObjective } from "./objective.js";

/** A new squared diagonal below this fraction of z'Hz has lost its digits, and is measured anew. */
const CANCELLATION = 1e-6;
/** An operator's curvature is negative, and not rounding error, at this many times the noise. */
const CLEARLY_NEGATIVE = 1e6;

export class ReducedHessian {
  readonly Z: NullSpace;
  singular = false;
  /** A direction of negative curvature has been met. */
  indefinite = false;
  /** The largest entry met in a column of Z since R was formed. */
  growth = DOUBLE_ZERO;

  /** The count of the basis's repairs when R was formed. */
  private formedAt = NONE;
  private readonly R = new TriangularFactor();
  private readonly direction: Direction;
  private u: Float64Array;
  private v: Float64Array;

  constructor(
    private readonly tableau: Tableau,
    private readonly objective: QuadraticObjective,
  ) {
    const { n, m } = tableau.form;
    this.Z = new NullSpace(tableau);
    this.direction = new Direction(n + m);
    this.u = new Float64Array(n + 1);
    this.v = new Float64Array(n + 1);
  }

  /** About what an iteration costs in its sweeps and its uses of R, in entries touched. */
  get workPerIteration(): number {
    return 8 * this.tableau.point.x.length + this.Z.count ** 2;
  }

  /** Follows a change of shape. Rows with basic slacks do not enter Z'HZ, so R outlives theirs. */
  renumber({ first, source }: Renumbering): void {
    const { n, m } = this.tableau.form;
    const { Z } = this;
    for (let s = 0; s < Z.count && this.current; s++) {
      if (Z.variable[s] >= first) Z.variable[s] = first + source.indexOf(Z.variable[s]);
    }
    Z.resize();
    this.direction.resize(n + m);
    this.u = resized(this.u, n + 1);
    this.v = resized(this.v, n + 1);
  }

  /** False once the basis or the superbasics have changed without R. */
  get current(): boolean {
    return this.formedAt === this.tableau.point.repairs;
  }

  /** R must be formed afresh before its next use. */
  discard(): void {
    this.formedAt = NONE;
  }

  /** Forms R afresh. Superbasics that would make it singular, or too large, are held instead. */
  form(): void {
    const { point, parameters, progress } = this.tableau;
    const { side } = point;
    this.Z.count = this.growth = 0;
    this.R.truncate(0);
    this.singular = this.indefinite = false;
    for (let k = 0; k < side.length; k++) {
      if (side[k] !== Side.Superbasic) continue;
      if (this.Z.count >= parameters.superbasicsLimit || progress.interruption())
        side[k] = Side.Held;
      else this.add(k);
      if (this.singular) this.holdLast();
    }
    this.formedAt = point.repairs;
  }

  /** Makes k superbasic. With z its column of Z, R gains the column (r; ρ): R'r = Z'Hz. */
  add(k: number): void {
    const { Z, R, u, direction, objective } = this;
    const { basis, point } = this.tableau;
    direction.count = 0;
    direction.push(k, 1);
    direction.pushBasics(basis, -1, basis.tableauColumn(k));
    this.growth = Math.max(this.growth, direction.largestRate());
    const whole = objective.curvatureAlong(direction);
    let left = whole;
    if (Z.count > 0 && whole !== 0) {
      Z.project(objective.product, u);
      R.solveTransposed(u);
      for (let s = 0; s < Z.count; s++) left -= u[s] * u[s];
    } else u.fill(0, 0, Z.count);

    R.appendColumn(u, 0);
    this.tableau.progress.work += Z.count * (8 + (Z.count >> 2));
    Z.variable[Z.count++] = k;
    point.side[k] = Side.Superbasic;
    if (whole !== 0 && Z.count > 1 && left < CANCELLATION * whole) left = this.measureLast();
    this.setLastCurvature(left);
  }

  /** Takes superbasic s away. The caller gives it its new side. */
  remove(s: number): void {
    const { Z, R } = this;
    R.deleteColumn(s);
    Z.remove(s);
    if (this.singular && s < Z.count) this.setLastCurvature(this.measureLast());
    else this.singular = false;
  }

  /** Fixes the last superbasic where it is. */
  holdLast(): void {
    const { Z } = this;
    const { point } = this.tableau;
    const k = Z.variable[Z.count - 1];
    this.remove(Z.count - 1);
    if (point.violation(k) === 0) point.hold(k, point.x[k]);
    else point.side[k] = Side.Held;
  }

  /**
   * Superbasic s and the basic variable at position r change places; w is that variable's row of Z.
   * Column t of Z becomes zₜ − (wₜ/wₛ)zₛ, and column s becomes zₛ/wₛ: a change of rank one.
   */
  swap(s: number, r: number, w: Float64Array): void {
    const { Z, R, u, v } = this;
    const { basis, point } = this.tableau;
    for (let t = 0; t < Z.count; t++) {
      u[t] = t <= s ? -R.entry(t, s) : 0;
      v[t] = w[t] / w[s];
    }
    v[s] = 1 - 1 / w[s];
    R.addRankOne(u, v);
    const [entering, leaving] = [Z.variable[s], basis.basic[r]];
    Z.variable[s] = leaving;
    point.side[entering] = Side.Basic;
    point.side[leaving] = Side.Superbasic;
    basis.exchange(r, entering);
  }

  /** The superbasic with the largest entry of w; NONE if all are zero. */
  bestPivot(w: Float64Array): number {
    let [best, largest] = [NONE, 0];
    for (let s = 0; s < this.Z.count; s++) {
      if (Math.abs(w[s]) <= largest) continue;
      best = s;
      largest = Math.abs(w[s]);
    }
    return best;
  }

  /** u ← (R'R)⁻¹u, for a nonsingular R. Returns u'(R'R)⁻¹u. */
  solve(u: Float64Array): number {
    let squares = 0;
    this.R.solveTransposed(u);
    for (let s = 0; s < this.Z.count; s++) squares += u[s] * u[s];
    this.R.solve(u);
    return squares;
  }

  /** The u with last entry 1 that is conjugate to the other columns: u'R'Ru is the last diagonal². */
  conjugateToOthers(u: Float64Array): void {
    const { R } = this;
    const last = this.Z.count - 1;
    for (let s = 0; s < last; s++) u[s] = -R.entry(s, last);
    R.solve(u, last);
    u[last] = 1;
  }

  /** Records that the last direction has curvature after all. */
  acceptLastCurvature(curvature: number): void {
    const last = this.Z.count - 1;
    this.R.setEntry(last, last, Math.sqrt(curvature));
    this.singular = false;
  }

  /** An estimate of cond(Z'HZ), from R's diagonal. */
  condition(): number {
    const size = this.Z.count - (this.singular ? 1 : 0);
    let smallest = Infinity;
    for (let s = 0; s < size; s++) smallest = Math.min(smallest, this.R.entry(s, s) ** 2);
    return size === 0 ? 1 : this.largestCurvature(size) / smallest;
  }

  private largestCurvature(size: number): number {
    let largest = 0;
    for (let s = 0; s < size; s++) largest = Math.max(largest, this.R.entry(s, s) ** 2);
    return largest;
  }

  /** The last squared diagonal, as the curvature along its own direction, which cancels nothing. */
  private measureLast(): number {
    if (this.tableau.basis.due !== undefined && !this.tableau.point.factorize()) return 0;
    this.conjugateToOthers(this.u);
    this.Z.expand(this.u, this.direction);
    return this.objective.curvatureAlong(this.direction);
  }

  private setLastCurvature(curvature: number): void {
    const { noise, isOperator } = this.objective;
    const last = this.Z.count - 1;
    const negligible = this.tableau.parameters.rankTolerance * this.largestCurvature(last);
    this.R.setEntry(last, last, curvature > noise ? Math.sqrt(curvature) : 0);
    this.singular = curvature <= Math.max(noise, negligible);
    if (isOperator && curvature < -CLEARLY_NEGATIVE * noise) this.indefinite = true;
  }
}
