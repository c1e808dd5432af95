// The continuous solver under the search: which one, and with which of the caller's settings.
import { denseRelaxation, fitsDense, solveDense } from "@qp/active-set-dense";
import { settingsFor } from "@qp/core";
import type { Budget, IntegerSettings, Relaxation, Result, Start, ValidProblem } from "@qp/core";
import { solveSparse, sparseRelaxation } from "@qp/reduced-gradient";

/** A QP with up to this many entries in a full A, or with a nearly full one, is solved densely. */
const SMALL = 2000;
const NEARLY_FULL = 0.3;
/** Past the time limit, a solve may take this share of the time so far, or LEAST_GRACE seconds. */
const GRACE_SHARE = 0.05;
const LEAST_GRACE = 0.25;

function chooseMethod({ n, m, A, H }: ValidProblem, settings: IntegerSettings): "dense" | "sparse" {
  const { method, basisFactor, crashHints } = settings;
  if (method === "dense" || method === "sparse") return method;
  if (H === undefined || basisFactor || crashHints || settings.cuts || !fitsDense(n, m))
    return "sparse";
  return n * m <= SMALL || A.values.length >= NEARLY_FULL * n * m ? "dense" : "sparse";
}

export class Subsolver {
  readonly method: "dense" | "sparse";
  private readonly settings: IntegerSettings;

  constructor(
    problem: ValidProblem,
    settings: IntegerSettings,
    private readonly budget: Budget,
  ) {
    this.method = chooseMethod(problem, settings);
    this.settings = { ...settingsFor(settings, this.method), onEvent: undefined };
  }

  /** The caller's start and hints are used if the problem has the caller's variables and rows. */
  relaxation(problem: ValidProblem, asGiven: boolean): Relaxation {
    const make = this.method === "dense" ? denseRelaxation : sparseRelaxation;
    return make(problem, asGiven ? this.timed() : this.startingAt(undefined));
  }

  /** Solves a continuous problem once. An `essential` solve may run a little past the limits. */
  solve(problem: ValidProblem, start?: Start, essential = false): Result {
    const settings = this.startingAt(start);
    if (essential) {
      const grace = Math.max(LEAST_GRACE, GRACE_SHARE * this.budget.seconds);
      settings.timeLimit = Math.max(this.budget.remaining, grace);
      settings.shouldStop = settings.iterationLimit = undefined;
    }
    return (this.method === "dense" ? solveDense : solveSparse)(problem, settings);
  }

  private timed(): IntegerSettings {
    return { ...this.settings, timeLimit: this.budget.remaining };
  }

  private startingAt(start: Start | undefined): IntegerSettings {
    return { ...this.timed(), start, startMode: undefined, crashHints: undefined };
  }
}
