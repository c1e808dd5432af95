// Simulated annealing over the solutions of a quadratic model, whose objective has many deep local minima.
// Each call starts from the best solution and cools once. The temperature is steered so that the share of
// uphill moves that are accepted falls geometrically, which needs no knowledge of the objective's scale.
import type { SparseMatrix } from "@qp/core";
import { FeasibleChain } from "../local-search/feasible-chain.js";
import { explicitHessian } from "../quadratic/shift.js";
import type { Subproblem } from "../subproblem.js";
import { suitsLocalSearch } from "./feasibility-jump.js";
import type { Heuristic } from "./heuristic.js";

/** The share of uphill moves accepted at the start of successive calls, and at the end of each. */
const FIRST_ACCEPTANCE = [0.1, 0.3, 0.03];
const LAST_ACCEPTANCE = 0.002;
/** The logarithm of the temperature falls by this with each uphill move that is accepted. */
const GAIN = 0.02;
/** The first call gets this much work for each variable, and each later one more. */
const FIRST_WORK = 1e4;
const GROWTH = 1.3;
/** The limits are looked at, and the acceptance is lowered, this many times in a call. */
const STAGES = 50;
/** A change below this fraction of the objective is rounding error. */
const LEVEL = 1e-10;

export class Annealing implements Heuristic {
  readonly name = "annealing";
  readonly share = 0.1;
  private chain: FeasibleChain | undefined;
  private work: number;
  private calls = 0;
  private temperature = 0;
  private readonly best: Float64Array;
  private bestObjective = Infinity;

  /** None for a heuristic's tree, for constraints that are not rows, or where a relaxation moves the continuous variables better. */
  static of(subproblem: Subproblem): Annealing[] {
    const { model, run, heuristic } = subproblem;
    const H = explicitHessian(model.problem);
    if (H === undefined || heuristic || !model.isComplete || model.branchable.length === 0)
      return [];
    return run.formulation === "spatial" || suitsLocalSearch(model)
      ? [new Annealing(subproblem, H)]
      : [];
  }

  private constructor(
    private readonly subproblem: Subproblem,
    private readonly H: SparseMatrix,
  ) {
    const { n } = subproblem.model.problem;
    this.work = FIRST_WORK * n;
    this.best = new Float64Array(n);
  }

  leastWork(): number {
    const { run, relaxation } = this.subproblem;
    if (run.incumbent.x === undefined) return Infinity;
    // A root of many rounds is slow to earn it credit, and judges its progress by the incumbent.
    return this.chain === undefined && !relaxation.isQuadratic ? 0 : this.work;
  }

  run(credit: number): void {
    const work = Math.max(credit, this.work);
    const { subproblem } = this;
    const { model, run } = subproblem;
    const chain = (this.chain ??= new FeasibleChain(model, this.H, run.random));
    const started = chain.work;
    this.work *= GROWTH;
    if (chain.load(subproblem.bestPoint() as Float64Array)) {
      const first = FIRST_ACCEPTANCE[this.calls++ % FIRST_ACCEPTANCE.length];
      this.temperature = 0;
      this.bestObjective = subproblem.cutoff;
      for (let stage = 1; stage <= STAGES && !run.mustEnd(); stage++) {
        const acceptance = first * (LAST_ACCEPTANCE / first) ** (stage / STAGES);
        this.walk(chain, acceptance, started + (work * stage) / STAGES);
      }
      const hasImproved = this.bestObjective < subproblem.cutoff;
      if (hasImproved) subproblem.offer(this.best, this.name);
      // The continuous variables are seldom at their best for the integers.
      if (model.branchable.length < model.problem.n && !run.mustEnd())
        subproblem.offer(hasImproved ? this.best : chain.x, this.name, true);
    }
    subproblem.spend(chain.work - started);
  }

  /** Metropolis steps, until the chain's work reaches `end`. */
  private walk(chain: FeasibleChain, acceptance: number, end: number): void {
    const { random } = this.subproblem.run;
    const { x } = chain;
    const [warming, cooling] = [Math.exp(GAIN * acceptance), Math.exp(-GAIN)];
    while (chain.work < end) {
      const j = Math.floor(random() * x.length);
      const change = chain.propose(j, this.neighbour(j, x[j]));
      const isUphill = change > LEVEL * Math.abs(chain.objective);
      if (isUphill && change < Infinity) this.temperature ||= change;
      const isAccepted = !isUphill || random() < Math.exp(-change / this.temperature);
      // A continuous variable has steps of every size, which say nothing of the temperature.
      if (isUphill && change < Infinity && chain.movesInteger)
        this.temperature *= isAccepted ? warming * cooling : warming;
      if (!isAccepted) chain.reject();
      else chain.accept(change);
      if (chain.objective < this.bestObjective - LEVEL * Math.abs(chain.objective)) {
        this.bestObjective = chain.objective;
        this.best.set(x);
        chain.work += x.length >> 3;
      }
    }
  }

  /** An integer moves by 1. A continuous variable goes to a bound, or part of the way. */
  private neighbour(j: number, value: number): number {
    const { model, run } = this.subproblem;
    const { lower, upper } = model.problem;
    const rises = value === lower[j] || (value < upper[j] && run.random() < 0.5);
    const bound = rises ? upper[j] : lower[j];
    if (model.isInteger[j]) return bound === value ? value : value + (rises ? 1 : -1);
    if (!Number.isFinite(bound)) return value;
    return run.random() < 0.5 ? bound : value + run.random() ** 3 * (bound - value);
  }
}
