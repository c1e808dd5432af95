// A search that runs in spells, and between them lends subtrees to others. Until it lends, it does
// node for node what `solveInteger` does. It takes no solution on trust: a leftover counts only if the
// solution that pruned it is as good on the caller's own data.
import type { IntegerSettings, Problem, Result } from "@qp/core";
import { readFinite } from "@qp/core/internal";
import { Job } from "../job.js";
import { optimizeInSpells } from "../optimize.js";
import { Run } from "../run.js";
import type { Loan } from "../tree/backlog.js";
import type { TreeNode } from "../tree/node.js";
import type { Pause } from "../tree/plan.js";
import { Search } from "../tree/search.js";
import { pack, unpack } from "./packed-nodes.js";
import type { Assignment, Groundwork, Leftover } from "./terms.js";

/** An assignment has one subtree for about this many nodes that it allows. */
const NODES_PER_SUBTREE = 16;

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
export interface Lent {
  /** The same object for as long as it holds. */
  groundwork: Groundwork;
  assignment: Assignment;
  /** Takes in what a `Borrower` left. Without that, the subtrees come back unsearched. */
  end(leftover?: Leftover): void;
}

/** The search of `solveInteger`, in spells. Throws `QpError` as that does. */
export class SharedSearch {
  private readonly job: Job;
  private readonly spells = this.solve();
  private run: Run | undefined;
  private seconds = 0;
  private laid: { search: Search; groundwork: Groundwork } | undefined;

  constructor(problem: Problem, settings: IntegerSettings = {}) {
    this.job = new Job(problem, settings);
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
    return this.spells.next().value;
  }

  /** Lends work for so many nodes or seconds, as one of `shares` equal shares, if any can be spared. */
  lend({
    shares,
    seconds,
    nodes: wanted,
  }: Record<"shares" | "seconds" | "nodes", number>): Lent | undefined {
    const { run } = this;
    if (!(run?.frontier instanceof Search)) return undefined;
    const { frontier: search, incumbent, strategy } = run;
    const { backlog, model } = search;
    const room = (strategy.nodeLimit - run.nodes - backlog.promised) / shares;
    const nodes = Math.floor(Math.min(wanted, room));
    const loan = nodes > 0 && backlog.lend(Math.ceil(nodes / NODES_PER_SUBTREE), shares, nodes);
    if (!loan) return undefined;

    const { packed, ancestors } = pack(loan.nodes, [search.top]);
    const groundwork = this.groundwork(search, run);
    const assignment = {
      subtrees: packed,
      rootBounds: search.globalBounds(),
      best: incumbent.x && { x: model.project(incumbent.x), objective: incumbent.objective },
      demanded: incumbent.demanded,
      pseudocosts: search.subproblem.pseudocosts.table(),
      nodes,
      seconds,
    };
    const end = (leftover?: Leftover): void => {
      if (run.frontier !== search || !backlog.loans.has(loan)) return;
      if (!(leftover && holds(leftover, search))) return backlog.endLoan(loan);
      takeIn(leftover, search, loan, ancestors);
    };
    return { groundwork, assignment, end };
  }

  private *solve(): Generator<Pause, Result> {
    const run = this.job.begin();
    if (!(run instanceof Run)) return run;
    this.run = run;
    const spells = optimizeInSpells(run.model, run);
    for (;;) {
      run.pauseAt = run.budget.seconds + this.seconds;
      const { done, value } = spells.next();
      if (done) return this.job.end(run, value);
      yield value;
    }
  }

  private groundwork(search: Search, { settings, priorities, subsolver }: Run): Groundwork {
    const { model, plan } = search;
    const { rows } = search.subproblem.relaxation;
    if (this.laid?.search === search) return this.laid.groundwork;
    const groundwork = {
      problem: { ...model.problem, names: undefined },
      cuts: rows.cuts.length > 0 ? rows.asProblem(rows.cuts) : undefined,
      settings: {
        ...settings,
        ...LENDERS_OWN,
        method: subsolver.method,
        priorities: priorities && model.project(priorities),
      },
      presolved: plan.presolved,
    };
    this.laid = { search, groundwork };
    return groundwork;
  }
}

/** Offers the leftover's solution. False if something was dropped there that still matters here. */
function holds({ solution, givenUp }: Leftover, { subproblem, model }: Search): boolean {
  if (solution) {
    const x = readFinite(solution.x, "solution", model.problem.n);
    const { objective, noise } = subproblem.offer(x, String(solution.source));
    if (!(objective <= solution.objective + noise)) givenUp.push(["optimal", solution.objective]);
  }
  return givenUp.every(([reason, bound]) => reason !== "optimal" || !subproblem.mayImprove(bound));
}

function takeIn(
  leftover: Leftover,
  search: Search,
  loan: Loan,
  ancestors: readonly TreeNode[],
): void {
  const {
    backlog,
    model,
    subproblem: { run, pseudocosts },
  } = search;
  backlog.endLoan(loan, unpack(leftover.subtrees, ancestors, model.problem.n).open);
  for (const [reason, bound] of leftover.givenUp) backlog.ledger.note(reason, bound);
  pseudocosts.add(leftover.pseudocosts);
  run.iterations += leftover.iterations;
  search.countNodes(leftover.nodes);
}
