// What is done at one node: propagate, solve the relaxation, tighten it, look for solutions, and let
// the constraint handlers judge the optimum, until the node is closed or split.
import type { NodeOutcome, SearchPart, Status } from "@qp/core";
import { NONE, type BoundList } from "@qp/propagation/internal";
import type { Child, ConstraintHandler } from "../handlers/handler.js";
import { Scheduler } from "../heuristics/scheduler.js";
import { handlersOf, heuristicsOf, separatorsOf, symmetryOf } from "../parts.js";
import { boundsFromReducedCosts } from "../propagators/reduced-cost-fixing.js";
import { isPruned, Optimum } from "../search-relaxation.js";
import { CutLoop } from "../separators/cut-loop.js";
import type { Subproblem } from "../subproblem.js";
import type { OrbitalBranching } from "../symmetry/orbital-branching.js";
import type { Backlog } from "./backlog.js";
import { TreeNode } from "./node.js";
import type { Path } from "./path.js";
import type { Plan } from "./plan.js";
import type { RestartPolicy } from "./restart-policy.js";
import type { Root } from "./root.js";

/** With more open nodes than this, the bounds found in a node are not stored: they can be found again. */
const CROWDED = 100_000;
/** So many nodes may be split blindly, in the hope that their children can be solved. */
const MOST_BLIND_SPLITS = 100;
/**
 * After this many solves a node counts as a new one, so that the node limit can end it. Strong
 * branching can move the bounds of unbounded integers for ever without a split.
 */
const MOST_SOLVES = 500;

/** The work of the first slice of the root's solve. */
const FIRST_SLICE = 2e8;

/** What is left open of a node: its children, itself, or nothing. Or its relaxation has changed. */
type Step = TreeNode[] | "solve again";

interface Tree {
  path: Path;
  backlog: Backlog;
  root: Root;
  restarts: RestartPolicy;
}

export class NodeProcessor {
  private readonly optimum: Optimum;
  private isSolved = false;
  private readonly handlers: { handler: ConstraintHandler; statistics: SearchPart }[];
  readonly cuts: CutLoop;
  private readonly heuristics: Scheduler;
  private readonly symmetry: OrbitalBranching | undefined;
  private blindSplits = 0;

  constructor(
    private readonly subproblem: Subproblem,
    private readonly plan: Plan,
    private readonly tree: Tree,
  ) {
    this.optimum = new Optimum(subproblem.model.problem.n);
    const handlers = handlersOf(subproblem, plan);
    this.handlers = handlers.map((handler) => ({
      handler,
      statistics: subproblem.statistics.of("handler", handler.name),
    }));
    this.cuts = new CutLoop(
      subproblem,
      () => separatorsOf(subproblem),
      plan.cutRounds,
      plan.earlierCuts,
    );
    this.heuristics = new Scheduler(subproblem, heuristicsOf(subproblem, plan));
    this.symmetry = symmetryOf(subproblem, plan, handlers);
  }

  /** The optimum of the last node's relaxation, if it had one. */
  get lastOptimum(): Optimum | undefined {
    return this.isSolved ? this.optimum : undefined;
  }

  /** Returns what is left open of the node, with the part to search first in front. */
  process(node: TreeNode, startsPlunge: boolean): TreeNode[] {
    const { subproblem, tree } = this;
    this.isSolved = false;
    this.cuts.beginNode(node.depth, startsPlunge);
    for (const { handler } of this.handlers) handler.beginNode?.(node.depth);
    let outcome = this.enter(node) ? (node.parent ? this.solve() : this.solveRoot()) : undefined;
    this.observeBranching(node, outcome);
    for (let solves = 1; outcome && !isPruned(outcome); outcome = this.solve(), solves++) {
      node.bound = Math.max(node.bound, outcome.bound);
      this.takeOptimum(node, outcome);
      if (tree.backlog.drops(node)) break;
      if (subproblem.run.halt || solves === MOST_SOLVES) return [node];
      const step = this.isSolved ? this.examine(node) : this.afterFailure(node, outcome.status);
      if (step !== "solve again") return step;
      this.isSolved = false;
    }
    return [];
  }

