// Branch and bound. Every point of the model that improves on the incumbent lies in the node in
// hand or in the backlog.
import type { NodeOutcome, Status } from "@qp/core";
import { Brancher } from "../branching/brancher.js";
import type { Split } from "../branching/reliability.js";
import { lowerOf, upperOf } from "../domain.js";
import { Heuristics } from "../heuristics/schedule.js";
import type { Model } from "../model.js";
import type { Frontier, Run } from "../run.js";
import { isPruned, Subproblem } from "../subproblem.js";
import { Backlog } from "./backlog.js";
import { TreeNode } from "./node.js";
import { Path } from "./path.js";
import type { Ending, Plan } from "./plan.js";
import { boundsFromReducedCosts, type Optimum } from "./reduced-cost-fixing.js";
import { Root } from "./root.js";

/** With more open nodes than this, deductions are not stored: they can be found again. */
const CROWDED = 100_000;
/** A dive goes on while its bound is in this lowest fraction of the gap. */
const DIVE_REACH = 0.6;
/** So many nodes may be split blindly, in the hope that their children can be solved. */
const MOST_BLIND_SPLITS = 100;
/** A restart follows when this share of the integers is fixed, in a tree of up to so many nodes. */
const RESTART_SHARE = 0.2;
const RESTART_NODES = 2000;
/** Before the cuts, which would fix more, the share must be this. */
const EARLY_RESTART_SHARE = 0.5;

/** What a node needs next. */
type Step = "branch" | "solve" | "restart" | "pruned";

export class Search implements Frontier {
  readonly subproblem: Subproblem;
  readonly backlog: Backlog;
  readonly root: Root;
  readonly top: TreeNode;
  private readonly brancher: Brancher;
  private readonly path: Path;
  private readonly optimum: Optimum;
  private readonly heuristics: Heuristics | undefined;
  private restarts = false;
  private node: TreeNode | undefined;
  private nodes = 0;
  private diveLength = 0;
  private blindSplits = 0;

  constructor(
    readonly model: Model,
    private readonly run: Run,
    readonly plan: Plan,
  ) {
    const { n } = model.problem;
    this.subproblem = new Subproblem(model, run, this.isMain ? undefined : "neighbourhood");
    this.brancher = new Brancher(this.subproblem, !this.isMain);
    this.path = new Path(this.subproblem.domain);
    this.backlog = new Backlog(this.subproblem);
    this.optimum = { objective: NaN, x: new Float64Array(n), columnDual: new Float64Array(n) };
    this.node = this.top = new TreeNode(undefined, -1, 0, plan.bound);
    this.root = new Root(this.subproblem);
    this.heuristics = run.strategy.heuristics
      ? new Heuristics(this.subproblem, plan.subSearch)
      : undefined;
  }

  get open(): number {
    return this.backlog.size + this.backlog.lent.length;
  }

  get depth(): number {
    return this.node?.depth ?? 0;
  }

  get bound(): number {
    return this.model.roundBound(Math.min(this.node?.bound ?? Infinity, this.backlog.bound));
  }

  explore(): Ending {
    const { run, plan, subproblem, backlog } = this;
    const early = (more?: Partial<Ending>): Ending => ({
      status: "node-limit",
      bound: this.bound,
      ...more,
    });
    if (this.isMain) run.frontier = this;
    this.node ??= this.nextWaiting();
    while (this.node && !run.mustEnd()) {
      const isSpent = plan.effort
        ? subproblem.effort > plan.effort
        : run.nodes + backlog.promised >= run.strategy.nodeLimit;
      if (isSpent) return early(backlog.loans.size > 0 ? { pause: "idle" } : {});
      if (this.restarts || this.nodes >= plan.restartAt) {
        this.path.retreat(0);
        return early({ restart: this.root.tightenedModel() });
      }
      this.node = this.process(this.node) ?? this.nextWaiting();
      if (this.node && this.isMain && run.mustPause()) return early({ pause: "busy" });
    }
    if (backlog.loans.size > 0 && !run.mustEnd()) return early({ pause: "idle" });
    return { status: run.halt ?? backlog.obstacle ?? "optimal", bound: this.bound };
  }

