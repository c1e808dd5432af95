import type { SolverEvent, Status } from "@qp/core";
import { DOUBLE_ZERO, Pace, type Budget, type Interruption } from "@qp/core/internal";

/** A step that is tried and not taken is no iteration, so such tries have a cap of their own. */
const MOST_IDLE = 100_000;

/** The count of one solve's iterations, the limits on it, and its listener. */
export class Progress {
  iterations = 0;
  /** All the work ever done, roughly in entries touched. */
  work = DOUBLE_ZERO;
  private workLimit = Infinity;
  private iterationLimit = Infinity;
  /** The count when it was last looked at, and the looks since it changed. */
  private latest = 0;
  private idle = 0;
  private reason: Interruption | undefined = undefined;
  private budget: Budget | undefined = undefined;
  private review: (() => boolean) | undefined = undefined;
  private reviewWork = Infinity;
  private readonly pace = new Pace(this);
  /** Counts the work of a long step, and throws out of it if the solve must end. */
  readonly spend = (work: number): void => {
    this.work += work;
    this.heed(work);
  };
  /** Likewise, for work that is counted elsewhere. */
  readonly heed = (work: number): void => this.pace.spend(work);

  constructor(readonly listener: ((event: SolverEvent) => void) | undefined) {}

  begin(budget: Budget, iterationLimit: number, work = Infinity): void {
    this.workLimit = this.work + work;
    this.iterations = this.latest = this.idle = 0;
    this.iterationLimit = iterationLimit;
    this.budget = budget;
    this.reason = undefined;
  }

  /** Whether the iterations or the work that this solve may take are used up. */
  get isSpent(): boolean {
    return this.iterations >= this.iterationLimit || this.work >= this.workLimit;
  }

  /** Calls `review` once, between iterations, when the work has reached this. True ends the solve. */
  reviewAt(work: number, review?: () => boolean): void {
    this.reviewWork = work;
    this.review = review;
  }

  /** What is done between solves is under no limit. */
  end(): void {
    this.budget = this.reason = undefined;
  }

  /** Whether time is up, or the caller has asked to stop. */
  interruption(): Interruption | undefined {
    return (this.reason ??= this.budget?.interruption());
  }

  /** Why no further iteration may be made, if none may. */
  limitReached(): Status | undefined {
    this.idle = this.iterations === this.latest ? this.idle + 1 : 0;
    this.latest = this.iterations;
    if (this.idle > MOST_IDLE) return "numerical-error";
    if (this.work >= this.reviewWork) {
      this.reviewWork = Infinity;
      if (this.review?.()) return "iteration-limit";
    }
    return this.interruption() ?? (this.isSpent ? "iteration-limit" : undefined);
  }
}
