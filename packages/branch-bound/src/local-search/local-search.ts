// Local search that needs no relaxation. It lowers a weighted sum of the rows' violations, and
// raises the weight of each row that it fails to repair, as feasibility jump does. Once it has a
// solution, the objective is one more row, whose side is a target below the best value.
//
// It goes in phases. A phase lasts for as long as it makes progress, and the next one starts from
// the best solution with fresh weights. The same seed and the same calls give the same solutions.
import { seededRandom, type ValidProblem } from "@qp/core/internal";
import { CompoundMove } from "./compound-move.js";
import { oneOptValue } from "./one-opt.js";
import { LINEAR_PHASES, QUADRATIC_PHASES, type Phase } from "./phases.js";
import { Repair } from "./repair.js";
import { WeightedPoint } from "./weighted-point.js";

/** A solution is recorded if it is better by this fraction of the objective's size. */
const LEAST_IMPROVEMENT = 1e-7;
/** Improvements that add up to this fraction of the objective are progress. */
const PROGRESS = 1e-3;
/** The ambition where the objective is one variable. Its target is then a bound, so it must be near. */
const BOUND_AMBITION = 3e-3;
/** A phase has the patience for at least this many passes over the problem. */
const LEAST_PASSES = 10;
/** Between two passes of 1-opt, the search does this many times their work. */
const ONE_OPT_INTERVAL = 3;

export class LocalSearch {
  /** The best solution known, if `bestObjective` is finite. It is overwritten by the next. */
  readonly best: Float64Array;
  bestObjective = Infinity;

  private readonly point: WeightedPoint;
  private readonly repair: Repair;
  private readonly compound: CompoundMove;
  private readonly random: () => number;
  private readonly phases: readonly Phase[];
  private phaseIndex = 0;
  /** The objective at the last progress, and the phases begun since. */
  private milestone = Infinity;
  private fruitlessPhases = 0;
  /** The values of `work` at which the phase ends, and from which 1-opt may run again. */
  private phaseEnd = 0;
  private nextOneOpt = 0;

  /**
   * @param problem A minimization, whose H is a matrix if it has one.
   * @param objectiveStep Objective values are this far apart; 0 if nothing is known.
   */
  constructor(
    private readonly problem: ValidProblem,
    seed: number,
    private readonly objectiveStep = 0,
  ) {
    this.random = seededRandom(seed);
    this.phases = problem.H ? QUADRATIC_PHASES : LINEAR_PHASES;
    this.point = new WeightedPoint(problem);
    this.repair = new Repair(problem, this.point, this.random);
    const depth = Math.max(...this.phases.map((phase) => phase.depth));
    this.compound = new CompoundMove(this.point, this.repair, this.random, depth);
    this.best = new Float64Array(problem.n);
    this.startFrom(this.best);
  }

  /** Matrix entries touched so far. */
  get work(): number {
    return this.point.work;
  }

  /** Goes on from x, rounded and brought within the bounds. It need not be feasible. */
  startFrom(x: ArrayLike<number>): void {
    this.point.resetWeights(this.phase.theta);
    this.point.load(x);
    this.extendPhase();
    if (this.bestObjective < Infinity) this.lowerTarget();
  }

  /** Takes a solution found elsewhere as the one to beat, and goes on from it. */
  adopt(x: ArrayLike<number>, objective: number): void {
    this.best.set(x);
    this.bestObjective = this.milestone = objective;
    this.startFrom(x);
  }

  /** Searches on for about this much work. True if it has improved `best`. */
  run(work: number): boolean {
    const { point, compound, bestObjective } = this;
    const { violated } = point;
    const end = point.work + work;
    for (;;) {
      if (violated.size === 0 && this.isImprovement(point.objective)) this.record();
      if (point.work >= end || this.isFinished) return this.bestObjective < bestObjective;
      if (point.work > this.phaseEnd) this.nextPhase();
      else if (violated.size === 0) compound.step(point.objectiveRow, this.phase);
      else compound.step(violated.members[Math.floor(this.random() * violated.size)], this.phase);
    }
  }

