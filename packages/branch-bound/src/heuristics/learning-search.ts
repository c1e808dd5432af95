// Gives a conflict-driven search its share of the effort. Its first descent is a fix-and-propagate
// heuristic that repairs its failures by learning. Now and then it is aimed at the relaxation's optimum.
import { signedBy } from "@qp/propagation/internal";
import { ConflictDrivenSearch } from "../learning/conflict-driven-search.js";
import type { Optimum } from "../search-relaxation.js";
import type { Subproblem } from "../subproblem.js";
import type { Heuristic } from "./heuristic.js";

/** Its share before anything is known, the least, and the most: where the relaxation is no help at all. */
const FIRST_SHARE = 0.1;
const LEAST_SHARE = 0.01;
const MOST_SHARE = 0.6;
const RATIO_WITHOUT_SOLUTION = 0.5;
/** It learns little about continuous variables. */
const MIXED_DISCOUNT = 0.2;
/** Its share is cut in proportion where its conflicts leave out less than this share of the decisions. */
const GOOD_GENERALITY = 0.6;
const LEAST_PASSES = 20;
/** Each call is longer than the last, so that it is aimed anew ever more seldom. */
const GROWTH = 1.3;

export class LearningSearch implements Heuristic {
  readonly name = "learning search";
  readonly seesOnlyModel = true;
  readonly isComplete = true;
  share = FIRST_SHARE;
  private search: ConflictDrivenSearch | undefined;
  private calls = 0;
  private hasReducedCosts = false;
  private work: number;

  constructor(private readonly subproblem: Subproblem) {
    this.work = LEAST_PASSES * subproblem.model.size;
  }

  leastWork(): number {
    const { model, run } = this.subproblem;
    // A quadratic objective is not propagated, so the search could only stumble on better solutions.
    const lacksGuidance = model.problem.H !== undefined && run.incumbent.x !== undefined;
    return lacksGuidance || this.search?.isStuck ? Infinity : this.work;
  }

  run(work: number, optimum: Optimum | undefined): void {
    const { subproblem } = this;
    const search = (this.search ??= new ConflictDrivenSearch(subproblem, this.name));
    if (optimum && this.calls++ % 2 === 0) search.aimAt(optimum.x, this.surestFirst(optimum));
    const { rootOptimum, cutoff } = subproblem;
    if (
      rootOptimum &&
      !this.hasReducedCosts &&
      rootOptimum.bound < cutoff &&
      cutoff - rootOptimum.bound < Infinity
    ) {
      search.useReducedCosts(rootOptimum);
      this.hasReducedCosts = true;
    }
    search.advance(work);
    this.work *= GROWTH;
    const promise = Math.min(1, search.generality / GOOD_GENERALITY);
    if (optimum) this.share = Math.max(LEAST_SHARE, MOST_SHARE * promise * this.gapRatio());
  }

  /**
   * In [0, 1]: the gap that the tree has left, over the gap that the variables' bounds alone leave. Near
   * 1, the relaxation knows no more about the objective than propagation does.
   */
  private gapRatio(): number {
    const { domain, model, run } = this.subproblem;
    const { c, offset, n, integer } = model.problem;
    const { objective } = run.incumbent;
    let byBounds = offset;
    for (let j = 0; j < n; j++) {
      if (c[j] !== 0) byBounds += Math.abs(c[j]) * domain.globalBound[signedBy(j, c[j])];
    }
    const ratio =
      objective < Infinity
        ? (objective - run.frontier.bound) / (objective - byBounds)
        : RATIO_WITHOUT_SOLUTION;
    return (Math.min(1, ratio) || 0) * (integer.length < n ? MIXED_DISCOUNT : 1);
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
