// Chooses the diagonal D that is split off H. The bound rises with dₖ at the rate of the gap between the
// hull of x² and x² itself. For an open switch that is |x|√(2π/d) − x², and for an integer f(1 − f), where
// f is its fraction. D maximizes these gains, summed over the nodes so far.
// It is chosen first when the nodes have cost about what choosing it does, and again as their cost multiplies.
import { NONE } from "@qp/propagation/internal";
import { denseBlock } from "../quadratic/dense-inverse.js";
import { separablePart } from "../quadratic/separable-part.js";
import type { Structure } from "./structure.js";
import { Switch, type HullTerms } from "./terms.js";

/** Choosing D for n amounts takes about this times n³ of work. */
const COST = 0.5;
const GROWTH = 3;
/** Every amount weighs at least this fraction of the mean, since it may matter deeper in the tree. */
const LEAST_WEIGHT = 0.3;
/** The share of the sums that outlasts a choice. */
const MEMORY = 0.5;

export class Diagonal {
  /** The gain of amount k is weightₖ/√d − squaresₖ. */
  private readonly weights: Float64Array;
  private readonly squares: Float64Array;
  private due: number;
  private isChosen = false;

  constructor(
    private readonly structure: Structure,
    private readonly terms: HullTerms,
  ) {
    const { length } = structure.amounts;
    [this.weights, this.squares] = [new Float64Array(length), new Float64Array(length)];
    this.due = COST * length ** 3;
  }

  /** Takes note of the optimum of a node. Before the first D, an open amount is weighed by its size alone. */
  observe(x: Float64Array, z: Float64Array): void {
    const { weights, squares, isChosen } = this;
    const { state, isInteger, price } = this.terms;
    for (let k = 0; k < weights.length; k++) {
      if (x[k] === 0) continue;
      const fraction = x[k] - Math.floor(x[k]);
      if (state[k] !== Switch.Open) {
        if (isInteger[k]) weights[k] += fraction * (1 - fraction);
      } else if (!isChosen) weights[k] += Math.abs(x[k]);
      else if (z[k] < 1 && price[k] > 0) {
        weights[k] += Math.abs(x[k]) * Math.sqrt(2 * price[k]);
        squares[k] += x[k] ** 2;
      }
    }
  }

  /** Chooses D anew if that is due after this much work. Returns the work that it took. */
  revise(work: number, mustEnd: () => boolean): number {
    const { weights, squares, terms } = this;
    if (work < this.due || !weights.some((weight) => weight > 0)) return 0;
    const cost = COST * weights.length ** 3;
    const { H, amounts } = this.structure;
    const least = (LEAST_WEIGHT * weights.reduce((sum, weight) => sum + weight)) / weights.length;
    const gain = (k: number, d: number): number =>
      amounts[k].on !== NONE || terms.isInteger[k]
        ? (weights[k] + least) / Math.sqrt(d) - squares[k]
        : 0;
    const columns = amounts.map(({ column }) => column);
    const d = separablePart(
      denseBlock(H, columns),
      gain,
      new Float64Array(weights.length),
      mustEnd,
    );
    if (d) terms.d.set(d);
    this.due = d ? GROWTH * (work + cost) : Infinity;
    for (const sums of [weights, squares])
      for (let k = 0; k < sums.length; k++) sums[k] *= this.isChosen ? MEMORY : 0;
    this.isChosen = true;
    return cost;
  }
}
