// A problem in an engine, from the caller's arguments to the caller's result.
import {
  type Budget,
  checkSettings,
  conclude,
  crossedBounds,
  Hessian,
  requireContinuous,
  STATUS_MESSAGES,
  Tolerance,
  unknownFields,
  validate,
  validateStart,
  type DenseSettings,
  type Problem,
  type Result,
  type Status,
  type ValidProblem,
  type ValidStart,
} from "@qp/core";
import { primalSettings, resolveControls, type Controls } from "./controls.js";
import { requireFit, type Engine } from "./engine.js";
import type { Shape } from "./model/model.js";
import { plainShape, readPlain, readValid } from "./model/read.js";
import { allocateVectors, writeVectors, type ResultVectors } from "./outcome/result.js";

/** The quick check is this much stricter than `verify`, which covers their different roundings. */
const CHECK_MARGIN = 0.1;
/** When an answer fails its check, the solve goes on with both tolerances multiplied by this. */
const TIGHTENING = 1e-2;
const RETRIES = 2;
const INTERRUPTIONS: readonly Status[] = ["iteration-limit", "time-limit", "stopped"];

const NEARLY_CONVEX =
  "H has negative eigenvalues that are tiny but beyond rounding error; it was taken as convex.";
const DUAL_NEEDS_CONVEXITY =
  "The dual method needs a convex objective; the primal method was used.";

export class LoadedProblem {
  readonly engine: Engine;
  readonly controls: Controls;
  private readonly start: ValidStart;
  private readonly warnings: string[];
  /** The matrices as `validate` gives them, once they have been needed in that form. */
  private valid: ValidProblem | undefined;
  /** Calls made to a Hessian operator that no result has counted yet, and whether it asked to stop. */
  private products = 0;
  private stopped = false;
  /** How the last solve ended. */
  private last: Status | undefined;

  /** Checks and copies the problem. `obtain` gives an engine of the right shape. */
  constructor(
    problem: Problem,
    private readonly settings: DenseSettings,
    obtain: (shape: Shape) => Engine,
  ) {
    this.warnings = checkSettings(settings, "dense");
    this.valid = this.last = undefined;
    const shape = plainShape(problem, settings);
    const engine = shape && obtain(shape);
    this.engine =
      engine && readPlain(problem, engine.model) ? engine : this.readGeneral(problem, obtain);
    const { model } = this.engine;
    this.start = validateStart(settings.start, model.n, model.m, settings.startMode);
    this.controls = resolveControls(settings, model.shape);
    this.engine.adopt();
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
    progress.begin(budget, settings.onEvent, this.warnings.slice());
    if (progress.listening) this.announce();

    const result =
      this.stopped || model.hasCrossedBounds() ? this.refuse(vectors) : this.solveAndCheck(vectors);
    if (this.valid?.H && "multiply" in this.valid.H) {
      result.hessianProducts = this.products + (result.hessianProducts ?? 0);
      this.products = 0;
    }
    if (progress.listening)
      progress.emit({ type: "end", status: result.status, iterations: result.iterations });
    return result;
  }

  private readGeneral(problem: Problem, obtain: (shape: Shape) => Engine): Engine {
    const valid = (this.valid = validate(problem, this.settings));
    requireContinuous(valid);
    requireFit(valid);
    const hessian = new Hessian(valid.H);
    const H = hessian.matrix();
    this.products = hessian.products;
    this.stopped = hessian.stopped;
    const engine = obtain({ n: valid.n, m: valid.m, hessianSize: hessian.size });
    readValid(valid, H, engine.model);
    return engine;
  }

  private collectWarnings(problem: Problem): void {
    const { warnings, settings } = this;
    const { convexity } = this.engine;
    for (const warning of unknownFields(problem)) warnings.push(warning);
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
    const { loosestTolerance, ...settings } = this.controls;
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

  /** The result when there is nothing to solve: the bounds cross, or the operator asked to stop. */
  private refuse(vectors: ResultVectors): Result {
    const { engine } = this;
    const { model, progress } = engine;
    const problem = this.toProblem();
    const message = this.stopped ? undefined : crossedBounds(problem);
    for (const vector of [
      vectors.columnDual,
      vectors.rowDual,
      vectors.columnState,
      vectors.rowState,
    ])
      vector.fill(0);
    for (let j = 0; j < model.n; j++)
      vectors.x[j] = this.start.x?.[j] ?? Math.max(model.lower[j], Math.min(0, model.upper[j]));
    const answer = {
      ...pickVectors(vectors),
      method: "dense",
      iterations: 0,
      seconds: progress.seconds,
      message,
      warnings: progress.warnings,
    } as const;
    // An operator that has asked to stop is not called again, so the objective is not known.
    const known = this.stopped ? validate({ ...problem, H: undefined }) : problem;
    const result = conclude(
      known,
      { ...answer, status: this.stopped ? "stopped" : "infeasible" },
      this.settings,
    );
    if (this.stopped) result.objective = NaN;
    return keepVectors(result, vectors);
  }

  private solveAndCheck(vectors: ResultVectors): Result {
    const { engine } = this;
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
      result = this.report(engine.solveAfresh(controls, retry === 0 ? "warm" : "cold"), vectors);
    }
    this.last = result.status;
    return result;
  }

  private solveFromLast(): Status {
    const { engine, controls, last } = this;
    // If a callback throws, the factors may be left half updated.
    this.last = "numerical-error";
    if (last === undefined) return engine.solve(controls, this.start);
    if (last === "unbounded" || last === "numerical-error")
      return engine.solveAfresh(controls, "cold");
    return engine.solveAgain(controls, INTERRUPTIONS.includes(last));
  }

  private report(status: Status, vectors: ResultVectors): Result {
    const { engine } = this;
    const { model, point, progress, check } = engine;
    let passed = engine.checked;
    if (!passed && (status === "optimal" || status === "local-optimum")) {
      point.refresh();
      passed = check.passes(CHECK_MARGIN * Tolerance.optimality);
    }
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
    if (passed) return result;
    const certificate =
      status === "infeasible" || status === "unbounded" ? engine.certificate : undefined;
    if (certificate) result.certificate = certificate;
    const concluded = conclude(this.toProblem(), result, this.settings);
    engine.space.claim();
    return keepVectors(concluded, vectors);
  }
}

function pickVectors({
  x,
  columnDual,
  rowDual,
  columnState,
  rowState,
}: ResultVectors): Omit<ResultVectors, "rowActivity"> {
  return { x, columnDual, rowDual, columnState, rowState };
}

/** `conclude` makes some vectors of its own; their values belong in the caller's. */
function keepVectors(result: Result, { x, rowActivity }: ResultVectors): Result {
  x.set(result.x);
  rowActivity.set(result.rowActivity);
  return { ...result, x, rowActivity };
}