  /** With a constant objective, the first solution cannot be bettered. */
  get isFinished(): boolean {
    return this.repair.objectiveColumns.length === 0 && this.bestObjective < Infinity;
  }

  private get phase(): Phase {
    return this.phases[this.phaseIndex];
  }

  /** The size of an objective value, which is not 0 even if the value is. */
  private sizeOf(objective: number): number {
    return Math.abs(objective - this.problem.offset) + this.point.scale[this.point.objectiveRow];
  }

  private isImprovement(objective: number): boolean {
    const margin = this.objectiveStep / 2 || LEAST_IMPROVEMENT * this.sizeOf(objective);
    return objective + margin < this.bestObjective;
  }

  private nextPhase(): void {
    this.phaseIndex = (this.phaseIndex + 1) % this.phases.length;
    this.fruitlessPhases++;
    this.startFrom(this.bestObjective < Infinity ? this.best : this.point.x);
    if (this.phase.perturbs && this.fruitlessPhases > this.phases.length) this.perturb();
  }

  private extendPhase(): void {
    const { point } = this;
    const rounds = 1 + Math.floor(this.fruitlessPhases / this.phases.length);
    const patience = this.phase.patience + LEAST_PASSES * point.size;
    this.phaseEnd = point.work + patience * Math.sqrt(rounds);
  }

  /** Moves a random share of the objective's integers by one. */
  private perturb(): void {
    const { point, random } = this;
    const { x, lower, upper } = point;
    const share = random();
    for (const j of this.repair.objectiveColumns) {
      if (!point.isInteger[j] || lower[j] >= upper[j] || random() > share / 2) continue;
      const rises = x[j] === lower[j] || (x[j] < upper[j] && random() < 0.5);
      point.move(j, x[j] + (rises ? 1 : -1));
    }
  }

  /** Makes the present point, which is feasible, the best. */
  private record(): void {
    const { point, best } = this;
    const { moved, x } = point;
    if (point.work >= this.nextOneOpt) this.oneOpt();
    for (let k = 0; k < moved.size; k++) best[moved.members[k]] = x[moved.members[k]];
    point.work += moved.size;
    moved.clear();
    const objective = (this.bestObjective = point.objective);
    if (objective + PROGRESS * Math.abs(objective - this.problem.offset) < this.milestone) {
      this.milestone = objective;
      this.fruitlessPhases = 0;
      this.extendPhase();
    }
    this.lowerTarget();
  }

  private oneOpt(): void {
    const { point } = this;
    const started = point.work;
    for (const j of this.repair.objectiveColumns) {
      const value = oneOptValue(point, j);
      if (value !== point.x[j]) point.move(j, value);
    }
    this.nextOneOpt = point.work + ONE_OPT_INTERVAL * (point.work - started);
  }

  private lowerTarget(): void {
    const { point, bestObjective, objectiveStep } = this;
    const columns = this.repair.objectiveColumns;
    const isOneVariable = columns.length === 1 && this.problem.H === undefined;
    const ambition = isOneVariable
      ? BOUND_AMBITION / (1 + this.fruitlessPhases ** 2)
      : this.phase.ambition;
    const drop = Math.max(objectiveStep, ambition * this.sizeOf(bestObjective));
    point.setTarget(bestObjective - drop);
    if (isOneVariable) this.boundByTarget(columns[0], bestObjective - drop);
  }

  /**
   * Holds the objective's only variable, such as a makespan, at the target. Otherwise raising it
   * would be the best repair of every row that it is in.
   */
  private boundByTarget(j: number, target: number): void {
    const { point } = this;
    const { c, offset } = this.problem;
    const exact = (target - offset) / c[j];
    point.resetBounds(j);
    const rounded = point.isInteger[j] ? Math.round(exact) : exact;
    const bound = Math.max(point.lower[j], Math.min(rounded, point.upper[j]));
    (c[j] > 0 ? point.upper : point.lower)[j] = bound;
    point.move(j, bound);
  }
}
