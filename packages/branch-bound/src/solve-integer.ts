// The public face of the package: checks what it is given, runs the search, and lets no claim out
// that does not hold on the caller's own data.
import { Budget, checkSettings, conclude, crossedBounds, Hessian } from "@qp/core";
import { unknownFields, validate, validateStart } from "@qp/core";
import type { IntegerSettings, Problem, Result, ValidProblem } from "@qp/core";
import { findings, type Findings } from "./answer.js";
import { convexMinimization } from "./minimization.js";
import { Model } from "./model.js";
import { optimize } from "./optimize.js";
import { Run } from "./run.js";
import { chooseStrategy, readPerVariable, type Strategy } from "./strategy.js";
import { Subsolver } from "./subsolver.js";
import { settleUnbounded } from "./unbounded.js";

const NOT_CONVEX =
  "The objective is not convex, and no shift of its binary variables makes it so; the integer search needs a convex one.";

/**
 * Solves an LP or convex QP in which some variables must be integers. Throws `QpError` if the
 * problem or the settings are malformed.
 */
export function solveInteger(problem: Problem, settings: IntegerSettings = {}): Result {
  checkSettings(settings);
  const shouldStop = (): boolean => hessian.stopped || (settings.shouldStop?.() ?? false);
  const budget = new Budget({ timeLimit: settings.timeLimit, shouldStop });
  const given = validate(problem, settings);
  const { n, m, H, integer } = given;
  const hessian = new Hessian(H);
  const subsolver = new Subsolver(given, settings, budget);
  const { method } = subsolver;
  const warnings = [
    ...checkSettings(settings, method, "search", "driver"),
    ...unknownFields(problem),
  ];
  validateStart(settings.start, n, m, settings.startMode);
  readPerVariable(settings, "priorities", n);
  readPerVariable(settings, "incumbent", n);
  const strategy = chooseStrategy(settings);
  if (settings.presolve && !strategy.presolve) {
    warnings.push("The setting presolve does not apply under a monitor, and was not used.");
  }
  if (settings.method === "interior") {
    warnings.push(`The interior method cannot re-solve subproblems; the ${method} one was used.`);
  }

  const shape = { variables: n, rows: m, integers: integer.length, quadratic: H !== undefined };
  settings.onEvent?.({ type: "begin", method, ...shape, settings: strategy });
  const found = search(given, { settings, strategy, subsolver, budget, hessian, warnings });
  const unknown = { nodes: 0, iterations: 0, bound: -given.sign * Infinity, gap: Infinity };
  const answer = { ...unknown, ...found, method, warnings, seconds: budget.seconds };
  const result = conclude(given, answer, settings, hessian);
  settings.onEvent?.({ type: "end", status: result.status, iterations: result.iterations });
  return result;
}

interface Means {
  settings: IntegerSettings;
  strategy: Strategy;
  subsolver: Subsolver;
  budget: Budget;
  hessian: Hessian;
  warnings: string[];
}

function search(given: ValidProblem, means: Means): Findings {
  const { settings, strategy, subsolver, budget, hessian, warnings } = means;
  const crossed = crossedBounds(given);
  if (crossed) return { status: "infeasible", message: crossed, bound: given.sign * Infinity };
  const problem = convexMinimization(given, hessian, strategy.presolve, budget, warnings);
  if (problem === "indefinite") return { status: problem, message: NOT_CONVEX };
  if (typeof problem === "string") return { status: problem };

  const run = new Run(new Model(problem), given.sign, settings, strategy, subsolver, budget);
  const known = readPerVariable(settings, "incumbent", given.n);
  if (known && run.incumbent.offer(known, "caller", true).status === "infeasible") {
    warnings.push("The integers of the incumbent belong to no solution, so it was not used.");
  }
  const ending = optimize(run.model, run);
  const found =
    ending.status === "unbounded"
      ? settleUnbounded(given, hessian, run)
      : findings(given, hessian, run, ending);
  return { ...found, nodes: run.nodes, iterations: run.iterations + run.incumbent.iterations };
}