  /** Counts nodes of this tree, wherever they were solved. */
  countNodes(count: number): void {
    this.nodes += count;
    if (this.isMain) this.run.countNodes(count);
  }

  /** The bounds that have been found to hold in the whole tree, as pairs of a bound and its value. */
  rootBounds(): number[] {
    const { domain } = this.subproblem;
    this.path.retreat(0);
    return [...new Set(domain.trail)].flatMap((bound) => [bound, domain.valueOf(bound)]);
  }

  /** Makes these nodes the whole of what is to be searched. */
  takeUp(nodes: readonly TreeNode[]): void {
    this.node = undefined;
    this.backlog.adopt(nodes);
  }

  /** Gives away all that is open, the node in hand included. */
  release(): TreeNode[] {
    if (this.node) this.backlog.add([this.node]);
    this.node = undefined;
    return this.backlog.release();
  }

  private get isMain(): boolean {
    return this.plan.effort === undefined;
  }

  private considerRestart(): boolean {
    const worthwhile = this.plan.mayRestart && this.nodes <= RESTART_NODES;
    return (this.restarts =
      worthwhile &&
      this.root.fixedShare() >= (this.root.wantsCuts ? EARLY_RESTART_SHARE : RESTART_SHARE));
  }

  private nextWaiting(): TreeNode | undefined {
    const { root, backlog } = this;
    this.diveLength = 0;
    if (root.planes?.isDue) backlog.deleteRows(root.planes.retireUnused());
    if (root.hasNews && backlog.size > 0) {
      this.path.retreat(0);
      if (this.subproblem.domain.imposeAll(root.news())) this.considerRestart();
      else backlog.discard();
    }
    return backlog.next();
  }

  /** Solves a node and splits it. Returns the child to go on with, if there is one. */
  private process(node: TreeNode): TreeNode | undefined {
    const { subproblem, run, optimum } = this;
    const reached = node.parent ? this.path.moveTo(node) : subproblem.domain.propagate();
    let outcome = reached ? this.solve() : undefined;
    this.learn(node, outcome);
    this.countNodes(1);
    if (this.isMain && run.settings.monitor) run.monitor(node.depth, outcome, subproblem.domain);

    for (; outcome && !isPruned(outcome); outcome = this.solve()) {
      node.bound = Math.max(node.bound, outcome.bound);
      if (this.backlog.drops(node)) return undefined;
      if (run.halt) return node;
      optimum.objective = outcome.bound;
      optimum.x.set(outcome.x);
      if (!node.parent && this.isMain) run.lastPoint = this.model.lift(optimum.x);
      if (outcome.status !== "optimal") return this.afterFailure(node, outcome.status);
      optimum.columnDual.set(outcome.columnDual);
      this.root.planes?.observe(outcome.rowDual);

      const fractional = subproblem.fractional(optimum.x);
      if (fractional.length === 0) return this.settle(node);
      if (node.depth >= run.strategy.depthLimit) return this.giveUp(node, "depth-limit");
      const step = node.parent
        ? this.tighten(node, fractional)
        : this.tightenRoot(node, fractional);
      if (step === "pruned") return undefined;
      if (step === "restart") return node;
      if (step === "solve") continue;

      const split = this.brancher.choose(fractional, optimum);
      const { column: j, downBound, upBound } = split;
      if (downBound < Infinity && upBound < Infinity) return this.branch(node, split, fractional);
      const floor = Math.floor(optimum.x[j]);
      const otherSide = upBound === Infinity ? [upperOf(j), floor] : [lowerOf(j), floor + 1];
      if (!this.deduce(node, otherSide)) return undefined;
    }
    return undefined;
  }

  /** A monitor is shown each node's optimum, so its solves do not stop at the cutoff. */
  private solve(): NodeOutcome {
    return this.subproblem.solve(undefined, this.run.settings.monitor ? Infinity : undefined);
  }

  private learn({ parent, branch, distance }: TreeNode, outcome: NodeOutcome | undefined): void {
    if (parent === undefined || outcome === undefined || distance === 0) return;
    const rise = outcome.bound - parent.bound;
    this.run.pseudocosts.record(this.model.givenBound(branch), rise, distance);
  }

