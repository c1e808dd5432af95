// Orbital branching and orbital fixing (Ostrowski, Linderoth, Rossi and Smriglio).
//
// Let O be the orbit of xⱼ under the symmetries that are left at a node. A solution with xₖ > v for
// some k in O has an image with xⱼ > v, which is in the up child. So the down child may take xₖ ≤ v
// for all of O. And a bound that is found to hold in the node holds for the whole of its orbit.
//
// A solution is lost only by a branching bound, never by a deduction. So conflicts and cuts stay true
// of every improving solution, a restart loses none, and heuristics need know nothing of symmetry.
// The model must hold all the constraints: one that a handler keeps to itself may not be symmetric.
import type { SearchPart } from "@qp/core";
import { negated, type BoundList } from "@qp/propagation/internal";
import type { Child } from "../handlers/handler.js";
import type { Subproblem } from "../subproblem.js";
import type { TreeNode } from "../tree/node.js";
import { findGroup } from "./group-elements.js";
import { Stabilizer } from "./stabilizer.js";

/** Finding the group may take this share of the work that the tree has done, and this much more. */
const SHARE = 0.3;
const EXTRA_WORK = 5e6;

export class OrbitalBranching {
  private readonly statistics: SearchPart;
  /** Undefined until the first branching, and if the model has no symmetry. */
  private stabilizer: Stabilizer | undefined;
  private hasLooked = false;

  constructor(private readonly subproblem: Subproblem) {
    this.statistics = subproblem.statistics.of("branching", "symmetry");
  }

  /** Where two children split the node on one integer, extends the down child's bound to its orbit. */
  strengthen(node: TreeNode, children: Child[]): void {
    const down = this.downChild(children);
    if (down === undefined) return;
    if (!this.hasLooked) this.subproblem.measure(this.statistics, () => this.look());
    const bounds = this.withOrbits(node, down.bounds);
    if (bounds.length === down.bounds.length) return;
    // The rise of its objective would say little about the one variable.
    [down.bounds, down.distance] = [bounds, 0];
  }

  /** These bounds, and their images that the domain lacks. The domain must stand at the node. */
  withOrbits(node: TreeNode, bounds: BoundList): BoundList {
    const { stabilizer, subproblem } = this;
    if (stabilizer === undefined || bounds.length === 0) return bounds;
    return subproblem.measure(this.statistics, () => {
      const { work } = stabilizer;
      stabilizer.moveTo(node.branchingBounds());
      const all = stabilizer.withOrbits(bounds);
      this.statistics.bounds += (all.length - bounds.length) / 2;
      subproblem.spend(stabilizer.work - work);
      return all;
    });
  }

  private downChild(children: Child[]): Child | undefined {
    if (children.length !== 2 || children.some(({ bounds }) => bounds.length !== 2))
      return undefined;
    const [[s, value], [t, otherValue]] = children.map(({ bounds }) => bounds);
    return t === negated(s) && value + otherValue === 1 ? children[s < t ? 1 : 0] : undefined;
  }

  private look(): void {
    const { subproblem } = this;
    const { group, work } = findGroup(subproblem.model, SHARE * subproblem.work + EXTRA_WORK);
    subproblem.spend(work);
    this.stabilizer = group && new Stabilizer(group, subproblem.domain);
    this.hasLooked = true;
  }
}
