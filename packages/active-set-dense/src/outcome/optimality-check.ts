// The optimality conditions at the current point, from the data alone and without allocating.
// Each test implies its counterpart in `verify`, so a point that passes needs no other check.
// One that fails may still be right, and is left to `conclude`.
import { State } from "@qp/core";
import { EPSILON, LARGEST_UNIT, Tolerance } from "@qp/core/internal";
import type { DenseVector, Workspace } from "@qp/dense-la/internal";
import type { Model } from "../model/model.js";
import { multiplierSign, type Point } from "../model/point.js";

/** The most of the feasibility tolerance that the error of an activity may take up. */
const HIDDEN_VIOLATION = Tolerance.feasibility / 10;

export class OptimalityCheck {
  /** The sum of the violations at the point last checked. */
  infeasibility = 0;
  /** There, the largest violation of a constraint without a multiplier, and of a variable's bound. */
  private unpriced = 0;
  private slip = 0;
  /** The duality gap that was left to spare. */
  private spare = 0;
  private readonly residual: DenseVector;

  static size(n: number): number {
    return n + 1;
  }

  constructor(
    space: Workspace,
    private readonly model: Model,
    private readonly point: Point,
  ) {
    this.residual = space.vector(model.n);
  }

  /**
   * Whether the conditions hold to the tolerance. Ax and the gradient must be fresh. Multipliers
   * that must be zero are made so, which moves their errors into the residual.
   */
  passes(tolerance: number, feasibilityTolerance: number): boolean {
    const { model, point, residual } = this;
    const { n, c } = model;
    const { gradient, multiplier, value } = point;
    if (!this.isFeasible(feasibilityTolerance)) return false;
    let gap = this.complementarityGap(tolerance);
    if (!(gap < Infinity)) return false;

    for (let j = 0; j < n; j++) residual[j] = gradient[j] - multiplier[j];
    model.addRowNormals(-1, multiplier, residual);
    const unit = this.gradientUnit();
    for (let j = 0; j < n; j++) {
      const error = Math.abs(residual[j]);
      if (error <= tolerance * unit) continue;
      if (!(error <= tolerance * Math.max(Math.abs(c[j]), Math.abs(gradient[j] - c[j]))))
        return false;
    }
    gap += Math.abs(model.dot(residual, value));
    const objective = Math.abs(point.objective() - model.offset);
    const gapScale = Math.max(objective, 1e-3 * unit);
    this.spare = Tolerance.optimality * gapScale - gap;
    return gap <= tolerance * gapScale && this.isObjectiveAccurate();
  }

  /**
   * After `passes`: puts x within its bounds exactly, and says whether the point is beyond doubt. It
   * is not if a violation is more than faint, or if the plain sums in Ax could hide one that matters.
   */
  settle(): boolean {
    const { model, point, slip, unpriced } = this;
    const { n, m, norm, lower, upper, c, hessianScale } = model;
    const { value, multiplier } = point;
    if (unpriced > Tolerance.faint) return false;
    if (unpriced > 0 && unpriced * (Math.sqrt(model.dot(c, c)) + hessianScale) > this.spare)
      return false;
    // Each activity is uncertain by this times the length of its row.
    const error = Math.sqrt(n) * (slip + 4 * EPSILON * Math.sqrt(model.dot(value, value)));
    let longest = 0;
    let priced = 0;
    for (let k = n; k < n + m; k++) {
      if (norm[k] > longest) longest = norm[k];
      priced += Math.abs(multiplier[k]) * norm[k];
    }
    if (!(error * longest <= HIDDEN_VIOLATION && error * priced <= this.spare)) return false;
    if (slip === 0) return true;
    for (let j = 0; j < n; j++) value[j] = Math.max(lower[j], Math.min(value[j], upper[j]));
    return true;
  }

  private isFeasible(tolerance: number): boolean {
    const { point } = this;
    const { n, lower, upper, unit } = this.model;
    this.infeasibility = this.unpriced = this.slip = 0;
    for (let p = 0, count = point.listOutside(); p < count; p++) {
      const k = point.outside[p];
      if (!this.isNear(k, point.value[k] < lower[k] ? lower[k] : upper[k], tolerance)) return false;
      const violation = point.violation(k);
      if (k < n) this.slip = Math.max(this.slip, violation);
      else this.infeasibility += violation;
      if (k < n || point.multiplier[k] === 0 || point.state[k] === State.Inactive)
        this.unpriced = Math.max(this.unpriced, violation / unit[k]);
    }
    return true;
  }

  /** Σ |λₖ| · (the distance of k from its bound); infinite if one of those is not small. */
  private complementarityGap(tolerance: number): number {
    const { point } = this;
    const { value, state, multiplier } = point;
    let gap = 0;
    for (let k = 0; k < value.length; k++) {
      if (multiplier[k] === 0) continue;
      const free = state[k] === State.Inactive || state[k] === State.Held;
      if (free || multiplierSign(state[k]) * multiplier[k] < 0) multiplier[k] = 0;
      else if (value[k] !== point.target(k)) {
        if (!this.isNear(k, point.target(k), tolerance)) return Infinity;
        gap += Math.abs(multiplier[k] * (value[k] - point.target(k)));
      }
    }
    return gap;
  }

  private isNear(k: number, bound: number, tolerance: number): boolean {
    const { n, norm } = this.model;
    const unit = k < n ? 1 : Math.min(1, norm[k] / Math.sqrt(n)) || 1;
    const size = Math.max(unit, Math.min(Math.abs(bound), LARGEST_UNIT));
    return Math.abs(this.point.value[k] - bound) <= tolerance * size;
  }

  /** At most the size under which `verify` judges a gradient's entries absolutely. */
  private gradientUnit(): number {
    const { n, c, hessianScale } = this.model;
    const { gradient } = this.point;
    let size = hessianScale / n;
    for (let j = 0; j < n && size < 1; j++)
      size = Math.max(size, Math.abs(c[j]), Math.abs(gradient[j] - c[j]));
    return Math.min(1, size) || 1;
  }

  /** Whether cancellation within Hx is too slight to show in the objective. */
  private isObjectiveAccurate(): boolean {
    const { n, c, hessianNorm, offset } = this.model;
    const { gradient, value: x } = this.point;
    let terms = Math.abs(offset);
    let curvatureTerms = 0;
    for (let j = 0; j < n; j++) {
      terms += (Math.abs(c[j]) + Math.abs(gradient[j] - c[j]) / 2) * Math.abs(x[j]);
      curvatureTerms += hessianNorm[j] * x[j] * x[j];
    }
    return 100 * EPSILON * curvatureTerms <= Tolerance.cancellation * terms;
  }
}
