// A problem in an engine, from the caller's arguments to the caller's result.
import type { DenseSettings, Problem, Result, Status } from "@qp/core";
import {
  Budget,
  checkSettings,
  examineLinear,
  CorrectionProblem,
  crossedBounds,
  Hessian,
  NEARLY_CONVEX,
  isInterruption,
  rangeWarnings,
  recover,
  requireContinuous,
  STATUS_MESSAGES,
  Tolerance,
  unknownFields,
  validate,
  validateStart,
  ValidProblem,
  type Retry,
  type Scales,
  type ValidStart,
} from "@qp/core/internal";
import { primalSettings, resolveControls, type Controls } from "./controls.js";
import { Engine, requireFit } from "./engine.js";
import type { Shape } from "./model/model.js";
import { plainShape, readPlain, readValid } from "./model/read.js";
import {
  allocateVectors,
  withVectors,
  writeVectors,
  type ResultVectors,
} from "./outcome/result.js";
import { Interrupted } from "./progress.js";
import { Strategy } from "./strategy.js";

/** The quick check is this much stricter than `verify`, which covers their different roundings. */
const CHECK_MARGIN = 0.1;
const UNLIMITED = new Budget({});

const DUAL_NEEDS_CONVEXITY =
  "The dual method needs a convex objective; the primal method was used.";

export class LoadedProblem {
  readonly engine: Engine;
  readonly controls: Controls;
  strategy: Strategy;
  private readonly start: ValidStart;
  private readonly warnings: string[];
  private readonly isCorrection: boolean;
  /** The matrices as `validate` gives them, once they have been needed in that form. */
  private valid: ValidProblem | undefined;
  /** Calls made to a Hessian operator that no result has counted yet. */
  private products = 0;
  /** What kept the problem from being loaded in full: an operator's request to stop, or the budget. */
  unloaded: Status | undefined = undefined;
  /** How the last solve ended; `abandoned` if at a checkpoint. */
  private last: Status | "abandoned" | undefined;

  /** Checks and copies the problem. `obtain` gives an engine of the right shape. */
  constructor(
    problem: Problem,
    private readonly settings: DenseSettings,
    obtain: (shape: Shape) => Engine,
    budget = UNLIMITED,
    private readonly scales: Scales = "usual",
  ) {
    this.warnings = checkSettings(settings, "dense");
    this.valid = this.last = undefined;
    this.isCorrection = problem instanceof CorrectionProblem;
    const shape = plainShape(problem, settings);
    const engine = shape && obtain(shape);
    this.engine =
      engine && readPlain(problem, engine.model)
        ? engine
        : this.readValid(validate(problem, settings), obtain, budget);
    const { model } = this.engine;
    this.start = validateStart(settings.start, model.n, model.m, settings.startMode);
    this.controls = resolveControls(settings, model.shape);
    this.adopt(budget);
    this.strategy = new Strategy(this.engine, this.controls);
    this.collectWarnings(problem);
  }

  /** The problem with its present c and bounds. */
  toProblem(): ValidProblem {
    return (this.valid = this.engine.model.toProblem(this.valid));
  }

  solve(budget: Budget, into?: ResultVectors): Result {
    const { engine, settings } = this;
    const { model, progress } = engine;
    const vectors = into ?? allocateVectors(model.n, model.m);
    engine.space.claim();
    if (this.unloaded && this.last) this.resume(budget);
    progress.begin(budget, settings.onEvent, this.warnings.slice());
    if (progress.listening) this.announce();

    const result =
      this.unloaded || model.hasCrossedBounds()
        ? this.refuse(vectors)
        : this.solveUnlessInterrupted(vectors, budget);
    if (this.valid?.H && "multiply" in this.valid.H) {
      result.hessianProducts = this.products + (result.hessianProducts ?? 0);
      this.products = 0;
    }
    if (progress.listening)
      progress.emit({ type: "end", status: result.status, iterations: result.iterations });
    return result;
  }