  /** Moves the domain to the node. False if that shows that it holds no improvement. */
  private enter(node: TreeNode): boolean {
    const { path, root } = this.tree;
    if (!path.moveTo(node)) return false;
    if (node.parent) return true;
    this.heuristics.visit("before the root");
    return !this.subproblem.isExhausted && root.imposeNewBounds();
  }

  /** A monitor is shown each node's optimum, so its solves do not stop at the cutoff. */
  private solve(most?: number): NodeOutcome {
    const { subproblem, plan } = this;
    const work = plan.request ? Math.max(0, 2 * plan.request.work - subproblem.work) : most;
    return subproblem.solve({ work, ...(subproblem.run.settings.monitor && { cutoff: Infinity }) });
  }

  /** A root that takes long is solved in slices, between which the heuristics that need no optimum run. */
  private solveRoot(): NodeOutcome {
    const { run } = this.subproblem;
    if (this.plan.request || !run.strategy.heuristics || run.settings.iterationLimit !== undefined)
      return this.solve();
    for (let slice = FIRST_SLICE; ; slice *= 2) {
      const outcome = this.solve(slice);
      if (outcome.status !== "iteration-limit" || !((outcome.work ?? 0) >= slice)) return outcome;
      this.heuristics.visit("before the root");
      if (this.subproblem.isExhausted) return { ...outcome, status: "cutoff" };
    }
  }

  private observeBranching(node: TreeNode, outcome: NodeOutcome | undefined): void {
    const { parent, branch, distance } = node;
    const { pseudocosts, domain } = this.subproblem;
    if (parent === undefined || branch === NONE || distance === 0) return;
    const inferences = domain.trail.length - domain.endOfLevel(parent.level);
    pseudocosts.recordEffect(branch, inferences, outcome === undefined || isPruned(outcome));
    if (outcome) pseudocosts.recordRise(branch, outcome.bound - parent.bound, distance);
  }

  private takeOptimum(node: TreeNode, outcome: NodeOutcome): void {
    const { subproblem, optimum } = this;
    const { run, model, relaxation } = subproblem;
    this.isSolved = outcome.status === "optimal";
    optimum.copy(outcome, this.isSolved ? subproblem.fractional(outcome.x) : []);
    if (this.isSolved) relaxation.rows.observe(outcome.rowDual);
    if (!node.parent && !this.plan.request) run.lastPoint = model.lift(optimum.x);
  }

  private examine(node: TreeNode): Step {
    const { subproblem, optimum } = this;
    const violated = this.handlers.find(({ handler }) => !handler.isSatisfied(optimum));
    if (violated === undefined) {
      const isUnfinished = subproblem.relaxation.lifted?.isUnfinished;
      return (isUnfinished && this.tighten(node)) || this.settle(node);
    }
    const step = violated.handler.shapesRelaxation ? undefined : this.tighten(node);
    if (step) return step;
    if (node.depth >= subproblem.run.strategy.depthLimit) return this.giveUp(node, "depth-limit");

    const { handler, statistics } = violated;
    const enforcement = subproblem.measure(statistics, () => handler.enforce(optimum));
    if ("children" in enforcement) return this.split(node, enforcement.children);
    if ("bounds" in enforcement) return this.impose(node, enforcement.bounds) ? "solve again" : [];
    statistics.cuts += enforcement.cuts.length;
    subproblem.relaxation.rows.add(enforcement.cuts);
    return "solve again";
  }

