// The dual active-set method of Goldfarb and Idnani in least-distance form, for H = R'R definite.
// With y = Rx the problem is to find the feasible point nearest to y₀ = −R⁻ᵀc, and constraint k has
// the normal vₖ = R⁻ᵀaₖ. Always y − y₀ = Σ λₖvₖ with multipliers of the right signs, and each
// violated constraint in turn is pulled to its bound. Only the working normals are ever formed,
// as V = YU, so an iteration costs two triangular solves and one product with A.
import { State, type Status } from "@qp/core";
import type { Block, DenseVector, ThinQR, Workspace } from "@qp/dense-la/internal";
import type { Controls } from "../controls.js";
import { NONE, type Model } from "../model/model.js";
import { multiplierSign, type Point } from "../model/point.js";
import type { IterateSummary, Observable, Progress } from "../progress.js";
import { summarize } from "../summary.js";

/** A normal depends on the working set when less than this of its squared length lies outside their span. */
const DEPENDENT = 1e-18;
/** A change in a multiplier is rounding error below this fraction of the entering one's, both scaled. */
const NEGLIGIBLE_RATE = 1e-12;

export class LeastDistance implements Observable {
  /** The constraint in each column of V. */
  private readonly members: Int32Array;
  private readonly origin: DenseVector;
  private readonly y: DenseVector;
  /** The entering normal v, and its split v = Yd + z = Vr + z. */
  private readonly v: DenseVector;
  private readonly z: DenseVector;
  private readonly d: DenseVector;
  private readonly r: DenseVector;
  private normalSquares = 0;
  private tolerance = 0;

  static size(n: number): number {
    return 7 * (n + 1);
  }

  constructor(
    space: Workspace,
    private readonly model: Model,
    private readonly point: Point,
    private readonly qr: ThinQR,
    private readonly R: Block,
    private readonly progress: Progress,
  ) {
    const { n } = model;
    this.members = space.integers(n);
    this.origin = space.vector(n);
    this.y = space.vector(n);
    this.v = space.vector(n);
    this.z = space.vector(n);
    this.d = space.vector(n);
    this.r = space.vector(n);
  }

  /** Starts again with an empty working set, or with as much of the given one as is independent. */
  load(states?: ArrayLike<number>): void {
    const { point, qr } = this;
    qr.size = 0;
    qr.length = this.model.n;
    point.state.fill(State.Inactive);
    if (!states) return;
    this.addEqualities();
    for (let k = 0; k < states.length; k++) {
      const state = point.allowedState(k, states[k]);
      if (multiplierSign(state) !== 0) this.addIfIndependent(k, state);
    }
  }

  /** Minimizes on the working set for the present c and bounds, less what has the wrong multiplier. */
  start(): void {
    const { model, point, qr, members, origin, R } = this;
    const { kernels, n, m } = model;
    for (let t = qr.size - 1; t >= 0; t--) {
      const k = members[t];
      point.state[k] = point.allowedState(k, point.state[k]);
      if (point.state[k] === State.Inactive) this.remove(t);
    }
    this.addEqualities();
    kernels.clear(n + m, point.multiplier.address);
    kernels.scale(n, -1, model.c.address, origin.address);
    kernels.solveUpperTransposed(n, R.address, R.stride, origin.address);
    while (!this.minimizeOnWorkingSet());
    this.recoverPoint();
  }

  /** Undefined when it is in doubt, as it is of any problem that seems infeasible. */
  solve(controls: Controls): Status | undefined {
    const { model, point } = this;
    const patience = 50 + 10 * (model.n + model.m);
    this.tolerance = controls.feasibilityTolerance;
    this.progress.started(this);
    while (this.progress.iterations < patience) {
      const k = point.mostViolated(this.tolerance);
      if (k === NONE) return "optimal";
      const outcome = this.pullIn(k, controls.iterationLimit);
      if (outcome !== "added") return outcome;
    }
    return undefined;
  }

  summarize(): IterateSummary {
    const { model, point, qr, R } = this;
    this.recoverPoint();
    point.refreshGradient();
    return summarize(model, point, this.tolerance, {
      algorithm: "dual",
      range: qr,
      R,
      order: model.n,
      artificials: 0,
      reducedGradientNorm: 0,
      multipliers: () => ({
        multipliers: point.multiplier.map((lambda, k) => (model.sign * lambda) / model.scaleOf(k)),
        artificialMultipliers: new Float64Array(0),
      }),
    });
  }

