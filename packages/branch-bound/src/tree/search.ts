// Branch and bound. Every point of the model that improves on the incumbent lies in the node in
// hand, in an open node, or in one that the ledger has noted.
import type { NodeOutcome, Status } from "@qp/core";
import { Brancher } from "../branching/brancher.js";
import type { Split } from "../branching/reliability.js";
import { lowerOf, upperOf } from "../domain.js";
import { Heuristics } from "../heuristics/schedule.js";
import type { Model } from "../model.js";
import type { Frontier, Run } from "../run.js";
import { isPruned, Subproblem } from "../subproblem.js";
import { Ledger } from "./ledger.js";
import { TreeNode } from "./node.js";
import { NodeHeap, NodeStack, type OpenNodes } from "./open-nodes.js";
import { Path } from "./path.js";
import type { Ending, Plan } from "./plan.js";
import { boundsFromReducedCosts, type Optimum } from "./reduced-cost-fixing.js";
import { Root } from "./root.js";
import { SavedStates } from "./saved-states.js";
import { fromSubtree, toSubtree, type Subtree } from "./subtree.js";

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
  private readonly subproblem: Subproblem;
  private readonly brancher: Brancher;
  private readonly path: Path;
  private readonly waiting: OpenNodes;
  private ledger = new Ledger();
  private readonly optimum: Optimum;
  private readonly saved: SavedStates;
  private readonly root: Root;
  private readonly heuristics: Heuristics | undefined;
  private restarts = false;
  private readonly top: TreeNode;
  private node: TreeNode | undefined;
  private nodes = 0;
  private diveLength = 0;
  /** States travel between searches that share subtrees, so from then on the rows must stay. */
  private isShared = false;
  private blindSplits = 0;

  constructor(
    readonly model: Model,
    private readonly run: Run,
    private readonly plan: Plan,
  ) {
    const { n } = model.problem;
    this.subproblem = new Subproblem(model, run, this.isMain ? undefined : "neighbourhood");
    this.brancher = new Brancher(this.subproblem, !this.isMain);
    this.path = new Path(this.subproblem.domain);
    this.waiting = run.strategy.nodeSelection === "best-bound" ? new NodeHeap() : new NodeStack();
    this.optimum = { objective: NaN, x: new Float64Array(n), columnDual: new Float64Array(n) };
    this.node = this.top = new TreeNode(undefined, -1, 0, plan.bound);
    this.saved = new SavedStates(this.subproblem.relaxation, n);
    this.root = new Root(this.subproblem);
    this.heuristics = run.strategy.heuristics
      ? new Heuristics(this.subproblem, plan.subSearch)
      : undefined;
  }

  get open(): number {
    return this.waiting.size;
  }

  get depth(): number {
    return this.node?.depth ?? 0;
  }

  get bound(): number {
    const least = Math.min(this.node?.bound ?? Infinity, this.waiting.bound, this.ledger.bound);
    return this.model.roundBound(least);
  }

  explore(): Ending {
    const { run, plan, subproblem } = this;
    if (this.isMain) run.frontier = this;
    while (this.node && !run.mustEnd()) {
      const isSpent = plan.effort
        ? subproblem.effort > plan.effort
        : run.nodes >= run.strategy.nodeLimit;
      if (isSpent) return { status: "node-limit", bound: this.bound };
      if (this.restarts || this.nodes >= plan.restartAt) {
        this.path.retreat(0);
        return { status: "node-limit", bound: this.bound, restart: this.root.tightenedModel() };
      }
      if (
        this.isMain &&
        this.node.parent &&
        run.nodes >= run.pauseAt &&
        plan.restartAt === Infinity
      ) {
        return { status: "node-limit", bound: this.bound, paused: true };
      }
      this.node = this.process(this.node) ?? this.nextWaiting();
    }
    const obstacle = this.ledger.obstacle((bound) => this.matters(bound));
    return { status: run.halt ?? obstacle ?? "optimal", bound: this.bound };
  }

  /** Gives away all that is open, with the ledger's bound and obstacle. The tree never restarts after. */
  release(): { subtrees: Subtree[]; bound: number; obstacle: Status | undefined } {
    const subtrees: Subtree[] = [];
    this.isShared = true;
    if (this.node) this.saved.attach([this.node]);
    for (let node = this.node ?? this.waiting.pop(); node; node = this.waiting.pop()) {
      if (!this.drops(node)) subtrees.push(toSubtree(node));
      this.saved.detach(node, false);
    }
    const { ledger } = this;
    this.node = undefined;
    this.ledger = new Ledger();
    this.plan.mayRestart = false;
    return {
      subtrees,
      bound: ledger.bound,
      obstacle: ledger.obstacle((bound) => this.matters(bound)),
    };
  }

  adopt(subtrees: readonly Subtree[]): void {
    for (const subtree of subtrees) {
      const node = fromSubtree(subtree, this.top);
      this.saved.adopt(node, subtree.states);
      this.waiting.push(node);
    }
    this.node ??= this.nextWaiting();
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

  private matters(bound: number): boolean {
    return bound <= this.subproblem.cutoff && !this.run.incumbent.isNear(bound);
  }

  /** Whether a node can be dropped for its bound. */
  private drops({ bound }: TreeNode): boolean {
    if (bound === Infinity || bound > this.subproblem.cutoff) return true;
    if (!this.run.incumbent.isNear(bound)) return false;
    this.ledger.note("optimal", bound);
    return true;
  }

  private nextWaiting(): TreeNode | undefined {
    this.diveLength = 0;
    if (this.root.planes?.isDue && !this.isShared)
      this.saved.deleteRows(this.waiting.nodes, this.root.planes.retireUnused());
    if (this.root.hasNews && this.waiting.size > 0) {
      this.path.retreat(0);
      if (this.subproblem.domain.imposeAll(this.root.news())) this.considerRestart();
      else while (this.waiting.pop());
    }
    for (let node = this.waiting.pop(); node; node = this.waiting.pop()) {
      const dropped = this.drops(node);
      this.saved.detach(node, !dropped);
      if (!dropped) return node;
    }
    return undefined;
  }

  /** Solves a node and splits it. Returns the child to go on with, if there is one. */
  private process(node: TreeNode): TreeNode | undefined {
    const { subproblem, run, optimum } = this;
    const reached = node.parent ? this.path.moveTo(node) : subproblem.domain.propagate();
    let outcome = reached ? this.solve() : undefined;
    this.learn(node, outcome);
    this.nodes++;
    if (this.isMain) run.countNodes();
    if (this.isMain && run.settings.monitor) run.monitor(node.depth, outcome, subproblem.domain);

    for (; outcome && !isPruned(outcome); outcome = this.solve()) {
      node.bound = Math.max(node.bound, outcome.bound);
      if (this.drops(node)) return undefined;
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
    if (this.drops(node)) return "pruned";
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
    if (node.parent && this.open < CROWDED)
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
      if (objective <= node.bound + noise || this.drops(node)) return undefined;
      if (split) return this.branch(node, split, []);
      if (status === "infeasible") break;
      if (status !== "optimal") return this.giveUp(node, status);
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
    this.ledger.note(reason, node.bound);
    return undefined;
  }

  private branch(node: TreeNode, split: Split, fractional: number[]): TreeNode | undefined {
    if (node.depth >= this.run.strategy.depthLimit) return this.giveUp(node, "depth-limit");
    const [first, second] = this.brancher.children(node, split, fractional, this.optimum);
    const dives = this.divesInto(first);
    const waiting = (dives ? [second] : [second, first]).filter((child) => !this.drops(child));
    this.saved.attach(waiting);
    for (const child of waiting) this.waiting.push(child);
    return dives && !this.drops(first) ? first : undefined;
  }

  private divesInto(child: TreeNode): boolean {
    if (this.run.strategy.nodeSelection === "depth-first") return true;
    // Unbounded integers can lead a dive on for ever.
    if (++this.diveLength > 50 + 2 * this.model.problem.integer.length) return false;
    const { cutoff } = this.subproblem;
    const least = Math.min(this.waiting.bound, child.bound);
    return cutoff === Infinity || !(child.bound > least + DIVE_REACH * (cutoff - least));
  }
}
