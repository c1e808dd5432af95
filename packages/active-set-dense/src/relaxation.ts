// The dense solver as the subproblem solver of an integer search. After a change of bounds the
// null-space dual method restores feasibility, or stops as soon as it proves the cutoff passed.
// Every bound, cutoff and claim of infeasibility rests on the safe bound.
import type { DenseSettings, NodeOutcome, Relaxation, Start, Status } from "@qp/core";
import { Budget, conclude, RETRIES, validateStart, ValidProblem } from "@qp/core/internal";
import type { Controls } from "./controls.js";
import { NodeBound } from "./dual/node-bound.js";
import type { Engine } from "./engine.js";
import type { LoadedProblem } from "./loaded-problem.js";
import { allocateVectors, writeVectors, type ResultVectors } from "./outcome/result.js";
import { Interrupted } from "./progress.js";
import { loadProblem, releaseEngine } from "./solve-dense.js";

/** A safe bound within this fraction of the objective needs no closer look. */
const CLOSED_GAP = 1e-8;
/** Starting and ending a solve cost about as much as this many iterations. */
const SET_UP_STEPS = 2;

type Limits = Parameters<Relaxation["solve"]>[0];

/** A `Relaxation` of a convex minimization that `fitsDense`. Its integers, if any, are ignored. */
export function denseRelaxation(problem: ValidProblem, settings: DenseSettings = {}): Relaxation {
  return new DenseRelaxation(problem, settings);
}

/** Keeps the storage of a dense relaxation, which must not be used again, for the next problem of its shape. */
export function releaseRelaxation(relaxation: Relaxation): void {
  if (relaxation instanceof DenseRelaxation) releaseEngine(relaxation.engine);
}

class DenseRelaxation implements Relaxation {
  private readonly loaded: LoadedProblem;
  readonly engine: Engine;
  private readonly controls: Controls;
  private readonly iterationLimit: number;
  private readonly feasibilityIterationLimit: number;
  private readonly budget: Budget;
  private readonly vectors: ResultVectors;
  /** The states that the next solve starts from: none, those restored, or those of the last solve. */
  private from: "cold" | "restored" | "last" = "cold";
  private readonly restored: Int8Array;
  private readonly prover: NodeBound;
  /** The work of one iteration. SIMD kernels take dense entries several at a time. */
  private readonly stepWork: number;
  private cutoff = Infinity;
  /** The last safe bound of this solve, whose duals the prover holds. */
  private bound = -Infinity;

  constructor(
    problem: ValidProblem,
    private readonly settings: DenseSettings,
  ) {
    this.budget = new Budget(settings);
    const continuous = new ValidProblem({ ...problem, integer: [] });
    const loaded = (this.loaded = loadProblem(continuous, settings, this.budget));
    const { n, m } = problem;
    this.engine = loaded.engine;
    this.controls = loaded.controls;
    this.iterationLimit = this.controls.iterationLimit;
    this.feasibilityIterationLimit = this.controls.feasibilityIterationLimit;
    this.vectors = allocateVectors(n, m);
    this.restored = new Int8Array(n + m);
    this.prover = new NodeBound(problem, this.engine.model, this.engine.point);
    this.stepWork = 1 + n + m + (n * (n + m)) / 4;
    const start = validateStart(settings.start, n, m, settings.startMode);
    this.engine.setPoint(start.x);
    if (start.columnState) this.restore(start);
  }

  setBounds(column: number, lower: number, upper: number): void {
    const { model, space } = this.engine;
    space.claim();
    this.prover.constraints.lower[column] = lower;
    this.prover.constraints.upper[column] = upper;
    model.lower[column] = lower / model.scaleOf(column);
    model.upper[column] = upper / model.scaleOf(column);
  }

  solve({ cutoff, iterations = Infinity, work = Infinity }: Limits): NodeOutcome {
    this.cutoff = cutoff;
    this.bound = -Infinity;
    try {
      const status = this.solveNode(Math.min(iterations, Math.ceil(work / this.stepWork)));
      const isLost = status === "unbounded" || status === "numerical-error";
      return isLost ? this.abandon(status) : this.outcome(status);
    } catch (error) {
      return this.abandon(Interrupted.statusOf(error));
    }
  }

