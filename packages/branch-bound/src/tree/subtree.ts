// An open node as plain data, which another search of the same model can take up.
import { TreeNode } from "./node.js";

/** A part of the tree that is still to be searched. */
export interface Subtree {
  /** No solution in it is below this, as a minimization. */
  bound: number;
  depth: number;
  /** How it differs from the root, in the search's own terms. */
  changes: number[];
  /** The states from which its solve starts, in the search's own terms. */
  states?: string;
}

export function toSubtree(node: TreeNode): Subtree {
  // A later change to a bound is the tighter, and is met first on the way up.
  const changes = new Map<number, number>();
  for (let step = node; step.parent; step = step.parent) {
    const pairs = [step.branch, step.value, ...(step.deductions ?? [])];
    for (let k = pairs.length - 2; k >= 0; k -= 2) {
      if (!changes.has(pairs[k])) changes.set(pairs[k], pairs[k + 1]);
    }
  }
  return {
    bound: node.bound,
    depth: node.depth,
    changes: [...changes].flat(),
    states: node.states,
  };
}

export function fromSubtree({ bound, depth, changes }: Subtree, root: TreeNode): TreeNode {
  const node = new TreeNode(root, changes[0], changes[1], bound);
  node.deductions = changes.slice(2);
  node.depth = depth;
  return node;
}
