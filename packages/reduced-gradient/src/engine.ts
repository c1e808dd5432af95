// The live LP extended to a convex quadratic objective: which methods run, and in what order.
import type { SparseSettings, Status } from "@qp/core";
import { Hessian, type ValidProblem, type ValidStart } from "@qp/core/internal";
import { isFinal, LiveLP, Side } from "@qp/simplex/internal";
import type { DualOutcome, Progress, Renumbering, StorageHint } from "@qp/simplex/internal";
import { DualActiveSet } from "./quadratic/dual-active-set.js";
import { QuadraticObjective } from "./quadratic/objective.js";
import { improveBasis, ReducedGradient } from "./quadratic/reduced-gradient.js";
import { ReducedHessian } from "./quadratic/reduced-hessian.js";

/** A QP may lose feasibility to rounding, and go back to phase 1, this many times. */
const MOST_RELAPSES = 50;

interface QuadraticParts {
  objective: QuadraticObjective;
  hessian: ReducedHessian;
  primal: ReducedGradient;
  dual: DualActiveSet;
}

export class Engine extends LiveLP {
  quadratic: QuadraticParts | undefined = undefined;
  /** The quadratic objective's gradient was computed afresh at this x. */
  private hasGradient = false;

  constructor(problem: ValidProblem, settings: SparseSettings & StorageHint, progress: Progress) {
    super(problem, settings, progress);
    this.takeHessian(problem);
    this.tableau.loggedObjective = () => {
      this.hasGradient = false;
      return this.objective();
    };
  }

  /** Takes the H of a problem with the present columns. */
  takeHessian(problem: ValidProblem): void {
    const { tableau } = this;
    this.isLinear = problem.H === undefined;
    this.quadratic = undefined;
    tableau.basis.nonlinear = 0;
    if (this.isLinear) return;
    const objective = new QuadraticObjective(problem, tableau, new Hessian(problem.H));
    const hessian = new ReducedHessian(tableau, objective);
    const primal = new ReducedGradient(tableau, objective, hessian, this.primal);
    const dual = new DualActiveSet(tableau, objective, hessian);
    this.quadratic = { objective, hessian, primal, dual };
    tableau.basis.nonlinear = objective.hessian.size;
  }

  override start(start: ValidStart): void {
    const { tableau, quadratic } = this;
    super.start(start);
    if (quadratic && tableau.point.side.includes(Side.Superbasic)) {
      this.chooseInTime(() => improveBasis(tableau, quadratic.hessian));
    }
  }

  override solve(cutoff?: number, tightening?: number, dualTightening?: number): Status {
    const status = super.solve(cutoff, tightening, dualTightening);
    this.hasGradient = status === "optimal" || status === "cutoff";
    return status;
  }

  override objective(): number {
    if (this.quadratic === undefined) return super.objective();
    this.gradient();
    return this.quadratic.objective.valueAt(this.tableau.point.x);
  }

  override lowerBound(): number {
    if (this.quadratic === undefined) return super.lowerBound();
    this.gradient();
    return this.quadratic.objective.lowerBound();
  }

  override gradient(): Float64Array {
    if (this.quadratic === undefined) return super.gradient();
    const { objective } = this.quadratic;
    if (!this.hasGradient && !objective.hessian.stopped) {
      objective.computeGradient(this.tableau.point.x);
    }
    this.hasGradient = true;
    return objective.gradient;
  }

  protected override minimize(cutoff: number): Status {
    const { tableau, quadratic } = this;
    if (quadratic === undefined) return super.minimize(cutoff);
    const { objective, hessian, primal, dual } = quadratic;
    const { point } = tableau;
    const { algorithm } = tableau.parameters;
    if (algorithm !== "primal" && !point.isFeasible()) {
      let outcome: DualOutcome = "undecided";
      if (algorithm === "dual" || this.origin === "warm") outcome = dual.run(cutoff);
      else if (this.origin === "cold") {
        objective.computeGradient(point.x);
        hessian.discard();
        outcome = this.dual.findFeasible(objective.gradient.slice());
      }
      if (isFinal(outcome)) return outcome;
    }
    for (let relapses = 0; relapses <= MOST_RELAPSES; relapses++) {
      if (relapses > 0 || !point.isFeasible()) {
        hessian.discard();
        const status = this.primal.run("feasible");
        if (status !== "optimal") return status;
      }
      const status = primal.run();
      if (status !== "infeasible") return status;
    }
    return "numerical-error";
  }

  protected override forgetDerived(): void {
    super.forgetDerived();
    this.quadratic?.hessian.discard();
  }

  protected override follow(change: Renumbering, keepsPoint: boolean): void {
    const { quadratic } = this;
    super.follow(change, keepsPoint);
    if (quadratic === undefined) return;
    quadratic.objective.resize();
    quadratic.hessian.renumber(change);
    quadratic.primal.resize();
    quadratic.dual.resize();
  }
}
