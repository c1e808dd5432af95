// The bases from which waiting nodes start. Past a budget of memory none are kept, and a node starts
// from the basis at hand.
import type { Relaxation } from "@qp/core";
import type { TreeNode } from "./node.js";

const MOST_BYTES = 100e6;
/** A basis takes about a byte for each variable and row, and this many more. */
const BYTES_PER_BASIS = 600;

export class SavedBases {
  private count = 0;
  private readonly most: number;

  /** `size` is the number of variables and rows. */
  constructor(
    private readonly relaxation: Relaxation,
    size: number,
  ) {
    this.most = MOST_BYTES / (size + BYTES_PER_BASIS);
  }

  /** Gives the relaxation's present basis to these nodes. */
  attach(nodes: readonly TreeNode[]): void {
    if (nodes.length === 0 || this.count > this.most) return;
    const basis = this.relaxation.save();
    for (const node of nodes) node.basis = basis;
    this.count += nodes.length;
  }

  /** Counts the basis that a node brings from another search, if there is room for it. */
  adopt(node: TreeNode): void {
    if (this.count > this.most) node.basis = undefined;
    if (node.basis) this.count++;
  }

  /** All the nodes have gone, with their bases. */
  forget(): void {
    this.count = 0;
  }

  /** Takes a node's basis from it, and with `restore` gives it to the relaxation. */
  detach(node: TreeNode, restore: boolean): void {
    const { basis } = node;
    if (basis === undefined) return;
    node.basis = undefined;
    this.count--;
    if (restore) this.relaxation.restore(basis);
  }
}
