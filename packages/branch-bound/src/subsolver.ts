// The continuous solver under the search: which one, and with which of the caller's settings.
import { solveDense } from "@qp/active-set-dense";
import { denseRelaxation, fitsDense } from "@qp/active-set-dense/internal";
import { settingsFor } from "@qp/core/internal";
import type { IntegerSettings, Relaxation, Result, SolverEvent, Start } from "@qp/core";
import type { Budget, ValidProblem } from "@qp/core/internal";
import { solveSparse } from "@qp/reduced-gradient";
import { sparseRelaxation } from "@qp/reduced-gradient/internal";
import { hasBigM } from "./big-m.js";

/** A QP with up to this many entries in a full A, or with a nearly full one, is solved densely. */
const SMALL = 2000;
const NEARLY_FULL = 0.3;
/** A solve may go past the time limit by this share of it, and these seconds more. */
const GRACE_SHARE = 0.05;
const GRACE = 0.025;

function chooseMethod(problem: ValidProblem, settings: IntegerSettings): "dense" | "sparse" {
  const { n, m, A, H } = problem;
  const { method, basisFactor, crashHints } = settings;
  if (method === "dense" || method === "sparse") return method;
  if (H === undefined || basisFactor || crashHints || settings.cuts || !fitsDense(n, m))
    return "sparse";
  if (hasBigM(problem)) return "sparse";
  return n * m <= SMALL || A.values.length >= NEARLY_FULL * n * m ? "dense" : "sparse";
}

export class Subsolver {
  readonly method: "dense" | "sparse";
  /** Hears the solver's own events in a classic search, until the root is solved. */
  rootListener: ((event: SolverEvent) => void) | undefined;
  private readonly settings: IntegerSettings;

  constructor(
    problem: ValidProblem,
    settings: IntegerSettings,
    private readonly budget: Budget,
  ) {
    this.method = chooseMethod(problem, settings);
    if (settings.search === "classic") this.rootListener = settings.onEvent;
    this.settings = { ...settingsFor(settings, this.method), onEvent: undefined };
  }

  /** The caller's start and hints are used if the problem has the caller's variables and rows. */
  relaxation(problem: ValidProblem, asGiven: boolean): Relaxation {
    const make = this.method === "dense" ? denseRelaxation : sparseRelaxation;
    if (!asGiven) return make(problem, this.startingAt(undefined));
    const onEvent = this.rootListener && ((event: SolverEvent): void => this.rootListener?.(event));
    return make(problem, { ...this.timed(), onEvent });
  }

  /** Solves a continuous problem once. An `essential` solve may run a little past the limits. */
  solve(problem: ValidProblem, start?: Start, essential = false, tolerance?: number): Result {
    const settings = this.startingAt(start);
    if (tolerance !== undefined) settings.feasibilityTolerance = tolerance;
    if (essential) {
      const latest = (1 + GRACE_SHARE) * (this.settings.timeLimit ?? Infinity) + GRACE;
      settings.timeLimit = Math.max(0, latest - this.budget.seconds);
      settings.shouldStop = settings.iterationLimit = undefined;
    }
    const solve = this.method === "dense" ? solveDense : solveSparse;
    const result = solve(problem, settings);
    const retries = result.status === "numerical-error" && start !== undefined;
    return retries ? this.solve(problem, undefined, essential, tolerance) : result;
  }

  private timed(): IntegerSettings {
    return { ...this.settings, timeLimit: this.budget.remaining };
  }

  private startingAt(start: Start | undefined): IntegerSettings {
    return { ...this.timed(), start, startMode: undefined, crashHints: undefined };
  }
}
