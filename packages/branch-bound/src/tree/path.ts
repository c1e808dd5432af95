// The path from the root to the node in hand. Moving to another node undoes the domain's changes
// back to their common ancestor, and replays those from there down.
import type { Domain } from "../domain.js";
import type { TreeNode } from "./node.js";

export class Path {
  /** The nodes below the root, and the domain's mark before each. */
  private readonly nodes: TreeNode[] = [];
  private readonly marks: number[] = [];

  constructor(private readonly domain: Domain) {}

  /** False if propagation shows on the way that the node has no point. */
  moveTo(target: TreeNode): boolean {
    const descent: TreeNode[] = [];
    let node = target;
    for (; node.parent && this.nodes[node.level - 1] !== node; node = node.parent) {
      descent.push(node);
    }
    this.retreat(node.level);
    for (let k = descent.length - 1; k >= 0; k--) {
      if (this.enter(descent[k])) continue;
      this.retreat(descent[k].level - 1);
      return false;
    }
    return true;
  }

  /** Goes back up to this level. */
  retreat(level: number): void {
    if (level >= this.nodes.length) return;
    this.domain.undo(this.marks[level]);
    this.nodes.length = this.marks.length = level;
  }

  private enter(node: TreeNode): boolean {
    const { domain } = this;
    this.nodes.push(node);
    this.marks.push(domain.mark);
    return domain.tighten(node.branch, node.value) && domain.imposeAll(node.deductions ?? []);
  }
}
