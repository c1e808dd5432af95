// The costs that the dual method works with: the true ones, perturbed to break the ties on which
// it would stall, and shifted where rounding has left a reduced cost of the wrong sign.
import { seededRandom } from "@qp/core/internal";
import { Side } from "../point.js";
import { resized } from "../resize.js";
import type { Tableau } from "../tableau.js";

/** A perturbation is from one to two times this, relative to 1 + |cost|. */
const PERTURBATION = 5e-7;

export class WorkingCosts {
  /** The array that was loaded, until the costs are altered. */
  cost: Float64Array;
  perturbed = false;
  private copy: Float64Array;
  private readonly random = seededRandom(1);

  constructor(private readonly tableau: Tableau) {
    this.cost = tableau.form.cost;
    this.copy = tableau.form.arena.doubles(0);
  }

  /** Whether the costs differ from those that were loaded. */
  get altered(): boolean {
    return this.cost === this.copy;
  }

  load(cost: Float64Array): void {
    this.cost = cost;
    this.perturbed = false;
  }

  /** Moves each cost in the direction that favours the bound its variable is on, or could be on. */
  perturb(): void {
    const cost = this.toAlter();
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
    this.tableau.progress.work += 8 * cost.length;
    this.perturbed = true;
  }

  /**
   * Moves only the reduced costs of the variables that are on a bound, away from zero. They stay
   * feasible, so a warm solve keeps its point.
   */
  perturbNonbasics(): void {
    const cost = this.toAlter();
    const { point, costs, progress } = this.tableau;
    const { side } = point;
    const { d } = costs;
    for (let k = 0; k < cost.length; k++) {
      if (side[k] !== Side.Lower && side[k] !== Side.Upper) continue;
      const change = side[k] * PERTURBATION * (1 + Math.abs(cost[k])) * (1 + this.random());
      cost[k] += change;
      d[k] += change;
    }
    progress.work += 4 * cost.length;
    this.perturbed = true;
  }

  /** Changes the cost of nonbasic k so that its reduced cost becomes `target`. */
  shift(k: number, target: number): void {
    const { d } = this.tableau.costs;
    this.toAlter()[k] += target - d[k];
    d[k] = target;
  }

  /** Shifts the reduced cost of k a little way to the right side of zero. */
  shiftToFeasible(k: number): void {
    const side = this.tableau.point.side[k];
    const margin = this.tableau.costs.tolerance * (1 + this.random());
    this.shift(k, side <= Side.Lower ? side * margin : 0);
  }

  private toAlter(): Float64Array {
    if (this.altered) return this.cost;
    (this.copy = resized(this.copy, this.cost.length)).set(this.cost);
    return (this.cost = this.copy);
  }
}
