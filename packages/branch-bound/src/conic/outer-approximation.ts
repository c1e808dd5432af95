// The cuts by which a relaxation stands in for a model's cones.
import { NONE } from "@qp/propagation/internal";
import { INTERIOR_PASSES } from "../incumbent.js";
import { activityOf, type Row } from "../separators/row.js";
import type { Subproblem } from "../subproblem.js";
import { columnsOf, type AffineCone } from "./affine-cone.js";
import { secantAt, soleInteger } from "./secant.js";
import { tangentAt } from "./tangent.js";
import { trueProblem } from "./true-problem.js";

/** When a cone gets a cut. */
export interface Accuracy {
  /** The point misses the cone by this share of its tail, and the cut by this distance. */
  excess: number;
  violation: number;
  /** That is also this share of the worst in the round: each cut costs a pivot, and a few do most of the good. */
  share: number;
}

/** For a point that is to guide the search; and for one that is to end it, near the relaxation's own tolerance. */
export const ROUGH: Accuracy = { excess: 1e-3, violation: 1e-6, share: 0.2 };
export const FINE: Accuracy = { excess: 1e-9, violation: 3e-9, share: 0.1 };

/** An unbounded relaxation gets the cuts at its optima in boxes that grow by this factor, up to this size. */
const BOX_GROWTH = 2;
const LARGEST_BOX = 1e12;
/** With this many cones, the interior method finds good tangents sooner than rounds of cuts do. */
const MANY_CONES = 200;
/** The work of testing one cone, and of making one cut. */
const TEST_WORK = 20;
const CUT_WORK = 400;

export class OuterApproximation {
  private readonly soleIntegers: number[];
  private box = 1;

  constructor(
    private readonly subproblem: Subproblem,
    private readonly cones: readonly AffineCone[],
  ) {
    this.soleIntegers = cones.map((cone) => soleInteger(cone, subproblem.model.isInteger));
  }

  /** Cuts that x breaks. */
  separate(x: Float64Array, { excess, violation, share }: Accuracy): Row[] {
    const found: { cut: Row; miss: number }[] = [];
    let worst = 0;
    this.cones.forEach((cone, k) => {
      const z = this.soleIntegers[k];
      const secant = z === NONE ? undefined : secantAt(cone, z, x, excess);
      const cut = secant ?? tangentAt(cone, x, excess);
      if (cut === undefined) return;
      const miss = activityOf(cut, x) - cut.upper;
      if (miss > violation) found.push({ cut, miss });
      worst = Math.max(worst, miss);
    });
    this.subproblem.spend(TEST_WORK * this.cones.length + CUT_WORK * found.length);
    return found.filter(({ miss }) => miss >= share * worst).map(({ cut }) => cut);
  }

  /** Adds to the relaxation the cuts that x plainly breaks. False if there is none. */
  cutOff(x: Float64Array): boolean {
    const cuts = this.separate(x, ROUGH);
    if (cuts.length > 0) this.subproblem.relaxation.rows.add(cuts);
    return cuts.length > 0;
  }

  /**
   * The tangents at the optimum of the true problem, within the domain or with the integers as in x.
   * They give the relaxation that optimum's value at once, where each round of `separate` would only
   * halve the error, at the price of a pivot for each cone.
   */
  supportsOfOptimum(x?: Float64Array): Row[] {
    const { subproblem } = this;
    const { model, domain, run } = subproblem;
    const cones = this.cones.filter((cone, k) => !cone.isBinary && this.soleIntegers[k] === NONE);
    if (cones.length < MANY_CONES) return [];
    const within = model.within(domain);
    const [lower, upper] = [within.problem.lower.slice(), within.problem.upper.slice()];
    for (const j of x ? model.branchable : []) lower[j] = upper[j] = Math.round(x?.[j] ?? 0);
    const { problem } = trueProblem(within.with({ lower, upper, integer: [] }), cones);
    const result = run.subsolver.solve(problem);
    run.iterations += result.iterations;
    subproblem.spend(INTERIOR_PASSES * result.iterations * model.size);
    if (!result.feasible) return [];
    return cones.flatMap((cone) => tangentAt(cone, result.x, -ROUGH.excess) ?? []);
  }

  /** Adds cuts to a relaxation that is unbounded. False if the cones seem to have its rays too. */
  cutRays(): boolean {
    const { relaxation, domain, run } = this.subproblem;
    const columns = [...new Set(columnsOf(this.cones))];
    while (this.box < LARGEST_BOX && !run.mustEnd()) {
      this.box *= BOX_GROWTH;
      const { status, x } = relaxation.solveInBox(domain, columns, this.box);
      if (status === "unbounded") return false;
      if (status === "optimal" && this.cutOff(x)) return true;
    }
    return false;
  }
}
