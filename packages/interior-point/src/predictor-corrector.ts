// Follows the central path, on which every product t·z equals μ, toward μ = 0. An iteration is one
// factorization and a few solves: Mehrotra's predictor and corrector, then Gondzio's correctors.
import type { SolverEvent } from "@qp/core";
import { Tolerance } from "@qp/core/internal";
import { Iterate, Sides, stepToBoundary } from "./iterate.js";
import type { KktSystem } from "./kkt-system.js";
import type { ByBlock } from "./refinement.js";
import { NewtonSystem } from "./newton-system.js";
import { Regularization } from "./regularization.js";
import { Residuals } from "./residuals.js";
import type { ScaledProblem } from "./scaled-problem.js";
import { chooseStart } from "./starting-point.js";

/** A step may leave this fraction of the residuals, through error in its solve. */
const INEXACTNESS = 0.05;
/** Or it may move the objective by that fraction of the products of this many sides. */
const SIDES_PER_ERROR = 300;
/** The least target, as a fraction of μ. */
const LEAST_CENTRING = 1e-6;
/** Nor may it run ahead of the residuals by more than this: the iterates would jam on their bounds. */
const LEAD = 0.01;
/** The range of the fraction by which a step stops short of the boundary. */
const WIDEST_MARGIN = 1e-2;
const NARROWEST_MARGIN = 1e-4;
/** Gondzio's correctors: the most in an iteration, and the step that needs none. */
const MAX_CORRECTORS = 4;
const LONG_STEP = 0.9;
/** Products within this factor of the target need no centring. */
const SPREAD = 10;

export class PredictorCorrector {
  readonly sides: Sides;
  readonly point: Iterate;
  readonly residuals: Residuals;
  readonly regularization = new Regularization();
  /** The latest step, and the lengths taken along it. */
  step: Iterate;
  primalLength = 0.5;
  dualLength = 0.5;

  private trial: Iterate;
  private readonly newton: NewtonSystem;
  /** The change asked of each product. */
  private readonly change: Float64Array;

  constructor(
    readonly problem: ScaledProblem,
    readonly kkt: KktSystem,
  ) {
    const sides = (this.sides = new Sides(problem));
    this.point = new Iterate(problem.size, sides.count);
    this.step = new Iterate(problem.size, sides.count);
    this.trial = new Iterate(problem.size, sides.count);
    this.residuals = new Residuals(problem, sides);
    this.newton = new NewtonSystem(problem, sides, kkt, this.point, this.residuals);
    this.change = new Float64Array(sides.count);
  }

  start(): void {
    chooseStart(this.problem, this.sides, this.kkt, this.point);
    this.residuals.measure(this.point);
    this.regularization.suit(this.residuals.primalSize, this.residuals.dualSize);
  }

  iterate(): void {
    const { newton, point, residuals, change, regularization } = this;
    const { t, z } = point;
    newton.factorize(regularization);
    const allowed = this.allowedError();

    // Predictor: aim at t·z = 0, and see how far that gets.
    for (let s = 0; s < t.length; s++) change[s] = -t[s] * z[s];
    newton.solve(change, this.step, allowed);
    this.measureStep(this.step);
    if (t.length > 0) this.correct(allowed);

    regularization.rebalance(this.kkt.refinement.harm);
    point.advance(this.step, this.problem.n, this.primalLength, this.dualLength);
    residuals.measure(point);
  }

  /** The latest iteration, for a listener. */
  event(iteration: number): SolverEvent {
    const { residuals, problem } = this;
    return {
      type: "interior-iteration",
      iteration,
      objective: residuals.objective * problem.costUnit,
      primalResidual: residuals.primalError,
      dualResidual: residuals.dualError,
      complementarity: residuals.mu * Math.abs(problem.costUnit),
      step: Math.min(this.primalLength, this.dualLength),
    };
  }

  /** Aims at t·z = target instead, allowing for the predictor's second-order term dt·dz. */
  private correct(allowed: ByBlock): void {
    const { change } = this;
    const { mu, drift } = this.residuals;
    const { t: dt, z: dz } = this.step;
    const centring = Math.min(1, Math.max(LEAST_CENTRING, (this.muAfterStep() / mu) ** 3));
    const target = Math.max(centring * mu, Math.min(mu / 2, LEAD * drift));
    for (let s = 0; s < change.length; s++) change[s] += target - dt[s] * dz[s];
    this.newton.solve(change, this.step, allowed);
    this.measureStep(this.step);

    let correctors = Math.min(MAX_CORRECTORS, Math.floor(Math.log2(2 + this.kkt.factorCost)));
    while (correctors > 0 && this.recentre(target, allowed)) correctors--;

    const margin = Math.min(WIDEST_MARGIN, Math.max(NARROWEST_MARGIN, this.muAfterStep() / mu));
    this.primalLength *= 1 - margin;
    this.dualLength *= 1 - margin;
  }

  /** Small beside the residuals, or else too small to matter to the gap. */
  private allowedError(): ByBlock {
    const { primalNorm, dualNorm, primalSize, dualSize, mu, drift } = this.residuals;
    const gap = SIDES_PER_ERROR * (mu + drift);
    const allowed = (norm: number, ownSize: number, otherSize: number): number =>
      Math.max(
        INEXACTNESS * Math.max(norm, gap / (1 + otherSize)),
        Tolerance.rounding * (1 + ownSize),
      );
    return {
      variables: allowed(dualNorm, dualSize, primalSize),
      rows: allowed(primalNorm, primalSize, dualSize),
    };
  }

  private measureStep({ t, z }: Iterate): void {
    this.primalLength = stepToBoundary(this.point.t, t);
    this.dualLength = stepToBoundary(this.point.z, z);
  }

  private muAfterStep(): number {
    const { point, step, primalLength, dualLength } = this;
    let sum = 0;
    for (let s = 0; s < point.t.length; s++) {
      sum += (point.t[s] + primalLength * step.t[s]) * (point.z[s] + dualLength * step.z[s]);
    }
    return sum / point.t.length;
  }

  /** Corrects the products that would be outliers after a longer step. True if the step grew. */
  private recentre(target: number, allowed: ByBlock): boolean {
    const { point, step, trial, change, primalLength, dualLength } = this;
    if (Math.min(primalLength, dualLength) > LONG_STEP) return false;
    const primal = Math.min(1, 1.5 * primalLength + 0.1);
    const dual = Math.min(1, 1.5 * dualLength + 0.1);
    const [low, high] = [target / SPREAD, target * SPREAD];
    for (let s = 0; s < change.length; s++) {
      const product = (point.t[s] + primal * step.t[s]) * (point.z[s] + dual * step.z[s]);
      if (product < low) change[s] += low - product;
      else if (product > high) change[s] += Math.max(-high, high - product);
    }
    this.newton.solve(change, trial, allowed);
    this.measureStep(trial);
    if (this.primalLength + this.dualLength < 1.01 * (primalLength + dualLength)) {
      this.primalLength = primalLength;
      this.dualLength = dualLength;
      return false;
    }
    this.trial = step;
    this.step = trial;
    return true;
  }
}
