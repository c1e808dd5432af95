// A node of the tree, which stores only how it differs from its parent. There may be millions, and an
// engine boxes each number that is not a small integer, so those that only guide choices are rounded.
import type { Start } from "@qp/core";
import { NONE, type BoundList } from "@qp/propagation/internal";
import type { Child } from "../handlers/handler.js";

const RESOLUTION = 2 ** 16;
const LARGEST_SMALL = 2 ** 30 - 1;

/** The same number, which an engine need not box if it is a small integer. */
const unboxed = (value: number): number => ((value | 0) === value ? value | 0 : value);

export class TreeNode {
  /** The number of its ancestors; and of branchings above it, which is one less in a borrowed tree. */
  readonly level: number;
  depth: number;
  /** Its first bound is `branch` ≥ `value`. At the root, `branch` is NONE. */
  readonly branch: number;
  readonly value: number;
  /** Its other bounds, and those that were found to hold in it. */
  moreBounds: BoundList | undefined;
  /** No solution in the node is below this. */
  bound: number;
  /** A guess at how far its best solution lies above its bound. */
  readonly estimate: number;
  /** The parent's basis, while the node waits and there is room for it. */
  basis: Start | undefined = undefined;
  private readonly roundedDistance: number;
  /** The length of the first part of `moreBounds`, which came from branching. */
  private readonly moreBranching: number;

  constructor(
    readonly parent: TreeNode | undefined,
    { bounds, bound, distance, estimate }: Child,
  ) {
    this.level = parent ? parent.level + 1 : 0;
    this.depth = parent ? parent.depth + 1 : 0;
    this.branch = bounds.length > 0 ? unboxed(bounds[0]) : NONE;
    this.value = bounds.length > 0 ? unboxed(bounds[1]) : 0;
    this.moreBounds = bounds.length > 2 ? bounds.slice(2).map(unboxed) : undefined;
    this.moreBranching = this.moreBounds?.length ?? 0;
    this.bound = Math.max(bound, parent?.bound ?? -Infinity);
    this.estimate = estimate;
    this.roundedDistance = Math.min(LARGEST_SMALL, distance * RESOLUTION) | 0;
  }

  /** A node that its parent's optimum tells nothing about. */
  static within(parent: TreeNode | undefined, bounds: BoundList, bound = -Infinity): TreeNode {
    return new TreeNode(parent, { bounds, bound, distance: 0, estimate: 0 });
  }

  /** All its bounds that its parent does not have. */
  get bounds(): BoundList {
    return this.branch === NONE ? [] : [this.branch, this.value, ...(this.moreBounds ?? [])];
  }

  /** The length of the first part of `bounds`, which came from branching. */
  get branchingLength(): number {
    return this.branch === NONE ? 0 : 2 + this.moreBranching;
  }

  /** The bounds by which it and its ancestors were made. The others follow from these. */
  branchingBounds(): BoundList {
    const all: BoundList = [];
    for (let node = this as TreeNode | undefined; node; node = node.parent) {
      const { branch, value, moreBounds, moreBranching } = node;
      if (branch !== NONE) all.push(branch, value);
      for (let k = 0; moreBounds && k < moreBranching; k++) all.push(moreBounds[k]);
    }
    return all;
  }

  get distance(): number {
    return this.roundedDistance / RESOLUTION;
  }
}
