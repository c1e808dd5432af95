// Searches subtrees that another search has lent. What it has learnt under one cutoff holds under any
// lower one. If the cutoff rises, as the lender did not accept its last solution, it starts afresh.
import { Budget, checkSettings, readFinite, validate } from "@qp/core/internal";
import { SAME_OBJECTIVE } from "../incumbent.js";
import { subSearcher } from "../optimize.js";
import { Run } from "../run.js";
import { SearchModel } from "../search-model.js";
import { rowsOf, type Row } from "../separators/row.js";
import { chooseStrategy } from "../strategy.js";
import { Subsolver } from "../subsolver.js";
import { Search } from "../tree/search.js";
import { isBoundList, isNumber, refuse } from "./checks.js";
import { pack, unpack } from "./packed-nodes.js";
import type { Assignment, Groundwork, Leftover } from "./terms.js";

/** The far side of a `SharedSearch`. Throws `QpError` at data that is malformed. */
export class Borrower {
  private readonly run: Run;
  private readonly presolved: boolean;
  private readonly cuts: Row[] = [];
  private search: Search | undefined;

  constructor(
    { problem, cuts, settings: given, presolved }: Groundwork,
    shouldStop: () => boolean,
  ) {
    const settings = { ...given, shouldStop };
    checkSettings(settings);
    const model = new SearchModel(validate(problem, settings));
    const budget = new Budget(settings);
    const subsolver = new Subsolver(model.problem, settings, budget);
    this.run = new Run(model, 1, settings, chooseStrategy(settings), subsolver, budget);
    this.presolved = presolved;
    if (cuts === undefined) return;
    const rows = new SearchModel(validate(cuts, settings));
    if (rows.problem.n !== model.problem.n) refuse("cuts");
    this.cuts = rowsOf(rows);
  }

  /** Undefined if the lender has to search these subtrees itself. */
  explore(assignment: Assignment): Leftover | undefined {
    const { run } = this;
    const { incumbent, model } = run;
    const search = this.prepare(assignment);
    const { open, ancestors } = unpack(assignment.subtrees, [search.top], model.problem.n);
    let source: string | undefined;
    incumbent.onImprovement = (finder) => ([source, run.pauseAt] = [finder, 0]);
    search.takeUp(open);
    search.explore();

    const { packed } = pack(search.release(), ancestors);
    const givenUp = search.backlog.ledger.close();
    if (run.halt === "indefinite") return undefined;
    const { x, objective } = incumbent;
    const pseudocosts = search.subproblem.pseudocosts.table();
    return {
      subtrees: packed,
      givenUp,
      solution: x && source ? { x, objective, source } : undefined,
      pseudocosts: pseudocosts.map((entry, k) => entry - assignment.pseudocosts[k]),
      nodes: run.nodes,
      iterations: run.allIterations,
    };
  }

  /** Replaces all that the run knows and has counted, and returns a search that is true to it. */
  private prepare({ best, demanded, pseudocosts, rootBounds, nodes, seconds }: Assignment): Search {
    const { run } = this;
    const { incumbent, model } = run;
    const { n } = model.problem;
    if (![best?.objective ?? 0, demanded, nodes, seconds].every(isNumber)) refuse("limits");
    if (!isBoundList(rootBounds, n)) refuse("rootBounds");
    const { limit } = incumbent;
    incumbent.x = best && readFinite(best.x, "best", n);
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
    for (const entry of rootBounds) subproblem.newGlobalBounds.push(entry);
    return this.search;
  }

  private newSearch(): Search {
    const { run, cuts } = this;
    const search = new Search(run.model, run, {
      bound: -Infinity,
      presolved: this.presolved,
      cutRounds: 0,
      mayRestart: false,
      restartAt: Infinity,
      subSearch: subSearcher(run),
    });
    if (cuts.length > 0) search.subproblem.relaxation.rows.add(cuts);
    return search;
  }
}
