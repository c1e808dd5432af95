// The objective of the first phase, the sum of infeasibilities. Its gradient is −1 on a variable
// below its lower bound and +1 on one above its upper, and changes as variables become feasible.
import { NONE } from "../basis.js";
import { resized } from "../resize.js";
import type { Tableau } from "../tableau.js";
import { Workvector } from "../workvector.js";
import type { Direction } from "./direction.js";

export class InfeasibilityCosts {
  gradient: Float64Array;
  /** The number of infeasible variables. */
  violations = 0;
  private readonly change: Workvector;

  constructor(private readonly tableau: Tableau) {
    this.gradient = tableau.form.arena.doubles(tableau.point.x.length);
    this.change = new Workvector(tableau.form.m, tableau.form.arena);
  }

  resize(): void {
    this.gradient = resized(this.gradient, this.tableau.point.x.length);
    this.change.resize(this.tableau.form.m);
  }

  measure(): void {
    const { basis, point } = this.tableau;
    this.gradient.fill(0);
    this.violations = 0;
    for (const k of basis.basic) {
      this.gradient[k] = Math.sign(point.violation(k));
      this.violations += Math.abs(this.gradient[k]);
    }
  }

  /** Brings the gradient and the reduced costs up to date, after a step and its exchange. */
  follow({ variable, count }: Direction): void {
    const { gradient, change } = this;
    const { basis, point, costs } = this.tableau;
    change.clear();
    for (let p = 0; p < count; p++) {
      const k = variable[p];
      const r = basis.position[k];
      const now = r === NONE ? 0 : Math.sign(point.violation(k));
      if (now === gradient[k]) continue;
      if (r === NONE) costs.d[k] -= gradient[k];
      else change.add(r, now - gradient[k]);
      this.violations += Math.abs(now) - Math.abs(gradient[k]);
      gradient[k] = now;
    }
    if (change.count === 0) return;
    basis.solveTransposed(change);
    costs.subtract(1, basis.price(change));
  }
}
