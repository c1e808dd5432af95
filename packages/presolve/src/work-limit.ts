// When presolve must stop. The entries that it visits are limited to a multiple of the problem's
// size, so its time is linear whatever the problem; and they are reported to the caller's pace.
import type { Pace } from "@qp/core/internal";
import { WORK_PER_VISIT, type LinkedMatrix } from "./linked-matrix.js";
import type { WorkingProblem } from "./working-problem.js";

const VISITS_PER_ENTRY = 200;
/** Added to the size, so that a tiny problem has time for bounds that converge slowly. */
const LEAST_SIZE = 100;
/** The overhead of a reduction. */
const WORK_PER_STEP = 50;

export class WorkLimit {
  private readonly matrix: LinkedMatrix;
  private readonly size: number;
  private readonly pace: Pace;
  private reported = 0;

  constructor(
    { matrix, original, pace }: WorkingProblem,
    private readonly visitsPerEntry = VISITS_PER_ENTRY,
  ) {
    this.matrix = matrix;
    this.pace = pace;
    this.size = original.A.values.length + original.n + original.m + LEAST_SIZE;
  }

  /** Whether there may be more work. Cheap enough to ask before each reduction. */
  allowsMore(): boolean {
    const { visits } = this.matrix;
    this.pace.spend(WORK_PER_STEP + WORK_PER_VISIT * (visits - this.reported));
    this.reported = visits;
    return visits < this.visitsPerEntry * this.size;
  }

  /** The same, before a reduction that passes over the whole matrix. */
  allowsPass(): boolean {
    this.pace.spend(WORK_PER_VISIT * this.size);
    return this.allowsMore();
  }
}
