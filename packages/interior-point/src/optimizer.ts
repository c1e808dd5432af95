// The main loop: iterate, and once the error is small, try to finish on the active set.
// It ends with a verified optimum, at a limit, or with `numerical-error` when the path leads nowhere.
import { State, type Result } from "@qp/core";
import { interruptionOf, type ValidStart } from "@qp/core/internal";
import type { Analysis } from "@qp/sparse-ldl/internal";
import type { Call } from "./call.js";
import { currentCandidate, unscale, type Candidate } from "./candidate.js";
import { farkasCertificate } from "./certificates.js";
import { KktSystem } from "./kkt-system.js";
import { Polish } from "./polish.js";
import { PredictorCorrector } from "./predictor-corrector.js";
import { Progress } from "./progress.js";
import type { ScaledProblem } from "./scaled-problem.js";

/** A polished point violates nothing by more than this. */
const POLISHED = 1e-9;
/** The active set is first guessed at this error, and again each time it falls by this factor. */
const FIRST_POLISH = 1e-7;
const NEXT_POLISH = 0.03;
/** It is also guessed when progress halts at an error up to this. */
const WORTH_A_GUESS = 1e-4;
const POLISH_ROUNDS = 4;
/** An optimum that resists the polish is returned as it is after this many more tries. */
const LAST_TRIES = 3;
/** A try counts double when its factorizations each cost this many solves. */
const COSTLY = 10;
/** The error up to which the best point of a path that has stalled is offered to `conclude`. */
const LAST_RESORT = 5e-7;

const UNPOLISHED = "The active set could not be settled, so the states are estimates.";

export class Optimizer {
  private readonly kkt: KktSystem;
  private readonly path: PredictorCorrector;
  private readonly polish: Polish;
  private readonly progress = new Progress();
  private polishAt: number;
  /** The best iterate that `conclude` accepts, its error, and the tries left to improve on it. */
  private unpolished: Result | undefined = undefined;
  private unpolishedError = LAST_RESORT;
  private patience = LAST_TRIES;

  constructor(
    private readonly problem: ScaledProblem,
    analysis: Analysis,
    private readonly call: Call,
  ) {
    this.polishAt = Math.max(FIRST_POLISH, call.accuracy);
    this.kkt = new KktSystem(problem, analysis, call);
    this.path = new PredictorCorrector(problem, this.kkt);
    this.polish = new Polish(
      problem,
      this.kkt,
      this.path.regularization,
      Math.min(POLISHED, call.accuracy),
    );
  }

  run(start: ValidStart): Result {
    try {
      return this.resume(start) ?? this.followPath();
    } catch (error) {
      return this.giveUp(interruptionOf(error));
    }
  }

  private followPath(): Result {
    const { path, call, progress } = this;
    path.start();
    while (!progress.lost) {
      const limit = call.limit();
      if (limit) return this.giveUp(limit);
      path.iterate();
      this.report();
      progress.note(path.residuals);
      const result = this.tryToFinish() ?? this.tryToRefute();
      if (result) return result;
    }
    return this.giveUp("numerical-error");
  }

  private giveUp(status: Result["status"]): Result {
    return this.unpolished ?? this.conclude(status, currentCandidate(this.path));
  }

  /** Takes x as the point to start near. If the states given are optimal, that ends the solve. */
  private resume({ x, columnState, rowState }: ValidStart): Result | undefined {
    const { n, size, origin, unit, source, lower, upper } = this.problem;
    const { v } = this.path.point;
    for (let k = 0; x && k < n; k++) v[k] = x[origin[k]] / unit[k];
    if (!columnState || !rowState) return undefined;
    const state = Int8Array.from(origin, (from, k) => {
      const given = k < n ? columnState[from] : rowState[from - source.n];
      if (this.problem.isEquation(k)) return State.Equality;
      if (given === State.AtLower && lower[k] > -Infinity) return given;
      return given === State.AtUpper && upper[k] < Infinity ? given : State.Inactive;
    });
    return this.polished({ u: v.slice(), dual: new Float64Array(size), state });
  }

  private tryToFinish(): Result | undefined {
    const { path, progress } = this;
    const { error, primalError, gap, ceiling } = path.residuals;
    // Stationarity is left to `conclude`: it is the last to settle where the optimum is not unique.
    const accurate = Math.max(primalError, gap) <= this.call.accuracy;
    const stuck = progress.hesitating && error <= WORTH_A_GUESS;
    if (error <= this.polishAt || accurate || stuck) {
      this.polishAt = Math.min(this.polishAt, error * NEXT_POLISH);
      const result = this.polished(currentCandidate(path));
      // Under poor scales a wrong guess can pass every test, and yet be worse than the iterate.
      if (result && result.objective / this.problem.costUnit <= ceiling) return result;
    }
    if (error <= this.unpolishedError || (accurate && !this.unpolished)) {
      const result = this.conclude("optimal", currentCandidate(path));
      result.warnings.push(UNPOLISHED);
      if (result.status === "optimal") [this.unpolished, this.unpolishedError] = [result, error];
    }
    if (!this.unpolished || !(accurate || stuck)) return undefined;
    this.patience -= 1 + this.kkt.factorCost / COSTLY;
    return this.patience < 0 ? this.unpolished : undefined;
  }

  private polished(candidate: Candidate): Result | undefined {
    if (!this.polish.run(candidate, POLISH_ROUNDS)) return undefined;
    const result = this.conclude("optimal", candidate);
    return result.status === "optimal" ? result : undefined;
  }

  /** When no point is feasible the duals grow without limit, toward a proof of it. */
  private tryToRefute(): Result | undefined {
    if (!this.path.residuals.suggestInfeasibility) return undefined;
    const { source } = this.problem;
    const { x, rowDual } = unscale(this.problem, currentCandidate(this.path));
    return farkasCertificate(
      source,
      x,
      rowDual.map((y) => source.sign * y),
      this.call,
    );
  }

  private conclude(status: Result["status"], candidate: Candidate): Result {
    return this.call.conclude(this.problem.source, { status, ...unscale(this.problem, candidate) });
  }

  private report(): void {
    this.call.iterations++;
    this.call.settings.onEvent?.(this.path.event(this.call.iterations));
  }
}
