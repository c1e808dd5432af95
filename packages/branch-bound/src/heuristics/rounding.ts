// Rounds the fractional variables one by one, each the cheaper way that its rows leave room for.
// This is what turns on the switches of amounts that are in use, where nothing else is in the way.
import { evaluateObjective, Hessian, multiply } from "@qp/core/internal";
import type { Optimum } from "../search-relaxation.js";
import type { Subproblem } from "../subproblem.js";
import type { Heuristic } from "./heuristic.js";

const SLACK = 1e-9;

export class Rounding implements Heuristic {
  readonly name = "rounding";
  readonly share = 0.01;
  private readonly hessian: Hessian;
  private readonly activity: Float64Array;

  constructor(private readonly subproblem: Subproblem) {
    const { H, m } = subproblem.model.problem;
    this.hessian = new Hessian(H);
    this.activity = new Float64Array(m);
  }

  leastWork(optimum: Optimum | undefined): number {
    return optimum ? this.subproblem.model.size : Infinity;
  }

  run(_work: number, optimum: Optimum): void {
    const { subproblem, activity } = this;
    const { problem, size } = subproblem.model;
    const { colStart, rowIndex, values } = problem.A;
    const x = optimum.x.slice();
    subproblem.spend(size);
    multiply(problem.A, x, activity);
    for (const j of optimum.fractional) {
      const down = Math.floor(x[j]) - x[j];
      const prefersUp = problem.H ? down < -0.5 : problem.c[j] < 0;
      const steps = prefersUp ? [down + 1, down] : [down, down + 1];
      const step = steps.find((way) => this.fits(j, way));
      if (step === undefined) return;
      x[j] += step;
      for (let p = colStart[j]; p < colStart[j + 1]; p++) activity[rowIndex[p]] += values[p] * step;
    }
    const { value } = evaluateObjective(problem, this.hessian, x);
    if (value <= subproblem.cutoff) subproblem.offer(x, this.name);
  }

  private fits(j: number, step: number): boolean {
    const { A, rowLower, rowUpper } = this.subproblem.model.problem;
    for (let p = A.colStart[j]; p < A.colStart[j + 1]; p++) {
      const i = A.rowIndex[p];
      const change = A.values[p] * step;
      const moved = this.activity[i] + change;
      if (change > 0 ? moved > rowUpper[i] + SLACK : moved < rowLower[i] - SLACK) return false;
    }
    return true;
  }
}
