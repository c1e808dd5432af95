// The continuous solver under the search: which one, and with which of the caller's settings. This is
// the only file of the search that knows a solver.
import { solveDense } from "@qp/active-set-dense";
import { denseRelaxation, fitsDense, releaseRelaxation } from "@qp/active-set-dense/internal";
import {
  chooseNodeMethod,
  chooseQuickMethods,
  conicField,
  hasFailed,
  mayChangeMethod,
  maySpecializeNodes,
  settingsFor,
} from "@qp/core/internal";
import type { IntegerSettings, Relaxation, Result, SolverEvent, Start } from "@qp/core";
import type { Budget, ValidProblem } from "@qp/core/internal";
import { solveInterior } from "@qp/interior-point";
import { solveSparse } from "@qp/reduced-gradient";
import {
  primalSettingWarnings,
  solveByCheaperMethod,
  sparseRelaxation,
} from "@qp/reduced-gradient/internal";
import { customRelaxation } from "./custom-relaxation.js";

/** A solve may go past the time limit by this share of it, and these seconds more. */
const GRACE_SHARE = 0.05;
const GRACE = 0.025;
/** After a stop, it may take as many iterations as the search did, and this many more. */
const GRACE_ITERATIONS = 200;

/** A start that is moved to the bounds near it may descend to another local optimum, and a worse one. */
const DESCENT_CRASH = 1e-10;

/** Envelopes close in on a product, and tangents on a cone, only as far as their rows are held. */
const LIFTED_FEASIBILITY = 1e-9;

export class Subsolver {
  /** For the nodes of a search that runs its course. */
  readonly mainMethod: "dense" | "sparse";
  /** For a plain search: the best first, then one to try if it fails. */
  readonly quickMethods: readonly ("dense" | "sparse")[];
  /** No setting speaks of the solver of the nodes, so one that suits the model's shape may be used. */
  readonly maySpecialize: boolean;
  /** The search in hand, or the one that has finished, is a plain one. */
  isPlain = false;
  /** Hears the solver's own events in a classic search, until the root is solved. */
  rootListener: ((event: SolverEvent) => void) | undefined;
  /** The objective is not convex. `solve` then descends to a local optimum, which it calls `optimal`. */
  isNonconvex = false;
  private essentialIterations: number | undefined;
  private readonly settings: IntegerSettings;
  private readonly isDenseAsked: boolean;
  /** The settings leave the choice between the simplex and the interior method open. */
  private readonly mayChangeMethod: boolean;
  private readonly custom: IntegerSettings["relaxation"];

  constructor(
    problem: ValidProblem,
    settings: IntegerSettings,
    private readonly budget: Budget,
  ) {
    this.mainMethod = chooseNodeMethod(problem, settings, fitsDense);
    this.maySpecialize = maySpecializeNodes(settings);
    this.quickMethods = chooseQuickMethods(problem, settings, this.mainMethod);
    this.isDenseAsked = settings.method === "dense";
    this.mayChangeMethod = mayChangeMethod(problem, { ...settings, start: undefined });
    this.custom = conicField(problem) ? undefined : settings.relaxation;
    if (settings.search === "classic") this.rootListener = settings.onEvent;
    this.settings = settingsFor(settings, this.mainMethod);
    this.settings.onEvent = undefined;
  }

  get method(): "dense" | "sparse" {
    return this.isPlain ? this.quickMethods[0] : this.mainMethod;
  }

  /** What the statistics call it. */
  get name(): string {
    return this.custom ? "custom" : this.method;
  }

  /** The caller's start and hints are used if the problem has the caller's variables and rows. */
  relaxation(problem: ValidProblem, asGiven: boolean): Relaxation {
    if (this.custom) return customRelaxation(this.custom, problem);
    const make = (one: ValidProblem, settings: IntegerSettings): Relaxation =>
      this.method === "dense"
        ? denseRelaxation(one, settings)
        : sparseRelaxation(one, settings, this.leavesChoice(one, settings.start));
    if (!asGiven) return make(problem, this.startingAt(undefined));
    const settings = this.timed();
    if (this.rootListener) settings.onEvent = (event) => this.rootListener?.(event);
    return make(problem, settings);
  }

  /** The relaxation will not be used again, so its storage may be. */
  release(relaxation: Relaxation): void {
    releaseRelaxation(relaxation);
  }

  /** Whether the caller has left room for a relaxation with columns and rows of its own. */
  get mayLift(): boolean {
    return this.custom === undefined && !this.isDenseAsked;
  }

  /** Such a relaxation needs the sparse method, whichever solves the rest. */
  liftedRelaxation(problem: ValidProblem, entriesToCome = 0): Relaxation {
    const settings = settingsFor(this.startingAt(undefined), "sparse");
    return sparseRelaxation(problem, {
      ...settings,
      feasibilityTolerance: LIFTED_FEASIBILITY,
      entriesToCome,
    });
  }

  /** The caller has stopped the search after this many iterations, and is waiting. */
  noteStop(iterations: number): void {
    this.essentialIterations = GRACE_ITERATIONS + iterations;
  }

  /** Solves a continuous problem once. An `essential` solve may run a little past the limits. */
  solve(problem: ValidProblem, start?: Start, essential = false): Result {
    const settings = this.startingAt(start);
    if (essential) {
      const latest = (1 + GRACE_SHARE) * (this.settings.timeLimit ?? Infinity) + GRACE;
      settings.timeLimit = Math.max(0, latest - this.budget.seconds);
      settings.shouldStop = undefined;
      settings.iterationLimit = this.essentialIterations;
    }
    if (conicField(problem)) {
      return solveInterior(problem, { ...settingsFor(settings, "interior"), start: undefined });
    }
    if (this.isNonconvex) settings.crashTolerance = DESCENT_CRASH;
    const solveOnBasis = this.leavesChoice(problem, start) ? solveByCheaperMethod : solveSparse;
    const solveBy = (method: string): Result =>
      (method === "dense" || this.isNonconvex ? solveDense : solveOnBasis)(problem, settings);
    const [first, next] = this.isPlain ? this.quickMethods : [this.mainMethod];
    let result = solveBy(first);
    if (next && hasFailed(result, settings)) result = solveBy(next);
    const isLocal = result.status === "local-optimum" || result.status === "dead-point";
    if (this.isNonconvex && isLocal) result.status = "optimal";
    return result;
  }

  /** The warnings for settings that the solver of the subproblems has no use for. */
  unusedSettings({ H }: ValidProblem): string[] {
    const isDual = this.method === "sparse" && !H && this.settings.algorithm !== "primal";
    return isDual ? primalSettingWarnings(this.settings) : [];
  }

  /** Whether an LP with this start may go to the interior method. */
  private leavesChoice({ H }: ValidProblem, start: Start | undefined): boolean {
    return this.mayChangeMethod && H === undefined && start?.columnState == null;
  }

  private timed(): IntegerSettings {
    return Object.assign({}, this.settings, { timeLimit: this.budget.remaining });
  }

  private startingAt(start: Start | undefined): IntegerSettings {
    return Object.assign(this.timed(), { start, startMode: undefined, crashHints: undefined });
  }
}
