// When presolve must stop. The entries that it visits are limited to a multiple of the problem's
// size, so its time is linear whatever the problem; and they are reported to the caller's pace.
import type { Pace } from "@qp/core/internal";
import type { LinkedMatrix } from "./linked-matrix.js";
import type { WorkingProblem } from "./working-problem.js";

const VISITS_PER_ENTRY = 200;
/** Following a link costs several times a step along an array, and a reduction has its overhead. */
const WORK_PER_VISIT = 4;
const WORK_PER_STEP = 50;

export class Allowance {
  private readonly matrix: LinkedMatrix;
  private readonly size: number;
  private reported = 0;

  constructor(
    { matrix, original }: WorkingProblem,
    private readonly pace: Pace,
  ) {
    this.matrix = matrix;
    this.size = original.A.values.length + original.n + original.m;
  }

  /** Whether there may be more work. Cheap enough to ask before each reduction. */
  lasts(): boolean {
    const { visits } = this.matrix;
    this.pace.spend(WORK_PER_STEP + WORK_PER_VISIT * (visits - this.reported));
    this.reported = visits;
    return visits < VISITS_PER_ENTRY * this.size;
  }

  /** The same, before a reduction that passes over the whole matrix. */
  lastsForPass(): boolean {
    this.pace.spend(WORK_PER_VISIT * this.size);
    return this.lasts();
  }
}
