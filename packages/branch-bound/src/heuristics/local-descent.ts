// A lifted relaxation's point is seldom the best for its integers. This rounds them and descends to a local
// optimum; for a nonconvex objective, then again with some of its continuous variables moved at random.
import type { Optimum } from "../search-relaxation.js";
import type { Subproblem } from "../subproblem.js";
import type { Heuristic } from "./heuristic.js";

const SHARE_MOVED = 0.5;
const SET_UP_ITERATIONS = 30;
/** The work of an iteration on the smallest problem. */
const LEAST_WORK = 1000;

export class LocalDescent implements Heuristic {
  readonly name = "local descent";
  readonly share = 0.1;

  constructor(private readonly subproblem: Subproblem) {}

  leastWork(optimum: Optimum | undefined): number {
    const { problem } = this.subproblem.run.model;
    return optimum && problem.integer.length < problem.n ? this.subproblem.model.size : Infinity;
  }

  run(work: number, optimum: Optimum): void {
    const { subproblem } = this;
    const { model, run } = subproblem;
    const { n, lower, upper } = model.problem;
    const end = subproblem.work + work;
    const moved = (value: number, j: number): number =>
      !model.isInteger[j] && upper[j] - lower[j] < Infinity && run.random() < SHARE_MOVED
        ? lower[j] + run.random() * (upper[j] - lower[j])
        : value;
    let start = optimum.x;
    do {
      const { iterations } = run.incumbent;
      subproblem.offer(start, this.name, true);
      if (run.formulation !== "spatial") return;
      // The dense method passes over its factors in each iteration, however sparse the model is.
      subproblem.spend(
        (SET_UP_ITERATIONS + run.incumbent.iterations - iterations) * (n * n + LEAST_WORK),
      );
      start = optimum.x.map(moved);
    } while (subproblem.work < end && subproblem.mayImprove(optimum.bound) && !run.mustEnd());
  }
}