  /** Runs the heuristics, and draws what follows from the reduced costs. */
  private tighten(node: TreeNode, fractional: number[], mustDive = false): Step {
    const { optimum, subproblem } = this;
    const { x } = optimum;
    const { domain } = subproblem;
    this.heuristics?.visit(x, fractional, mustDive);
    if (this.backlog.drops(node)) return "pruned";
    if (!this.run.strategy.propagation) return "branch";
    if (!this.deduce(node, boundsFromReducedCosts(optimum, subproblem.cutoff, domain)))
      return "pruned";
    const holds = fractional.every((j) => x[j] > domain.lower[j] && x[j] < domain.upper[j]);
    return holds ? "branch" : "solve";
  }

  private tightenRoot(node: TreeNode, fractional: number[]): Step {
    const { root } = this;
    if (!root.wantsCuts || root.isWide) {
      const step = this.tighten(node, fractional, root.isFresh);
      if (step === "pruned") return step;
      root.remember(this.optimum);
      if (this.considerRestart()) return "restart";
      if (!root.wantsCuts) return step;
    }
    return root.addCuts(this.plan.cutRounds) ? "solve" : "pruned";
  }

  /** Imposes pairs of a bound and its value on the node and all below it. False if no point is left. */
  private deduce(node: TreeNode, pairs: number[]): boolean {
    const { domain } = this.subproblem;
    if (pairs.length === 0) return true;
    if (node.parent && this.backlog.size < CROWDED)
      node.deductions = node.deductions?.concat(pairs) ?? pairs.slice();
    return domain.imposeAll(pairs);
  }

  /** The optimum looks integral. That ends the node only if the rounded point is as good. */
  private settle(node: TreeNode): TreeNode | undefined {
    const { subproblem, optimum } = this;
    const { lower, upper } = subproblem.domain;
    const split = this.brancher.lastResort(optimum.x);
    const x = optimum.x.map((value, j) =>
      this.model.isInteger[j] ? Math.max(lower[j], Math.min(value, upper[j])) : value,
    );
    for (const resolve of [false, true]) {
      const { status, objective, noise } = subproblem.offer(x, "relaxation", resolve);
      if (objective <= node.bound + noise || this.backlog.drops(node)) return undefined;
      if (split) return this.branch(node, split, []);
      if (status === "infeasible") break;
      if (status !== "optimal") return this.run.mustEnd() ? node : this.giveUp(node, status);
    }
    // The caller's own rows have had the last word on these integers. But in a presolved model the
    // node may stand for other values of the integers that were removed.
    return this.plan.presolved ? this.giveUp(node, "numerical-error") : undefined;
  }

  private afterFailure(node: TreeNode, status: Status): TreeNode | undefined {
    const isLimit = status === "iteration-limit" && this.run.settings.iterationLimit !== undefined;
    if (isLimit || (status === "unbounded" && !node.parent)) return this.giveUp(node, status);
    const { optimum } = this;
    const split = this.blindSplits++ < MOST_BLIND_SPLITS && this.brancher.lastResort(optimum.x);
    if (split) return this.branch(node, split, []);
    return this.giveUp(node, status === "unbounded" ? "numerical-error" : status);
  }

  private giveUp(node: TreeNode, reason: Status): undefined {
    this.backlog.ledger.note(reason, node.bound);
    return undefined;
  }

  private branch(node: TreeNode, split: Split, fractional: number[]): TreeNode | undefined {
    if (node.depth >= this.run.strategy.depthLimit) return this.giveUp(node, "depth-limit");
    const [first, second] = this.brancher.children(node, split, fractional, this.optimum);
    const dives = this.divesInto(first);
    this.backlog.add(dives ? [second] : [second, first]);
    return dives && !this.backlog.drops(first) ? first : undefined;
  }

  private divesInto(child: TreeNode): boolean {
    if (this.run.strategy.nodeSelection === "depth-first") return true;
    // Unbounded integers can lead a dive on for ever.
    if (++this.diveLength > 50 + 2 * this.model.problem.integer.length) return false;
    const { cutoff } = this.subproblem;
    const least = Math.min(this.backlog.waitingBound, child.bound);
    return cutoff === Infinity || !(child.bound > least + DIVE_REACH * (cutoff - least));
  }
}
