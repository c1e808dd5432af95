// The subproblem in hand: a domain, and a relaxation that is kept in step with it.
import type { NodeOutcome, Relaxation } from "@qp/core";
import { Tolerance } from "@qp/core/internal";
import { discountWrongDuals, hasBigM } from "./big-m.js";
import { Domain } from "./domain.js";
import type { Verdict } from "./incumbent.js";
import type { Model } from "./model.js";
import type { Run } from "./run.js";

/** A solve costs as much as this many iterations before it takes any. */
const EFFORT_PER_SOLVE = 3;

export class Subproblem {
  readonly domain: Domain;
  readonly relaxation: Relaxation;
  iterations = 0;
  solves = 0;
  effort = 0;
  /** Under a big M, a bound is taken only from duals that can be checked. */
  private readonly wary: boolean;
  /** The variables whose bounds may differ from the relaxation's. */
  private readonly stale: number[] = [];
  private readonly isStale: Uint8Array;
  private readonly passedLower: Float64Array;
  private readonly passedUpper: Float64Array;

  constructor(
    readonly model: Model,
    readonly run: Run,
    /** The heuristic that it serves, which is named as the source of its solutions. */
    private readonly heuristic?: string,
  ) {
    const { problem } = model;
    const { strategy } = run;
    this.domain = new Domain(model, strategy.feasibilityTolerance, strategy.propagation);
    this.relaxation = run.subsolver.relaxation(problem, problem.A === run.model.problem.A);
    this.wary = hasBigM(problem);
    this.passedLower = problem.lower.slice();
    this.passedUpper = problem.upper.slice();
    this.isStale = new Uint8Array(problem.n);
    this.domain.onChange = (j) => {
      if (this.isStale[j] === 0) this.stale.push(j);
      this.isStale[j] = 1;
    };
  }

  get cutoff(): number {
    return this.run.incumbent.cutoff(this.model);
  }

  /** Solves the relaxation within the domain. An optimum above the cutoff ends `cutoff`. */
  solve(iterations?: number, cutoff = this.cutoff): NodeOutcome {
    this.passBounds();
    const outcome = this.relaxation.solve({ cutoff: this.wary ? Infinity : cutoff, iterations });
    const { status } = outcome;
    if (this.wary && status === "optimal") discountWrongDuals(outcome, this.domain);
    else if (this.wary && status !== "infeasible") outcome.bound = -Infinity;
    this.solves++;
    this.effort += outcome.iterations + EFFORT_PER_SOLVE;
    this.run.effort += outcome.iterations + EFFORT_PER_SOLVE;
    this.iterations += outcome.iterations;
    this.run.iterations += outcome.iterations;
    if (status === "time-limit" || status === "stopped" || status === "indefinite") {
      this.run.halt ??= status;
    }
    if (status !== "infeasible" && outcome.bound > cutoff) outcome.status = "cutoff";
    return outcome;
  }

  /** The integer variables that x leaves between two of their values, in the caller's order. */
  fractional(x: Float64Array): number[] {
    const { lower, upper } = this.domain;
    const { integer } = this.model.problem;
    const found: number[] = [];
    for (let k = 0; k < integer.length; k++) {
      const j = integer[k];
      const value = x[j];
      if (value <= lower[j] || value >= upper[j]) continue;
      if (Math.abs(value - Math.round(value)) > Tolerance.integrality) found.push(j);
    }
    return found;
  }

  /** Offers a point of this model as a solution. */
  offer(x: Float64Array, source: string, resolve = false): Verdict {
    return this.run.incumbent.offer(this.model.lift(x), this.heuristic ?? source, resolve);
  }

  /** What the rows imply for a continuous variable is no news to the relaxation, unless it fixes it. */
  private passBounds(): void {
    const { domain, stale, passedLower, passedUpper } = this;
    const { problem, isInteger } = this.model;
    while (stale.length > 0) {
      const j = stale.pop() as number;
      this.isStale[j] = 0;
      const { lower, upper } = isInteger[j] || domain.isFixed(j) ? domain : problem;
      if (lower[j] === passedLower[j] && upper[j] === passedUpper[j]) continue;
      this.relaxation.setBounds(j, (passedLower[j] = lower[j]), (passedUpper[j] = upper[j]));
    }
  }
}

/** Whether an outcome proves that the subproblem holds no improvement. */
export function isPruned({ status }: NodeOutcome): boolean {
  return status === "infeasible" || status === "cutoff";
}
