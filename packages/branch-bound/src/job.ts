// The way into a search and the way out: checks what the caller gave, and lets no claim out that does
// not hold on the caller's own data.
import { Budget, checkSettings, conclude, crossedBounds, Hessian } from "@qp/core/internal";
import {
  logicField,
  conicField,
  interruptionOf,
  rangeWarnings,
  unknownFields,
  validate,
  validateStart,
  withoutIdleSides,
} from "@qp/core/internal";
import { ValidProblem, withChoicesOf, withLastingStop, type Answer } from "@qp/core/internal";
import type { IntegerSettings, Method, Problem, Result, Status } from "@qp/core";
import { QpError } from "@qp/core";
import { coneForm } from "@qp/interior-point/internal";
import { completed, findings, type Findings, type Solution } from "./answer.js";
import { LazyRows } from "./lazy-rows.js";
import { extendedSettings, narrowed, widened } from "./logic/callers-view.js";
import { Reformulation } from "./logic/reformulation.js";
import { searchUnboundedParts } from "./logic/unbounded-parts.js";
import { convexMinimization, nonconvexMinimization } from "./minimization.js";
import { suitsPlainSearch } from "./plain-search.js";
import { SearchModel } from "./search-model.js";
import { Run } from "./run.js";
import { chooseStrategy, readPerVariable, type Strategy } from "./strategy.js";
import { Subsolver } from "./subsolver.js";
import type { Ending } from "./tree/plan.js";
import { settleUnbounded } from "./unbounded.js";

const NOT_CONVEX =
  "The objective is not convex, and no shift of its binary variables makes it so; the integer search needs a convex one, or the setting global.";
/** A search keeps nothing of its tree, so it cannot be continued as a continuous solve can. */
const RESTART_MESSAGES: Partial<Record<Status, string>> = {
  "time-limit":
    "Reached the time limit; raise it. A new search starts its tree again, and can take this solution as its incumbent.",
  "iteration-limit": "A subproblem reached the iteration limit; raise it.",
  stopped:
    "Stopped on request. A new search starts its tree again, and can take this solution as its incumbent.",
};

const NO_DUALS = `The claim "optimal" was withdrawn. The search finished, but with the integers fixed at its best solution, the problem that is left could not be solved.`;

export class Job {
  readonly given: ValidProblem;
  /** The given problem with its logical constraints reformulated, and the settings for that. */
  readonly searched: ValidProblem;
  readonly settings: IntegerSettings;
  private readonly reformulation: Reformulation | undefined;
  private readonly lazy: LazyRows | undefined;
  private readonly hessian: Hessian;
  private readonly budget: Budget;
  private readonly strategy: Strategy;
  private readonly subsolver: Subsolver;
  private readonly known: Float64Array | undefined;
  private readonly warnings: string[];

  /** Throws `QpError` if the problem or the settings are malformed. */
  constructor(problem: Problem, asked: IntegerSettings) {
    checkSettings(asked);
    let settings = withLastingStop(asked);
    const shouldStop = (): boolean => this.hessian.stopped || (settings.shouldStop?.() ?? false);
    this.budget = new Budget({ timeLimit: settings.timeLimit, shouldStop });
    const { n, m, H } = (this.given = validate(problem, settings));
    validateStart(settings.start, n, m, settings.startMode);
    const { feasibilityTolerance } = chooseStrategy(settings);
    if (logicField(this.given)) {
      this.reformulation = new Reformulation(withoutIdleSides(this.given), feasibilityTolerance);
      settings = extendedSettings(settings, n, this.reformulation);
    }
    this.settings = settings;
    this.searched = this.reformulation?.problem ?? this.given;
    this.lazy = settings.lazy && new LazyRows(settings.lazy, this.given, feasibilityTolerance);
    readPerVariable(settings, "priorities", this.searched.n);
    this.known = readPerVariable(settings, "incumbent", this.searched.n);
    this.hessian = new Hessian(H);
    this.strategy = chooseStrategy(settings);
    this.subsolver = new Subsolver(this.searched, settings, this.budget);
    this.warnings = [
      ...this.unusedSettings(asked),
      ...unknownFields(problem),
      ...rangeWarnings(this.given),
    ];
  }

  /** The state of a new search; or the result, if there is nothing to search. */
  begin(): Run | Result {
    const { given, searched, lazy, settings, strategy, subsolver, budget, warnings, known } = this;
    const { sign } = given;
    const startsPlainly = suitsPlainSearch(given, settings, strategy);
    if (settings.onEvent)
      this.announce(startsPlainly ? subsolver.quickMethods[0] : subsolver.method);

    const message = crossedBounds(searched);
    if (message) return this.conclude({ status: "infeasible", message, bound: sign * Infinity });
    const problem = this.minimization(searched);
    if (problem === "indefinite") return this.conclude({ status: problem, message: NOT_CONVEX });
    if (typeof problem === "string") return this.conclude({ status: problem });

    const omitted = { conditions: this.reformulation?.conditions ?? [], lazy };
    const model = new SearchModel(problem, undefined, undefined, undefined, omitted);
    const run = new Run(model, sign, settings, strategy, subsolver, budget);
    run.startsPlainly = startsPlainly && model.isComplete && run.formulation === "quadratic";
    if (known && run.incumbent.offer(known, "caller", true).status === "infeasible") {
      warnings.push("The integers of the incumbent belong to no solution, so it was not used.");
    }
    return run;
  }

  end(run: Run, first: Ending): Result {
    const isOpen = first.status === "unbounded" && !run.model.isComplete;
    const ending = isOpen ? searchUnboundedParts(run, this.given.sign) : first;
    const found = this.findings(run, ending);
    const open = ending.status === "optimal" ? 0 : run.frontier.open;
    run.frontier = { open, depth: 0, bound: ending.bound };
    run.reportProgress();
    run.reportStatistics();
    return this.conclude({
      message: ending.message,
      ...found,
      nodes: run.nodes,
      iterations: run.allIterations,
    });
  }

