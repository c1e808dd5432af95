import type { SolverEvent, Status } from "@qp/core";
import { Budget } from "@qp/core/internal";

/** The count of one solve's iterations, the limits on it, and its listener. */
export class Progress {
  iterations = 0;
  private iterationLimit = Infinity;
  private interruption: Status | undefined = undefined;
  private budget = new Budget({});

  constructor(readonly listener: ((event: SolverEvent) => void) | undefined) {}

  begin(budget: Budget, iterationLimit: number): void {
    this.iterations = 0;
    this.iterationLimit = iterationLimit;
    this.budget = budget;
    this.interruption = undefined;
  }

  /** Whether time is up, or the caller has asked to stop. */
  interrupted(): boolean {
    return (this.interruption ??= this.budget.interruption()) !== undefined;
  }

  /** Why no further iteration may be made, if none may. */
  limitReached(): Status | undefined {
    if (this.interrupted()) return this.interruption;
    return this.iterations >= this.iterationLimit ? "iteration-limit" : undefined;
  }
}
