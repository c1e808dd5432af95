// Core's safe bound at the dense solver's point, from whatever multipliers the rows have there.
// It is taken in the caller's own variables, on the tangent of the objective at x.
import { SafeBound, type Polyhedron, type ValidProblem } from "@qp/core/internal";
import type { Model } from "../model/model.js";
import type { Point } from "../model/point.js";

export class NodeBound {
  readonly safe = new SafeBound();
  /** The constraints, whose `lower` and `upper` the caller keeps up to date. */
  readonly constraints: Polyhedron;
  private readonly tangent: { c: Float64Array; terms: Float64Array; offset: number };
  private readonly x: Float64Array;
  private readonly y: Float64Array;

  constructor(
    { n, A, lower, upper, rowLower, rowUpper }: ValidProblem,
    private readonly model: Model,
    private readonly point: Point,
  ) {
    this.constraints = { A, lower: lower.slice(), upper: upper.slice(), rowLower, rowUpper };
    this.tangent = { c: new Float64Array(n), terms: new Float64Array(n), offset: -0 };
    this.x = new Float64Array(n);
    this.y = new Float64Array(A.rows);
  }

  /** A lower bound on the optimum. The point's gradient must be fresh. */
  lowerBound(): number {
    const { model, tangent, y } = this;
    const { n, m, c, curved, hessianNorm } = model;
    const { value, gradient, multiplier } = this.point;
    let squares = 0;
    let curvature = 0;
    for (let j = 0; j < curved; j++) {
      if (hessianNorm[j] > 0) squares += value[j] * value[j];
      curvature += (gradient[j] - c[j]) * value[j];
    }
    const length = Math.sqrt(squares);
    for (let j = 0; j < n; j++) {
      const scale = model.scaleOf(j);
      tangent.c[j] = gradient[j] / scale;
      tangent.terms[j] = (Math.abs(c[j]) + (j < curved ? hessianNorm[j] * length : 0)) / scale;
    }
    tangent.offset = model.offset - curvature / 2;
    for (let i = 0; i < m; i++) y[i] = multiplier[n + i];
    return this.safe.lowerBound(this.constraints, tangent, y, this.callersPoint());
  }

  /** Whether these multipliers of the rows are a Farkas certificate. */
  provesInfeasible(y: Float64Array): boolean {
    return this.safe.provesInfeasible(this.constraints, y, this.callersPoint());
  }

  private callersPoint(): Float64Array {
    const { model, point, x } = this;
    for (let j = 0; j < model.n; j++) x[j] = point.value[j] * model.scaleOf(j);
    return x;
  }
}
