// The storage for problems of one shape, and the choice among the methods that work in it.
// The least-distance method and the null-space methods keep their factors in the same place, so
// one hands over to the other through the states of the point.
import { QpError, State, type Certificate, type Status, type ValidStart } from "@qp/core";
import { ThinQR, Workspace } from "@qp/dense-la";
import type { Controls } from "./controls.js";
import { LeastDistance } from "./dual/least-distance.js";
import { NullSpaceDual } from "./dual/null-space-dual.js";
import { HessianFactor, type Convexity } from "./model/convexity.js";
import { Model, type Shape } from "./model/model.js";
import { Point } from "./model/point.js";
import { NullSpace } from "./null-space/null-space.js";
import { OptimalityCheck } from "./outcome/optimality-check.js";
import { PrimalMethod } from "./primal/primal.js";
import { Progress } from "./progress.js";

/** The most doubles that a problem may take: 1 GB. */
const MAX_SIZE = 2 ** 27;
/** The least-distance method's answer stands if it meets the optimality conditions this well. */
const DUAL_ACCURACY = 1e-9;
/** With fewer variables than this the least-distance method is quick however many are fixed. */
const SMALL = 24;

function mostWorking({ n, m, hessianSize }: Shape): number {
  return hessianSize === n ? n : Math.min(n, m);
}

/** The doubles of workspace that an engine takes. */
function engineSize(shape: Shape): number {
  const { n, m } = shape;
  return (
    Model.size(shape) +
    Point.size(n, m) +
    OptimalityCheck.size(n) +
    HessianFactor.size(n, shape.hessianSize > 0) +
    ThinQR.size(n, mostWorking(shape)) +
    LeastDistance.size(n) +
    NullSpace.size(n, m) +
    PrimalMethod.size(n, m) +
    NullSpaceDual.size(n, m)
  );
}

/** Whether a problem of n variables and m rows is small enough for dense storage, of up to 1 GB. */
export function fitsDense(n: number, m: number): boolean {
  return engineSize({ n, m, hessianSize: n }) <= MAX_SIZE;
}

export function requireFit({ n, m }: Pick<Shape, "n" | "m">): void {
  if (fitsDense(n, m)) return;
  const message = `A problem of ${n} variables and ${m} rows is too large for dense storage; use the sparse solver (solveSparse, or the method "sparse").`;
  throw new QpError("too-large", message);
}

interface NullSpaceMethods {
  parts: NullSpace;
  primal: PrimalMethod;
  dual: NullSpaceDual;
}

export class Engine {
  /** In doubles. */
  readonly size: number;
  readonly space: Workspace;
  readonly model: Model;
  readonly point: Point;
  readonly progress: Progress;
  readonly check: OptimalityCheck;
  convexity: Convexity = "indefinite";
  /** Whether the last solve's answer has already passed the check. */
  checked = false;

  private readonly factor: HessianFactor;
  private readonly range: ThinQR;
  private readonly leastDistance: LeastDistance;
  private methods: NullSpaceMethods | undefined;
  /** Whose factors of a working set the storage holds. The null-space ones overwrite H's own. */
  private factors: "none" | "least-distance" | "null-space" = "none";
  /** Whether the next solve should try the least-distance method. */
  private suitsLeastDistance = false;

  constructor(shape: Shape) {
    requireFit(shape);
    this.size = engineSize(shape);
    const space = (this.space = new Workspace(this.size));
    const model = (this.model = new Model(space, shape));
    const point = (this.point = new Point(space, model));
    this.progress = new Progress(space);
    this.check = new OptimalityCheck(space, model, point);
    this.factor = new HessianFactor(space, model);
    this.range = new ThinQR(space, shape.n, mostWorking(shape));
    this.leastDistance = new LeastDistance(
      space,
      model,
      point,
      this.range,
      this.factor.R,
      this.progress,
    );
    this.methods = undefined;
  }

  /** Made on first use: a small problem that the least-distance method solves never pays for them. */
  get nullSpace(): NullSpaceMethods {
    if (this.methods) return this.methods;
    const { space, progress } = this;
    const parts = new NullSpace(space, this.model, this.point, this.range, this.factor.R);
    const primal = new PrimalMethod(space, parts, progress);
    return (this.methods = { parts, primal, dual: new NullSpaceDual(space, parts, progress) });
  }

  /** The evidence for the last solve's `infeasible` or `unbounded`. */
  get certificate(): Certificate | undefined {
    return this.methods?.primal.certificate;
  }

  /** After `optimal`: whether no other point is. */
  isUnique(): boolean {
    const { convexity } = this;
    return (
      convexity === "definite" || (convexity === "semidefinite" && this.nullSpace.primal.isUnique())
    );
  }

  /** Forgets all earlier solves, once the model holds a new problem. */
  adopt(): void {
    this.convexity = this.factor.classify();
    this.factors = "none";
    this.suitsLeastDistance = this.convexity === "definite";
  }

  /** −H⁻¹c, if H is definite. Only before the first solve. */
  unconstrainedMinimizer(): Float64Array | undefined {
    if (this.convexity !== "definite") return undefined;
    const { kernels, n, c } = this.model;
    const { R } = this.factor;
    const x = this.point.gradient;
    kernels.scale(n, -1, c.address, x.address);
    kernels.solveUpperTransposed(n, R.address, R.stride, x.address);
    kernels.solveUpper(n, R.address, R.stride, x.address);
    return x.slice();
  }

