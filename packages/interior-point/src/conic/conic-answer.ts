// From a point of the embedding to a result on the caller's problem, which `conclude` has checked.
import { State, type Certificate, type Result } from "@qp/core";
import { maxAbs, multiply, PrimalPoint, Tolerance } from "@qp/core/internal";
import type { Hessian, ValidProblem } from "@qp/core/internal";
import type { Call, Finding } from "../call.js";
import { CUTOFFS, rayCertificate } from "../certificates.js";
import type { ExplicitProblem } from "../explicit-hessian.js";
import type { ConeForm } from "./cone-form.js";
import type { EmbeddedPoint } from "./embedded-point.js";
import type { FacialReduction } from "./facial-reduction.js";
import { callersDuals } from "./quadratic-duals.js";
import type { Duals, StandardForm } from "./standard-form.js";

/** The problem at each stage on its way to the standard form. */
export interface Stages {
  given: ValidProblem;
  hessian: Hessian;
  form: ConeForm;
  explicit: ExplicitProblem;
  reduction: FacialReduction;
}

export const WEAKLY_INFEASIBLE =
  "No point is feasible once each cone whose head must be 0 has its tail fixed at 0. There is no certificate, as points may come arbitrarily near.";

export class ConicAnswer {
  constructor(
    private readonly stages: Stages,
    private readonly standard: StandardForm,
    private readonly call: Call,
  ) {}

  /** The point as it stands, with no claim. */
  stoppedAt(point: EmbeddedPoint, status: Result["status"]): Result {
    return this.conclude({ status, x: this.primal(point).slice(0, this.stages.given.n) });
  }

  /** The result `optimal`, or the one that says why not. Inactive constraints get duals of 0 if that passes. */
  optimum(point: EmbeddedPoint): Result {
    const { given, form, explicit, reduction } = this.stages;
    const { n, sign } = given;
    const whole = this.primal(point);
    const reduced = new Float64Array(whole.length);
    multiply(explicit.H, whole, reduced);
    explicit.problem.c.forEach((cost, j) => (reduced[j] = sign * (cost + reduced[j])));
    const restored = reduction.restore(this.standard.duals(point.u, point.tau), reduced);
    const { rows, cones, quadratic } = callersDuals(given, form, restored, whole);

    const x = whole.slice(0, n);
    const at = new PrimalPoint(given, x);
    const columnState = new Int8Array(n).map((_, j) => stateOf(at, j, reduced[j]));
    const rowState = new Int8Array(given.m).map((_, i) => stateOf(at, n + i, rows[i]));
    const signed = (v: Float64Array): Float64Array => v.map((entry) => sign * entry + 0);
    const claim = (isClean: boolean): Result => {
      const counts = (k: number, state: number, dual: number): boolean =>
        isClean ? state !== State.Inactive : Number.isFinite(dual > 0 ? at.lower(k) : at.upper(k));
      const columnDual = x.map((_, j) => (counts(j, columnState[j], reduced[j]) ? reduced[j] : 0));
      given.cones?.forEach(({ columns }, k) =>
        columns.forEach((j, p) => (columnDual[j] += cones[k][p])),
      );
      const isSlack = (i: number): boolean => isClean && rowState[i] === State.Inactive;
      return this.conclude({
        status: "optimal",
        x: x.slice(),
        columnState: columnState.slice(),
        rowState: rowState.slice(),
        columnDual: signed(columnDual),
        rowDual: signed(rows.map((dual, i) => (isSlack(i) ? 0 : dual))),
        ...(given.cones && { coneDual: cones.map(signed) }),
        ...(given.quadraticRows && {
          quadraticDual: given.quadraticRows.map(({ row }, k) =>
            isSlack(row) ? new Float64Array(quadratic[k].length) : signed(quadratic[k]),
          ),
        }),
      });
    };
    const clean = claim(true);
    return clean.status === "optimal" || !clean.feasible ? clean : claim(false);
  }

  /** The result `infeasible`, if z, once cleaned, proves it. */
  infeasibility({ u }: EmbeddedPoint): Result | undefined {
    const { given, form, explicit, reduction } = this.stages;
    const z = u.slice().fill(0, 0, this.standard.n);
    const largest = maxAbs(z);
    for (const cutoff of CUTOFFS) {
      const duals = this.standard.duals(
        z.map((entry) => (Math.abs(entry) > cutoff * largest ? entry : 0)),
        largest,
      );
      const restored = reduction.restore(duals, new Float64Array(explicit.problem.n));
      const certificate = farkas(given, callersDuals(given, form, restored));
      const result = this.conclude({ status: "infeasible", certificate });
      if (result.status === "infeasible") return result;
      if (!reduction.hasCollapsedCone) continue;
      const onFace = {
        status: "infeasible",
        certificate: farkas(reduction.problem, duals),
      } as const;
      if (this.call.conclude(reduction.problem, onFace).status === "infeasible")
        return this.conclude({ status: "infeasible", message: WEAKLY_INFEASIBLE });
    }
    return undefined;
  }

  /** The result `unbounded`, if the point, once cleaned, is a ray from the feasible x. */
  unboundedness({ u, s }: EmbeddedPoint, x: Float64Array): Result | undefined {
    const { given } = this.stages;
    return rayCertificate(given, x, this.standard.primal(u, s, 0).slice(0, given.n), this.call);
  }

  private primal({ u, s, tau }: EmbeddedPoint): Float64Array {
    const { lower, upper } = this.standard.source;
    return this.standard.primal(u, s, tau).map((x, j) => Math.max(lower[j], Math.min(x, upper[j])));
  }

  private conclude(finding: Finding): Result {
    return this.call.conclude(this.stages.given, finding, this.stages.hessian);
  }
}

function farkas(problem: ValidProblem, duals: Duals & { quadratic?: Float64Array[] }): Certificate {
  return {
    type: "farkas",
    rowMultiplier: duals.rows,
    ...(problem.cones && { coneMultiplier: duals.cones }),
    ...(problem.quadraticRows && { quadraticMultiplier: duals.quadratic }),
  };
}

/** A constraint is active if it is within the tolerance of a bound that its dual does not pull away from. */
function stateOf(point: PrimalPoint, k: number, dual: number): State {
  const [lower, upper] = [point.lower(k), point.upper(k)];
  if (lower === upper) return State.Equality;
  const isAt = (bound: number): boolean =>
    Number.isFinite(bound) && point.relativeDistance(k, bound) <= Tolerance.feasibility;
  if (dual >= 0 && isAt(lower)) return State.AtLower;
  return dual <= 0 && isAt(upper) ? State.AtUpper : State.Inactive;
}
