// The symmetries that are left at a node, and the orbits of bounds under them.
//
// Let R be the improving solutions that satisfy the node's branching bounds. All else that the search
// deduces there, by propagation, conflicts, cuts or reduced costs, holds on the whole of R. So if a
// symmetry takes each branching bound to a bound that the domain has, it maps R onto R.
import { columnOf, type BoundList, type Domain } from "@qp/propagation/internal";
import { IndexSet } from "../index-set.js";
import type { GroupElements } from "./group-elements.js";

/** The signed variable of this column that has the sign of s. */
const withColumn = (s: number, column: number): number => 2 * column + (s & 1);

export class Stabilizer {
  /** Images looked at so far. */
  work = 0;
  /** The elements that do not map R onto R. */
  private readonly broken: IndexSet;
  private readonly members: IndexSet;

  constructor(
    private readonly group: GroupElements,
    private readonly domain: Domain,
  ) {
    this.broken = new IndexSet(group.count);
    this.members = new IndexSet(domain.bound.length);
  }

  /** Moves to the node at which the domain stands. These must be all its branching bounds. */
  moveTo(branching: Readonly<BoundList>): void {
    const { broken, group, domain } = this;
    broken.clear();
    for (let k = 0; k < branching.length && broken.size < group.count; k += 2) {
      const [s, value] = [branching[k], branching[k + 1]];
      const images = group.imagesOf[columnOf(s)] ?? [];
      for (const { element, column } of images)
        if (domain.bound[withColumn(s, column)] < value) broken.add(element);
      this.work += 1 + images.length;
    }
  }

  /** These bounds, followed by those of their images that the domain lacks. */
  withOrbits(bounds: BoundList): BoundList {
    const { members, domain } = this;
    if (this.broken.size === this.group.count) return bounds;
    const all = bounds.slice();
    members.clear();
    for (let k = 0; k < bounds.length; k += 2) {
      const [s, value] = [bounds[k], bounds[k + 1]];
      if (members.has(s)) continue;
      const first = members.size;
      this.addOrbit(s);
      for (let p = first + 1; p < members.size; p++)
        if (domain.bound[members.members[p]] < value) all.push(members.members[p], value);
    }
    return all;
  }

  /** Adds to `members` the signed variable s, and then those to which the symmetries take it. */
  private addOrbit(s: number): void {
    const { broken, group, members } = this;
    members.add(s);
    for (let k = members.size - 1; k < members.size; k++) {
      const images = group.imagesOf[columnOf(members.members[k])] ?? [];
      for (const { element, column } of images)
        if (!broken.has(element)) members.add(withColumn(s, column));
      this.work += 1 + images.length;
    }
  }
}
