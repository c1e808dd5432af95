// The continuous solver under the search: which one, and with which of the caller's settings. This is
// the only file of the search that knows a solver.
import { solveDense } from "@qp/active-set-dense";
import { denseRelaxation, fitsDense } from "@qp/active-set-dense/internal";
import { chooseNodeMethod, settingsFor } from "@qp/core/internal";
import type { IntegerSettings, Relaxation, Result, SolverEvent, Start } from "@qp/core";
import type { Budget, ValidProblem } from "@qp/core/internal";
import { solveSparse } from "@qp/reduced-gradient";
import { primalSettingWarnings, sparseRelaxation } from "@qp/reduced-gradient/internal";
import { customRelaxation } from "./custom-relaxation.js";

/** A solve may go past the time limit by this share of it, and these seconds more. */
const GRACE_SHARE = 0.05;
const GRACE = 0.025;
/** After a stop, it may take as many iterations as the search did, and this many more. */
const GRACE_ITERATIONS = 200;

/** Envelopes close in on a product only as far as their rows are held. */
const LIFTED_FEASIBILITY = 1e-9;

export class Subsolver {
  readonly method: "dense" | "sparse";
  /** Hears the solver's own events in a classic search, until the root is solved. */
  rootListener: ((event: SolverEvent) => void) | undefined;
  /** What the statistics call it. */
  readonly name: string;
  /** The objective is not convex. `solve` then descends to a local optimum, which it calls `optimal`. */
  isNonconvex = false;
  private essentialIterations: number | undefined;
  private readonly settings: IntegerSettings;
  private readonly isDenseAsked: boolean;
  private readonly custom: IntegerSettings["relaxation"];

  constructor(
    problem: ValidProblem,
    settings: IntegerSettings,
    private readonly budget: Budget,
  ) {
    this.method = chooseNodeMethod(problem, settings, fitsDense);
    this.isDenseAsked = settings.method === "dense";
    this.custom = settings.relaxation;
    this.name = this.custom ? "custom" : this.method;
    if (settings.search === "classic") this.rootListener = settings.onEvent;
    this.settings = { ...settingsFor(settings, this.method), onEvent: undefined };
  }

  /** The caller's start and hints are used if the problem has the caller's variables and rows. */
  relaxation(problem: ValidProblem, asGiven: boolean): Relaxation {
    if (this.custom) return customRelaxation(this.custom, problem);
    const make = this.method === "dense" ? denseRelaxation : sparseRelaxation;
    if (!asGiven) return make(problem, this.startingAt(undefined));
    const onEvent = this.rootListener && ((event: SolverEvent): void => this.rootListener?.(event));
    return make(problem, { ...this.timed(), onEvent });
  }

  /** Whether the caller has left room for a relaxation with columns and rows of its own. */
  get mayLift(): boolean {
    return this.custom === undefined && !this.isDenseAsked;
  }

  /** Such a relaxation needs the sparse method, whichever solves the rest. */
  liftedRelaxation(problem: ValidProblem): Relaxation {
    const settings = settingsFor(this.startingAt(undefined), "sparse");
    return sparseRelaxation(problem, { ...settings, feasibilityTolerance: LIFTED_FEASIBILITY });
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
    const solve = this.method === "dense" || this.isNonconvex ? solveDense : solveSparse;
    const result = solve(problem, settings);
    const isLocal = result.status === "local-optimum" || result.status === "dead-point";
    if (this.isNonconvex && isLocal) result.status = "optimal";
    return result;
  }

  /** The warnings for settings that the solver of the subproblems has no use for. */
  unusedSettings({ H }: ValidProblem): string[] {
    const isDual = this.method === "sparse" && !H && this.settings.algorithm !== "primal";
    return isDual ? primalSettingWarnings(this.settings) : [];
  }

  private timed(): IntegerSettings {
    return { ...this.settings, timeLimit: this.budget.remaining };
  }

  private startingAt(start: Start | undefined): IntegerSettings {
    return { ...this.timed(), start, startMode: undefined, crashHints: undefined };
  }
}
