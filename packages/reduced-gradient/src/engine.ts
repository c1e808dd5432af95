// One problem's tableau and methods, and the order in which they run.
import {
  Hessian,
  interruptionOf,
  maxAbs,
  type ValidProblem,
  type ValidStart,
} from "@qp/core/internal";
import type { BasisFactor, SparseSettings, Status } from "@qp/core";
import { builtInFactor } from "./basis.js";
import { takeSlackBasis } from "./choose-basis.js";
import { crash } from "./crash.js";
import { DualSimplex, type DualOutcome } from "./dual/dual-simplex.js";
import { withDefaults, WORKING_FRACTION } from "./parameters.js";
import { Side } from "./point.js";
import { PrimalSimplex } from "./primal/primal-simplex.js";
import type { Progress } from "./progress.js";
import { DualSteps } from "./quadratic/dual-steps.js";
import { QuadraticObjective } from "./quadratic/objective.js";
import { ReducedGradient } from "./quadratic/reduced-gradient.js";
import { ReducedHessian } from "./quadratic/reduced-hessian.js";
import { computeScales, scaledDiagonal, type Scales } from "./scaling.js";
import { StandardForm } from "./standard-form.js";
import { adoptStates, startAt, type States } from "./states.js";
import { Tableau } from "./tableau.js";

/** A QP may lose feasibility to rounding, and go back to phase 1, this many times. */
const MOST_RELAPSES = 50;

interface QuadraticParts {
  objective: QuadraticObjective;
  hessian: ReducedHessian;
  primal: ReducedGradient;
  dual: DualSteps;
}

/** What an engine for the same variables and other rows can pass on. */
export interface Inheritance {
  scales: Scales;
  factor: BasisFactor;
}

export class Engine {
  readonly tableau: Tableau;
  readonly dual: DualSimplex;
  readonly primal: PrimalSimplex;
  readonly quadratic: QuadraticParts | undefined;
  /** `cold`: from nothing. `point`: from the caller's x or hints. `warm`: from states. */
  private origin: "cold" | "point" | "warm" = "cold";
  /** The basic variables no longer follow from the others. */
  private moved = true;

  constructor(
    problem: ValidProblem,
    private readonly settings: SparseSettings,
    progress: Progress,
    inherited?: Inheritance,
  ) {
    const parameters = withDefaults(problem, settings);
    // An engine that goes on from another must come into being, however late it is.
    const spend = inherited ? () => {} : progress.spend;
    const size = problem.n + problem.m + problem.A.values.length;
    const scales = inherited?.scales ?? computeScales(problem, parameters, spend);
    const curvature = problem.H ? maxAbs(scaledDiagonal(problem, scales.columnScale)) : 0;
    spend(size);
    const form = new StandardForm(problem, scales, curvature);
    spend(size);
    const factor = inherited?.factor ?? settings.basisFactor?.() ?? builtInFactor(parameters);
    const tableau = (this.tableau = new Tableau(form, factor, parameters, progress));
    spend(size);
    this.dual = new DualSimplex(tableau);
    this.primal = new PrimalSimplex(tableau);
    spend(size);
    if (problem.H === undefined) return;

    const objective = new QuadraticObjective(problem, form, new Hessian(problem.H));
    spend(size);
    const hessian = new ReducedHessian(tableau, objective);
    const primal = new ReducedGradient(tableau, objective, hessian, this.primal);
    this.quadratic = {
      objective,
      hessian,
      primal,
      dual: new DualSteps(tableau, objective, hessian),
    };
    spend(size);
    tableau.basis.nonlinear = objective.hessian.size;
  }

  /** Starts warm if there are states, and otherwise from a crash basis. */
  start({ x, columnState, rowState }: ValidStart): void {
    const { tableau, quadratic } = this;
    const { crashHints } = this.settings;
    startAt(tableau, x);
    if (columnState && rowState) this.restore({ columnState, rowState });
    else {
      crash(tableau, crashHints);
      this.origin = x || crashHints ? "point" : "cold";
      this.forgetDerived();
    }
    if (quadratic && tableau.point.side.includes(Side.Superbasic)) {
      this.chooseInTime(() => quadratic.primal.improveBasis());
    }
  }

