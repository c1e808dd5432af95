// When presolve must stop. The entries that it visits are limited to a multiple of the problem's
// size, so its time is linear whatever the problem; and the caller's budget is polled on the way.
import type { Budget } from "@qp/core/internal";
import type { LinkedMatrix } from "./linked-matrix.js";
import type { WorkingProblem } from "./working-problem.js";

const VISITS_PER_ENTRY = 200;
const VISITS_PER_POLL = 50_000;

export class Allowance {
  private readonly matrix: LinkedMatrix;
  private limit: number;
  private nextPoll = 0;

  constructor(
    { matrix, original }: WorkingProblem,
    private readonly budget?: Budget,
  ) {
    this.matrix = matrix;
    this.limit = VISITS_PER_ENTRY * (original.A.values.length + original.n + original.m);
  }

  /** Whether there may be more work. Cheap enough to ask before each reduction. */
  lasts(): boolean {
    return this.matrix.visits < this.nextPoll || this.poll();
  }

  /** The same, with the budget polled now. */
  poll(): boolean {
    const { visits } = this.matrix;
    if (visits < this.limit && this.budget?.interruption()) this.limit = 0;
    this.nextPoll = Math.min(this.limit, visits + VISITS_PER_POLL);
    return visits < this.limit;
  }
}
