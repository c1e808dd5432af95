// A caller's problem in the engine. It checks what it is given, runs the engine, and lets no claim out
// that does not hold on the caller's own data.
import {
  Budget,
  checkSettings,
  conclude,
  crossedBounds,
  Hessian,
  interruptionOf,
  recover,
  requireContinuous,
  unknownFields,
  validate,
  validateStart,
  type Answer,
  type ValidProblem,
  type ValidStart,
} from "@qp/core/internal";
import { QpError } from "@qp/core";
import type { Problem, Result, SparseSettings, Status } from "@qp/core";
import { checkHints, giveBack, Progress, withDefaults } from "@qp/simplex/internal";
import { testConvexity } from "@qp/sparse-ldl/internal";
import { readAnswer } from "./answer.js";
import { Engine } from "./engine.js";
import { MethodChoice } from "./method-choice.js";
import { recoverable } from "./recoverable.js";

/** The settings that steer only the primal method's iterations. */
const PRIMAL_SETTINGS = ["infiniteStep", "partialPrice", "expandFrequency"] as const;

/** Solves a sparse LP or convex QP. */
export function solveSparse(problem: Problem, settings: SparseSettings = {}): Result {
  return new LoadedProblem(problem, settings).solveOnce(false);
}

/** Solves an LP from no basis, by the simplex method or, where that is cheaper, the interior method. */
export function solveByCheaperMethod(problem: Problem, settings: SparseSettings): Result {
  return new LoadedProblem(problem, settings).solveOnce(true);
}

export class LoadedProblem {
  /** Whoever changes it must change the engine to match. */
  problem: ValidProblem;
  readonly settings: SparseSettings;
  /** Made when it is first needed, as scaling counts against a time limit. */
  engine: Engine | undefined;
  /** Undefined until H has been tested. */
  convexity: ReturnType<typeof testConvexity> | undefined;
  private readonly warnings: string[];
  private readonly progress: Progress;
  /** The caller's start, until a solve has used it. */
  private start: ValidStart | undefined;
  private solving = false;
  private isSolvedOnce = false;
  private mayChangeMethod = false;
  /** The seconds that setting up took, which count towards the first solve. */
  private setUp: number;

  /** Throws `QpError` if the problem or the settings are malformed. */
  constructor(problem: Problem, settings: SparseSettings) {
    this.warnings = checkSettings(settings, "sparse");
    const clock = new Budget({});
    this.problem = validate(problem, settings);
    this.warnings.push(...unknownFields(problem));
    requireContinuous(this.problem);
    checkHints(settings.crashHints, this.problem.n);
    this.start = validateStart(settings.start, this.problem.n, this.problem.m);
    this.settings = { ...settings, crashHints: settings.crashHints?.slice() };
    this.progress = new Progress(settings.onEvent);

    this.setUp = clock.seconds;
  }

  solve(): Result {
    this.requireIdle();
    this.solving = true;
    try {
      const { listener } = this.progress;
      const { n, m, H } = this.problem;
      const settings = this.engine?.tableau.parameters ?? withDefaults(this.problem, this.settings);
      const size = { variables: n, rows: m, integers: 0, quadratic: H !== undefined };
      listener?.({ type: "begin", method: "sparse", ...size, settings: { ...settings } });
      const result = this.solveAndCheck(settings.iterationLimit);
      listener?.({ type: "end", status: result.status, iterations: result.iterations });
      return result;
    } finally {
      this.solving = false;
      this.progress.end();
    }
  }

  /** The only solve of this problem, whose storage then serves the next. */
  solveOnce(mayChangeMethod: boolean): Result {
    this.isSolvedOnce = true;
    this.mayChangeMethod = mayChangeMethod;
    const result = this.solve();
    if (this.engine) giveBack(this.engine.tableau.form.arena);
    return result;
  }

  private solveAndCheck(iterationLimit: number): Result {
    const { problem, settings, setUp } = this;
    const budget = new Budget({ ...settings, timeLimit: (settings.timeLimit ?? Infinity) - setUp });
    this.setUp = 0;
    const hessian = new Hessian(problem.H);
    const complete = (answer: Partial<Answer> & Pick<Answer, "status">): Answer => {
      const warning = this.convexity?.warning;
      const warnings = warning === undefined ? [...this.warnings] : [...this.warnings, warning];
      const whole = { method: "sparse" as const, iterations: 0, superbasics: 0, ...answer };
      return { ...whole, warnings, seconds: setUp + budget.seconds };
    };
    const finish: (answer: Parameters<typeof complete>[0]) => Result = (answer) =>
      conclude(problem, complete(answer), settings, hessian);

    const crossed = crossedBounds(problem);
    if (crossed !== undefined) return finish({ status: "infeasible", message: crossed });
    if (this.convexity === undefined || this.convexity.interruption) {
      this.convexity = testConvexity(problem, budget);
    }
    const { convex, definite, interruption } = this.convexity;
    if (!convex) return finish({ status: interruption ?? "indefinite", x: this.start?.x?.slice() });

    this.progress.begin(budget, iterationLimit);
    let engine: Engine;
    try {
      engine = this.startedEngine(hessian);
    } catch (error) {
      return finish({ status: interruptionOf(error), x: this.start?.x?.slice() });
    }
    const before = engine.dual.iterations;
    const choice = new MethodChoice(engine, () => problem, settings, budget);
    const status = this.mayChangeMethod ? choice.run(() => engine.solve()) : engine.solve();
    const read = (status: Status): Answer =>
      complete({ ...readAnswer(engine, status, definite), method: choice.method });
    const method = recoverable(engine, read, solveSparse, settings);
    const result = recover(problem, read(status), method, settings, budget, hessian);
    if (!engine.quadratic && engine.dual.iterations > before) {
      result.warnings.push(...primalSettingWarnings(settings));
    }
    return result;
  }

  private startedEngine(hessian?: Hessian): Engine {
    const { problem, settings, progress, isSolvedOnce } = this;
    const engine = (this.engine ??= new Engine(problem, { ...settings, isSolvedOnce }, progress));
    if (hessian && engine.quadratic) engine.quadratic.objective.hessian = hessian;
    if (this.start === undefined) return engine;
    const { form, parameters } = engine.tableau;
    if (parameters.scaleOption > 0) this.progress.listener?.({ type: "scaling", ...form.scales });
    engine.start(this.start);
    this.start = undefined;
    return engine;
  }

  /** The engine, for a change between solves. */
  idleEngine(): Engine {
    this.requireIdle();
    return this.startedEngine();
  }

  requireIdle(): void {
    if (!this.solving) return;
    const message = "A SparseSolver cannot be used from its own callbacks; make another one there.";
    throw new QpError("unsupported", message);
  }
}

/** A warning for each of the given settings that the dual simplex method does not heed. */
export function primalSettingWarnings(settings: SparseSettings): string[] {
  return PRIMAL_SETTINGS.filter((name) => settings[name] !== undefined).map(
    (name) =>
      `${name} acts only on primal iterations, and the dual simplex method ran; set algorithm to "primal" for it to act on all of them.`,
  );
}
