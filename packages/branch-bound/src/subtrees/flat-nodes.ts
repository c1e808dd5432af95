// Open nodes as a list of plain records, with those of their ancestors that the receiver lacks.
import { State, type Start } from "@qp/core";
import type { ValidProblem } from "@qp/core/internal";
import { TreeNode } from "../tree/node.js";
import type { FlatNode } from "./subtrees.js";

/** Returns too the ancestors that both sides will then have, `common` first. */
export function flatten(
  open: readonly TreeNode[],
  common: readonly TreeNode[],
  problem: ValidProblem,
): { nodes: FlatNode[]; ancestors: TreeNode[] } {
  const numbers = new Map(common.map((node, k) => [node, k]));
  const nodes: FlatNode[] = [];
  const ancestors = [...common];
  for (const last of open) {
    const descent: TreeNode[] = [];
    for (let node = last; !numbers.has(node); node = node.parent as TreeNode) descent.push(node);
    for (const node of descent.reverse()) {
      const { bounds, branchingLength, bound, distance, estimate } = node;
      nodes.push({
        parent: numbers.get(node.parent as TreeNode) as number,
        branching: bounds.slice(0, branchingLength),
        deduced: bounds.slice(branchingLength),
        bound,
        distance,
        estimate,
        isOpen: node === last,
        basis: node.basis && statesOf(node.basis, problem),
      });
      numbers.set(node, numbers.size);
      if (node !== last) ancestors.push(node);
    }
  }
  return { nodes, ancestors };
}

/** The inverse of `flatten`. */
export function unflatten(
  nodes: readonly FlatNode[],
  common: readonly TreeNode[],
  { n }: ValidProblem,
): { open: TreeNode[]; ancestors: TreeNode[] } {
  const all = [...common];
  const ancestors = [...common];
  const open: TreeNode[] = [];
  for (const { parent, branching, deduced, isOpen, basis, ...figures } of nodes) {
    const node = new TreeNode(all[parent], { bounds: branching, ...figures });
    if (deduced.length > 0) node.moreBounds = (node.moreBounds ?? []).concat(deduced);
    node.basis = basis && { columnState: basis.subarray(0, n), rowState: basis.subarray(n) };
    all.push(node);
    (isOpen ? open : ancestors).push(node);
  }
  return { open, ancestors };
}

/**
 * Undefined if a cut is active in the basis. Each search has cuts of its own, so the receiver then does
 * better to start from its own last basis, which is at least dual feasible.
 */
function statesOf({ columnState, rowState }: Start, { n, m }: ValidProblem): Int8Array | undefined {
  if (columnState?.length !== n || !rowState) return undefined;
  for (let i = m; i < rowState.length; i++) if (rowState[i] !== State.Inactive) return undefined;
  const states = new Int8Array(n + m);
  states.set(columnState);
  for (let i = 0; i < m; i++) states[n + i] = rowState[i];
  return states;
}
