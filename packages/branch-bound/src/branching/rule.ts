// A branching rule chooses the integer variable on which to split a node.
import type { Optimum } from "../search-relaxation.js";

/** The variable to split on, with true bounds on its children: +∞ for one that is pruned. */
export interface Split {
  column: number;
  downBound: number;
  upBound: number;
}

export interface BranchingRule {
  readonly name: string;
  /**
   * Chooses among fractional variables, or leaves the choice to the next rule. The domain and the
   * relaxation's basis are to be left as they were.
   */
  choose(candidates: number[], optimum: Optimum): Split | undefined;
}

export function plainSplit(column: number): Split {
  return { column, downBound: -Infinity, upBound: -Infinity };
}
