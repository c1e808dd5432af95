// From a point of the embedding to a result on the caller's problem, which `conclude` has checked.
import { State, type Certificate, type Result } from "@qp/core";
import { joined, maxAbs, multiply, PrimalPoint, Tolerance } from "@qp/core/internal";
import type { Hessian, ValidProblem } from "@qp/core/internal";
import type { Call, Finding } from "../call.js";
import { CUTOFFS, rayCertificate } from "../certificates.js";
import type { ExplicitProblem } from "../explicit-hessian.js";
import type { ConeForm } from "./cone-form.js";
import type { EmbeddedPoint } from "./embedded-point.js";
import type { FacialReduction } from "./facial-reduction.js";
import { callersDuals, type CallersDuals } from "./quadratic-duals.js";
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

/** The dual of an inactive constraint is reported as 0 up to this size, if the answer then passes. */
const NEGLIGIBLE = 1e-7;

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

  /** The result `optimal`, or the one that says why not. */
  optimum(point: EmbeddedPoint): Result {
    const { given, form, explicit, reduction } = this.stages;
    const whole = this.primal(point);
    const reduced = new Float64Array(whole.length);
    multiply(explicit.H, whole, reduced);
    explicit.problem.c.forEach((cost, j) => (reduced[j] = given.sign * (cost + reduced[j])));
    const negligible = NEGLIGIBLE * Math.min(1, maxAbs(reduced) || 1);
    const restored = reduction.restore(this.standard.duals(point.u, point.tau), reduced, whole);
    const duals = callersDuals(given, form, restored, whole);
    const at = new PrimalPoint(given, whole.slice(0, given.n));
    const clean = this.conclude(claimOptimum(at, duals, reduced, negligible));
    if (clean.status === "optimal" || !clean.feasible) return clean;
    return this.conclude(claimOptimum(at, duals, reduced, 0));
  }

  /** The result `infeasible`, if z, once cleaned, proves it. */
  infeasibility({ u }: EmbeddedPoint): Result | undefined {
    const { given, form, explicit, reduction } = this.stages;
    const largest = maxAbs(u);
    for (const cutoff of [...CUTOFFS].reverse()) {
      const duals = this.standard.duals(u, largest, cutoff * largest);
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

/** `reduced` holds the duals of the bounds. */
function claimOptimum(
  at: PrimalPoint,
  duals: CallersDuals,
  reduced: Float64Array,
  negligible: number,
): Finding {
  const { n, m, sign, cones, quadraticRows } = at.problem;
  const [dual, state] = [joined(reduced.subarray(0, n), duals.rows), new Int8Array(n + m)];
  const isIdle = new Uint8Array(n + m);
  for (let k = 0; k < n + m; k++) {
    state[k] = stateOf(at, k, dual[k]);
    const isSmall = Math.abs(dual[k]) * at.largestEntry(k) < negligible;
    const lacksBound = !Number.isFinite(dual[k] > 0 ? at.lower(k) : at.upper(k));
    isIdle[k] = +(state[k] === State.Inactive && isSmall);
    dual[k] = isIdle[k] || lacksBound ? 0 : sign * dual[k] + 0;
  }
  const signed = (v: Float64Array): Float64Array => (sign > 0 ? v : v.map((entry) => 0 - entry));
  const coneDual = duals.cones.map(signed);
  cones?.forEach(({ columns }, k) => columns.forEach((j, p) => (dual[j] += coneDual[k][p])));
  const quadraticDual = quadraticRows?.map(({ row }, k) =>
    isIdle[n + row] ? new Float64Array(duals.quadratic[k].length) : signed(duals.quadratic[k]),
  );
  return {
    status: "optimal",
    x: Float64Array.from(at.x),
    columnState: state.slice(0, n),
    rowState: state.slice(n),
    columnDual: dual.slice(0, n),
    rowDual: dual.slice(n),
    ...(cones && { coneDual }),
    ...(quadraticDual && { quadraticDual }),
  };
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
