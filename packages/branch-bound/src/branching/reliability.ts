// Reliability branching. A variable's score is the product of the rises of the objective in its two
// children. They come from its pseudocosts once those rest on enough observations, and until then
// from solving both children for a few iterations.
import type { Start } from "@qp/core";
import { lowerOf, upperOf } from "../domain.js";
import { isPruned, type Subproblem } from "../subproblem.js";
import { SAME_OBJECTIVE } from "../tolerances.js";
import type { Optimum } from "../tree/reduced-cost-fixing.js";

const RELIABLE = 4;
/** Trials end after this many in a row have found nothing better. */
const LOOKAHEAD = 8;
/** Trials may take this share of the other iterations, and some more: fewer if A has many entries. */
const SHARE = 0.5;
const FREE_ITERATIONS = 10000;
const FREE_WORK = 3e7;

/** The variable to split on, with true bounds on its children: +∞ for one that is pruned. */
export interface Split {
  column: number;
  downBound: number;
  upBound: number;
}

export function plainSplit(column: number): Split {
  return { column, downBound: -Infinity, upBound: -Infinity };
}

export class ReliabilityBranching {
  /** Iterations spent on trials, each counted as one more for its overhead. */
  private spent = 0;
  /** The rise of the objective in the last trial. */
  private rise = 0;
  private readonly free: number;

  constructor(
    private readonly subproblem: Subproblem,
    private readonly reliable = RELIABLE,
  ) {
    this.free = Math.min(FREE_ITERATIONS, FREE_WORK / (1 + subproblem.model.rows.values.length));
  }

  /** Leaves the relaxation at the states it had. */
  choose(candidates: number[], optimum: Optimum): Split {
    const { subproblem } = this;
    const { run, relaxation } = subproblem;
    const scores = candidates.map((j) => this.predictedScore(j, optimum.x[j]));
    const affordable = this.spent < this.free + SHARE * (subproblem.iterations - this.spent);
    const enough = affordable ? this.reliable : Math.min(1, this.reliable);

    let [best, bestScore] = [plainSplit(candidates[0]), -1];
    const unknown: number[] = [];
    candidates.forEach((j, k) => {
      if (candidates.length > 1 && this.observations(j) < enough) unknown.push(k);
      else if (scores[k] > bestScore) [best, bestScore] = [plainSplit(j), scores[k]];
    });
    if (unknown.length === 0) return best;

    unknown.sort((a, b) => scores[b] - scores[a]);
    const start = relaxation.save();
    const lookahead = affordable ? LOOKAHEAD : 2;
    for (let k = 0, idle = 0; k < unknown.length && idle < lookahead && !run.mustEnd(); k++) {
      const column = candidates[unknown[k]];
      const value = optimum.x[column];
      const split = plainSplit(column);
      split.upBound = this.trial(lowerOf(column), Math.ceil(value), optimum, start);
      if (split.upBound === Infinity) return split;
      const upRise = this.rise;
      split.downBound = this.trial(upperOf(column), Math.floor(value), optimum, start);
      if (split.downBound === Infinity) return split;
      const score = this.score(this.rise, upRise);
      if (score > bestScore) [best, bestScore, idle] = [split, score, 0];
      else idle++;
      if (Math.max(this.rise, upRise) <= SAME_OBJECTIVE * Math.abs(optimum.objective)) idle += 2;
    }
    return best;
  }

  private observations(j: number): number {
    const { run, model } = this.subproblem;
    const { pseudocosts } = run;
    const own = model.columns[j];
    return Math.min(pseudocosts.observations(lowerOf(own)), pseudocosts.observations(upperOf(own)));
  }

  private score(down: number, up: number): number {
    const least = 1e-4 * this.subproblem.run.pseudocosts.typical || 1e-12;
    return Math.max(down, least) * Math.max(up, least);
  }

  private predictedScore(j: number, value: number): number {
    const { run, model } = this.subproblem;
    const { pseudocosts } = run;
    const [down, up] = [upperOf(model.columns[j]), lowerOf(model.columns[j])];
    const fraction = value - Math.floor(value);
    const score = this.score(
      pseudocosts.rate(down) * fraction,
      pseudocosts.rate(up) * (1 - fraction),
    );
    return score * (1 + 1e-3 * fraction * (1 - fraction));
  }

  /** Solves one child for a while, and returns a true bound on it. */
  private trial(bound: number, value: number, parent: Optimum, start: Start): number {
    const { subproblem } = this;
    const { domain, run, model } = subproblem;
    const own = model.givenBound(bound);
    const { mark } = domain;
    let proven = Infinity;
    if (domain.impose(bound, value)) {
      const usual = (2 * subproblem.iterations) / subproblem.solves;
      const outcome = subproblem.solve(Math.ceil(Math.min(200, Math.max(20, usual))));
      this.spent += outcome.iterations + 1;
      this.rise = Math.max(0, outcome.objective - parent.objective) || 0;
      run.pseudocosts.record(own, this.rise, Math.abs(value - parent.x[bound >> 1]));
      if (!isPruned(outcome)) proven = outcome.bound;
      if (outcome.status === "optimal" && subproblem.fractional(outcome.x).length === 0) {
        subproblem.offer(outcome.x, "strong branching");
      }
      subproblem.relaxation.restore(start);
    }
    domain.undo(mark);
    return proven;
  }
}