  /** Raises the multiplier of violated constraint k until k holds, releasing any that fall to zero. */
  private pullIn(k: number, limit: number): "added" | Status | undefined {
    const { model, point, qr, members, progress, r } = this;
    const { multiplier } = point;
    const sign = point.value[k] < model.lower[k] ? 1 : -1;
    let violation = point.violation(k);
    this.transformNormal(k);
    for (;;) {
      const interruption = progress.interruption(progress.iterations, limit);
      if (interruption) {
        this.recoverPoint();
        return interruption;
      }
      const squares = this.split();
      model.kernels.scale(qr.size, sign, this.d.address, r.address);
      qr.solve(r.address);
      const full = squares > 0 ? violation / squares : Infinity;
      const leaving = this.firstToVanish(full, NEGLIGIBLE_RATE * model.norm[k]);
      const step = leaving === NONE ? full : Math.max(0, multiplier[members[leaving]] / r[leaving]);
      if (!(step < Infinity)) return undefined;

      for (let t = 0; t < qr.size; t++) multiplier[members[t]] -= step * r[t];
      multiplier[k] += sign * step;
      if (squares > 0) model.kernels.axpy(model.n, sign * step, this.z.address, this.y.address);
      violation -= step * squares;
      if (leaving === NONE) {
        this.append(k, point.stateAt(k, sign < 0), squares);
        progress.added(k, point.state[k]);
        this.recoverPoint();
      } else {
        progress.released(members[leaving], point.state[members[leaving]]);
        this.remove(leaving);
      }
      progress.iterated(this, step);
      if (leaving === NONE) return "added";
    }
  }

  /** The column whose multiplier reaches zero first as λ −= step · r, if one does before `step`. */
  private firstToVanish(step: number, negligible: number): number {
    const { members, r } = this;
    const { state, multiplier } = this.point;
    let first = NONE;
    for (let t = 0; t < this.qr.size; t++) {
      const k = members[t];
      const sign = multiplierSign(state[k]);
      const rate = sign * r[t];
      if (rate * this.model.norm[k] <= negligible || sign * multiplier[k] >= step * rate) continue;
      step = (sign * multiplier[k]) / rate;
      first = t;
    }
    return first;
  }

  /** y = y₀ + Yw with U'w = b − V'y₀, and Uλ = w. False if it had to release constraints instead. */
  private minimizeOnWorkingSet(): boolean {
    const { model, point, qr, members, origin, y, d: w, r } = this;
    const { kernels } = model;
    const { size } = qr;
    kernels.scale(model.n, 1, origin.address, y.address);
    if (size === 0) return true;
    for (let t = 0; t < size; t++) w[t] = point.target(members[t]);
    qr.solveTransposed(w.address);
    qr.project(origin.address, r.address);
    kernels.axpy(size, -1, r.address, w.address);
    qr.addCombination(1, w.address, y.address);
    qr.solve(w.address);
    for (let t = size - 1; t >= 0; t--) {
      point.multiplier[members[t]] = w[t];
      if (multiplierSign(point.state[members[t]]) * w[t] < 0) this.remove(t);
    }
    return qr.size === size;
  }

  /** x = R⁻¹y, with the fixed variables exactly on their bounds, and Ax. */
  private recoverPoint(): void {
    const { model, point, members, R } = this;
    const { kernels, n } = model;
    kernels.scale(n, 1, this.y.address, point.value.address);
    kernels.solveUpper(n, R.address, R.stride, point.value.address);
    for (let t = 0; t < this.qr.size; t++)
      if (members[t] < n) point.value[members[t]] = point.target(members[t]);
    model.completeWithRows(point.value);
  }

  private addEqualities(): void {
    const { lower, upper } = this.model;
    const { state } = this.point;
    for (let k = 0; k < state.length; k++) {
      if (lower[k] === upper[k] && state[k] === State.Inactive)
        this.addIfIndependent(k, State.Equality);
    }
  }

  private addIfIndependent(k: number, state: State): void {
    this.progress.checkpoint();
    this.transformNormal(k);
    const squares = this.split();
    if (squares > 0) this.append(k, state, squares);
  }

  private transformNormal(k: number): void {
    const { model, v, R } = this;
    model.normal(k, v);
    model.kernels.solveUpperTransposed(model.n, R.address, R.stride, v.address);
    this.normalSquares = model.dot(v, v);
  }

  /** Sets d and z, and returns z'z, or 0 if v depends on the working set. */
  private split(): number {
    const { model, qr, z, normalSquares } = this;
    model.kernels.scale(model.n, 1, this.v.address, z.address);
    const squares = qr.orthogonalize(z.address, normalSquares, this.d.address);
    return squares > DEPENDENT * normalSquares && qr.size < model.n ? squares : 0;
  }

  private append(k: number, state: State, squares: number): void {
    const length = Math.sqrt(squares);
    this.members[this.qr.size] = k;
    this.qr.append(this.d, length, 1 / length, this.z.address);
    this.point.state[k] = state;
  }

  private remove(t: number): void {
    const { members, point, qr } = this;
    this.progress.checkpoint();
    point.state[members[t]] = State.Inactive;
    point.multiplier[members[t]] = 0;
    qr.remove(t);
    for (; t < qr.size; t++) members[t] = members[t + 1];
  }
}