  private readValid(valid: ValidProblem, obtain: (shape: Shape) => Engine, budget: Budget): Engine {
    this.valid = valid;
    requireContinuous(valid);
    requireFit(valid);
    const hessian = new Hessian(valid.H);
    const H = hessian.matrix(budget);
    this.products = hessian.products;
    this.unloaded = hessian.stopped ? "stopped" : hessian.interruption;
    const engine = obtain({ n: valid.n, m: valid.m, hessianSize: hessian.size });
    engine.space.claim();
    readValid(valid, H, engine.model);
    return engine;
  }

  private adopt(budget: Budget): void {
    const { engine } = this;
    if (this.unloaded) return;
    engine.progress.begin(budget, undefined, this.warnings);
    try {
      engine.adopt(this.controls, this.scales);
    } catch (error) {
      this.unloaded = Interrupted.statusOf(error);
    }
  }

  private collectWarnings(problem: Problem): void {
    const { warnings, settings } = this;
    const { convexity } = this.engine;
    for (const warning of unknownFields(problem)) warnings.push(warning);
    if (this.unloaded) return;
    if (convexity === "nearly-semidefinite") warnings.push(NEARLY_CONVEX);
    if (settings.algorithm !== "dual") return;
    if (convexity === "indefinite") warnings.push(DUAL_NEEDS_CONVEXITY);
    else {
      for (const name of primalSettings(settings)) {
        warnings.push(
          `The setting ${name} applies only if the primal method takes over from the dual.`,
        );
      }
    }
  }

  private announce(): void {
    const { model, progress } = this.engine;
    const { loosestTolerance, mayScale, ...settings } = this.controls;
    const { n: variables, m: rows, curved } = model;
    progress.emit({
      type: "begin",
      method: "dense",
      variables,
      rows,
      integers: 0,
      quadratic: curved > 0,
      settings,
    });
  }

  /** The result when there is nothing to solve: the bounds cross, or the problem is not all there. */
  private refuse(vectors: ResultVectors): Result {
    const { unloaded } = this;
    const { seconds, warnings } = this.engine.progress;
    const problem = unloaded ? this.constraints() : this.toProblem();
    const outcome = unloaded
      ? { status: unloaded }
      : ({ status: "infeasible", message: crossedBounds(problem) } as const);
    const { result } = examineLinear(
      problem,
      { ...outcome, x: this.start.x, method: "dense", iterations: 0, seconds, warnings },
      this.settings,
    );
    if (unloaded) this.last = unloaded;
    if (unloaded) result.objective = result.feasible ? this.objectiveAt(result.x) : NaN;
    return withVectors(result, vectors);
  }

  /** NaN with an operator or a factor, of which the model may hold only some columns. */
  private objectiveAt(x: Float64Array): number {
    const { engine, valid } = this;
    if (valid?.H && !("values" in valid.H)) return NaN;
    engine.setPoint(x);
    engine.point.refreshGradient();
    return engine.model.sign * engine.point.objective() + 0;
  }

  /** The problem without H, which is enough to say whether a point is feasible. */
  private constraints(): ValidProblem {
    const { model } = this.engine;
    return model.toProblem({ A: this.valid?.A ?? model.callersRows(), H: undefined });
  }

  /** After an operator has stopped a solve, the next one asks it for H again. */
  private resume(budget: Budget): void {
    const { engine } = this;
    this.readValid(this.toProblem(), () => engine, budget);
    this.adopt(budget);
    this.strategy = new Strategy(engine, this.controls);
    this.last = undefined;
  }

  private solveUnlessInterrupted(vectors: ResultVectors, budget: Budget): Result {
    try {
      return this.solveAndCheck(vectors, budget);
    } catch (error) {
      const status = Interrupted.statusOf(error);
      const { model, point } = this.engine;
      this.last = "abandoned";
      this.strategy.checked = false;
      point.refresh();
      model.kernels.clear(model.n + model.m, point.multiplier.address);
      return this.measure(this.readAnswer(status, vectors), vectors);
    }
  }

