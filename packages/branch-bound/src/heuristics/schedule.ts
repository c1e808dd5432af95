// When each heuristic runs. Diving and the searches of neighbourhoods each get a share of the
// effort that the tree takes, which grows with their success.
import { evaluateObjective, Hessian } from "@qp/core/internal";
import type { Model } from "../model.js";
import type { Subproblem } from "../subproblem.js";
import { dive, diveRules, type DiveRule } from "./diving.js";
import { neighbourhood } from "./neighbourhood.js";
import { roundWithinRows } from "./rounding.js";

const DIVING_SHARE = 0.05;
const NEIGHBOURHOOD_SHARE = 0.1;
/** The least effort that a dive, or the search of a neighbourhood, is allowed. */
const LEAST_DIVE = 500;
const LEAST_SEARCH = 2000;
/** Neighbourhoods wait for this many nodes, since many trees end sooner than they would. */
const FIRST_SEARCH = 10;
/** Setting up a search counts as an iteration for every so many entries of the matrix. */
const ENTRIES_PER_ITERATION = 10;

/** Searches a model for about this much effort. */
export type SubSearch = (model: Model, effort: number) => void;

class Account {
  spent = 0;
  calls = 0;
  successes = 0;

  constructor(private readonly share: number) {}

  isDue(treeEffort: number): boolean {
    const luck = 1 + (4 * this.successes) / (this.calls + 1);
    return this.spent <= (this.share * luck * treeEffort) / (1 + this.calls / 50);
  }
}

export class Heuristics {
  private readonly rules: DiveRule[];
  private readonly diving = new Account(DIVING_SHARE);
  private readonly searching = new Account(NEIGHBOURHOOD_SHARE);
  private readonly hessian: Hessian;
  private visits = 0;

  constructor(
    private readonly subproblem: Subproblem,
    private readonly subSearch: SubSearch | undefined,
  ) {
    this.hessian = new Hessian(subproblem.model.problem.H);
    this.rules = diveRules(subproblem);
  }

  /** Looks for solutions near a node's optimum. Leaves the domain and the states as they were. */
  visit(x: Float64Array, fractional: number[], mustDive: boolean): void {
    const { subproblem, diving, searching } = this;
    const { model, run, relaxation } = subproblem;
    if (this.visits++ < 20 || this.visits % 20 === 0) {
      const rounded = roundWithinRows(model, x, fractional);
      const value = rounded
        ? evaluateObjective(model.problem, this.hessian, rounded).value
        : Infinity;
      if (rounded && value <= subproblem.cutoff) subproblem.offer(rounded, "rounding");
    }
    const treeEffort = subproblem.effort - diving.spent;
    if (mustDive || diving.isDue(run.incumbent.x ? treeEffort : 4 * treeEffort)) {
      const start = relaxation.save();
      const rule = this.rules[diving.calls % this.rules.length];
      this.charge(diving, () =>
        dive(subproblem, x, rule, LEAST_DIVE + (run.incumbent.x ? 0.5 : 3) * treeEffort),
      );
      relaxation.restore(start);
    }
    if (this.subSearch && this.visits > FIRST_SEARCH && searching.isDue(treeEffort)) {
      this.searchNear(x, LEAST_SEARCH + NEIGHBOURHOOD_SHARE * treeEffort);
    }
  }

  private searchNear(x: Float64Array, effort: number): void {
    const { subproblem, searching } = this;
    const { model, run } = subproblem;
    const best = searching.calls % 4 === 0 ? undefined : run.incumbent.x;
    this.charge(searching, () => {
      const near = neighbourhood(subproblem, x, best && model.project(best));
      if (near) this.subSearch?.(near, effort);
    });
    searching.spent += 100 + model.rows.values.length / ENTRIES_PER_ITERATION;
  }

  private charge(account: Account, heuristic: () => void): void {
    const { run } = this.subproblem;
    const [effort, solutions] = [run.effort, run.incumbent.solutions];
    heuristic();
    account.calls++;
    account.spent += run.effort - effort + 1;
    if (run.incumbent.solutions > solutions) account.successes++;
  }
}
