// Searches subtrees that another search has lent. What it has learnt under one cutoff holds under any
// lower one. If the cutoff rises, as the lender did not accept its last solution, it starts afresh.
import { Budget, validate } from "@qp/core/internal";
import { trueProblem } from "../conic/true-problem.js";
import { SAME_OBJECTIVE } from "../incumbent.js";
import { subSearcher } from "../optimize.js";
import { Run } from "../run.js";
import { SearchModel } from "../search-model.js";
import { rowsOf, type Row } from "../separators/row.js";
import { chooseStrategy } from "../strategy.js";
import { Subsolver } from "../subsolver.js";
import { Search } from "../tree/search.js";
import { flatten, unflatten } from "./flat-nodes.js";
import type { SubtreeReport, Subtrees, TreeModel } from "./subtrees.js";

/** The far side of a `PausableSearch`. */
export class SubtreeSearch {
  private readonly model: SearchModel;
  private readonly run: Run;
  private readonly presolved: boolean;
  private readonly cuts: Row[];
  private readonly rootGain: TreeModel["rootGain"];
  private search: Search | undefined;

  constructor(
    {
      problem,
      cuts,
      rootGain,
      isImplied,
      conditions,
      cones,
      settings: given,
      presolved,
      formulation,
    }: TreeModel,
    shouldStop: () => boolean,
  ) {
    const settings = { ...given, shouldStop };
    const linear = new SearchModel(validate(problem), undefined, undefined, isImplied, {
      conditions,
    });
    // Solutions are judged on a model that holds the cones, and are sought in one that omits them.
    const whole = cones && trueProblem(linear, cones);
    const model = whole
      ? new SearchModel(whole.problem, undefined, undefined, undefined, { conditions })
      : linear;
    this.model = new SearchModel(linear.problem, undefined, whole?.extend, isImplied, {
      conditions,
      cones,
    });
    const budget = new Budget(settings);
    const subsolver = new Subsolver(model.problem, settings, budget);
    subsolver.isNonconvex = formulation === "spatial";
    this.run = new Run(model, 1, settings, chooseStrategy(settings), subsolver, budget);
    this.run.formulation = formulation;
    // The lender has been through the early stage, in which heuristics get more.
    this.run.earlierWork = Infinity;
    this.presolved = presolved;
    this.rootGain = rootGain;
    this.cuts = cuts ? rowsOf(new SearchModel(validate(cuts))) : [];
  }

  /**
   * Searches for so many nodes or about so many seconds, or until it finds a better solution.
   * Undefined if the lender has to search these subtrees itself.
   */
  explore(subtrees: Subtrees, nodes: number, seconds: number): SubtreeReport | undefined {
    const { run, model } = this;
    const { incumbent } = run;
    const search = this.prepare(subtrees, nodes, seconds);
    const { open, ancestors } = unflatten(subtrees.nodes, [search.top], model.problem);
    let source: string | undefined;
    incumbent.onImprovement = (finder) => ([source, run.pauseAt] = [finder, 0]);
    search.takeUp(open);
    search.explore();

    const left = flatten(search.release(), ancestors, model.problem);
    const givenUp = search.backlog.ledger.close();
    if (run.halt === "indefinite") return undefined;
    const { x, objective } = incumbent;
    const pseudocosts = search.subproblem.pseudocosts.table();
    return {
      nodes: left.nodes,
      givenUp,
      solution: x && source ? { x: model.project(x), objective, source } : undefined,
      pseudocosts: pseudocosts.map((entry, k) => entry - subtrees.pseudocosts[k]),
      nodesSolved: run.nodes,
      iterations: run.allIterations,
    };
  }

  /** Replaces all that the run knows and has counted, and returns a search that is true to it. */
  private prepare(subtrees: Subtrees, nodes: number, seconds: number): Search {
    const { best, demanded, pseudocosts, globalBounds } = subtrees;
    const { run } = this;
    const { incumbent } = run;
    const { limit } = incumbent;
    incumbent.x = best?.x;
    incumbent.objective = best?.objective ?? Infinity;
    incumbent.demanded = demanded;
    run.nodes = run.iterations = incumbent.iterations = 0;
    run.halt = undefined;
    run.strategy.nodeLimit = nodes;
    run.pauseAt = run.budget.seconds + seconds;
    if (this.search === undefined || incumbent.limit > limit + SAME_OBJECTIVE * Math.abs(limit)) {
      this.search = this.newSearch();
    }
    const { subproblem } = this.search;
    subproblem.pseudocosts.add(pseudocosts, true);
    for (const entry of globalBounds) subproblem.newGlobalBounds.push(entry);
    return this.search;
  }

  private newSearch(): Search {
    const { run } = this;
    const search = new Search(this.model, run, {
      bound: -Infinity,
      presolved: this.presolved,
      cutRounds: 0,
      mayRestart: false,
      restartAt: Infinity,
      subSearch: subSearcher(run),
    });
    search.cuts.adopt(this.cuts, this.rootGain);
    return search;
  }
}
