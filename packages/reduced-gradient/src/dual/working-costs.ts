// The costs that the dual method works with: the true ones, perturbed to break the ties on which
// it would stall, and shifted where rounding has left a reduced cost of the wrong sign.
import { seededRandom } from "@qp/core/internal";
import { Side } from "../point.js";
import type { Tableau } from "../tableau.js";

/** A perturbation is from one to two times this, relative to 1 + |cost|. */
const PERTURBATION = 5e-7;

export class WorkingCosts {
  readonly cost: Float64Array;
  perturbed = false;
  /** The costs differ from those that were loaded. */
  altered = false;
  private readonly random = seededRandom(1);

  constructor(private readonly tableau: Tableau) {
    this.cost = new Float64Array(tableau.point.x.length);
  }

  load(cost: Float64Array): void {
    this.cost.set(cost);
    this.perturbed = this.altered = false;
  }

  /** Moves each cost in the direction that favours the bound its variable is on, or could be on. */
  perturb(): void {
    const { cost } = this;
    const { n, lower, upper } = this.tableau.form;
    const { side } = this.tableau.point;
    for (let k = 0; k < cost.length; k++) {
      const [hasLower, hasUpper] = [lower[k] > -Infinity, upper[k] < Infinity];
      if (lower[k] === upper[k] || !(hasLower || hasUpper)) continue;
      if (k >= n && side[k] === Side.Basic) continue;
      const preferred = Math.abs(side[k]) === 1 ? side[k] : cost[k] >= 0 ? 1 : -1;
      const direction = hasLower && hasUpper ? preferred : hasLower ? 1 : -1;
      cost[k] += direction * PERTURBATION * (1 + Math.abs(cost[k])) * (1 + this.random());
    }
    this.perturbed = this.altered = true;
  }

  /** Changes the cost of nonbasic k so that its reduced cost becomes `target`. */
  shift(k: number, target: number): void {
    const { d } = this.tableau.costs;
    this.cost[k] += target - d[k];
    d[k] = target;
    this.altered = true;
  }

  /** Shifts the reduced cost of k a little way to the right side of zero. */
  shiftToFeasible(k: number): void {
    const side = this.tableau.point.side[k];
    const margin = this.tableau.costs.tolerance * (1 + this.random());
    this.shift(k, side <= Side.Lower ? side * margin : 0);
  }
}
