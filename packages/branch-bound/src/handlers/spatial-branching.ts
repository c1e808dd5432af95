// Enforces wᵢⱼ = xᵢxⱼ for a nonconvex objective. The error of an envelope falls with the product of two
// ranges, so the range of the variable whose products are most in error is split in two.
import { minus, negated, plus, signedBy, valueAt, type BoundList } from "@qp/propagation/internal";
import type { Optimum } from "../search-relaxation.js";
import type { Subproblem } from "../subproblem.js";
import type { Child, ConstraintHandler, Enforcement } from "./handler.js";

/** The split lies this far from the relaxation's point towards the middle of the range. */
const TOWARDS_MIDDLE = 0.25;
/** A range is not split below this fraction of that of the root. */
const NARROWEST = 1e-9;
/** A bound from a reduced cost is widened by this factor, and taken if it leaves at most this share of the range. */
const MARGIN = 1.001;
const WORTH_TAKING = 0.8;

/** A relaxation that underestimates the objective, the less the narrower the ranges of some variables are. */
export interface Underestimator {
  readonly variables: readonly number[];
  /** For each variable, its part of the error at the last optimum. */
  measureErrors(): Float64Array;
}

export class SpatialBranching implements ConstraintHandler {
  readonly name = "spatial branching";
  /** For each variable, the error of its products at the last optimum that was judged. */
  private errors: Float64Array = new Float64Array(0);

  constructor(
    private readonly subproblem: Subproblem,
    private readonly relaxation: Underestimator,
  ) {}

  isSatisfied(): boolean {
    const errors = (this.errors = this.relaxation.measureErrors());
    return this.choose((j) => errors[j]) === undefined;
  }

  enforce(optimum: Optimum): Enforcement {
    const { subproblem, errors } = this;
    subproblem.offer(optimum.x, "relaxation");
    const j = this.choose((k) => errors[k] * Math.sqrt(this.share(k)));
    // Propagation has fixed every variable that was in error.
    if (j === undefined) return { bounds: [] };
    return { children: this.children(j, optimum.x[j], this.boundsFromReducedCosts(optimum)) };
  }

  splitAnyway(x: Float64Array): Child[] | undefined {
    const j = this.choose((k) => this.share(k));
    return j === undefined ? undefined : this.children(j, x[j], []);
  }

  /** The variable with the highest positive score, among those that can be split. */
  private choose(score: (j: number) => number): number | undefined {
    let best: number | undefined;
    let highest = 0;
    for (const j of this.relaxation.variables) {
      if (this.share(j) > 0 && score(j) > highest) [best, highest] = [j, score(j)];
    }
    return best;
  }

  /** What is left of a variable's range; 0 if that is too little to split. */
  private share(j: number): number {
    const { domain, model } = this.subproblem;
    const { lower, upper } = model.problem;
    const width = domain.upper[j] - domain.lower[j];
    const scale = Math.max(upper[j] - lower[j], Math.abs(domain.lower[j]));
    const isWide = model.isInteger[j] ? width > 0 : width > NARROWEST * scale;
    return isWide ? width / (upper[j] - lower[j]) : 0;
  }

  private children(j: number, value: number, shared: BoundList): Child[] {
    const { domain, model } = this.subproblem;
    const [lower, upper] = [domain.lower[j], domain.upper[j]];
    const within = Math.max(lower, Math.min(value || 0, upper));
    const at = within + TOWARDS_MIDDLE * ((lower + upper) / 2 - within);
    const below = model.isInteger[j] ? Math.min(Math.floor(at), upper - 1) : at;
    const above = model.isInteger[j] ? below + 1 : at;
    const child = (s: number, to: number): Child => ({
      bounds: [s, to, ...shared],
      bound: -Infinity,
      distance: 0,
      estimate: 0,
    });
    const [down, up] = [child(minus(j), 0 - below), child(plus(j), above)];
    return within <= at ? [down, up] : [up, down];
  }

  /** Reduced-cost fixing for the continuous variables, whose envelopes it tightens. */
  private boundsFromReducedCosts({ x, bound, columnDual }: Optimum): BoundList {
    const { domain, cutoff, model } = this.subproblem;
    const room = MARGIN * (cutoff - bound);
    const found: BoundList = [];
    for (const j of this.relaxation.variables) {
      const reach = room / Math.abs(columnDual[j]);
      const isWorthwhile = reach >= 0 && reach < WORTH_TAKING * (domain.upper[j] - domain.lower[j]);
      if (model.isInteger[j] || !isWorthwhile) continue;
      const s = signedBy(j, columnDual[j]);
      if (valueAt(x, s) === domain.bound[s]) found.push(negated(s), -(domain.bound[s] + reach));
    }
    return found;
  }
}
