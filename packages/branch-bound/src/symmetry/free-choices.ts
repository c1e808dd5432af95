// Choices that symmetry makes free. If every solution switches on some variable of an orbit, then each
// has an image that switches on the first, so that one may be fixed: the largest item goes in the first
// bin. The same is then tried under the symmetries that are left. This is orbital branching where the
// down child is empty, done before the search so that presolve and the cuts gain from it.
import { columnOf, minus, NONE, plus, type BoundList, type Domain } from "@qp/propagation/internal";
import { IndexSet } from "../index-set.js";
import type { SearchModel } from "../search-model.js";
import { findGroup, type GroupElements } from "./group-elements.js";
import { Stabilizer } from "./stabilizer.js";

/** The work allowed for finding the group, and again for choosing. */
const WORK_LIMIT = 1e7;
/** A model is left alone if that is not enough for this many passes over it. */
const LEAST_PASSES = 100;

export interface FreeChoices {
  /** Bounds that some optimum satisfies all at once, if there is an optimum. */
  bounds: BoundList;
  work: number;
}

/** The model must hold all the constraints. */
export function findFreeChoices(model: SearchModel, tolerance: number): FreeChoices {
  if (LEAST_PASSES * model.size > WORK_LIMIT) return { bounds: [], work: 0 };
  const { group, work } = findGroup(model, WORK_LIMIT);
  if (group === undefined) return { bounds: [], work };
  const domain = model.newDomain();
  domain.attach(model.rowPropagator(domain, tolerance));
  const chooser = new Chooser(group, domain);
  chooser.run();
  return { bounds: chooser.chosen, work: work + chooser.work };
}

class Chooser {
  readonly chosen: BoundList = [];
  private readonly stabilizer: Stabilizer;
  /** The variables whose orbits have been tried since the last choice. */
  private readonly tried: IndexSet;

  constructor(
    group: GroupElements,
    private readonly domain: Domain,
  ) {
    this.stabilizer = new Stabilizer(group, domain);
    this.tried = new IndexSet(domain.lower.length);
  }

  get work(): number {
    return this.domain.work + this.stabilizer.work;
  }

  run(): void {
    const { domain, chosen } = this;
    while (domain.propagate() && this.work < WORK_LIMIT) {
      this.stabilizer.moveTo(chosen);
      const j = this.bestChoice();
      if (j === NONE) return;
      chosen.push(plus(j), domain.upper[j]);
      domain.assume(plus(j), domain.upper[j]);
    }
  }

  /** Of the variables that may be switched on, the one from which most follows. */
  private bestChoice(): number {
    const { domain, tried } = this;
    const n = domain.lower.length;
    let [best, mostBounds] = [NONE, 0];
    tried.clear();
    domain.work += n;
    for (let j = 0; j < n && this.work < WORK_LIMIT; j++) {
      if (!domain.isBinary(j) || tried.has(j)) continue;
      const allOff = this.stabilizer.withOrbits([minus(j), 0 - domain.lower[j]]);
      for (let k = 0; k < allOff.length; k += 2) tried.add(columnOf(allOff[k]));
      if (allOff.length === 2 || this.consequences(allOff) < Infinity) continue;
      const bounds = this.consequences([plus(j), domain.upper[j]]);
      if (bounds > mostBounds) [best, mostBounds] = [j, bounds];
    }
    return best;
  }

  /** The number of bounds that change with these; +∞ if no point is left. */
  private consequences(bounds: BoundList): number {
    const { domain } = this;
    const { length } = domain.trail;
    domain.openLevel();
    const holds = domain.assumeAll(bounds) && domain.propagate();
    const count = holds ? domain.trail.length - length : Infinity;
    domain.backtrack(0);
    return count;
  }
}
