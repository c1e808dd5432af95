// A heuristic looks for a better solution within a given amount of work, and offers what it finds to
// its subproblem. It leaves the domain and the relaxation's basis as they were.
import type { Optimum } from "../search-relaxation.js";

export interface Heuristic {
  readonly name: string;
  /** The share of the tree's work that it gets, before the scheduler rewards it for its successes. */
  readonly share: number;
  /** It searches the rows of the model alone, so it stops once the lazy callback has shown that there are more. */
  readonly seesOnlyModel?: boolean;
  /** The factor on its share after a call that finds nothing, if not the usual one. */
  readonly penalty?: number;
  /** It can also prove that there is no better solution, so it keeps its share though it finds none. */
  readonly isComplete?: boolean;
  /**
   * The least work with which a call is worthwhile now; +∞ if it has nothing to do. There is no
   * optimum before the root's relaxation is solved.
   */
  leastWork(optimum: Optimum | undefined): number;
  /** Work that the subproblem does not count by itself is to be reported to its `spend`. */
  run(work: number, optimum: Optimum | undefined): void;
}
