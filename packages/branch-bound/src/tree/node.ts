// A node of the tree, which stores only how it differs from its parent. There may be millions, and an
// engine boxes each number that is not a small integer, so those that only guide choices are rounded.

const RESOLUTION = 2 ** 16;
const LARGEST_SMALL = 2 ** 30 - 1;

const toFixedPoint = (value: number): number => Math.min(LARGEST_SMALL, value * RESOLUTION) | 0;

export class TreeNode {
  /** The number of its ancestors; and of branchings above it, which is one less in a borrowed tree. */
  readonly level: number;
  depth: number;
  readonly value: number;
  /** Orders nodes whose bounds are equal: the less, the more promising. */
  readonly rank: number;
  /** More bounds that were found to hold at this node, as pairs of a bound and its value. */
  deductions: number[] | undefined = undefined;
  /** The parent's states, while the node waits and there is room for them. */
  states: string | undefined = undefined;
  private readonly roundedDistance: number;

  /** `branch` is the bound that the branching moved to `value`, and `remaining` a guess at the work left. */
  constructor(
    readonly parent: TreeNode | undefined,
    readonly branch: number,
    value: number,
    /** No solution in the node is below this. */
    public bound: number,
    distance = 0,
    remaining = 0,
  ) {
    this.level = parent ? parent.level + 1 : 0;
    this.depth = parent ? parent.depth + 1 : 0;
    this.value = Math.abs(value) <= LARGEST_SMALL ? value | 0 : value;
    this.rank = toFixedPoint(remaining);
    this.roundedDistance = toFixedPoint(distance);
  }

  /** How far the branching is from the parent's point; 0 if there is nothing to learn from it. */
  get distance(): number {
    return this.roundedDistance / RESOLUTION;
  }

  get remaining(): number {
    return this.rank / RESOLUTION;
  }
}
