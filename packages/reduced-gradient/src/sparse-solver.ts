// The public face of the package: checks what it is given, runs the engine, and lets no claim out
// that does not hold on the caller's own data.
import {
  applyUpdate,
  Budget,
  checkSettings,
  conclude,
  crossedBounds,
  Hessian,
  interruptionOf,
  requireContinuous,
  transpose,
  unknownFields,
  validate,
  validateStart,
  type Answer,
  type ValidProblem,
  type ValidStart,
} from "@qp/core/internal";
import { QpError } from "@qp/core";
import type { Problem, ProblemUpdate, Result, RowBlock } from "@qp/core";
import type { SparseSettings } from "@qp/core";
import { testConvexity } from "@qp/sparse-ldl/internal";
import { readAnswer } from "./answer.js";
import { continueWithRows, keptRows, NO_ROWS, withRows } from "./change-rows.js";
import { checkedSolve } from "./checked-solve.js";
import { checkHints } from "./crash.js";
import { Engine } from "./engine.js";
import { withDefaults } from "./parameters.js";
import { Progress } from "./progress.js";

/** Solves a sparse LP or convex QP. */
export function solveSparse(problem: Problem, settings: SparseSettings = {}): Result {
  return new SparseSolver(problem, settings).solve();
}

/** Solves a sequence of sparse LPs or convex QPs, each from the last one's basis and factors. */
export class SparseSolver {
  private problem: ValidProblem;
  private readonly settings: SparseSettings;
  private readonly warnings: string[];
  private readonly progress: Progress;
  /** Made when it is first needed, as scaling counts against a time limit. */
  private engine: Engine | undefined;
  /** The caller's start, until a solve has used it. */
  private start: ValidStart | undefined;
  private convexity: ReturnType<typeof testConvexity> | undefined;
  private solving = false;
  /** The seconds that setting up took, which count towards the first solve. */
  private setUp: number;

  /** Throws `QpError` if the problem or the settings are malformed. */
  constructor(problem: Problem, settings: SparseSettings = {}) {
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

  /** Replaces any of the costs and the bounds. */
  update(update: ProblemUpdate): void {
    this.requireIdle();
    this.problem = applyUpdate(this.problem, update, this.settings);
    this.engine?.load(this.problem);
  }

  /** Appends the rows rowLower ≤ Ax ≤ rowUpper. */
  addRows({ A, rowLower, rowUpper }: Pick<Problem, "A" | "rowLower" | "rowUpper">): void {
    const { c, m } = this.problem;
    const rows = validate(
      { c, A, rowLower, rowUpper },
      { infiniteBound: this.settings.infiniteBound },
    );
    const added = { transposed: transpose(rows.A), lower: rows.rowLower, upper: rows.rowUpper };
    this.changeRows(keptRows(m), added);
  }

  /** Deletes the rows with these indices; later rows move up. */
  deleteRows(rows: readonly number[]): void {
    this.changeRows(keptRows(this.problem.m, rows), NO_ROWS);
  }

  /** Solves the problem as it now stands. The limits apply to each solve afresh. */
  solve(): Result {
    this.requireIdle();
    this.solving = true;
    try {
      const { listener } = this.progress;
      const { n, m, H } = this.problem;
      const settings = this.engine?.tableau.parameters ?? withDefaults(this.problem, this.settings);
      const shape = { variables: n, rows: m, integers: 0, quadratic: H !== undefined };
      listener?.({ type: "begin", method: "sparse", ...shape, settings });
      const result = this.solveAndCheck(settings.iterationLimit);
      listener?.({ type: "end", status: result.status, iterations: result.iterations });
      return result;
    } finally {
      this.solving = false;
      this.progress.end();
    }
  }

  private solveAndCheck(iterationLimit: number): Result {
    const { problem, settings, setUp } = this;
    const budget = new Budget({ ...settings, timeLimit: (settings.timeLimit ?? Infinity) - setUp });
    this.setUp = 0;
    const hessian = new Hessian(problem.H);
    const finish = (answer: Partial<Answer> & Pick<Answer, "status">): Result => {
      const warning = this.convexity?.warning;
      const warnings = warning === undefined ? [...this.warnings] : [...this.warnings, warning];
      const whole = { method: "sparse" as const, iterations: 0, superbasics: 0, ...answer };
      return conclude(
        problem,
        { ...whole, warnings, seconds: setUp + budget.seconds },
        settings,
        hessian,
      );
    };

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
    return checkedSolve(engine, (status) => finish(readAnswer(engine, status, definite)));
  }

  private startedEngine(hessian?: Hessian): Engine {
    const engine = (this.engine ??= new Engine(this.problem, this.settings, this.progress));
    if (hessian && engine.quadratic) engine.quadratic.objective.hessian = hessian;
    if (this.start === undefined) return engine;
    const { form, parameters } = engine.tableau;
    if (parameters.scaleOption > 0) this.progress.listener?.({ type: "scaling", ...form.scales });
    engine.start(this.start);
    this.start = undefined;
    return engine;
  }

  private changeRows(kept: Int32Array, added: RowBlock): void {
    this.requireIdle();
    const engine = this.startedEngine();
    this.problem = withRows(this.problem, kept, added);
    this.engine = continueWithRows(engine, this.problem, kept, this.settings);
  }

  private requireIdle(): void {
    if (!this.solving) return;
    const message = "A SparseSolver cannot be used from its own callbacks; make another one there.";
    throw new QpError("unsupported", message);
  }
}
