// Lets a long computation heed its budget from any depth: it reports the work that it does, and is
// left by an exception when time is up. Little work never looks at the budget at all.
import type { Budget } from "./budget.js";

/** Why a `Budget` ended the work early. */
export type Interruption = NonNullable<ReturnType<Budget["interruption"]>>;

/** Entries visited between looks at the budget: about a millisecond's worth. */
const WORK_PER_LOOK = 200_000;

class Interrupted extends Error {
  constructor(readonly status: Interruption) {
    super(`The solve has ended as ${status}.`);
  }
}

/** Leaves the computation, to be caught by `interruptionOf`. */
export function interrupt(status: Interruption): never {
  throw new Interrupted(status);
}

/** Counts work, and looks at the budget once enough has been done. */
export class Pace {
  private work = 0;

  constructor(private readonly budget?: Pick<Budget, "interruption">) {}

  /** Counts entries visited. Throws, to be caught by `interruptionOf`, if the solve must end. */
  spend(work: number): void {
    if ((this.work += work) < WORK_PER_LOOK) return;
    this.work = 0;
    const status = this.budget?.interruption();
    if (status) interrupt(status);
  }
}

/** Why a `Pace` threw this error. Any other error is thrown again. */
export function interruptionOf(error: unknown): Interruption {
  if (error instanceof Interrupted) return error.status;
  throw error;
}
