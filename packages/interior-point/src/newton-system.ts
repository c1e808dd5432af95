// The Newton step that removes the residuals and changes each product t·z by a given amount r.
// With Θ = Σ z/t and q = Σ sign·(r − z·sideResidual)/t − dualResidual over the sides of each node,
//   ⎡H + Θ    A' ⎤ ⎡ dx⎤   ⎡       q          ⎤
//   ⎣  A    −1/Θ ⎦ ⎣−dy⎦ = ⎣q/Θ − rowResidual ⎦      where 1/Θ = 0 for an equation.
import type { Iterate, Sides } from "./iterate.js";
import type { KktSystem } from "./kkt-system.js";
import type { ByBlock } from "./refinement.js";
import type { Residuals } from "./residuals.js";
import type { ScaledProblem } from "./scaled-problem.js";

export class NewtonSystem {
  /** Θ at the variables, and 1/Θ at the rows. */
  private readonly weight: Float64Array;
  private readonly q: Float64Array;
  private readonly rhs: Float64Array;

  constructor(
    private readonly problem: ScaledProblem,
    private readonly sides: Sides,
    private readonly kkt: KktSystem,
    private readonly point: Iterate,
    private readonly residuals: Residuals,
  ) {
    this.weight = new Float64Array(problem.size);
    this.q = new Float64Array(problem.size);
    this.rhs = new Float64Array(problem.size);
  }

  factorize(regularization: ByBlock): void {
    const { weight, kkt } = this;
    const { n, size } = this.problem;
    const { count, node } = this.sides;
    const { t, z } = this.point;
    weight.fill(0);
    for (let s = 0; s < count; s++) weight[node[s]] += z[s] / t[s];
    for (let k = 0; k < size; k++) {
      if (k >= n && weight[k] > 0) weight[k] = 1 / weight[k];
      kkt.diagonal[k] = k < n ? weight[k] : -weight[k];
    }
    kkt.factorize(regularization);
  }

  solve(r: Float64Array, step: Iterate, allowed: ByBlock): void {
    const { weight, q, rhs, residuals } = this;
    const { n, size } = this.problem;
    const { count, node, sign } = this.sides;
    const { t, z } = this.point;
    const { dual, rows, sides } = residuals;
    for (let k = 0; k < size; k++) q[k] = -dual[k];
    for (let s = 0; s < count; s++) q[node[s]] += (sign[s] * (r[s] - z[s] * sides[s])) / t[s];
    for (let k = 0; k < size; k++) rhs[k] = k < n ? q[k] : q[k] * weight[k] - rows[k];

    const { u, v, t: dt, z: dz } = step;
    this.kkt.refinement.solve(rhs, u, allowed);
    for (let k = 0; k < size; k++) v[k] = k < n ? u[k] : (q[k] + u[k]) * weight[k];
    for (let s = 0; s < count; s++) {
      dt[s] = sign[s] * v[node[s]] + sides[s];
      dz[s] = (r[s] - z[s] * dt[s]) / t[s];
    }
  }
}
