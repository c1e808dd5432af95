// The dense solver as the subproblem solver of an integer search. After a change of bounds the
// null-space dual method restores feasibility, or stops as soon as it proves the cutoff passed.
import type { DenseSettings, NodeOutcome, Relaxation, Start, Status } from "@qp/core";
import { Budget, cleanFarkas, conclude, validateStart, ValidProblem } from "@qp/core/internal";
import type { Controls } from "./controls.js";
import { leastChange } from "./dual/lagrangian.js";
import { Engine } from "./engine.js";
import { LoadedProblem } from "./loaded-problem.js";
import { allocateVectors, writeVectors, type ResultVectors } from "./outcome/result.js";
import { Interrupted } from "./progress.js";

/** A duality gap below this fraction of the objective needs no closer look. */
const GAP_TOLERANCE = 1e-9;
/** Where to start again when a claim does not hold, until there is nowhere left. */
const RETRIES = ["warm", "cold", undefined] as const;

/** A `Relaxation` of a convex minimization that `fitsDense`. Its integers, if any, are ignored. */
export function denseRelaxation(problem: ValidProblem, settings: DenseSettings = {}): Relaxation {
  return new DenseRelaxation(problem, settings);
}

class DenseRelaxation implements Relaxation {
  private readonly loaded: LoadedProblem;
  private readonly engine: Engine;
  private readonly controls: Controls;
  private readonly iterationLimit: number;
  private readonly feasibilityIterationLimit: number;
  private readonly budget: Budget;
  private readonly vectors: ResultVectors;
  /** The states that the next solve starts from: none, those restored, or those of the last solve. */
  private from: "cold" | "restored" | "last" = "cold";
  private readonly restored: Int8Array;

  constructor(
    problem: ValidProblem,
    private readonly settings: DenseSettings,
  ) {
    this.budget = new Budget(settings);
    const continuous = new ValidProblem({ ...problem, integer: [] });
    const loaded = (this.loaded = new LoadedProblem(
      continuous,
      settings,
      (shape) => new Engine(shape),
      this.budget,
    ));
    const { n, m } = problem;
    this.engine = loaded.engine;
    this.controls = loaded.controls;
    this.iterationLimit = this.controls.iterationLimit;
    this.feasibilityIterationLimit = this.controls.feasibilityIterationLimit;
    this.vectors = allocateVectors(n, m);
    this.restored = new Int8Array(n + m);
    const start = validateStart(settings.start, n, m, settings.startMode);
    this.engine.setPoint(start.x);
    if (start.columnState) this.restore(start);
  }

  setBounds(column: number, lower: number, upper: number): void {
    const { model, space } = this.engine;
    space.claim();
    model.lower[column] = lower / model.scaleOf(column);
    model.upper[column] = upper / model.scaleOf(column);
  }

  solve({ cutoff, iterations = Infinity }: { cutoff: number; iterations?: number }): NodeOutcome {
    try {
      return this.solveNode(cutoff, iterations);
    } catch (error) {
      return this.abandon(Interrupted.statusOf(error));
    }
  }

  private solveNode(cutoff: number, iterations: number): NodeOutcome {
    const { engine, controls } = this;
    const { model, point, progress } = engine;
    engine.space.claim();
    progress.begin(this.budget, this.settings.onEvent, []);
    if (this.loaded.unloaded) return this.outcome(this.loaded.unloaded, -Infinity);
    if (engine.convexity === "indefinite") return this.outcome("indefinite", -Infinity);
    if (model.hasCrossedBounds()) return this.outcome("infeasible", Infinity);
    controls.iterationLimit = Math.min(iterations, this.iterationLimit);
    controls.feasibilityIterationLimit = Math.min(iterations, this.feasibilityIterationLimit);

    const { from } = this;
    const { dual, primal, parts } = engine.nullSpace;
    this.from = "last";
    engine.startNullSpace(
      controls,
      from === "cold" ? undefined : from === "last" ? point.state : this.restored,
    );
    if (controls.algorithm === "dual" || (controls.algorithm === "auto" && from !== "cold")) {
      const status = dual.solve(controls, cutoff);
      if (status === "cutoff") return this.outcome(status, dual.bound);
      if (status && status !== "infeasible") return this.outcome(status, dual.proveBound());
      if (status && this.isRefutedBy(dual.farkasMultipliers()))
        return this.outcome(status, Infinity);
      if (progress.iterations > 0) parts.working.place();
    }
    let status = primal.solve(controls, engine.convexity);
    for (const start of RETRIES) {
      if (this.holds(status)) break;
      status = start ? this.loaded.strategy.solveAfresh(start) : "numerical-error";
    }
    if (status === "unbounded" || status === "numerical-error") return this.abandon(status);
    if (status !== "optimal")
      return this.outcome(status, status === "infeasible" ? Infinity : -Infinity);
    const objective = point.objective();
    return this.outcome(objective > cutoff ? "cutoff" : status, objective);
  }

  save(): Start {
    const { model, point, space } = this.engine;
    space.claim();
    const states = this.from === "restored" ? this.restored.slice() : new Int8Array(point.state);
    return { columnState: states.subarray(0, model.n), rowState: states.subarray(model.n) };
  }

  restore({ columnState = [], rowState = [] }: Start): void {
    this.restored.fill(0).set(columnState);
    this.restored.set(rowState, this.engine.model.n);
    this.from = "restored";
  }

  /** Whether the primal method's multipliers prove its claim, since the search will prune on it. */
  private holds(status: Status): boolean {
    const { model, point, certificate } = this.engine;
    if (status === "optimal") {
      const gap = Math.abs(leastChange(model, point));
      if (gap <= GAP_TOLERANCE * Math.max(Math.abs(point.objective()), Math.abs(model.offset)))
        return true;
    } else if (status !== "infeasible" && status !== "unbounded")
      return status !== "numerical-error";
    writeVectors(model, point, this.vectors);
    const answer = { ...this.vectors, status, certificate, iterations: 0, seconds: 0 };
    const checked = conclude(this.loaded.toProblem(), { ...answer, method: "dense" });
    this.engine.space.claim();
    return checked.status === status;
  }

  /** Whether the multipliers prove that no point is feasible, on the caller's own data. */
  private isRefutedBy(y: Float64Array): boolean {
    writeVectors(this.engine.model, this.engine.point, this.vectors);
    return cleanFarkas(this.loaded.toProblem(), y, this.vectors.x) !== undefined;
  }

  /** x may be huge or not a number, so the next solve starts cold. */
  private abandon(status: Status): NodeOutcome {
    const outcome = this.outcome(status, -Infinity);
    this.engine.setPoint(undefined);
    this.from = "cold";
    return outcome;
  }

  private outcome(status: Status, bound: number): NodeOutcome {
    const { model, point, progress } = this.engine;
    const { x, columnDual, rowDual } = this.vectors;
    writeVectors(model, point, this.vectors);
    return {
      status,
      bound,
      objective: point.objective(),
      x,
      columnDual,
      rowDual,
      iterations: progress.iterations,
    };
  }
}
