// The second phase for a convex QP. It minimizes over the superbasics, along the Newton direction
// or, where Z'HZ is singular, along the flat one. A bound that stops the step costs a superbasic.
// At a minimum over the superbasics, the most attractive nonbasic variable joins them.
// Invariant: x is feasible.
import type { SparseIterationEvent, Status } from "@qp/core";
import { maxAbs } from "@qp/core/internal";
import {
  chooseBasis,
  NONE,
  pivotsAgree,
  resized,
  Side,
  type PrimalSimplex,
  type Tableau,
} from "@qp/simplex/internal";
import type { QuadraticObjective } from "./objective.js";
import type { ReducedHessian } from "./reduced-hessian.js";

/** `infeasible` here means only that rounding has lost feasibility, and phase 1 must regain it. */
type Step = Status | "continue" | "refresh";

/** The superbasics' gradient must fall to this fraction of the tolerance, before the end. */
const FINAL_ACCURACY = 1e-2;
/** Newton steps in a row that may fail to do that; R is formed afresh after the second. */
const MOST_REFINEMENTS = 4;
/** A better basis is sought when an entry of Z reaches this, and then ten times what it was. */
const FIRST_GROWTH_LIMIT = 1e5;
/** A superbasic slack is swapped into the basis on a pivot of this fraction of the best. */
const ACCEPTABLE_SWAP = 0.5;

/** Swaps B for the best conditioned choice among the basic and superbasic columns. */
export function improveBasis(tableau: Tableau, hessian: ReducedHessian): void {
  chooseBasis(tableau, tableau.point.variablesFrom(Side.Superbasic));
  hessian.discard();
}

export class ReducedGradient {
  private reducedGradient: Float64Array;
  private u: Float64Array;
  private growthLimit = FIRST_GROWTH_LIMIT;
  /** Full Newton steps since the superbasics changed. */
  private newtonSteps = 0;
  /** Variables whose reduced costs proved to be rounding error, since the last one that did not. */
  private readonly passedOver: number[] = [];
  private fresh = false;
  private event: Partial<SparseIterationEvent> = {};

  /** Borrows the direction, the ratio test and the pricing of the simplex method. */
  constructor(
    private readonly tableau: Tableau,
    private readonly objective: QuadraticObjective,
    private readonly hessian: ReducedHessian,
    private readonly simplex: PrimalSimplex,
  ) {
    this.reducedGradient = new Float64Array(tableau.form.n + 1);
    this.u = new Float64Array(tableau.form.n + 1);
  }

  resize(): void {
    this.reducedGradient = resized(this.reducedGradient, this.tableau.form.n + 1);
    this.u = resized(this.u, this.tableau.form.n + 1);
  }

  run(): Status {
    const { expand, pricing } = this.simplex;
    const { basis } = this.tableau;
    expand.beginRun();
    this.newtonSteps = this.passedOver.length = 0;
    pricing.restart();
    for (let step: Step = "refresh"; ;) {
      if (step === "refresh" || basis.due !== undefined || !this.hessian.current) {
        step = this.refresh();
        if (step !== "continue") return step as Status;
      }
      step = this.iterate();
      if (this.objective.hessian.stopped) return "stopped";
      if (this.hessian.indefinite) return "indefinite";
      if (step === "continue" && !expand.advance()) step = expand.reset() ? "refresh" : step;
      if (step === "continue" || step === "refresh") continue;
      if (step !== "optimal" && step !== "unbounded") return step;
      if (!expand.resetBeforeEnd() && this.fresh) return step;
      step = "refresh";
    }
  }

  private iterate(): Step {
    const { tableau, objective, hessian, reducedGradient } = this;
    const { costs, form, progress, parameters } = tableau;
    const { Z } = hessian;
    const pi = costs.solveForPi(objective.gradient);
    Z.reduce(objective.gradient, pi, reducedGradient);
    const norm = maxAbs(reducedGradient.subarray(0, Z.count));
    if (progress.listener) this.event = { reducedGradientNorm: norm };

    let entering = NONE;
    if (!hessian.singular && (norm <= costs.tolerance || this.newtonSteps > 0)) {
      costs.computeFromPi(objective.gradient);
      for (let s = 0; s < Z.count; s++) costs.d[Z.variable[s]] = 0;
      for (const k of this.passedOver) costs.d[k] = 0;
      entering = this.simplex.pricing.chooseColumn();
      if (entering !== NONE && Math.abs(costs.d[entering]) <= 2 * norm) entering = NONE;
      if (entering === NONE && norm <= FINAL_ACCURACY * costs.tolerance) return "optimal";
      if (entering === NONE && this.newtonSteps >= MOST_REFINEMENTS) return "optimal";
    }
    const limit = progress.limitReached();
    if (limit !== undefined) return limit;

    if (entering !== NONE) {
      if (Z.count >= parameters.superbasicsLimit) return "superbasics-limit";
      reducedGradient[Z.count] = objective.gradient[entering] - form.dotColumn(entering, pi);
      if (progress.listener)
        Object.assign(this.event, { entering, reducedGradient: costs.d[entering] });
      hessian.add(entering);
      if (hessian.indefinite) return "indefinite";
    }
    return this.search(entering !== NONE);
  }

