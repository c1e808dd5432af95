// Chooses the variable to split a node on, and makes the two children.
import { lowerOf, upperOf } from "../domain.js";
import type { Subproblem } from "../subproblem.js";
import { TreeNode } from "../tree/node.js";
import type { Optimum } from "../tree/reduced-cost-fixing.js";
import { LargestAmount } from "./largest-amount.js";
import { plainSplit, ReliabilityBranching, type Split } from "./reliability.js";

export class Brancher {
  private readonly reliability: ReliabilityBranching;
  private readonly largestAmount: LargestAmount;

  /** A `hasty` one makes no trials. */
  constructor(
    private readonly subproblem: Subproblem,
    hasty: boolean,
  ) {
    const { model, run } = subproblem;
    this.largestAmount = new LargestAmount(model, run.strategy.feasibilityTolerance);
    this.reliability = new ReliabilityBranching(subproblem, hasty ? 0 : undefined);
  }

  choose(fractional: number[], optimum: Optimum): Split {
    const candidates = this.mostUrgent(fractional);
    if (this.subproblem.run.strategy.branching === "in-order") return plainSplit(candidates[0]);
    const chosen = this.largestAmount.choose(candidates, optimum.x);
    return chosen === undefined ? this.reliability.choose(candidates, optimum) : plainSplit(chosen);
  }

  /**
   * For a point that looks integral but settles nothing, as under a big-M row: the free integer that
   * is furthest from a whole number. Undefined if all are fixed.
   */
  lastResort(x: Float64Array): Split | undefined {
    const { domain, model } = this.subproblem;
    let [best, furthest] = [-1, -1];
    for (const j of model.problem.integer) {
      const distance = Math.abs(x[j] - Math.round(x[j])) || 0;
      if (!domain.isFixed(j) && distance > furthest) [best, furthest] = [j, distance];
    }
    return best < 0 ? undefined : plainSplit(best);
  }

  /** The children, with the one to search first in front. */
  children(node: TreeNode, split: Split, fractional: number[], optimum: Optimum): TreeNode[] {
    const { domain } = this.subproblem;
    const { column: j } = split;
    const value = optimum.x[j] || 0;
    const floor = Math.max(domain.lower[j], Math.min(Math.floor(value), domain.upper[j] - 1));
    const fraction = value - floor;
    const learns = fractional.length > 0 ? 1 : 0;

    let others = 0;
    for (const k of fractional) {
      const part = optimum.x[k] - Math.floor(optimum.x[k]);
      if (k !== j)
        others += Math.min(this.rate(upperOf(k)) * part, this.rate(lowerOf(k)) * (1 - part));
    }
    const child = (bound: number, to: number, far: number, proven: number): TreeNode => {
      const remaining = others + this.rate(bound) * far;
      return new TreeNode(node, bound, to, Math.max(node.bound, proven), learns * far, remaining);
    };
    const down = child(upperOf(j), floor, fraction, split.downBound);
    const up = child(lowerOf(j), floor + 1, 1 - fraction, split.upBound);
    return this.goesUp(j, fraction) ? [up, down] : [down, up];
  }

  /** A bound's pseudocost, against the typical one. */
  private rate(bound: number): number {
    const { run, model } = this.subproblem;
    const { typical } = run.pseudocosts;
    return typical > 0 ? run.pseudocosts.rate(model.givenBound(bound)) / typical : 1;
  }

  private goesUp(j: number, fraction: number): boolean {
    const { run, domain } = this.subproblem;
    switch (run.strategy.branchSide) {
      case "down":
        return false;
      case "up":
        return true;
      case "nearest":
        return fraction >= 0.5;
      case "random":
        return run.random() < 0.5;
      case "auto":
        // Setting a binary variable decides more than clearing it.
        return domain.isBinary(j) || fraction >= 0.5;
    }
  }

  private mostUrgent(fractional: number[]): number[] {
    const { priorities } = this.subproblem.run;
    const { columns } = this.subproblem.model;
    if (priorities === undefined) return fractional;
    const highest = fractional.reduce((top, j) => Math.max(top, priorities[columns[j]]), -Infinity);
    return fractional.filter((j) => priorities[columns[j]] === highest);
  }
}
