// The path from the root to the node in hand, with one level of the domain for each node. Moving to
// another node undoes the levels below their common ancestor, and replays those from there down.
import { NONE } from "@qp/propagation/internal";
import type { Subproblem } from "../subproblem.js";
import type { TreeNode } from "./node.js";

export class Path {
  /** The nodes below the root. */
  private readonly nodes: TreeNode[] = [];

  constructor(private readonly subproblem: Subproblem) {}

  /** False if propagation shows on the way that the node holds no improvement. */
  moveTo(target: TreeNode): boolean {
    const descent: TreeNode[] = [];
    let node = target;
    for (; node.parent && this.nodes[node.level - 1] !== node; node = node.parent) {
      descent.push(node);
    }
    this.retreat(node.level);
    // What has been learnt since the ancestor was entered may apply to it.
    let holds = this.subproblem.propagate();
    while (holds && descent.length > 0) holds = this.enter(descent.pop() as TreeNode);
    return holds;
  }

  /** Goes back up to this level. */
  retreat(level: number): void {
    this.subproblem.domain.backtrack(level);
    if (level < this.nodes.length) this.nodes.length = level;
  }

  /** Leaves the last node that was entered, whose level may have been propagated only in part. */
  leave(): void {
    this.retreat(Math.max(0, this.nodes.length - 1));
  }

  private enter(node: TreeNode): boolean {
    const { subproblem } = this;
    const { domain } = subproblem;
    this.nodes.push(node);
    domain.openLevel();
    if (node.branch !== NONE && !domain.assume(node.branch, node.value)) return false;
    if (!subproblem.propagate()) return false;
    return !node.moreBounds || (domain.assumeAll(node.moreBounds) && subproblem.propagate());
  }
}
