// A node of the tree, which stores only how it differs from its parent.
import type { Start } from "@qp/core";

export class TreeNode {
  /** The number of its ancestors; and of branchings above it, which is more if it was adopted. */
  readonly level: number;
  depth: number;
  /** More bounds that were found to hold at this node, as pairs of a bound and its value. */
  deductions: number[] | undefined = undefined;
  /** The parent's states, while the node waits and there is room for them. */
  start: Start | undefined = undefined;

  constructor(
    readonly parent: TreeNode | undefined,
    /** The bound that the branching moved, and where to. */
    readonly branch: number,
    readonly value: number,
    /** How far that is from the parent's point; 0 if there is nothing to learn from it. */
    readonly distance: number,
    /** No solution in the node is below this. */
    public bound: number,
    /** A guess at the best solution in the node. */
    readonly estimate: number,
  ) {
    this.level = parent ? parent.level + 1 : 0;
    this.depth = parent ? parent.depth + 1 : 0;
  }
}
