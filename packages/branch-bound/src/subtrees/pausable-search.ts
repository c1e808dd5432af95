// A search that runs in slices, and between them lends subtrees to others. Left alone, it does
// node for node what `solveInteger` does. It takes no solution on trust: a report counts only if the
// solution that pruned it is as good on the caller's own data.
import type { IntegerSettings, Problem, Result } from "@qp/core";
import { settingsFor } from "@qp/core/internal";
import { SAME_OBJECTIVE } from "../incumbent.js";
import { Job } from "../job.js";
import { optimizeInSlices } from "../optimize.js";
import { Run } from "../run.js";
import type { Loan } from "../tree/backlog.js";
import type { TreeNode } from "../tree/node.js";
import type { Ending, Pause } from "../tree/plan.js";
import { Search } from "../tree/search.js";
import { flatten, unflatten } from "./flat-nodes.js";
import type { SubtreeReport, Subtrees, TreeModel } from "./subtrees.js";

/** The settings that speak of the caller's variables, limits or listeners. */
const LENDERS_OWN: IntegerSettings = {
  start: undefined,
  startMode: undefined,
  crashHints: undefined,
  incumbent: undefined,
  cutoff: undefined,
  timeLimit: undefined,
  onEvent: undefined,
  shouldStop: undefined,
};

/** Subtrees on loan. They count in the bound, and the search cannot end, until `end` is called. */
export interface SubtreeLoan {
  /** The same object for as long as the tree lasts. */
  model: TreeModel;
  /** The model's numbers of variables and rows. */
  shape: { n: number; m: number };
  subtrees: Subtrees;
  /** The most nodes that may be solved in them. */
  allowance: number;
  /** Takes in what a `SubtreeSearch` left. Without that, the subtrees come back unsearched. */
  end(report?: SubtreeReport): void;
}

/** What another search of the same problem has found, in the caller's terms. */
export interface PartnerNews {
  x: Float64Array;
  /** That search has ended with x optimal. It is taken at its word. */
  proof?: { objective: number; bound: number };
}

/** Another search of the same problem. */
export interface Partner {
  /** Hears of this search's best solution, and tells of its own if that is new. */
  trade(best: Float64Array | undefined): PartnerNews | undefined;
}

/** The search of `solveInteger`, in slices. Throws `QpError` as that does. */
export class PausableSearch {
  partner: Partner | undefined;
  private readonly job: Job;
  private readonly slices = this.solve();
  private run: Run | undefined;
  private seconds = 0;
  private described: { search: Search; model: TreeModel } | undefined;

  /** The bound on the minimization with which the partner has proved the best solution optimal. */
  private provedBound: number | undefined;

  /** `heuristicEffort` is a factor on the share of every heuristic. */
  constructor(
    problem: Problem,
    settings: IntegerSettings = {},
    private readonly heuristicEffort = 1,
  ) {
    this.job = new Job(problem, settings);
  }

  /** Whether the search has begun, and the caller has left its heuristics and its tree to it. */
  get takesPartner(): boolean {
    if (!this.run?.model.isComplete) return false;
    const { heuristics, ownOrder, nodeLimit } = this.run.strategy;
    return heuristics && ownOrder && nodeLimit === Infinity;
  }

  /** The same search with another seed and no limit of time, as plain data. */
  forPartner(): { problem: Problem; settings: IntegerSettings } {
    const { searched, settings } = this.job;
    return {
      problem: { ...searched, names: undefined },
      settings: {
        ...settingsFor(settings, "dense", "sparse", "search", "driver"),
        timeLimit: undefined,
        onEvent: undefined,
        shouldStop: undefined,
        infiniteBound: Infinity,
        seed: (settings.seed ?? 0) + 1,
      },
    };
  }

  /** The nodes so far, here and elsewhere. */
  get nodes(): number {
    return this.run?.nodes ?? 0;
  }

  /** The nodes that are yet to be searched, here and elsewhere. */
  get open(): number {
    return this.run?.frontier.open ?? 0;
  }

  /** Searches until the first node that ends after this many seconds. */
  advance(seconds: number): Result | Pause {
    this.seconds = seconds;
    return this.slices.next().value;
  }

