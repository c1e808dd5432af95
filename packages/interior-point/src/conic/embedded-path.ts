// Follows the central path of the homogeneous embedding, on which the residuals fall with μ. As for
// linear constraints, an iteration is Mehrotra's predictor and corrector, then Gondzio's correctors.
import { maxAbs, multiplyTransposed, Tolerance } from "@qp/core/internal";
import type { Call } from "../call.js";
import type { ByBlock } from "../refinement.js";
import { Regularization } from "../regularization.js";
import { centringChange, type Cone } from "./cone.js";
import { ConicKkt } from "./conic-kkt.js";
import { EmbeddedNewton, type Aim } from "./embedded-newton.js";
import { EmbeddedPoint, EmbeddedResiduals } from "./embedded-point.js";
import { Orthant } from "./orthant.js";
import { SecondOrderCone } from "./second-order-cone.js";
import type { StandardForm } from "./standard-form.js";

/** A step may leave this fraction of the residuals, or of the gap, through error in its solve. */
const INEXACTNESS = 0.05;
/** A step goes this fraction of the way to the boundary. */
const STEP_FRACTION = 0.99;
/** Gondzio's correctors: the most in an iteration, and the step that needs none. */
const MAX_CORRECTORS = 2;
const LONG_STEP = 0.9;
/** Products within this factor of the target need no centring. */
const SPREAD = 10;
/** A certificate is corrected this many times, as regularization leaves a little of each correction undone. */
const CERTIFICATE_PASSES = 2;
const START_REGULARIZATION = { variables: 1e-8, rows: 1e-8 };

export class EmbeddedPath {
  readonly point: EmbeddedPoint;
  readonly residuals: EmbeddedResiduals;
  readonly kkt: ConicKkt;
  /** The length of the latest step. */
  length = 0.5;

  private readonly cones: Cone[];
  /** The cones' degrees, and one for τκ. */
  private readonly degree: number;
  private readonly newton: EmbeddedNewton;
  private readonly regularization = new Regularization();
  private readonly aim: Aim;
  private readonly product: Float64Array;
  private step: EmbeddedPoint;
  private trial: EmbeddedPoint;

  constructor(
    private readonly form: StandardForm,
    call: Call,
  ) {
    const { size, starts } = form;
    const vector = (): Float64Array => new Float64Array(size);
    const storage = { w: vector(), lambda: vector(), scratch: vector() };
    this.cones = starts
      .slice(1)
      .map((end, k) =>
        k === 0 ? new Orthant(starts[0], end) : new SecondOrderCone(starts[k], end, storage),
      );
    this.degree = this.cones.reduce((sum, cone) => sum + cone.degree, 1);
    this.point = new EmbeddedPoint(size);
    this.step = new EmbeddedPoint(size);
    this.trial = new EmbeddedPoint(size);
    this.residuals = new EmbeddedResiduals(form);
    this.kkt = new ConicKkt(form, this.cones, call);
    this.newton = new EmbeddedNewton(form, this.cones, this.kkt, this.point, this.residuals);
    this.aim = { share: 0.5, products: vector(), last: 0.5 };
    this.product = vector();
  }

  get mu(): number {
    return (this.residuals.products + this.point.tau * this.point.kappa) / this.degree;
  }

  /** The shortest s and z that satisfy the equations, each shifted well inside the cones. */
  start(): void {
    const { cones, kkt, point, residuals } = this;
    const { n, size, data, starts } = this.form;
    const { u, s } = point;
    for (const cone of cones) cone.shift(s, 1);
    for (const cone of cones) cone.scale(s, s);
    kkt.factorize(START_REGULARIZATION);
    const primal = data.slice().fill(0, 0, n);
    kkt.solveRoughly(primal, primal);
    for (let j = 0; j < n; j++) u[j] = -data[j];
    kkt.solveRoughly(u, u);
    u.set(primal.subarray(0, n));
    for (let k = starts[0]; k < size; k++) s[k] = -primal[k];
    for (const v of [s, u]) {
      const margin = cones.reduce((least, cone) => Math.min(least, cone.margin(v)), Infinity);
      for (const cone of cones) cone.shift(v, Math.max(0, 1 - margin, -1.5 * margin));
    }
    point.tau = point.kappa = 1;
    residuals.measure(point);
  }

  iterate(): void {
    const { newton, aim, cones, step, mu } = this;
    const allowed = this.allowedError();
    newton.factorize(this.regularization, allowed);

    // Predictor: aim at μ = 0, and see how far that gets.
    this.aimAt(0, 1);
    newton.solve(aim, step);
    const centring = (1 - this.stepToBoundary(step)) ** 3;

    // Corrector: aim at a fraction of μ instead, allowing for the predictor's second-order term.
    for (const cone of cones) cone.product(step.s, step.u, this.product);
    this.aimAt(centring * mu, 1 - centring);
    for (let k = 0; k < aim.products.length; k++) aim.products[k] -= this.product[k];
    aim.last -= step.tau * step.kappa;
    newton.solve(aim, step, allowed);
    this.length = this.stepToBoundary(step);

    let correctors = MAX_CORRECTORS;
    while (correctors > 0 && this.recentre(centring * mu, allowed)) correctors--;
    this.advance();
  }

