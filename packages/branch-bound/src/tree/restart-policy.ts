// When to give up a tree, and begin again from a presolve of what has been learnt. That pays when many
// variables have been fixed, and most of the tree is yet to be searched.
import type { Subproblem } from "../subproblem.js";
import type { TreeNode } from "./node.js";
import type { Plan } from "./plan.js";
import type { Root } from "./root.js";

/** The share of the integers that must be fixed: before the root's cuts, which would fix more, and after. */
const SHARE_BEFORE_CUTS = 0.25;
const SHARE = 0.07;
/** A tree of more than this many nodes is given up only if at most this fraction of it seems done. */
const SMALL_TREE = 500;
const MOST_DONE = 0.2;

export class RestartPolicy {
  private isWanted = false;
  /** The tree weight: Σ 2^−depth over the leaves, which grows from 0 to 1 as the tree is searched. */
  private weight = 0;
  private checkedLength = 0;

  constructor(
    private readonly subproblem: Subproblem,
    private readonly root: Root,
    private readonly plan: Plan,
  ) {}

  isDue(nodes: number): boolean {
    return this.isWanted || nodes >= this.plan.restartAt;
  }

  demand(): void {
    this.isWanted = true;
  }

  noteLeaf({ depth }: TreeNode): void {
    this.weight += 2 ** -depth;
  }

  /** Decides at the root, and says whether a restart is due. */
  reviewRoot(hasCuts: boolean): boolean {
    return (this.isWanted = this.hasFixed(hasCuts ? SHARE : SHARE_BEFORE_CUTS));
  }

  reviewTree(nodes: number): void {
    const length = this.subproblem.domain.endOfLevel(0);
    if (length === this.checkedLength) return;
    this.checkedLength = length;
    this.isWanted ||= (nodes <= SMALL_TREE || this.weight <= MOST_DONE) && this.hasFixed(SHARE);
  }

  private hasFixed(share: number): boolean {
    return this.plan.mayRestart && this.root.fixedShare() >= share;
  }
}
