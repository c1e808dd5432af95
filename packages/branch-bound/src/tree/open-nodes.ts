// The nodes that wait: a stack for the depth-first search, and a heap for the best-bound one.
import type { TreeNode } from "./node.js";

export interface OpenNodes {
  readonly nodes: readonly TreeNode[];
  readonly size: number;
  /** The least bound of any; +∞ when there are none. */
  readonly bound: number;
  push(node: TreeNode): void;
  pop(): TreeNode | undefined;
  /** Removes up to `count` that are worth searching elsewhere, as one of `shares` equal shares. */
  spare(count: number, shares: number): TreeNode[];
}

export class NodeStack implements OpenNodes {
  readonly nodes: TreeNode[] = [];
  /** The least bound among the nodes up to each. */
  private readonly least: number[] = [];

  get size(): number {
    return this.nodes.length;
  }

  get bound(): number {
    return this.least.at(-1) ?? Infinity;
  }

  push(node: TreeNode): void {
    this.least.push(Math.min(this.bound, node.bound));
    this.nodes.push(node);
  }

  pop(): TreeNode | undefined {
    this.least.pop();
    return this.nodes.pop();
  }

  /** The shallowest, which have the most work below them. */
  spare(count: number, shares: number): TreeNode[] {
    const all = this.nodes.splice(0);
    this.least.length = 0;
    const spared = all.splice(0, Math.min(count, Math.ceil(all.length / shares)));
    for (const node of all) this.push(node);
    return spared;
  }
}

/** The last tie goes to the shallower node, so that no endless branch can starve the others. */
function precedes(a: TreeNode, b: TreeNode): boolean {
  if (a.bound !== b.bound) return a.bound < b.bound;
  return a.estimate !== b.estimate ? a.estimate < b.estimate : a.depth < b.depth;
}

export class NodeHeap implements OpenNodes {
  readonly nodes: TreeNode[] = [];

  get size(): number {
    return this.nodes.length;
  }

  get bound(): number {
    return this.nodes.length > 0 ? this.nodes[0].bound : Infinity;
  }

  push(node: TreeNode): void {
    const { nodes } = this;
    let k = nodes.length;
    for (; k > 0 && precedes(node, nodes[(k - 1) >> 1]); k = (k - 1) >> 1) {
      nodes[k] = nodes[(k - 1) >> 1];
    }
    nodes[k] = node;
  }

  pop(): TreeNode | undefined {
    const { nodes } = this;
    const first = nodes.at(0);
    const last = nodes.pop();
    if (last === undefined || last === first) return first;
    let k = 0;
    for (let child = 1; child < nodes.length; k = child, child = 2 * k + 1) {
      if (child + 1 < nodes.length && precedes(nodes[child + 1], nodes[child])) child++;
      if (!precedes(nodes[child], last)) break;
      nodes[k] = nodes[child];
    }
    nodes[k] = last;
    return first;
  }

  /** They are dealt from the best on, so that every share has good ones. */
  spare(count: number, shares: number): TreeNode[] {
    const length = Math.min(this.size, count * shares);
    const best = Array.from({ length }, () => this.pop() as TreeNode);
    for (const node of best.filter((_, k) => k % shares > 0)) this.push(node);
    return best.filter((_, k) => k % shares === 0);
  }
}
