// Reliability branching. A variable's score rests on the product of the rises of the objective in its
// two children. They come from its pseudocosts once those rest on enough observations, and until then
// from strong branching: solving both children for a few iterations.
import type { Start } from "@qp/core";
import { minus, plus, valueAt } from "@qp/propagation/internal";
import { SAME_OBJECTIVE } from "../incumbent.js";
import { isPruned, type Optimum } from "../search-relaxation.js";
import type { Subproblem } from "../subproblem.js";
import { plainSplit, type BranchingRule, type Split } from "./rule.js";

/** Strong branching ends after this many variables in a row have been no better. */
const LOOKAHEAD = 8;
/** A child gets twice the iterations of a usual solve, within these limits. */
const [FEWEST_ITERATIONS, MOST_ITERATIONS] = [20, 200];
/** It may take this share of the other work, and this much more. */
const SHARE = 0.25;
const FREE_WORK = 1e7;

/** Trust in the objective falls tenfold for each tenth of the reduced costs beyond this share that are zero. */
const DEGENERATE_SHARE = 0.7;

export class ReliabilityBranching implements BranchingRule {
  readonly name = "reliability";
  /** The work spent on strong branching. */
  private spent = 0;
  /** The rise of the objective in the last child that was solved. */
  private rise = 0;

  /** Pseudocosts are reliable after `reliable` observations. */
  constructor(
    private readonly subproblem: Subproblem,
    private readonly reliable: number,
  ) {}

  choose(candidates: number[], optimum: Optimum): Split {
    const { subproblem } = this;
    const { run, relaxation, pseudocosts } = subproblem;
    const trust = this.trustInObjective(optimum);
    const scores = candidates.map((j) => this.predictedScore(j, optimum.x[j], trust));
    const allowed = FREE_WORK + SHARE * (subproblem.work - this.spent);
    const enough =
      this.spent < allowed
        ? this.reliable
        : this.spent < 2 * allowed
          ? Math.min(1, this.reliable)
          : 0;

    let [best, bestScore] = [plainSplit(candidates[0]), -1];
    const unknown: number[] = [];
    candidates.forEach((j, k) => {
      if (candidates.length > 1 && pseudocosts.observations(j) < enough) unknown.push(k);
      else if (scores[k] > bestScore) [best, bestScore] = [plainSplit(j), scores[k]];
    });
    subproblem.spend(20 * candidates.length);
    if (unknown.length === 0) return best;

    unknown.sort((a, b) => scores[b] - scores[a]);
    const start = relaxation.solver.save();
    const lookahead = this.spent < allowed ? LOOKAHEAD : 2;
    for (let k = 0, idle = 0; k < unknown.length && idle < lookahead && !run.mustEnd(); k++) {
      const column = candidates[unknown[k]];
      const value = optimum.x[column];
      const split = plainSplit(column);
      split.upBound = this.solveChild(plus(column), Math.ceil(value), optimum, start);
      if (split.upBound === Infinity) return split;
      const upRise = this.rise;
      split.downBound = this.solveChild(minus(column), 0 - Math.floor(value), optimum, start);
      if (split.downBound === Infinity) return split;
      const score = pseudocosts.score(column, this.rise, upRise, trust);
      if (score > bestScore) [best, bestScore, idle] = [split, score, 0];
      else idle++;
      if (Math.max(this.rise, upRise) <= SAME_OBJECTIVE * Math.abs(optimum.objective)) idle += 2;
      if (this.spent > 2 * allowed) break;
    }
    return best;
  }

  /** Where most reduced costs are zero there are many optima, and branching seldom raises the bound. */
  private trustInObjective({ x, columnDual, objective }: Optimum): number {
    const { domain, model } = this.subproblem;
    const { lower, upper } = domain;
    if (model.problem.H) return 1;
    const zero = SAME_OBJECTIVE * Math.max(1, Math.abs(objective));
    let [atBound, degenerate] = [1, 0];
    for (const j of model.branchable) {
      if (lower[j] === upper[j] || (x[j] > lower[j] && x[j] < upper[j])) continue;
      atBound++;
      if (Math.abs(columnDual[j]) <= zero) degenerate++;
    }
    this.subproblem.spend(model.branchable.length);
    return 10 ** -Math.max(0, 10 * (degenerate / atBound - DEGENERATE_SHARE));
  }

  private predictedScore(j: number, value: number, trust: number): number {
    const { pseudocosts } = this.subproblem;
    const fraction = value - Math.floor(value);
    const down = pseudocosts.rate(minus(j)) * fraction;
    const up = pseudocosts.rate(plus(j)) * (1 - fraction);
    const score = pseudocosts.score(j, down, up, trust) + 1e-12;
    return score * (1 + 1e-3 * fraction * (1 - fraction));
  }

  /** Solves the child s ≥ value for a while, and returns a true bound on it. */
  private solveChild(s: number, value: number, parent: Optimum, start: Start): number {
    const { subproblem } = this;
    const { domain, relaxation, pseudocosts, work } = subproblem;
    const { level, trail } = domain;
    const { length } = trail;
    let proven = Infinity;
    if (subproblem.decide(s, value)) {
      const usual = (2 * relaxation.iterations) / relaxation.solves;
      const outcome = subproblem.solve({
        iterations: Math.ceil(Math.min(MOST_ITERATIONS, Math.max(FEWEST_ITERATIONS, usual))),
      });
      this.rise = Math.max(0, outcome.objective - parent.objective) || 0;
      pseudocosts.recordRise(s, this.rise, value - valueAt(parent.x, s));
      if (!isPruned(outcome)) proven = outcome.bound;
      const isCandidate = outcome.status === "optimal" && !subproblem.outer;
      if (isCandidate && subproblem.fractional(outcome.x).length === 0) {
        subproblem.offer(outcome.x, "strong branching");
      }
      relaxation.solver.restore(start);
    }
    pseudocosts.recordEffect(s, trail.length - length, proven === Infinity);
    domain.backtrack(level);
    this.spent += subproblem.work - work;
    return proven;
  }
}
