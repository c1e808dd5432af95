// When each heuristic runs. Each earns credit, in work, as a share of the work that the tree does, and
// runs when it has enough. Its share rises with each success and falls with each failure. Shares are
// larger early on, when a solution saves most, and while there is none.
import type { SearchPart } from "@qp/core";
import { DOUBLE_ZERO } from "@qp/core/internal";
import type { Optimum } from "../search-relaxation.js";
import type { Subproblem } from "../subproblem.js";
import type { Heuristic } from "./heuristic.js";

/** Before the first root is solved, the tree counts as having done this much work, within these numbers of passes over the model. */
const ADVANCE = 1.5e7;
const [FEWEST_PASSES, MOST_PASSES] = [50, 150];
const advanceFor = (size: number): number =>
  Math.max(FEWEST_PASSES * size, Math.min(ADVANCE, MOST_PASSES * size));
/**
 * Shares begin this many times larger, and the excess has halved after this much work. Not so with a
 * QP, whose own plunges find solutions more cheaply than dives and sub-searches do.
 */
const EARLY_FACTOR = 4;
const EARLY_WORK = 1e8;
const WITHOUT_SOLUTION = 2;
/** The factor on all shares in a sub-search, whose tree is itself a heuristic. */
const SUB_SEARCH_EFFORT = 0.5;
/** The factors on a share after a success and after a failure, and the limits of their product. */
const REWARD = 1.6;
/** The reward is in full for a solution that closes this share of the gap. */
const FULL_REWARD = 0.2;
const PENALTY = 0.85;
const [LEAST_FAVOUR, MOST_FAVOUR] = [0.15, 4];

/** Where the search stands. */
export type Stage = "before the root" | "between cuts" | "after cuts" | "tree";

/** Credit counts for less while cuts are still improving the root's optimum, and for more once they have. */
const CREDIT_FACTOR: Record<Stage, number> = {
  "before the root": 1,
  "between cuts": 0.3,
  "after cuts": 3,
  tree: 1,
};

interface Account {
  heuristic: Heuristic;
  statistics: SearchPart;
  credit: number;
}

export class Scheduler {
  private readonly accounts: Account[];
  /** The heuristics' own work, and the tree's work for which they have been credited. */
  private spent = DOUBLE_ZERO;
  private credited: number;
  /** The factor that each heuristic has earned on its share, by name. It outlasts a restart. */
  private readonly favour: Map<string, number>;

  constructor(
    private readonly subproblem: Subproblem,
    heuristics: readonly Heuristic[],
  ) {
    this.accounts = heuristics.map((heuristic) => {
      const statistics = subproblem.statistics.of("heuristic", heuristic.name);
      return { heuristic, statistics, credit: DOUBLE_ZERO };
    });
    const { heuristic, run, model } = subproblem;
    this.favour = heuristic ? new Map() : run.favour;
    this.credited = heuristic || run.earlierWork > 0 ? DOUBLE_ZERO : -advanceFor(model.size);
  }

  /** Runs the heuristics that are due. */
  visit(stage: Stage, optimum?: Optimum): void {
    const { subproblem } = this;
    const { run } = subproblem;
    run.takeOutsideSolutions?.();
    const treeWork = subproblem.work - this.spent;
    const excess = subproblem.relaxation.isQuadratic ? 0 : EARLY_FACTOR - 1;
    const early = 1 + excess / (1 + (run.earlierWork + treeWork) / EARLY_WORK);
    const effort = subproblem.heuristic ? SUB_SEARCH_EFFORT : run.heuristicEffort * early;
    const earned = (treeWork - this.credited) * effort * (run.incumbent.x ? 1 : WITHOUT_SOLUTION);
    this.credited = treeWork;
    const hasLazyRows = (subproblem.model.omitted.lazy?.rows.length ?? 0) > 0;
    for (const account of this.accounts) {
      account.credit += earned * account.heuristic.share * this.favourOf(account);
      if (account.credit <= 0 || (hasLazyRows && account.heuristic.seesOnlyModel)) continue;
      const least = account.heuristic.leastWork(optimum);
      if (least > CREDIT_FACTOR[stage] * account.credit) continue;
      if (optimum && !subproblem.mayImprove(optimum.bound)) return;
      if (subproblem.isExhausted || run.mustEnd()) return;
      this.call(account, Math.max(least, account.credit), optimum);
    }
  }

  private favourOf({ heuristic }: Account): number {
    return this.favour.get(heuristic.name) ?? 1;
  }

  private call(account: Account, work: number, optimum: Optimum | undefined): void {
    const { subproblem } = this;
    const { incumbent } = subproblem.run;
    const [before, { objective }] = [subproblem.work, incumbent];
    subproblem.measure(account.statistics, () => account.heuristic.run(work, optimum));
    const used = subproblem.work - before + 1;
    this.spent += used;
    account.credit -= used;
    const gain = objective - incumbent.objective;
    const closed = objective < Infinity ? gain / (objective - subproblem.run.frontier.bound) : 1;
    const { name, penalty = PENALTY, isComplete } = account.heuristic;
    const factor = gain > 0 ? 1 + (REWARD - 1) * Math.min(1, closed / FULL_REWARD) : penalty;
    const favour = Math.min(this.favourOf(account) * factor, MOST_FAVOUR);
    this.favour.set(name, Math.max(isComplete ? 1 : LEAST_FAVOUR, favour));
  }
}