  restore({ columnState, rowState }: Record<keyof States, ArrayLike<number>>): void {
    this.chooseInTime(() => adoptStates(this.tableau, columnState, rowState));
    this.origin = "warm";
    this.forgetDerived();
  }

  /** Takes the costs and bounds of a problem with the same matrices. */
  load(problem: ValidProblem): void {
    this.tableau.form.load(problem);
    this.dual.age = Infinity;
  }

  /**
   * Solves from where it stands, to `tightening` times the usual tolerances, or `dualTightening`
   * for the reduced costs. It may end `cutoff` if the optimum is above that, in the scaled objective.
   */
  solve(cutoff = Infinity, tightening = 1, dualTightening = tightening): Status {
    const { point, costs, basis, parameters } = this.tableau;
    point.setTolerance(tightening * parameters.feasibilityTolerance);
    const tolerance = dualTightening * WORKING_FRACTION * parameters.optimalityTolerance;
    if (tolerance !== costs.baseTolerance) this.dual.age = Infinity;
    costs.baseTolerance = tolerance;
    point.settleNonbasics();
    const isCurrent = basis.due === undefined && !this.moved;

    // Should a callback or a long step throw, the next solve trusts nothing that was being updated.
    this.moved = true;
    let status: Status | undefined;
    try {
      if (isCurrent) point.passOnMoves();
      else if (!point.refresh()) return "numerical-error";
      status = this.quadratic ? this.solveQP(this.quadratic, cutoff) : this.solveLP(cutoff);
    } catch (error) {
      return interruptionOf(error);
    } finally {
      if (status === undefined) this.forgetDerived();
    }
    this.moved = basis.due !== undefined;
    this.origin = "warm";
    return status;
  }

  /** The scaled objective at x. */
  objective(): number {
    const { tableau, quadratic } = this;
    return quadratic ? quadratic.objective.valueAt(tableau.point.x) : tableau.linearObjective();
  }

  /** A true lower bound on the scaled objective, after a solve that ended early with this status. */
  lowerBound(status: Status): number {
    const { tableau, quadratic } = this;
    if (status === "cutoff") return quadratic ? quadratic.dual.bound : this.dual.bound;
    const hasCosts = !quadratic && this.dual.age < Infinity && status === "iteration-limit";
    return hasCosts ? this.objective() - tableau.costs.possibleGain() : -Infinity;
  }

  private solveLP(cutoff: number): Status {
    const { tableau, dual, origin } = this;
    const { algorithm } = tableau.parameters;
    // Reduced costs that are still up to date mean that only bounds have changed.
    const primalFirst =
      algorithm === "auto"
        ? origin !== "cold" && dual.age === Infinity && tableau.point.isFeasible()
        : algorithm === "primal";
    if (!primalFirst) {
      const outcome = dual.minimize(cutoff, origin !== "warm");
      if (outcome === "feasible" && tableau.costs.areOptimal()) return "optimal";
      if (isFinal(outcome)) return outcome;
    }
    dual.age = Infinity;
    const status = this.primal.run("optimal");
    if (status === "optimal") dual.age = 0;
    return status;
  }

  private solveQP({ objective, hessian, primal, dual }: QuadraticParts, cutoff: number): Status {
    const { point, parameters } = this.tableau;
    const { algorithm } = parameters;
    if (algorithm !== "primal" && !point.isFeasible()) {
      let outcome: DualOutcome = "undecided";
      if (algorithm === "dual" || this.origin === "warm") outcome = dual.run(cutoff);
      else if (this.origin === "cold") {
        objective.computeGradient(point.x);
        hessian.discard();
        outcome = this.dual.findFeasible(objective.gradient);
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

  /** When there is no time to choose a basis, there is none to use one either. */
  private chooseInTime(choose: () => void): void {
    try {
      choose();
    } catch (error) {
      interruptionOf(error);
      takeSlackBasis(this.tableau);
    }
  }

  private forgetDerived(): void {
    this.moved = true;
    this.dual.age = Infinity;
    if (this.quadratic) this.quadratic.hessian.discard();
  }
}

/** Whether a dual method's outcome stands, or the primal method should go on from there. */
function isFinal(outcome: DualOutcome): outcome is Exclude<Status, "optimal"> {
  return outcome !== "feasible" && outcome !== "undecided" && outcome !== "numerical-error";
}
