// The solves of one model, each of which continues from the last: from its basis if the problem is
// continuous, and from its solution if it takes a search.
import { QpError, type Problem, type Result, type SolveSettings, type Start } from "@qp/core";
import { checkSettings, conicField } from "@qp/core/internal";
import { inOrderOfPriority, runSolves, type Solves } from "../priorities.js";
import { solve } from "../solve.js";
import type { Content } from "./content.js";
import { Formulation } from "./formulation.js";
import { lazyRows, type LazyCheck } from "./lazy-rows.js";
import { LiveSolver } from "./live-solver.js";
import { Solution } from "./solution.js";
import { matchStart, rememberNames } from "./start.js";

/** The settings of `solve`, with a wider `start`. */
export interface ModelSettings extends Omit<SolveSettings, "start"> {
  /** A `Solution` of any model, or its `result`, is matched by name. `{}` starts afresh. */
  start?: Start | Solution;
}

/** A caller who gives one of these has chosen how to start. */
const STARTING_SETTINGS = ["start", "incumbent", "startMode", "crashHints", "presolve"] as const;

/** After crossover the simplex method has the last word, and only it counts superbasics. */
function hasSparseBasis({ method, superbasics }: Result): boolean {
  return method === "sparse" || (method === "interior" && superbasics !== undefined);
}

export class SolveSequence {
  readonly lazyChecks: LazyCheck[] = [];
  private readonly live = new LiveSolver();
  /** The last result that is worth starting from. */
  private last: Result | undefined;

  constructor(private readonly content: Content) {}

  solve(given: ModelSettings): Solution {
    const formulation = this.formulate(given);
    const continuesSparse =
      this.last !== undefined &&
      hasSparseBasis(this.last) &&
      !conicField(formulation.problem) &&
      !this.searches(formulation, given) &&
      this.continues(given);
    const solver = (problem: Problem, settings: SolveSettings): Result => {
      if (continuesSparse && formulation.objectives.length === 1)
        return this.live.solve(formulation.problem, settings);
      this.live.forget();
      return solve(problem, settings);
    };
    return runSolves(this.solves(given, formulation), solver);
  }

  *solves(given: ModelSettings, formulation = this.formulate(given)): Solves<Solution> {
    const { problem, objectives } = formulation;
    const searches = this.searches(formulation, given);
    const settings = {
      ...given,
      start: undefined,
      ...this.starting(formulation, given),
      ...this.lazy(formulation, given),
    };
    const result = yield* inOrderOfPriority(problem, objectives.slice(1), settings, searches);
    // The caller gave no incumbent, and need not hear that the last solution no longer fits.
    if (this.continues(given))
      result.warnings = result.warnings.filter((text) => !text.includes("of the incumbent"));
    return this.solutionOf(formulation, result);
  }

  solutionOf(formulation: Formulation, result: Result): Solution {
    rememberNames(result, formulation.problem);
    if (result.feasible) this.last = result;
    return new Solution(this.content, formulation, result);
  }

  private formulate(given: ModelSettings): Formulation {
    checkSettings(given, "sparse");
    return new Formulation(this.content, given.sense);
  }

  private searches({ isDiscrete }: Formulation, given: ModelSettings): boolean {
    return isDiscrete || this.lazyChecks.length > 0 || given.lazy !== undefined;
  }

  private continues(given: ModelSettings): boolean {
    return (
      given.method !== "interior" && STARTING_SETTINGS.every((name) => given[name] === undefined)
    );
  }

  private starting(
    formulation: Formulation,
    given: ModelSettings,
  ): Pick<SolveSettings, "start" | "incumbent"> {
    const { start } = given;
    const { problem } = formulation;
    if (start !== undefined && !("result" in start)) {
      return { start: Object.keys(start).length > 0 ? matchStart(start, problem) : undefined };
    }
    const from = start?.result ?? (this.continues(given) ? this.last : undefined);
    if (from === undefined) return {};
    const matched = matchStart(from, problem);
    if (this.searches(formulation, given)) return { incumbent: given.incumbent ?? matched.x };
    // An interior point is no basis, and the interior method gains nothing from a start.
    const isInterior =
      (from.method === "interior" && !hasSparseBasis(from)) || conicField(problem) !== undefined;
    return { start: start === undefined && isInterior ? undefined : matched };
  }

  private lazy(formulation: Formulation, given: ModelSettings): Pick<SolveSettings, "lazy"> {
    if (this.lazyChecks.length === 0) return {};
    if (given.lazy === undefined)
      return { lazy: lazyRows(this.content, formulation, [...this.lazyChecks]) };
    const message = "The setting lazy cannot be used on a model that has its own lazy callback.";
    throw new QpError("bad-setting", message, { field: "lazy" });
  }
}