  /** Lends work for up to `wanted` nodes, as one of `shares` equal shares, if any can be spared. */
  lend(wanted: number, nodesPerSubtree: number, shares: number): SubtreeLoan | undefined {
    const { run } = this;
    // A plain search is too short to be worth sharing.
    if (!(run?.frontier instanceof Search) || run.frontier.plan.isPlain) return undefined;
    const { frontier: search, incumbent, strategy } = run;
    const { backlog, model } = search;
    const room = (strategy.nodeLimit - run.nodes - backlog.promised) / shares;
    const nodes = Math.floor(Math.min(wanted, room));
    const loan = nodes > 0 && backlog.lend(Math.ceil(nodes / nodesPerSubtree), shares, nodes);
    if (!loan) return undefined;

    const { nodes: flat, ancestors } = flatten(loan.nodes, [search.top], model.problem);
    const subtrees = {
      nodes: flat,
      globalBounds: search.globalBounds(),
      best: incumbent.x && { x: model.project(incumbent.x), objective: incumbent.objective },
      demanded: incumbent.demanded,
      pseudocosts: search.subproblem.pseudocosts.table(),
    };
    const end = (report?: SubtreeReport): void => {
      if (run.frontier !== search || !backlog.loans.has(loan)) return;
      if (!(report && holds(report, search))) return backlog.endLoan(loan);
      takeIn(report, search, loan, ancestors);
    };
    return {
      model: this.describe(search, run),
      shape: model.problem,
      subtrees,
      allowance: nodes,
      end,
    };
  }

  private *solve(): Generator<Pause, Result> {
    const run = this.job.begin();
    if (!(run instanceof Run)) return run;
    this.run = run;
    run.heuristicEffort = this.heuristicEffort;
    run.takeOutsideSolutions = () => this.trade(run);
    const slices = optimizeInSlices(run.model, run);
    for (;;) {
      run.pauseAt = run.budget.seconds + this.seconds;
      const { done, value } = slices.next();
      if (done) return this.job.end(run, this.withPartnersNews(run, value));
      yield value;
    }
  }

  private trade(run: Run): void {
    const { incumbent } = run;
    const news = this.partner?.trade(incumbent.x);
    if (news === undefined) return;
    const { noise } = incumbent.offer(news.x, "second thread");
    if (news.proof === undefined) return;
    const { sign } = this.job.given;
    const objective = sign * news.proof.objective;
    if (!(incumbent.objective <= objective + noise + SAME_OBJECTIVE * Math.abs(objective))) return;
    this.provedBound = sign * news.proof.bound;
    run.halt ??= "stopped";
  }

  /** A search that was cut short takes the partner's last solution, and its proof if it has one. */
  private withPartnersNews(run: Run, ending: Ending): Ending {
    if (ending.status !== "stopped" && ending.status !== "time-limit") return ending;
    this.trade(run);
    if (this.provedBound === undefined) return ending;
    run.halt = undefined;
    return { status: "optimal", bound: this.provedBound };
  }

  private describe(
    search: Search,
    { settings, priorities, subsolver, formulation }: Run,
  ): TreeModel {
    const { model, plan } = search;
    const { rows, hull } = search.subproblem.relaxation;
    if (this.described?.search === search) return this.described.model;
    // The other search makes its own tangents, and deletes them as they age.
    const cuts = rows.cuts.filter((cut) => !cut.isTangent);
    const described: TreeModel = {
      problem: { ...model.problem, names: undefined },
      cuts: cuts.length > 0 ? rows.asProblem(cuts) : undefined,
      rootGain: search.cuts.rootGain,
      settings: {
        ...settingsFor(settings, subsolver.method, "search", "driver"),
        ...LENDERS_OWN,
        // A named method would rule out the hull relaxation.
        method: hull ? "auto" : subsolver.method,
        priorities: priorities && model.project(priorities),
      },
      isImplied: model.isImplied,
      conditions: model.omitted.conditions,
      cones: model.omitted.cones,
      presolved: plan.presolved,
      formulation,
    };
    this.described = { search, model: described };
    return described;
  }
}

/** Offers the report's solution. False if something was dropped there that still matters here. */
function holds({ solution, givenUp }: SubtreeReport, { subproblem }: Search): boolean {
  if (solution) {
    const { objective, noise } = subproblem.offer(solution.x, String(solution.source));
    if (!(objective <= solution.objective + noise)) givenUp.push(["optimal", solution.objective]);
  }
  return givenUp.every(([reason, bound]) => reason !== "optimal" || !subproblem.mayImprove(bound));
}

function takeIn(
  report: SubtreeReport,
  search: Search,
  loan: Loan,
  ancestors: readonly TreeNode[],
): void {
  const {
    backlog,
    model,
    subproblem: { run, pseudocosts },
  } = search;
  backlog.endLoan(loan, unflatten(report.nodes, ancestors, model.problem).open);
  for (const [reason, bound] of report.givenUp) backlog.ledger.note(reason, bound);
  pseudocosts.add(report.pseudocosts);
  run.iterations += report.iterations;
  search.countNodes(report.nodesSolved);
}