  /** Minimizes along the direction that R gives, as far as the bounds allow. */
  private search(hasNewcomer: boolean): Step {
    const { tableau, objective, hessian, reducedGradient, u } = this;
    const { direction, ratioTest } = this.simplex;
    const { point, parameters } = tableau;
    const { Z } = hessian;
    if (hessian.singular) hessian.conjugateToOthers(u);
    else {
      for (let s = 0; s < Z.count; s++) u[s] = reducedGradient[s];
      hessian.solve(u);
    }
    let slope = 0;
    for (let s = 0; s < Z.count; s++) slope += reducedGradient[s] * u[s];
    const length = maxAbs(u.subarray(0, Z.count));
    if (hessian.singular && Math.abs(slope) <= 0.1 * tableau.costs.tolerance) {
      this.passedOver.push(Z.variable[Z.count - 1]);
      hessian.holdLast();
      return "continue";
    }
    if (hasNewcomer) this.newtonSteps = this.passedOver.length = 0;
    if (!(length > 0 && length < Infinity)) return "numerical-error";
    const scale = (slope > 0 ? -1 : 1) / length;
    for (let s = 0; s < Z.count; s++) u[s] *= scale;
    Z.expand(u, direction);

    const curvature = objective.curvatureAlong(direction);
    const infinite = parameters.infiniteStep / direction.largestRate();
    const best = curvature > objective.noise ? (-slope * scale) / curvature : Infinity;
    ratioTest.findBound(direction, Math.min(best, infinite), parameters.pivotTolerance);
    const { blocking, step } = ratioTest;
    if (blocking === NONE && best >= infinite) return "unbounded";

    direction.addTo(point.x, step);
    objective.advance(step);
    this.fresh = false;
    if (blocking !== NONE) this.dropBlocking();
    else this.finishFullStep(curvature * length ** 2);
    if (hessian.growth > this.growthLimit && Z.count > 0) {
      this.growthLimit = 10 * hessian.growth;
      improveBasis(tableau, hessian);
    }
    this.count(step);
    return "continue";
  }

  /** The blocking variable goes to its bound; if it is basic, a superbasic takes its place. */
  private dropBlocking(): void {
    const { hessian, u: w } = this;
    const { basis, point } = this.tableau;
    const { blocking, side } = this.simplex.ratioTest;
    const r = basis.position[blocking];
    let s = hessian.Z.indexOf(blocking);
    this.newtonSteps = 0;
    this.event.leavingSuperbasics = blocking;
    if (r !== NONE) {
      hessian.Z.basicRow(r, w);
      s = hessian.bestPivot(w);
      const entering = hessian.Z.variable[s];
      if (s === NONE || !pivotsAgree(-w[s], basis.tableauColumn(entering).values[r])) {
        // The step stands. The next one meets this bound again, with fresh factors.
        if (basis.updates > 0 || s === NONE) return void (basis.due = "inconsistent");
      }
      basis.price(basis.rho);
      this.simplex.pricing.updateWeights(r, entering);
      Object.assign(this.event, {
        leavingSuperbasics: entering,
        leavingBasis: blocking,
        pivot: -w[s],
      });
      hessian.swap(s, r, w);
    }
    point.label(blocking, side);
    hessian.remove(s);
  }

  private finishFullStep(curvature: number): void {
    const { hessian } = this;
    if (hessian.singular) hessian.acceptLastCurvature(curvature);
    else if (++this.newtonSteps === MOST_REFINEMENTS - 1) hessian.discard();
    if (this.newtonSteps === 1) this.swapInSlack();
  }

  /** A slack is better off basic than superbasic: it makes B sparser, and no worse conditioned. */
  private swapInSlack(): void {
    const { hessian, u: w } = this;
    const { basis, form } = this.tableau;
    const s = hessian.Z.count - 1;
    const slack = hessian.Z.variable[s];
    if (slack < form.n) return;
    const { values, index, count } = basis.tableauColumn(slack);
    let [r, largest] = [NONE, ACCEPTABLE_SWAP];
    for (let p = 0; p < count; p++) {
      if (basis.basic[index[p]] >= form.n || Math.abs(values[index[p]]) < largest) continue;
      r = index[p];
      largest = Math.abs(values[r]);
    }
    if (r === NONE) return;
    hessian.Z.basicRow(r, w);
    if (Math.abs(w[s]) < ACCEPTABLE_SWAP * Math.abs(w[hessian.bestPivot(w)])) return;
    this.event.swappedFromBasis = basis.basic[r];
    hessian.swap(s, r, w);
  }

  private count(step: number): void {
    const { tableau, hessian } = this;
    tableau.progress.work += hessian.workPerIteration;
    tableau.countIteration();
    if (tableau.progress.listener === undefined) return;
    tableau.report(
      {
        ...this.event,
        algorithm: "primal",
        step,
        superbasics: hessian.Z.count,
        conditionHessian: hessian.condition(),
      },
      this.objective.valueAt(tableau.point.x),
    );
  }

  private refresh(): Step {
    const { hessian } = this;
    const { point } = this.tableau;
    if (!point.factorize()) return "numerical-error";
    // Recomputing x without need would disturb the gradient by its rounding error times H.
    point.passOnMoves();
    if (point.hasDrifted()) point.recompute();
    if (!point.isFeasible()) return "infeasible";
    if (!hessian.current) hessian.form();
    this.objective.computeGradient(point.x);
    this.fresh = true;
    return hessian.indefinite ? "indefinite" : "continue";
  }
}
