// Searches subtrees that another search has lent. It keeps its factors from one assignment to the
// next, but nothing that was deduced, since the lender may not have accepted its last solution.
import { Budget, checkSettings, readFinite, transpose, validate } from "@qp/core/internal";
import { lowerOf } from "../domain.js";
import { Model } from "../model.js";
import { searchNearby } from "../optimize.js";
import { Run } from "../run.js";
import { chooseStrategy } from "../strategy.js";
import { Subsolver } from "../subsolver.js";
import { TreeNode } from "../tree/node.js";
import { Search } from "../tree/search.js";
import { isBoundList, isNumber, refuse } from "./checks.js";
import { pack, unpack } from "./packed-nodes.js";
import type { Assignment, Groundwork, Leftover } from "./terms.js";

/** The far side of a `SharedSearch`. Throws `QpError` at data that is malformed. */
export class Borrower {
  private readonly run: Run;
  private readonly search: Search;

  constructor(
    { problem, cuts, settings: given, presolved }: Groundwork,
    shouldStop: () => boolean,
  ) {
    const settings = { ...given, shouldStop };
    checkSettings(settings);
    const model = new Model(validate(problem, settings));
    const budget = new Budget(settings);
    const subsolver = new Subsolver(model.problem, settings, budget);
    const run = (this.run = new Run(
      model,
      1,
      settings,
      chooseStrategy(settings),
      subsolver,
      budget,
    ));
    this.search = new Search(model, run, {
      bound: -Infinity,
      presolved,
      cutRounds: 0,
      mayRestart: false,
      restartAt: Infinity,
      subSearch: (near, effort) => searchNearby(near, run, effort),
    });
    if (cuts === undefined) return;
    const { A, rowLower: lower, rowUpper: upper } = validate(cuts, settings);
    if (A.cols !== model.problem.n) refuse("cuts");
    this.search.subproblem.relaxation.cuts?.addRows({ transposed: transpose(A), lower, upper });
  }

  /** Undefined if the lender has to search these subtrees itself. */
  explore(assignment: Assignment): Leftover | undefined {
    const { run, search } = this;
    const { incumbent, pseudocosts, model } = run;
    this.learn(assignment);
    const { open, ancestors } = unpack(
      assignment.subtrees,
      [this.anchor(assignment)],
      model.problem.n,
    );
    let source: string | undefined;
    incumbent.onImprovement = (finder) => ([source, run.pauseAt] = [finder, 0]);
    search.takeUp(open);
    search.explore();

    const { packed } = pack(search.release(), ancestors);
    const givenUp = search.backlog.ledger.close();
    if (run.halt === "indefinite") return undefined;
    const { x, objective } = incumbent;
    return {
      subtrees: packed,
      givenUp,
      solution: x && source ? { x, objective, source } : undefined,
      pseudocosts: pseudocosts.table(model).map((entry, k) => entry - assignment.pseudocosts[k]),
      nodes: run.nodes,
      iterations: run.allIterations,
    };
  }

  /** Replaces all that the run knows and has counted. */
  private learn({ best, demanded, pseudocosts, nodes, seconds }: Assignment): void {
    const { run } = this;
    const { incumbent, model } = run;
    const { n } = model.problem;
    if (![best?.objective ?? 0, demanded, nodes, seconds].every(isNumber)) refuse("limits");
    incumbent.x = best && readFinite(best.x, "best", n);
    incumbent.objective = best?.objective ?? Infinity;
    incumbent.demanded = demanded;
    run.pseudocosts.clear();
    run.pseudocosts.add(model, pseudocosts);
    run.nodes = run.iterations = incumbent.iterations = 0;
    run.halt = undefined;
    run.strategy.nodeLimit = nodes;
    run.pauseAt = run.budget.seconds + seconds;
  }

  /** Stands for the lender's root. Being below this tree's root, its bounds are undone with it. */
  private anchor({ rootBounds }: Assignment): TreeNode {
    const { n } = this.run.model.problem;
    if (!isBoundList(rootBounds, n)) refuse("rootBounds");
    const anchor = new TreeNode(this.search.top, lowerOf(0), -Infinity, -Infinity);
    anchor.depth = 0;
    anchor.deductions = rootBounds;
    return anchor;
  }
}