  private announce(method: Method): void {
    const { n, m, H, integer } = this.given;
    const shape = { variables: n, rows: m, integers: integer.length, quadratic: H !== undefined };
    const inForce = Object.fromEntries(
      Object.entries(this.strategy).filter(([name]) => name !== "ownOrder"),
    );
    this.settings.onEvent?.({ type: "begin", method, ...shape, settings: inForce });
  }

  private minimization(given: ValidProblem): ValidProblem | Status {
    const { hessian, settings, warnings } = this;
    try {
      // It throws for a row that is not convex, under the caller's name for it.
      coneForm(this.given, this.budget);
    } catch (error) {
      return interruptionOf(error);
    }
    const convex = convexMinimization(given, hessian, this.budget, warnings, {
      formsMatrix: this.strategy.presolve,
      isStrict: settings.global === true && !conicField(given),
    });
    if (convex !== "indefinite" || !settings.global) return convex;
    if (conicField(given)) {
      const message =
        "The setting global cannot take a nonconvex objective together with quadratic rows or cones.";
      throw new QpError("unsupported", message, { field: "global" });
    }
    if (settings.relaxation) {
      warnings.push(
        "The setting relaxation does not apply to a nonconvex objective, and was not used.",
      );
    }
    this.subsolver.isNonconvex = true;
    return nonconvexMinimization(given, hessian);
  }

  private findings(run: Run, ending: Ending & { x?: Float64Array }): Findings {
    const { searched, hessian } = this;
    const { status, x } = ending;
    if (status === "unbounded") return x ? { status, x } : settleUnbounded(searched, hessian, run);
    if (!this.reformulation && !this.lazy) return findings(searched, hessian, run, ending);
    return findings(searched, hessian, run, ending, (best) => this.completedAsGiven(run, best));
  }

  /** The optimum around the choices of `best`, with duals for the caller's rows and the lazy ones. */
  private completedAsGiven(run: Run, best: Float64Array): Solution | undefined {
    for (;;) {
      const parts = widened(withChoicesOf(this.whole(), best), best);
      const problem = new ValidProblem({ ...this.searched, ...parts });
      const solution = completed(problem, this.hessian, run, best, run.model.with(parts));
      if (solution === undefined || (this.lazy?.accepts(solution.x) ?? true)) return solution;
    }
  }

  /** The caller's problem, with the lazy rows so far. */
  private whole(): ValidProblem {
    return this.lazy?.addedTo(this.given) ?? this.given;
  }

  /** Holds an answer to the lazy rows too, and gives a result that speaks only of the caller's own. */
  private judge(answer: Answer): Result {
    const { given, lazy, settings, hessian } = this;
    // A certificate has been found without the lazy rows, and is one for the given problem.
    const result = conclude(answer.certificate ? given : this.whole(), answer, settings, hessian);
    if (lazy === undefined) return result;
    // A point with no duals may be the optimum of a relaxation, and so new to the callback.
    const isNew = result.feasible && !answer.certificate && answer.rowDual === undefined;
    if (isNew && !lazy.accepts(result.x)) return this.judge(answer);
    const { rowActivity, rowDual, rowState } = result;
    return {
      ...result,
      rowActivity: rowActivity.slice(0, given.m),
      rowDual: rowDual.slice(0, given.m),
      rowState: rowState.slice(0, given.m),
    };
  }

  private conclude(found: Findings): Result {
    const { given, settings, warnings } = this;
    const answer: Answer = {
      status: found.status,
      nodes: 0,
      iterations: 0,
      bound: -given.sign * Infinity,
      gap: Infinity,
      method: this.subsolver.method,
      warnings,
      seconds: this.budget.seconds,
    };
    Object.assign(answer, this.reformulation ? narrowed(found, given.n) : found);
    answer.message ??= RESTART_MESSAGES[found.status];
    const result = this.judge(answer);
    // The check has then found fault with duals of zero, which says nothing of the cause.
    if (found.status === "optimal" && !found.rowDual && result.status === "numerical-error")
      result.warnings = [...warnings, NO_DUALS];
    settings.onEvent?.({ type: "end", status: result.status, iterations: result.iterations });
    return result;
  }

  private unusedSettings({ start, crashHints }: IntegerSettings): string[] {
    const { settings } = this;
    const { method } = this.subsolver;
    const warnings = checkSettings(settings, method, "search", "driver");
    if (settings.presolve && !this.strategy.presolve) {
      warnings.push("The setting presolve does not apply under a monitor, and was not used.");
    }
    const curved = conicField(this.given) && "quadratic rows or cones";
    if (curved && (settings.relaxation || settings.method === "dense")) {
      const asked = settings.relaxation ? "The setting relaxation" : "The dense method";
      warnings.push(`${asked} does not apply with ${curved}; the sparse method was used.`);
    }
    if ((start || crashHints) && (this.strategy.presolve || this.reformulation || curved)) {
      const cause = this.reformulation ? "logical constraints" : (curved ?? "presolve");
      warnings.push(
        `The settings start and crashHints do not apply with ${cause}, and were not used.`,
      );
    }
    if (settings.cuts && method === "dense" && !settings.relaxation) {
      warnings.push("The setting cuts does not apply to the dense method, and was not used.");
    }
    warnings.push(...this.subsolver.unusedSettings(this.given));
    if (settings.method === "interior") {
      warnings.push(`The interior method cannot re-solve subproblems; the ${method} one was used.`);
    }
    return warnings;
  }
}
