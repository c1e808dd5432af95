// The storage for problems of one shape, with the methods that work in it.
// The least-distance method and the null-space methods keep their factors in the same place, so
// one hands over to the other through the states of the point.
import { QpError, type Certificate } from "@qp/core";
import type { Definiteness } from "@qp/core/internal";
import type { Scales } from "@qp/core/internal";
import { ThinQR, Workspace } from "@qp/dense-la/internal";
import type { Controls } from "./controls.js";
import { LeastDistance } from "./dual/least-distance.js";
import { NullSpaceDual } from "./dual/null-space-dual.js";
import { HessianFactor } from "./model/convexity.js";
import { Model, type Shape } from "./model/model.js";
import { Point } from "./model/point.js";
import { columnScales, constraintScales } from "./model/scaling.js";
import { NullSpace } from "./null-space/null-space.js";
import { OptimalityCheck } from "./outcome/optimality-check.js";
import { PrimalMethod } from "./primal/primal.js";
import { Progress } from "./progress.js";

/** The most doubles that a problem may take: 1 GB. */
const MAX_SIZE = 2 ** 27;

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
  readonly leastDistance: LeastDistance;
  convexity: Definiteness = "indefinite";

  private readonly factor: HessianFactor;
  private readonly range: ThinQR;

  private methods: NullSpaceMethods | undefined;
  /** Whose factors of a working set the storage holds. The null-space ones overwrite H's own. */
  private factors: "none" | "least-distance" | "null-space" = "none";

  constructor(shape: Shape) {
    requireFit(shape);
    this.size = engineSize(shape);
    const space = (this.space = new Workspace(this.size));
    const model = (this.model = new Model(space, shape));
    const point = (this.point = new Point(space, model));
    this.progress = new Progress(space, shape.n);
    this.check = new OptimalityCheck(space, model, point);
    this.factor = new HessianFactor(space, model, this.progress.checkpoint);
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
    const parts = new NullSpace(
      space,
      this.model,
      this.point,
      this.range,
      this.factor.R,
      progress.checkpoint,
    );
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
  adopt({ mayScale }: Controls, rule: Scales): void {
    const scalesOf = rule === "usual" ? columnScales : constraintScales;
    const scales = mayScale ? scalesOf(this.model, this.progress.checkpoint) : undefined;
    if (scales) this.model.rescale(scales);
    this.factors = "none";
    this.convexity = this.factor.classify();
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
    return x.map((entry, j) => entry * this.model.scaleOf(j));
  }

  discardFactors(): void {
    this.factors = "none";
  }

  /** Minimizes on the least-distance method's last working set, or else on that of the states. */
  startLeastDistance(states: ArrayLike<number> | undefined): void {
    if (this.factors === "null-space") this.factor.factorize();
    if (this.factors !== "least-distance") this.leastDistance.load(states);
    this.factors = "least-distance";
    this.leastDistance.start();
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

  /** The given x, or the point within the bounds that is nearest to the origin. */
  setPoint(x: Float64Array | undefined): void {
    const { n, lower, upper } = this.model;
    const { value } = this.point;
    if (x) {
      for (let j = 0; j < n; j++) value[j] = x[j] / this.model.scaleOf(j);
      return this.model.completeWithRows(value);
    }
    this.model.kernels.clear(value.length, value.address);
    for (let j = 0; j < n; j++) {
      if (lower[j] > 0) value[j] = lower[j];
      else if (upper[j] < 0) value[j] = upper[j];
    }
  }
}
