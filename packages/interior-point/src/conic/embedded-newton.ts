// The Newton step of the embedding that removes a share of the residuals r, and changes λ∘λ and τκ by
// given amounts. With M = [H G'; G −W²], and the step of s that makes its change called f,
//   du = M⁻¹(−share·r − f) + dτ·M⁻¹(−c, h),     ds = f − W²dz,
// and the last equation of the embedding gives dτ. Since Mu = r − 2s − τ(c, −h), the second solve is
// (u + M⁻¹(2s − r))/τ. Written so, its right side vanishes at the end, and regularization does no harm.
import { DOUBLE_ZERO } from "@qp/core/internal";
import type { ByBlock } from "../refinement.js";
import type { Cone } from "./cone.js";
import type { ConicKkt } from "./conic-kkt.js";
import type { EmbeddedPoint, EmbeddedResiduals } from "./embedded-point.js";
import type { StandardForm } from "./standard-form.js";

/** What a step is to do. It takes λ∘λ to `products` and τκ to `last`, to first order. */
export interface Aim {
  share: number;
  products: Float64Array;
  last: number;
}

export class EmbeddedNewton {
  /** The du that goes with dτ = 1, and what the two add to the last equation. */
  private readonly perTau: Float64Array;
  private slope = DOUBLE_ZERO;
  private readonly rhs: Float64Array;

  constructor(
    private readonly form: StandardForm,
    private readonly cones: readonly Cone[],
    private readonly kkt: ConicKkt,
    private readonly point: EmbeddedPoint,
    private readonly residuals: EmbeddedResiduals,
  ) {
    this.perTau = new Float64Array(form.size);
    this.rhs = new Float64Array(form.size);
  }

  factorize(regularization: ByBlock, allowed: ByBlock): void {
    const { perTau, rhs, kkt } = this;
    const { u, s, tau, kappa } = this.point;
    const { nodes, curvature } = this.residuals;
    for (const cone of this.cones) cone.scale(s, u);
    kkt.factorize(regularization);
    for (let k = 0; k < rhs.length; k++) rhs[k] = 2 * s[k] - nodes[k];
    kkt.refinement.solve(rhs, perTau, allowed);
    for (let k = 0; k < rhs.length; k++) perTau[k] = (u[k] + perTau[k]) / tau;
    this.slope = this.effectOnLast(perTau) - (kappa + curvature) / tau;
  }

  /** Without `allowed`, the solve is not refined. */
  solve({ share, products, last }: Aim, step: EmbeddedPoint, allowed?: ByBlock): void {
    const { perTau, rhs, kkt, cones, residuals } = this;
    const { s, tau, kappa } = this.point;
    const { u: du, s: ds } = step;
    for (const cone of cones) cone.slackStep(products, ds);
    for (let k = 0; k < rhs.length; k++) rhs[k] = -share * residuals.nodes[k] - (ds[k] -= s[k]);
    if (allowed) kkt.refinement.solve(rhs, du, allowed);
    else kkt.solveRoughly(rhs, du);

    const change = last - tau * kappa;
    const dTau = -(share * residuals.last + change / tau + this.effectOnLast(du)) / this.slope;
    for (let k = 0; k < rhs.length; k++) du[k] += dTau * perTau[k];
    for (const cone of cones) cone.subtractSquare(du, ds);
    step.tau = dTau;
    step.kappa = (change - kappa * dTau) / tau;
    if (allowed) this.absorbError(share, step);
  }

  /** Moves to ds the part that s can bear of the error in G·dx + ds − h·dτ = −share·r. */
  private absorbError(share: number, { u: du, s: ds, tau: dTau }: EmbeddedPoint): void {
    const { size, starts, data, K } = this.form;
    const { colStart, rowIndex, values } = K;
    const { rhs: error, residuals } = this;
    for (let k = starts[1]; k < size; k++) {
      let exact = data[k] * dTau - share * residuals.nodes[k];
      for (let p = colStart[k]; p < colStart[k + 1]; p++) exact -= values[p] * du[rowIndex[p]];
      error[k] = ds[k] - exact;
      ds[k] = exact;
    }
    this.kkt.discount(error);
    for (let k = starts[1]; k < size; k++) ds[k] += error[k];
  }

  /** (c + 2Hx/τ)'dx + h'dz. */
  private effectOnLast(du: Float64Array): number {
    const { n, size, data } = this.form;
    const { Hx } = this.residuals;
    let [linear, curved] = [0, 0];
    for (let k = 0; k < size; k++) linear += data[k] * du[k];
    for (let j = 0; j < n; j++) curved += Hx[j] * du[j];
    return linear + (2 * curved) / this.point.tau;
  }
}
