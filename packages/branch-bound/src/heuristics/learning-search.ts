// Gives a conflict-driven search its share of the effort. Its first descent is a fix-and-propagate
// heuristic that repairs its failures by learning. Now and then it is aimed at the relaxation's optimum.
import { ConflictDrivenSearch } from "../learning/conflict-driven-search.js";
import type { Optimum } from "../search-relaxation.js";
import type { Subproblem } from "../subproblem.js";
import type { Heuristic } from "./heuristic.js";
import { T } from "../tune.js";

/** The shares for a model of integers alone, and for one whose other variables it cannot reason about. */
const PURE_SHARE = T("CDCL", 0.15);
const MIXED_SHARE = T("CDCLM", 0.03);
const LEAST_PASSES = 20;
/** Each call is longer than the last, so that the scheduler's penalties come ever more seldom. */
const GROWTH = 1.3;

export class LearningSearch implements Heuristic {
  readonly name = "learning search";
  readonly share: number;
  private search: ConflictDrivenSearch | undefined;
  private calls = 0;
  private work: number;

  constructor(private readonly subproblem: Subproblem) {
    const { problem, size } = subproblem.model;
    this.share = problem.integer.length === problem.n ? PURE_SHARE : MIXED_SHARE;
    this.work = LEAST_PASSES * size;
  }

  leastWork(): number {
    const { model, run } = this.subproblem;
    // A quadratic objective is not propagated, so the search could only stumble on better solutions.
    const isBlind = model.problem.H !== undefined && run.incumbent.x !== undefined;
    return isBlind || this.search?.isStuck ? Infinity : this.work;
  }

  run(work: number, optimum: Optimum | undefined): void {
    const { subproblem } = this;
    const search = (this.search ??= new ConflictDrivenSearch(subproblem, this.name));
    if (optimum && this.calls++ % 2 === 0) search.aimAt(optimum.x, this.surestFirst(optimum));
    search.advance(work);
    this.work *= GROWTH;
  }

  /** The variables that the relaxation switches on come first, as they decide most. */
  private surestFirst({ x, columnDual }: Optimum): number[] {
    const { branchable, problem } = this.subproblem.model;
    const doubt = (j: number): number =>
      Math.round(x[j]) > problem.lower[j]
        ? Math.abs(x[j] - Math.round(x[j]))
        : 1 + x[j] - problem.lower[j];
    this.subproblem.spend(40 * branchable.length);
    return [...branchable].sort((i, j) => doubt(i) - doubt(j) || columnDual[j] - columnDual[i]);
  }
}
