// The way into a search and the way out: checks what the caller gave, and lets no claim out that does
// not hold on the caller's own data.
import {
  refuseLogic,
  Budget,
  checkSettings,
  conclude,
  crossedBounds,
  Hessian,
} from "@qp/core/internal";
import {
  rangeWarnings,
  unknownFields,
  validate,
  validateStart,
  withLastingStop,
} from "@qp/core/internal";
import type { IntegerSettings, Problem, Result, Status } from "@qp/core";
import type { ValidProblem } from "@qp/core/internal";
import { findings, type Findings } from "./answer.js";
import { convexMinimization } from "./minimization.js";
import { SearchModel } from "./search-model.js";
import { Run } from "./run.js";
import { chooseStrategy, readPerVariable, type Strategy } from "./strategy.js";
import { Subsolver } from "./subsolver.js";
import type { Ending } from "./tree/plan.js";
import { settleUnbounded } from "./unbounded.js";

const NOT_CONVEX =
  "The objective is not convex, and no shift of its binary variables makes it so; the integer search needs a convex one.";
/** A search keeps nothing of its tree, so it cannot be continued as a continuous solve can. */
const RESTART_MESSAGES: Partial<Record<Status, string>> = {
  "time-limit":
    "Reached the time limit; raise it. A new search starts its tree again, and can take this solution as its incumbent.",
  "iteration-limit": "A subproblem reached the iteration limit; raise it.",
  stopped:
    "Stopped on request. A new search starts its tree again, and can take this solution as its incumbent.",
};

export class Job {
  readonly given: ValidProblem;
  readonly settings: IntegerSettings;
  private readonly hessian: Hessian;
  private readonly budget: Budget;
  private readonly strategy: Strategy;
  private readonly subsolver: Subsolver;
  private readonly known: Float64Array | undefined;
  private readonly warnings: string[];

  /** Throws `QpError` if the problem or the settings are malformed. */
  constructor(problem: Problem, asked: IntegerSettings) {
    checkSettings(asked);
    const settings = (this.settings = withLastingStop(asked));
    const shouldStop = (): boolean => this.hessian.stopped || (settings.shouldStop?.() ?? false);
    this.budget = new Budget({ timeLimit: settings.timeLimit, shouldStop });
    const { n, m, H } = (this.given = validate(problem, settings));
    refuseLogic(this.given, "This search");
    validateStart(settings.start, n, m, settings.startMode);
    readPerVariable(settings, "priorities", n);
    this.known = readPerVariable(settings, "incumbent", n);
    this.hessian = new Hessian(H);
    this.strategy = chooseStrategy(settings);
    this.subsolver = new Subsolver(this.given, settings, this.budget);
    this.warnings = [
      ...this.unusedSettings(),
      ...unknownFields(problem),
      ...rangeWarnings(this.given),
    ];
  }

  /** The state of a new search; or the result, if there is nothing to search. */
  begin(): Run | Result {
    const { given, settings, strategy, subsolver, budget, warnings, known } = this;
    const { n, m, H, integer, sign } = given;
    const shape = { variables: n, rows: m, integers: integer.length, quadratic: H !== undefined };
    const inForce = Object.fromEntries(
      Object.entries(strategy).filter(([name]) => name !== "ownOrder"),
    );
    settings.onEvent?.({ type: "begin", method: subsolver.method, ...shape, settings: inForce });

    const message = crossedBounds(given);
    if (message) return this.conclude({ status: "infeasible", message, bound: sign * Infinity });
    const problem = convexMinimization(given, this.hessian, strategy.presolve, budget, warnings);
    if (problem === "indefinite") return this.conclude({ status: problem, message: NOT_CONVEX });
    if (typeof problem === "string") return this.conclude({ status: problem });

    const run = new Run(new SearchModel(problem), sign, settings, strategy, subsolver, budget);
    if (known && run.incumbent.offer(known, "caller", true).status === "infeasible") {
      warnings.push("The integers of the incumbent belong to no solution, so it was not used.");
    }
    return run;
  }

  end(run: Run, ending: Ending): Result {
    const { given, hessian } = this;
    const found =
      ending.status === "unbounded"
        ? settleUnbounded(given, hessian, run)
        : findings(given, hessian, run, ending);
    const open = ending.status === "optimal" ? 0 : run.frontier.open;
    run.frontier = { open, depth: 0, bound: ending.bound };
    run.reportProgress();
    run.reportStatistics();
    return this.conclude({ ...found, nodes: run.nodes, iterations: run.allIterations });
  }

  private conclude(found: Findings): Result {
    const { given, settings, warnings } = this;
    const unknown = { nodes: 0, iterations: 0, bound: -given.sign * Infinity, gap: Infinity };
    const { method } = this.subsolver;
    const message = found.message ?? RESTART_MESSAGES[found.status];
    const answer = {
      ...unknown,
      ...found,
      message,
      method,
      warnings,
      seconds: this.budget.seconds,
    };
    const result = conclude(given, answer, settings, this.hessian);
    settings.onEvent?.({ type: "end", status: result.status, iterations: result.iterations });
    return result;
  }

  private unusedSettings(): string[] {
    const { settings } = this;
    const { method } = this.subsolver;
    const warnings = checkSettings(settings, method, "search", "driver");
    if (settings.presolve && !this.strategy.presolve) {
      warnings.push("The setting presolve does not apply under a monitor, and was not used.");
    }
    if ((settings.start || settings.crashHints) && this.strategy.presolve) {
      warnings.push(
        "The settings start and crashHints do not apply with presolve, and were not used.",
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