  private solveAndCheck(vectors: ResultVectors, budget: Budget): Result {
    const status = this.solveFromLast();
    const isSure = this.passesQuickCheck(status);
    let result = this.readAnswer(status, vectors);
    if (isInterruption(status)) result = this.measure(result, vectors);
    else if (!isSure) result = withVectors(this.checkInFull(result, budget), vectors);
    this.last = result.status;
    return result;
  }

  /** Checks the answer on the caller's data, and recovers if need be. */
  private checkInFull(answer: Result, budget: Budget): Result {
    const { engine, strategy } = this;
    const { n, m } = engine.model;
    const retry = (step: Retry): Result => {
      engine.space.claim();
      return this.readAnswer(strategy.retry(step), allocateVectors(n, m));
    };
    const refines = engine.convexity !== "indefinite" && !this.isCorrection;
    const method = { retry, solve: refines ? solveCorrection : undefined };
    const problem = this.toProblem();
    const result = recover(problem, answer, method, this.settings, budget);
    engine.space.claim();
    // Data whose range is a risk seldom passes the quick check, so only this path looks for it.
    result.warnings = [...result.warnings, ...rangeWarnings(problem)];
    return result;
  }

  private solveFromLast(): Status {
    const { strategy, last } = this;
    // If a callback throws, the factors may be left half updated.
    this.last = "numerical-error";
    if (last === undefined) return strategy.solve(this.start);
    if (last === "abandoned") return strategy.solveAfresh("warm");
    if (last === "unbounded" || last === "numerical-error") return strategy.solveAfresh("cold");
    return strategy.solveAgain(isInterruption(last));
  }

  /** Whether the point is so clearly optimal that it needs no other check. */
  private passesQuickCheck(status: Status): boolean {
    const { model, point, check } = this.engine;
    let passed = this.strategy.checked;
    if (!passed && (status === "optimal" || status === "local-optimum")) {
      point.refresh();
      passed = check.passes(
        CHECK_MARGIN * Tolerance.optimality,
        CHECK_MARGIN * Tolerance.feasibility,
      );
    }
    // The quick check stands for `verify` only in the caller's own variables.
    return passed && model.scale === undefined && check.settle();
  }

  /** The engine's point as a result, true as it stands if the quick check has passed. */
  private readAnswer(status: Status, vectors: ResultVectors): Result {
    const { engine } = this;
    const { model, point, progress, check } = engine;
    if (isInterruption(status)) point.refreshGradient();
    writeVectors(model, point, vectors);
    const result: Result = {
      status,
      message: STATUS_MESSAGES[status],
      feasible: true,
      objective: model.sign * point.objective() + 0,
      infeasibility: check.infeasibility,
      violations: 0,
      x: vectors.x,
      rowActivity: vectors.rowActivity,
      columnDual: vectors.columnDual,
      rowDual: vectors.rowDual,
      columnState: vectors.columnState,
      rowState: vectors.rowState,
      unique: status === "optimal" && engine.isUnique(),
      iterations: progress.iterations,
      seconds: progress.seconds,
      method: "dense",
      warnings: progress.warnings,
    };
    const certificate =
      status === "infeasible" || status === "unbounded" ? engine.certificate : undefined;
    if (certificate) result.certificate = certificate;
    return result;
  }

  /** Measures the point of an interrupted solve, which claims nothing. */
  private measure(answer: Result, vectors: ResultVectors): Result {
    // Copying H out would overrun the limit.
    const withoutH = this.valid === undefined;
    const { result } = examineLinear(
      withoutH ? this.constraints() : this.toProblem(),
      answer,
      this.settings,
    );
    if (withoutH && result.feasible) result.objective = answer.objective;
    this.engine.space.claim();
    return withVectors(result, vectors);
  }
}

function solveCorrection(problem: ValidProblem, settings: DenseSettings, scales: Scales): Result {
  const budget = new Budget(settings);
  return new LoadedProblem(problem, settings, (shape) => new Engine(shape), budget, scales).solve(
    budget,
  );
}
