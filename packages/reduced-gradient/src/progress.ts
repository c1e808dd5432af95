import type { SolverEvent, Status } from "@qp/core";
import { Pace, type Budget, type Interruption } from "@qp/core/internal";

/** The count of one solve's iterations, the limits on it, and its listener. */
export class Progress {
  iterations = 0;
  private iterationLimit = Infinity;
  private reason: Interruption | undefined = undefined;
  private budget: Budget | undefined = undefined;
  private readonly pace = new Pace(this);
  /** Counts the work of a long step, and throws out of it if the solve must end. */
  readonly spend = (work: number): void => this.pace.spend(work);

  constructor(readonly listener: ((event: SolverEvent) => void) | undefined) {}

  begin(budget: Budget, iterationLimit: number): void {
    this.iterations = 0;
    this.iterationLimit = iterationLimit;
    this.budget = budget;
    this.reason = undefined;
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
    const isLast = this.iterations >= this.iterationLimit;
    return this.interruption() ?? (isLast ? "iteration-limit" : undefined);
  }
}
