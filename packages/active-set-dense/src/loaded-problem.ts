// A problem in an engine, from the caller's arguments to the caller's result.
import type { DenseSettings, Problem, Result, Status } from "@qp/core";
import {
  Budget,
  checkSettings,
  conclude,
  crossedBounds,
  Hessian,
  NEARLY_CONVEX,
  requireContinuous,
  STATUS_MESSAGES,
  Tolerance,
  unknownFields,
  validate,
  validateStart,
  ValidProblem,
  type ValidStart,
} from "@qp/core/internal";
import { primalSettings, resolveControls, type Controls } from "./controls.js";
import { requireFit, type Engine } from "./engine.js";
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
/** When an answer fails its check, the solve goes on with both tolerances multiplied by this. */
const TIGHTENING = 1e-2;
const RETRIES = 2;
const UNLIMITED = new Budget({});
const INTERRUPTIONS: readonly Status[] = ["iteration-limit", "time-limit", "stopped"];

const DUAL_NEEDS_CONVEXITY =
  "The dual method needs a convex objective; the primal method was used.";

export class LoadedProblem {
  readonly engine: Engine;
  readonly controls: Controls;
  strategy: Strategy;
  private readonly start: ValidStart;
  private readonly warnings: string[];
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
  ) {
    this.warnings = checkSettings(settings, "dense");
    this.valid = this.last = undefined;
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
        : this.solveUnlessInterrupted(vectors);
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
      engine.adopt(this.controls);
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
    const result = conclude(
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

  private solveUnlessInterrupted(vectors: ResultVectors): Result {
    try {
      return this.solveAndCheck(vectors);
    } catch (error) {
      const status = Interrupted.statusOf(error);
      const { model, point } = this.engine;
      this.last = "abandoned";
      this.strategy.checked = false;
      point.refresh();
      model.kernels.clear(model.n + model.m, point.multiplier.address);
      return this.report(status, vectors);
    }
  }

  private solveAndCheck(vectors: ResultVectors): Result {
    let { controls } = this;
    let result = this.report(this.solveFromLast(), vectors);
    for (let retry = 0; retry < RETRIES && result.status === "numerical-error"; retry++) {
      controls = {
        ...controls,
        feasibilityTolerance:
          TIGHTENING * Math.min(controls.feasibilityTolerance, Tolerance.feasibility),
        optimalityTolerance: TIGHTENING * controls.optimalityTolerance,
      };
      this.products += result.hessianProducts ?? 0;
      result = this.report(
        this.strategy.solveAfresh(retry === 0 ? "warm" : "cold", controls),
        vectors,
      );
    }
    this.last = result.status;
    return result;
  }

  private solveFromLast(): Status {
    const { strategy, last } = this;
    // If a callback throws, the factors may be left half updated.
    this.last = "numerical-error";
    if (last === undefined) return strategy.solve(this.start);
    if (last === "abandoned") return strategy.solveAfresh("warm");
    if (last === "unbounded" || last === "numerical-error") return strategy.solveAfresh("cold");
    return strategy.solveAgain(INTERRUPTIONS.includes(last));
  }

  private report(status: Status, vectors: ResultVectors): Result {
    const { engine } = this;
    const { model, point, progress, check } = engine;
    let passed = this.strategy.checked;
    if (!passed && (status === "optimal" || status === "local-optimum")) {
      point.refresh();
      passed = check.passes(
        CHECK_MARGIN * Tolerance.optimality,
        CHECK_MARGIN * Tolerance.feasibility,
      );
    }
    if (INTERRUPTIONS.includes(status)) point.refreshGradient();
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
    // The quick check stands for `verify` only in the caller's own variables.
    if (passed && model.scale === undefined) return result;
    if (INTERRUPTIONS.includes(status) && this.valid === undefined) {
      // Copying H out would overrun the limit, and a point that claims nothing does not need it.
      const { objective } = result;
      const measured = conclude(this.constraints(), result, this.settings);
      return withVectors({ ...measured, objective: measured.feasible ? objective : NaN }, vectors);
    }
    const certificate =
      status === "infeasible" || status === "unbounded" ? engine.certificate : undefined;
    if (certificate) result.certificate = certificate;
    const concluded = conclude(this.toProblem(), result, this.settings);
    engine.space.claim();
    return withVectors(concluded, vectors);
  }
}
