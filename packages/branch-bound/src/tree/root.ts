// What holds for the whole tree: the bounds that the root's reduced costs give as the cutoff falls,
// and those that other parts find. Once many variables are fixed, the search is better started again.
import { boundsFromReducedCosts } from "../propagators/reduced-cost-fixing.js";
import { Optimum } from "../search-relaxation.js";
import type { Subproblem } from "../subproblem.js";

/** The reduced costs of this many optima of the root are kept: the first, and the latest ones. */
const KEPT_OPTIMA = 3;

export class Root {
  private readonly optima: Optimum[] = [];
  private lastCutoff = Infinity;

  constructor(private readonly subproblem: Subproblem) {}

  remember(optimum: Optimum, hasCuts: boolean): void {
    const { optima, subproblem } = this;
    if (!subproblem.run.strategy.propagation) return;
    const spare = optima.length === KEPT_OPTIMA ? optima.splice(1, 1)[0] : undefined;
    optima.push((spare ?? new Optimum(optimum.x.length)).copy(optimum, []));
    if (hasCuts) subproblem.rootOptimum = optima.at(-1);
  }

  get hasNewBounds(): boolean {
    const { newGlobalBounds, cutoff } = this.subproblem;
    return newGlobalBounds.length > 0 || (this.optima.length > 0 && cutoff < this.lastCutoff);
  }

  /** For a domain that stands at the root. False if no improvement is left. */
  imposeNewBounds(): boolean {
    const { subproblem } = this;
    const { domain, cutoff } = subproblem;
    let holds = domain.assumeAll(subproblem.newGlobalBounds.splice(0));
    for (const optimum of cutoff < this.lastCutoff ? this.optima : []) {
      holds &&= domain.assumeAll(boundsFromReducedCosts(optimum, subproblem));
    }
    this.lastCutoff = cutoff;
    if (!holds) subproblem.isExhausted = true;
    return holds && subproblem.propagate();
  }

  /** The share of the integers that are fixed in the whole tree. */
  fixedShare(): number {
    const { domain, model } = this.subproblem;
    const { lower, upper } = model.problem;
    const { globalBound } = domain;
    let fixed = 0;
    for (const j of model.branchable) {
      if (globalBound[2 * j] === -globalBound[2 * j + 1] && lower[j] < upper[j]) fixed++;
    }
    return fixed / model.branchable.length;
  }
}
