// What the problems solved for one call share: the caller's limits, and the count of iterations.
import {
  Budget,
  conclude,
  Pace,
  type Answer,
  type Hessian,
  type ValidProblem,
} from "@qp/core/internal";
import type { InteriorSettings, Result, Status } from "@qp/core";

/** The method needs tens of iterations whatever the size; this many mean that it has failed. */
const DEFAULT_ITERATION_LIMIT = 500;
const DEFAULT_TOLERANCE = 1e-9;

/** An answer without the fields that the call fills in. */
export type Finding = Omit<Answer, "method" | "iterations" | "seconds">;

export class Call {
  readonly budget: Budget;
  readonly pace: Pace;
  readonly iterationLimit: number;
  /** The relative error at which a point is optimal: the tighter of the two tolerances. */
  readonly accuracy: number;
  iterations = 0;

  constructor(readonly settings: InteriorSettings) {
    this.budget = new Budget(settings);
    this.pace = new Pace(this.budget);
    this.iterationLimit = settings.iterationLimit ?? DEFAULT_ITERATION_LIMIT;
    this.accuracy = Math.min(
      settings.feasibilityTolerance ?? DEFAULT_TOLERANCE,
      settings.optimalityTolerance ?? DEFAULT_TOLERANCE,
    );
  }

  announce({ n, m, H }: ValidProblem): void {
    const {
      timeLimit = Infinity,
      feasibilityTolerance = DEFAULT_TOLERANCE,
      optimalityTolerance = DEFAULT_TOLERANCE,
    } = this.settings;
    this.settings.onEvent?.({
      type: "begin",
      method: "interior",
      variables: n,
      rows: m,
      integers: 0,
      quadratic: H !== undefined,
      settings: {
        timeLimit,
        iterationLimit: this.iterationLimit,
        feasibilityTolerance,
        optimalityTolerance,
      },
    });
  }

  /** The limit that forbids another iteration, if one does. */
  limit(): Status | undefined {
    return this.iterations >= this.iterationLimit ? "iteration-limit" : this.budget.interruption();
  }

  /** Measures a finding on the problem's own data. */
  conclude(problem: ValidProblem, finding: Finding, hessian?: Hessian): Result {
    const { iterations, budget, settings } = this;
    return conclude(
      problem,
      { ...finding, method: "interior", iterations, seconds: budget.seconds },
      settings,
      hessian,
    );
  }
}
