// The storage for problems of one shape, and the choice among the methods that work in it.
// The least-distance method and the null-space methods keep their factors in the same place, so
// one hands over to the other through the states of the point.
import { QpError, type Certificate, type Status, type ValidStart } from "@qp/core";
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

function mostWorking({ n, m, hessianSize }: Shape): number {
  return hessianSize === n ? n : Math.min(n, m);
}

/** The doubles of workspace that an engine takes. */
export function engineSize(shape: Shape): number {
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
  /** Whose factors the storage holds: only H's own, or those of a working set too. */
  private factors: "hessian" | "least-distance" | "null-space" = "hessian";
  /** Whether the next solve should try the least-distance method. */
  private suitsLeastDistance = false;

  constructor(shape: Shape) {
    requireFit(shape);
    const space = (this.space = new Workspace(engineSize(shape)));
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
    this.factors = "hessian";
    this.suitsLeastDistance = this.convexity === "definite";
  }

  /** Solves from the start if this is the first solve, and else from the last solution. */
  solve(controls: Controls, start: ValidStart): Status {
    const { algorithm } = controls;
    const first = this.factors === "hessian";
    const states = first ? joinStates(start) : undefined;
    const usesStart = algorithm === "auto" && first && start.x !== undefined && !states;
    this.checked = false;
    if (first) this.setPoint(start.x);
    if (this.suitsLeastDistance && algorithm !== "primal" && !usesStart) {
      const status = this.solveLeastDistance(controls, states);
      if (status) return status;
      if (this.suitsLeastDistance) return this.solveAfresh(controls);
      this.setPoint(undefined);
      this.startNullSpace(controls, undefined);
      return this.nullSpace.primal.solve(controls, this.convexity);
    }
    const warm = !first || states !== undefined;
    this.startNullSpace(controls, first ? states : this.point.state);
    const { dual, primal } = this.nullSpace;
    // An x that comes with its states is on the primal method's path if it is feasible.
    const resumes =
      first && start.x !== undefined && this.point.mostViolated(controls.feasibilityTolerance) < 0;
    const useDual = algorithm === "dual" || (algorithm === "auto" && warm && !resumes);
    if (useDual && this.convexity !== "indefinite") {
      const status = dual.solve(controls, Infinity);
      if (status && status !== "infeasible") {
        dual.proveBound();
        return status;
      }
      this.nullSpace.parts.working.place();
    }
    return primal.solve(controls, this.convexity);
  }

  /** The primal method on new factors of the present working set. */
  solveAfresh(controls: Controls): Status {
    const { parts, primal } = this.nullSpace;
    if (!this.point.value.every(Number.isFinite)) this.setPoint(undefined);
    this.factors = "null-space";
    this.checked = false;
    parts.crash.load(this.point.state);
    parts.working.place();
    return primal.solve(controls, this.convexity);
  }

  /** Puts the point on a working set: that of the states, or without them one chosen from x. */
  startNullSpace(controls: Controls, states: ArrayLike<number> | undefined): void {
    const { crash, working } = this.nullSpace.parts;
    if (!states) crash.cold(controls.crashTolerance);
    else {
      if (this.factors === "null-space") crash.moveTo(states);
      else crash.load(states);
      working.place();
    }
    this.factors = "null-space";
  }

  /** x, or the origin; in either case moved inside its bounds when it is not the caller's. */
  setPoint(x: Float64Array | undefined): void {
    const { n, lower, upper } = this.model;
    const { value } = this.point;
    for (let j = 0; j < n; j++)
      value[j] = x ? x[j] : lower[j] > 0 ? lower[j] : upper[j] < 0 ? upper[j] : 0;
    if (x) this.model.completeWithRows(value);
    else this.model.kernels.clear(this.model.m, value.byteOffset + 8 * n);
  }

  /** Undefined if the primal method should take over. */
  private solveLeastDistance(
    controls: Controls,
    states: Int8Array | undefined,
  ): Status | undefined {
    const { leastDistance, factors } = this;
    if (factors === "null-space") this.factor.factorize();
    if (factors !== "least-distance") leastDistance.load(states);
    this.factors = "least-distance";
    leastDistance.start();
    if (factors === "hessian" && !states && controls.algorithm === "auto" && this.favoursPrimal()) {
      this.suitsLeastDistance = false;
      return undefined;
    }
    const status = leastDistance.solve(controls);
    if (status !== "optimal") return status;
    this.point.refreshGradient();
    this.checked = this.check.passes(Math.max(DUAL_ACCURACY, controls.feasibilityTolerance / 10));
    return this.checked ? status : undefined;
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