  /**
   * A step toward the path itself. Off it, s and z of a cone can be out of line by √μ, and x is as far
   * from the optimum along the cone's boundary; on it, by μ.
   */
  centre(): void {
    const allowed = this.allowedError();
    this.newton.factorize(this.regularization, allowed);
    this.aimAt(this.mu, 0);
    this.newton.solve(this.aim, this.step, allowed);
    this.length = this.stepToBoundary(this.step);
    this.advance();
  }

  /** The largest distance of an eigenvalue of λ∘λ below μ, as a fraction of μ. */
  get offCentre(): number {
    const { cones, product, mu } = this;
    const { s, u } = this.point;
    let least = mu;
    for (const cone of cones) {
      cone.scale(s, u);
      cone.product(s, u, product);
      least = Math.min(least, cone.margin(product));
    }
    return 1 - least / mu;
  }

  /**
   * The point with τ = 0: moved by the least amount, as the scaling measures it, so that G'z = 0 for a
   * proof of infeasibility, or Hx = 0 and Gx + s = 0 for a ray. A short move stays within the cones.
   * Entries under `cutoff` of the largest are first taken for zeros, which they near only as √μ.
   */
  certificate(kind: "farkas" | "ray", cutoff: number): EmbeddedPoint {
    const { cones, kkt, point, step, product: rhs } = this;
    const { n, size, K } = this.form;
    const { u, s } = this.trial.moveTo(point, point, 0);
    for (const cone of cones) cone.scale(point.s, point.u);
    kkt.factorize(this.regularization);
    if (kind === "farkas") u.fill(0, 0, n);
    else u.fill(0, n);
    const largest = maxAbs(u);
    for (let k = 0; k < size; k++) if (Math.abs(u[k]) < cutoff * largest) u[k] = 0;
    const allowed = Tolerance.rounding * largest;
    for (let pass = 0; pass < CERTIFICATE_PASSES; pass++) {
      multiplyTransposed(K, u, rhs);
      for (let k = 0; k < size; k++) rhs[k] = kind === "ray" ? -rhs[k] - s[k] : -rhs[k];
      kkt.refinement.solve(rhs, step.u, { variables: allowed, rows: allowed });
      for (let k = 0; k < size; k++) if (k < n === (kind === "ray")) u[k] += step.u[k];
      if (kind === "ray") for (const cone of cones) cone.subtractSquare(step.u, s);
    }
    return this.trial;
  }

  private aimAt(target: number, share: number): void {
    const { aim } = this;
    aim.share = share;
    aim.last = target;
    aim.products.fill(0);
    if (target > 0) for (const cone of this.cones) cone.shift(aim.products, target);
  }

  private advance(): void {
    this.regularization.rebalance(this.kkt.refinement.harm);
    this.point.moveTo(this.point, this.step, this.length);
    this.residuals.measure(this.point);
  }

  /** Small beside the residuals, or else too small to matter to the gap. */
  private allowedError(): ByBlock {
    const { length, size, products } = this.residuals;
    const { tau } = this.point;
    const allowed = (residual: number, ownSize: number, otherSize: number): number =>
      Math.max(
        INEXACTNESS * Math.max(residual, products / (tau + otherSize)),
        Tolerance.rounding * (tau + ownSize),
      );
    return {
      variables: allowed(length.variables, size.rows, size.variables),
      rows: allowed(length.rows, size.variables, size.rows),
    };
  }

  /** The length of a step that stops short of the boundary, and is at most 1. */
  private stepToBoundary(step: EmbeddedPoint): number {
    const { u, s, tau, kappa } = this.point;
    let length = 1 / STEP_FRACTION;
    if (step.tau < 0) length = Math.min(length, -tau / step.tau);
    if (step.kappa < 0) length = Math.min(length, -kappa / step.kappa);
    for (const cone of this.cones) {
      length = cone.stepToBoundary(u, step.u, cone.stepToBoundary(s, step.s, length));
    }
    return STEP_FRACTION * length;
  }

  /** Corrects the products that would be outliers after a longer step. True if the step grew. */
  private recentre(target: number, allowed: ByBlock): boolean {
    const { step, trial, aim, product, length } = this;
    if (length > LONG_STEP) return false;
    const [low, high] = [target / SPREAD, target * SPREAD];
    trial.moveTo(this.point, step, Math.min(1, 1.5 * length + 0.1));
    for (const cone of this.cones) {
      cone.product(trial.s, trial.u, product);
      cone.recentre(product, low, high, aim.products);
    }
    aim.last += centringChange(trial.tau * trial.kappa, low, high);
    this.newton.solve(aim, trial, allowed);
    const longer = this.stepToBoundary(trial);
    if (!(longer > 1.01 * length)) return false;
    [this.step, this.trial, this.length] = [trial, step, longer];
    return true;
  }
}
