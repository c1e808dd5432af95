// Integrality: a fractional value v is excluded by the two children x ≤ ⌊v⌋ and x ≥ ⌈v⌉.
import type { SearchPart } from "@qp/core";
import { minus, plus } from "@qp/propagation/internal";
import { plainSplit, type BranchingRule, type Split } from "../branching/rule.js";
import type { Optimum } from "../search-relaxation.js";
import type { Subproblem } from "../subproblem.js";
import type { Child, ConstraintHandler, Enforcement } from "./handler.js";

export class Integrality implements ConstraintHandler {
  readonly name = "integrality";
  private readonly statistics: SearchPart[];

  /** The first rule that has a choice decides, and the last must always have one. */
  constructor(
    private readonly subproblem: Subproblem,
    private readonly rules: readonly BranchingRule[],
  ) {
    this.statistics = rules.map(({ name }) => subproblem.statistics.of("branching", name));
  }

  isSatisfied({ fractional }: Optimum): boolean {
    return fractional.length === 0;
  }

  enforce(optimum: Optimum): Enforcement {
    const candidates = this.mostUrgent(optimum.fractional);
    for (let k = 0; ; k++) {
      const part = this.statistics[k];
      const split = this.subproblem.measure(part, () => this.rules[k].choose(candidates, optimum));
      if (split === undefined) continue;
      const children = this.children(split, optimum.x, optimum.fractional);
      const open = children.filter(({ bound }) => bound < Infinity);
      if (open.length !== 1) return { children: open };
      part.bounds++;
      return { bounds: open[0].bounds };
    }
  }

  /** Splits on the free integer that is furthest from a whole number. */
  splitAnyway(x: Float64Array): Child[] | undefined {
    const { domain, model } = this.subproblem;
    let [best, furthest] = [-1, -1];
    for (const j of model.problem.integer) {
      const distance = Math.abs(x[j] - Math.round(x[j])) || 0;
      // Where doubles are more than 1 apart, the two children would share the value.
      if (Math.abs(x[j]) > Number.MAX_SAFE_INTEGER) continue;
      if (!domain.isFixed(j) && distance > furthest) [best, furthest] = [j, distance];
    }
    return best < 0 ? undefined : this.children(plainSplit(best), x, []);
  }

  private children(split: Split, x: Float64Array, fractional: number[]): Child[] {
    const { domain, pseudocosts } = this.subproblem;
    const { column: j } = split;
    const value = x[j] || 0;
    const floor = Math.max(domain.lower[j], Math.min(Math.floor(value), domain.upper[j] - 1));
    const fraction = value - floor;

    let others = 0;
    for (const k of fractional) {
      const part = x[k] - Math.floor(x[k]);
      if (k === j) continue;
      others += Math.min(pseudocosts.rate(minus(k)) * part, pseudocosts.rate(plus(k)) * (1 - part));
    }
    const child = (s: number, to: number, distance: number, bound: number): Child => ({
      bounds: [s, to],
      bound,
      distance: fractional.length > 0 ? distance : 0,
      estimate: others + pseudocosts.rate(s) * distance,
    });
    const down = child(minus(j), 0 - floor, fraction, split.downBound);
    const up = child(plus(j), floor + 1, 1 - fraction, split.upBound);
    return this.goesUp(j, fraction) ? [up, down] : [down, up];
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