  /** The first solve, from the caller's start. Under `auto`, a given x is the primal method's to use. */
  solve(controls: Controls, start: ValidStart): Status {
    const states = joinStates(start);
    const primalStart = start.x !== undefined && controls.algorithm === "auto";
    this.setPoint(start.x);
    if (controls.algorithm === "auto" && states && this.mostlyFixed(states))
      this.suitsLeastDistance = false;
    if (this.suitsLeastDistance && controls.algorithm !== "primal" && !primalStart) {
      this.leastDistance.load(states);
      this.leastDistance.start();
      if (states || controls.algorithm === "dual" || !this.favoursPrimal())
        return this.solveLeastDistance(controls);
      this.suitsLeastDistance = false;
      this.setPoint(undefined);
    }
    this.startNullSpace(controls, states);
    return this.solveNullSpace(controls, states !== undefined && !primalStart);
  }

  /** A later solve, from the working set and the factors of the last, which may have been interrupted. */
  solveAgain(controls: Controls, interrupted: boolean): Status {
    const { leastDistance, factors } = this;
    const { state } = this.point;
    if (controls.algorithm === "auto" && this.mostlyFixed(state)) this.suitsLeastDistance = false;
    const resumesPrimal = interrupted && controls.algorithm === "auto";
    if (this.suitsLeastDistance && controls.algorithm !== "primal" && !resumesPrimal) {
      if (factors === "null-space") {
        this.factor.factorize();
        leastDistance.load(undefined);
      }
      leastDistance.start();
      return this.solveLeastDistance(controls);
    }
    this.startNullSpace(controls, state);
    return this.solveNullSpace(controls, !resumesPrimal);
  }

  /** The primal method on new factors: of the present working set, or of a cold start. */
  solveAfresh(controls: Controls, from: "warm" | "cold"): Status {
    const warm = from === "warm" && this.point.value.every(Number.isFinite);
    if (!warm) this.setPoint(undefined);
    this.factors = "none";
    this.startNullSpace(controls, warm ? this.point.state : undefined);
    return this.nullSpace.primal.solve(controls, this.convexity);
  }

  /** Puts the point on a working set: that of the states, or without them one chosen from x. */
  startNullSpace(controls: Controls, states: ArrayLike<number> | undefined): void {
    const { crash, working } = this.nullSpace.parts;
    this.checked = false;
    if (!states) crash.cold(controls.crashTolerance);
    else {
      if (this.factors === "null-space") crash.moveTo(states);
      else crash.load(states);
      working.place();
    }
    this.factors = "null-space";
  }

  /** The given x, or the point within the bounds that is nearest to the origin. */
  setPoint(x: Float64Array | undefined): void {
    const { n, lower, upper } = this.model;
    const { value } = this.point;
    for (let j = 0; j < n; j++)
      value[j] = x ? x[j] : lower[j] > 0 ? lower[j] : upper[j] < 0 ? upper[j] : 0;
    if (x) this.model.completeWithRows(value);
    else this.model.kernels.clear(this.model.m, value.address + 8 * n);
  }

  /** On any doubt the primal method takes over, from the working set that was reached. */
  private solveLeastDistance(controls: Controls): Status {
    this.factors = "least-distance";
    this.checked = false;
    const status = this.leastDistance.solve(controls);
    if (status === "optimal") {
      this.point.refreshGradient();
      this.checked = this.check.passes(Math.max(DUAL_ACCURACY, controls.feasibilityTolerance / 10));
    }
    if (status === undefined || (status === "optimal" && !this.checked))
      return this.solveAfresh(controls, "warm");
    return status;
  }

  private solveNullSpace(controls: Controls, favoursDual: boolean): Status {
    const { parts, dual, primal } = this.nullSpace;
    const { algorithm } = controls;
    if (
      this.convexity !== "indefinite" &&
      (algorithm === "dual" || (algorithm === "auto" && favoursDual))
    ) {
      const status = dual.solve(controls, Infinity);
      if (status && status !== "infeasible") {
        parts.working.multipliers(this.point.gradient, this.point.multiplier);
        return status;
      }
      if (this.progress.iterations > 0) parts.working.place();
    }
    return primal.solve(controls, this.convexity);
  }

  /** Then the null-space factors are small, and the least-distance method's are large. */
  private mostlyFixed(states: ArrayLike<number>): boolean {
    const { n } = this.model;
    let fixed = 0;
    for (let j = 0; j < n; j++) if (states[j] !== State.Inactive) fixed++;
    return n >= SMALL && 3 * fixed > 2 * n;
  }

  /**
   * Whether most variables are likely to end on bounds at zero, as in a portfolio: the minimizer on
   * the equalities violates many of them. The primal method starts there, with tiny factors.
   */
  private favoursPrimal(): boolean {
    const { n, m, lower, upper } = this.model;
    const x = this.point.value;
    let violated = 0;
    for (let j = 0; j < n; j++) {
      if ((x[j] < lower[j] && lower[j] >= 0) || (x[j] > upper[j] && upper[j] <= 0)) violated++;
    }
    return 4 * violated >= n && violated >= Math.max(m, 4);
  }
}

function joinStates({ columnState, rowState }: ValidStart): Int8Array | undefined {
  if (!columnState || !rowState) return undefined;
  const states = new Int8Array(columnState.length + rowState.length);
  states.set(columnState);
  states.set(rowState, columnState.length);
  return states;
}