  private solveNode(iterations: number): Status {
    const { engine, controls, from } = this;
    const { model, point, progress } = engine;
    engine.space.claim();
    progress.begin(this.budget, this.settings.onEvent, []);
    if (this.loaded.unloaded) return this.loaded.unloaded;
    if (engine.convexity === "indefinite") return "indefinite";
    if (model.hasCrossedBounds()) return "infeasible";
    controls.iterationLimit = Math.min(iterations, this.iterationLimit);
    controls.feasibilityIterationLimit = Math.min(iterations, this.feasibilityIterationLimit);

    const { dual, primal, parts } = engine.nullSpace;
    this.from = "last";
    engine.startNullSpace(
      controls,
      from === "cold" ? undefined : from === "last" ? point.state : this.restored,
    );
    if (controls.algorithm === "dual" || (controls.algorithm === "auto" && from !== "cold")) {
      const status = dual.solve(controls, this.isCutOff);
      if (status === "infeasible" && this.isRefutedBy(dual.farkasMultipliers())) return status;
      if (status && status !== "infeasible") {
        if (status !== "cutoff") this.boundAnywhere();
        return status;
      }
      if (progress.iterations > 0) parts.working.place();
    }
    let status = this.checked(primal.solve(controls, engine.convexity));
    for (const retry of RETRIES) {
      if (status === "numerical-error") status = this.checked(this.loaded.strategy.retry(retry));
    }
    return status;
  }

  save(): Start {
    const { model, point, space } = this.engine;
    space.claim();
    const states = this.from === "restored" ? this.restored : point.state;
    const [columnState, rowState] = [new Int8Array(model.n), new Int8Array(model.m)];
    for (let j = 0; j < model.n; j++) columnState[j] = states[j];
    for (let i = 0; i < model.m; i++) rowState[i] = states[model.n + i];
    return { columnState, rowState };
  }

  restore({ columnState = [], rowState = [] }: Start): void {
    this.restored.fill(0).set(columnState);
    this.restored.set(rowState, this.engine.model.n);
    this.from = "restored";
  }

  private readonly isCutOff = (): boolean =>
    this.engine.point.objective() > this.cutoff && this.boundAnywhere() > this.cutoff;

  /** The safe bound from the working set's multipliers at x, whatever their signs. */
  private boundAnywhere(): number {
    const { point, working } = this.engine.nullSpace.parts;
    point.refresh();
    working.multipliers(point.gradient, point.multiplier);
    return (this.bound = this.prover.lowerBound());
  }

  private isRefutedBy(y: Float64Array): boolean {
    const isProof = this.prover.provesInfeasible(y);
    this.bound = isProof ? Infinity : -Infinity;
    return isProof;
  }

  /** The primal method's claim if it can be proved, and otherwise `numerical-error`. */
  private checked(status: Status): Status {
    const { model, point, certificate } = this.engine;
    if (status === "optimal") {
      point.refreshGradient();
      this.bound = this.prover.lowerBound();
      if (this.bound > this.cutoff) return "cutoff";
      if (this.bound === -Infinity) return "numerical-error";
      const objective = point.objective();
      const size = Math.max(Math.abs(objective), Math.abs(model.offset));
      if (Math.abs(objective - this.bound) <= CLOSED_GAP * size) return status;
    } else if (status === "infeasible") {
      if (certificate?.type === "farkas" && this.isRefutedBy(certificate.rowMultiplier))
        return status;
    } else if (status !== "unbounded") return status;

    writeVectors(model, point, this.vectors);
    const answer = { ...this.vectors, status, certificate, iterations: 0, seconds: 0 };
    const result = conclude(this.loaded.toProblem(), { ...answer, method: "dense" });
    this.engine.space.claim();
    const cleaned = result.certificate;
    if (result.status !== "infeasible") return result.status;
    const isProved = cleaned?.type === "farkas" && this.isRefutedBy(cleaned.rowMultiplier);
    return isProved ? "infeasible" : "numerical-error";
  }

  /** x may be huge or not a number, so the next solve starts cold. */
  private abandon(status: Status): NodeOutcome {
    const outcome = this.outcome(status);
    this.engine.setPoint(undefined);
    this.from = "cold";
    return outcome;
  }

  private outcome(status: Status): NodeOutcome {
    const { model, point, progress } = this.engine;
    const { x, columnDual, rowDual } = this.vectors;
    const { safe } = this.prover;
    const { iterations } = progress;
    writeVectors(model, point, this.vectors);
    const hasDuals = this.bound > -Infinity;
    for (let i = 0; hasDuals && i < model.m; i++) rowDual[i] = safe.rowDual[i];
    if (status === "optimal" && hasDuals) columnDual.set(safe.reducedCost);
    else if (status === "optimal") columnDual.fill(0);
    return {
      status,
      bound: status === "infeasible" ? Infinity : this.bound,
      objective: point.objective(),
      x,
      columnDual,
      rowDual,
      iterations,
      proof: hasDuals && (status === "infeasible" || status === "cutoff") ? rowDual : undefined,
      work: (iterations + SET_UP_STEPS) * this.stepWork,
    };
  }
}