  /** Runs the heuristics, reduced-cost fixing and the separators. Undefined if the optimum still stands. */
  private tighten(node: TreeNode): Step | undefined {
    const { subproblem, optimum, cuts } = this;
    const { backlog, root, restarts } = this.tree;
    const { domain, run } = subproblem;
    const { length } = domain.trail;
    const isUnfinished = subproblem.relaxation.lifted?.isUnfinished;
    this.heuristics.visit(
      node.parent ? "tree" : cuts.isFinished ? "after cuts" : "between cuts",
      optimum,
    );
    if (backlog.drops(node)) return [];
    if (
      run.strategy.propagation &&
      !this.impose(node, boundsFromReducedCosts(optimum, subproblem))
    ) {
      return [];
    }
    if (!node.parent) {
      root.remember(optimum, cuts.isFinished);
      if (!root.imposeNewBounds()) return [];
      if (restarts.reviewRoot(cuts.isFinished)) return [node];
    }
    if (isUnfinished || (domain.trail.length > length && !this.isWithinDomain()))
      return "solve again";
    const hasChanged = cuts.separate(optimum);
    if (subproblem.isExhausted) return [];
    return hasChanged ? "solve again" : undefined;
  }

  private isWithinDomain(): boolean {
    const { x, fractional } = this.optimum;
    const { lower, upper } = this.subproblem.domain;
    return fractional.every((j) => x[j] > lower[j] && x[j] < upper[j]);
  }

  /** Imposes bounds on the node and all below it. False if no improvement is left. */
  private impose(node: TreeNode, found: BoundList): boolean {
    const { subproblem } = this;
    const bounds = this.symmetry?.withOrbits(node, found) ?? found;
    if (node.parent && bounds.length > 0 && this.tree.backlog.size < CROWDED) {
      node.moreBounds = node.moreBounds?.concat(bounds) ?? bounds.slice();
    }
    return subproblem.domain.assumeAll(bounds) && subproblem.propagate();
  }

  /** The optimum satisfies every handler. That ends the node only if the rounded point is as good. */
  private settle(node: TreeNode): TreeNode[] {
    const { subproblem, optimum } = this;
    const { lower, upper, isInteger } = subproblem.domain;
    const x = optimum.x.map((value, j) =>
      isInteger[j] ? Math.max(lower[j], Math.min(value, upper[j])) : value,
    );
    for (const resolve of [false, true]) {
      const { status, objective, noise } = subproblem.offer(x, "relaxation", resolve);
      if (objective <= node.bound + noise || this.tree.backlog.drops(node)) return [];
      const children = this.splitAnyway();
      if (children) return this.split(node, children);
      if (status === "infeasible") break;
      if (status !== "optimal")
        return subproblem.run.mustEnd() ? [node] : this.giveUp(node, status);
    }
    // The caller's own rows have had the last word on these integers. But in a presolved model the
    // node may stand for other values of the integers that were removed, and for a nonconvex objective
    // that word is only a local optimum.
    const isOpen = this.plan.presolved || subproblem.run.formulation === "spatial";
    return isOpen ? this.giveUp(node, "numerical-error") : [];
  }

  private afterFailure(node: TreeNode, status: Status): Step {
    if (status === "unbounded" && this.subproblem.outer?.cutRays()) {
      return "solve again";
    }
    const hasLimit = this.plan.request || this.subproblem.run.settings.iterationLimit !== undefined;
    if ((status === "iteration-limit" && hasLimit) || (status === "unbounded" && !node.parent)) {
      return this.giveUp(node, status);
    }
    const children = this.blindSplits++ < MOST_BLIND_SPLITS && this.splitAnyway();
    if (children) return this.split(node, children);
    return this.giveUp(node, status === "unbounded" ? "numerical-error" : status);
  }

  private splitAnyway(): Child[] | undefined {
    for (const { handler } of this.handlers) {
      const children = handler.splitAnyway(this.optimum.x);
      if (children) return children;
    }
    return undefined;
  }

  private split(node: TreeNode, children: Child[]): TreeNode[] {
    const { depthLimit } = this.subproblem.run.strategy;
    if (node.depth >= depthLimit) return this.giveUp(node, "depth-limit");
    this.symmetry?.strengthen(node, children);
    return children.map((child) => new TreeNode(node, child));
  }

  private giveUp(node: TreeNode, reason: Status): TreeNode[] {
    this.tree.backlog.ledger.note(reason, node.bound);
    return [];
  }
}
