// What lasts for a whole solve, across restarts and sub-searches: the limits, the counts, the best
// solution, and the caller's listener and monitor.
import { relativeGap, seededRandom } from "@qp/core/internal";
import type { IntegerSettings, SearchProgress, Status } from "@qp/core";
import type { Budget } from "@qp/core/internal";
import type { Domain } from "@qp/propagation/internal";
import { Incumbent } from "./incumbent.js";
import type { Formulation } from "./lifted/formulation.js";
import type { SearchModel } from "./search-model.js";
import type { Optimum } from "./search-relaxation.js";
import { Statistics } from "./statistics.js";
import { readPerVariable, type Strategy } from "./strategy.js";
import type { Subsolver } from "./subsolver.js";

/** Progress is reported at every node at first, and in the end at one in this many. */
const WIDEST_INTERVAL = 1000;

/** Where the main tree stands. */
export interface Frontier {
  readonly open: number;
  readonly depth: number;
  readonly bound: number;
}

export class Run {
  readonly incumbent: Incumbent;
  readonly statistics = new Statistics();
  readonly priorities: Float64Array | undefined;
  readonly random: () => number;
  nodes = 0;
  iterations = 0;
  /** The work of the trees that were given up at restarts. */
  earlierWork = 0;
  /** The time on the budget's clock at which the main search pauses. */
  pauseAt = Infinity;
  frontier: Frontier = { open: 0, depth: 0, bound: -Infinity };
  /** Why the solve must end, once it must. */
  halt: Status | undefined;
  /** The optimum of the root's relaxation, to show when there is no solution. */
  lastPoint: Float64Array | undefined;
  /** A factor on the share of every heuristic. */
  heuristicEffort = 1;
  /** The factor that each has earned on its own share, by name. */
  readonly favour = new Map<string, number>();
  /** Offers the solutions that were found elsewhere. It is called wherever a heuristic may run. */
  takeOutsideSolutions: (() => void) | undefined;
  /** The relaxation that a quadratic objective gets. */
  formulation: Formulation;
  /** A plain search of the caller's model comes first. */
  startsPlainly = false;
  private nextReport = 1;

  constructor(
    /** The caller's problem, as a minimization. */
    readonly model: SearchModel,
    /** The factor that takes its objective to the caller's. */
    private readonly sign: number,
    readonly settings: IntegerSettings,
    public strategy: Strategy,
    readonly subsolver: Subsolver,
    readonly budget: Budget,
  ) {
    const { n } = model.problem;
    this.formulation = subsolver.isNonconvex && model.problem.H ? "spatial" : "quadratic";
    this.priorities = readPerVariable(settings, "priorities", n);
    this.random = seededRandom(strategy.seed);
    const incumbent = (this.incumbent = new Incumbent(model, strategy, subsolver));
    if (settings.cutoff !== undefined) incumbent.demanded = sign * settings.cutoff;
    incumbent.onImprovement = (source) => {
      const x = incumbent.x as Float64Array;
      settings.onEvent?.({ type: "search-solution", ...this.progress(), x: x.slice(), source });
    };
  }

  get allIterations(): number {
    return this.iterations + this.incumbent.iterations;
  }

  /** Polls the clock and the caller. */
  mustEnd(): boolean {
    return (this.halt ??= this.budget.interruption()) !== undefined;
  }

  mustPause(): boolean {
    return this.pauseAt < Infinity && this.budget.seconds >= this.pauseAt;
  }

  /** Counts nodes of the main tree. */
  countNodes(count: number): void {
    this.nodes += count;
    this.subsolver.rootListener = undefined;
    if (this.nodes < this.nextReport) return;
    this.nextReport = this.nodes + Math.min(WIDEST_INTERVAL, Math.ceil(this.nodes / 10));
    this.reportProgress();
  }

  reportPresolve({ problem: { n, m, A } }: SearchModel): void {
    this.settings.onEvent?.({ type: "presolve", variables: n, rows: m, nonzeros: A.values.length });
  }

  reportStatistics(): void {
    this.settings.onEvent?.({ type: "search-statistics", parts: this.statistics.list() });
  }

  reportProgress(): void {
    this.settings.onEvent?.({ type: "search-progress", ...this.progress() });
  }

  /** Shows the caller's monitor a node, after any solution that it gave. */
  monitor(depth: number, optimum: Optimum | undefined, { lower, upper }: Domain): void {
    const { incumbent, sign } = this;
    // The variables that split cones follow the model's own.
    const { n } = this.model.problem;
    this.settings.monitor?.({
      solutions: incumbent.solutions,
      nodes: this.nodes,
      depth,
      objective: optimum ? sign * optimum.objective : NaN,
      x: optimum?.x.slice(0, n) ?? new Float64Array(n).fill(NaN),
      lower: lower.slice(0, n),
      upper: upper.slice(0, n),
      bestObjective: incumbent.x ? sign * incumbent.objective : NaN,
      bestX: incumbent.x?.slice(),
      setCutoff: (value) => {
        if (sign * value < incumbent.demanded) incumbent.demanded = sign * value;
      },
      stop: () => void (this.halt ??= "stopped"),
    });
  }

  private progress(): SearchProgress {
    const { incumbent, frontier, sign } = this;
    const bound = Math.min(frontier.bound, incumbent.objective, incumbent.demanded);
    return {
      nodes: this.nodes,
      open: frontier.open,
      depth: frontier.depth,
      objective: incumbent.x ? sign * incumbent.objective : NaN,
      bound: sign * bound,
      gap: relativeGap(incumbent.objective, bound),
      iterations: this.allIterations,
      seconds: this.budget.seconds,
    };
  }
}
