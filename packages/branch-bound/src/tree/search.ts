// Branch and bound. Every point of the model that improves on the incumbent lies in the node in
// hand or in the backlog.
import type { BoundList } from "@qp/propagation/internal";
import { Pseudocosts } from "../branching/pseudocosts.js";
import type { Frontier, Run } from "../run.js";
import type { SearchModel } from "../search-model.js";
import type { CutLoop } from "../separators/cut-loop.js";
import { Statistics } from "../statistics.js";
import { Subproblem } from "../subproblem.js";
import { Backlog } from "./backlog.js";
import { NodeProcessor } from "./node-processor.js";
import { TreeNode } from "./node.js";
import { Path } from "./path.js";
import type { Ending, Pause, Plan } from "./plan.js";
import { Plunge } from "./plunge.js";
import { RestartPolicy } from "./restart-policy.js";
import { RootRevisit } from "./root-revisit.js";
import { Root } from "./root.js";

export class Search implements Frontier {
  readonly subproblem: Subproblem;
  readonly backlog: Backlog;
  readonly top: TreeNode;
  private readonly root: Root;
  private readonly path: Path;
  private readonly plunge: Plunge;
  private readonly restarts: RestartPolicy;
  private readonly processor: NodeProcessor;
  private revisit: RootRevisit | undefined;
  private node: TreeNode | undefined;
  private nodes = 0;

  constructor(
    readonly model: SearchModel,
    private readonly run: Run,
    readonly plan: Plan,
  ) {
    const pseudocosts = new Pseudocosts(model, plan.pseudocosts);
    const statistics = plan.request ? new Statistics() : run.statistics;
    const subproblem = new Subproblem(model, run, pseudocosts, statistics, plan.request?.heuristic);
    this.subproblem = subproblem;
    this.path = new Path(subproblem);
    this.plunge = new Plunge(subproblem);
    this.backlog = new Backlog(subproblem, plan.bound);
    this.root = new Root(subproblem);
    this.restarts = new RestartPolicy(subproblem, this.root, plan);
    const { path, backlog, root, restarts } = this;
    this.processor = new NodeProcessor(subproblem, plan, { path, backlog, root, restarts });
    this.node = this.top = TreeNode.within(undefined, []);
  }

  get cuts(): CutLoop {
    return this.processor.cuts;
  }

  get open(): number {
    return this.backlog.size + this.backlog.lent.length;
  }

  get depth(): number {
    return this.node?.depth ?? 0;
  }

  get bound(): number {
    const least = Math.min(this.node?.bound ?? Infinity, this.backlog.bound);
    return this.model.roundBound(Math.max(this.plan.bound, least));
  }

  explore(): Ending {
    if (!this.plan.request) this.run.frontier = this;
    const ending = this.loop();
    return { status: "node-limit", bound: this.bound, ...ending };
  }

  /** Explores to the end, and yields at each pause. */
  *exploreInSlices(): Generator<Pause, Ending> {
    let ending = this.explore();
    for (; ending.pause; ending = this.explore()) yield ending.pause;
    return ending;
  }

  /** Counts nodes of this tree, wherever they were solved. */
  countNodes(count: number): void {
    this.nodes += count;
    if (!this.plan.request) this.run.countNodes(count);
  }

  /** The bounds that have been found to hold in the whole tree. */
  globalBounds(): BoundList {
    const { domain } = this.subproblem;
    const changed = new Set(domain.trail.variable.subarray(0, domain.endOfLevel(0)));
    return [...changed].flatMap((s) => [s, domain.globalBound[s]]);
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

  private loop(): Partial<Ending> {
    const { run, plan, backlog } = this;
    this.node ??= this.nextWaiting();
    while (this.node && !run.mustEnd()) {
      if (this.isSpent()) return backlog.loans.size > 0 ? { pause: "idle" } : {};
      if (this.restarts.isDue(this.nodes)) {
        this.path.retreat(0);
        return { restart: this.cuts.handOver() };
      }
      this.node = this.visit(this.node) ?? this.nextWaiting();
      if (this.node && !plan.request && run.mustPause()) return { pause: "busy" };
    }
    if (backlog.loans.size > 0 && !run.mustEnd()) return { pause: "idle" };
    return { status: run.halt ?? backlog.obstacle ?? "optimal" };
  }

  private isSpent(): boolean {
    const { run, plan, subproblem, backlog } = this;
    if (plan.request) return subproblem.work > plan.request.work;
    return run.nodes + backlog.promised >= run.strategy.nodeLimit;
  }

  /** Processes a node. Returns the node with which its plunge goes on, if there is one. */
  private visit(node: TreeNode): TreeNode | undefined {
    const { backlog, processor, plunge, plan, run, subproblem } = this;
    const open = processor.process(node, plunge.length++ === 0);
    this.countNodes(1);
    if (!plan.request) run.monitor(node.depth, processor.lastOptimum, subproblem.domain);
    if (open.length === 0) {
      this.restarts.noteLeaf(node);
      this.path.leave();
      return this.backtrack();
    }
    if (node === this.top && plan.mayRestart)
      this.revisit = RootRevisit.of(subproblem, this.cuts, node.bound);
    const [first, ...others] = open;
    const plunges = first === node || plunge.reaches(first.bound, backlog.waitingBound);
    backlog.add(plunges ? others.reverse() : open.reverse());
    return plunges && !backlog.drops(first) ? first : this.backtrack();
  }

  private backtrack(): TreeNode | undefined {
    const { backlog, plunge } = this;
    if (this.root.hasNewBounds || !plunge.mayBacktrack(this.nodes)) return undefined;
    return backlog.latest(({ bound }) => plunge.reaches(bound, backlog.waitingBound));
  }

  /** Ends a plunge, attends to the root, and returns the node with which the next plunge begins. */
  private nextWaiting(): TreeNode | undefined {
    const { root, backlog, restarts, revisit } = this;
    this.plunge.length = 0;
    if (root.hasNewBounds && backlog.size > 0) {
      this.path.retreat(0);
      root.imposeNewBounds();
    }
    if (this.subproblem.isExhausted) backlog.discard();
    restarts.reviewTree(this.nodes);
    if (revisit?.isDue && backlog.size > 0 && !restarts.isDue(this.nodes)) {
      this.revisit = undefined;
      this.path.retreat(0);
      if (revisit.beats(backlog.bound)) restarts.demand();
    }
    return backlog.next();
  }
}
