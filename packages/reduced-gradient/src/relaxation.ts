// The sparse solver as the integer search sees it: no checks of input, no copies of output.
import {
  Budget,
  conclude,
  DOUBLE_ZERO,
  interruptionOf,
  RETRIES,
  validateStart,
  ValidProblem,
} from "@qp/core/internal";
import type { CutSupport, NodeOutcome, Relaxation, RowBlock } from "@qp/core";
import type { SparseSettings, Start, Status } from "@qp/core";
import { checkHints, NONE, Progress, resized, type StorageHint } from "@qp/simplex/internal";
import { readAnswer, readPoint } from "./answer.js";
import { readIndices } from "./change-shape.js";
import { Engine } from "./engine.js";
import { MethodChoice } from "./method-choice.js";

type Limits = Parameters<Relaxation["solve"]>[0];

/** The safe bound of an optimum may fall short by this fraction of the objective, or by this. */
const SHORTFALL_FRACTION = 1e-7;
const SHORTFALL_AMOUNT = 1e-9;
/** The ends at which the duals of the basis give a bound. */
const BOUNDED_ENDS: readonly Status[] = [
  "optimal",
  "iteration-limit",
  "time-limit",
  "superbasics-limit",
];

/**
 * A `Relaxation` of a convex minimization, whose integrality it ignores. The time limit runs from
 * this call; the iteration limit is of each solve. With `mayChangeMethod`, the first solve of an LP
 * goes to the interior method where that is cheaper.
 */
export function sparseRelaxation(
  problem: ValidProblem,
  settings: SparseSettings & StorageHint = {},
  mayChangeMethod = false,
): Relaxation {
  try {
    return new SparseRelaxation(problem, settings, mayChangeMethod);
  } catch (error) {
    return unbuilt(problem, interruptionOf(error));
  }
}

/** An outcome with no bound yet, and with arrays of zeros for this problem. */
export function blankOutcome({ n, m }: ValidProblem, status: Status): NodeOutcome {
  return {
    status,
    bound: -Infinity,
    objective: NaN,
    x: new Float64Array(n),
    columnDual: new Float64Array(n),
    rowDual: new Float64Array(m),
    iterations: 0,
    proof: undefined,
    work: 0,
  };
}

/** Stands for a relaxation whose setting up was interrupted: every solve ends for the same reason. */
function unbuilt(problem: ValidProblem, status: Status): Relaxation {
  const outcome = blankOutcome(problem, status);
  return { setBounds() {}, solve: () => outcome, save: () => ({}), restore() {} };
}

class SparseRelaxation implements Relaxation, CutSupport {
  readonly cuts: CutSupport = this;
  /** The objective and the bounds. Its rows are the first ones; the engine has the present ones. */
  private readonly problem: ValidProblem;
  private readonly engine: Engine;
  private readonly budget: Budget;
  private readonly outcome: NodeOutcome;
  /** The number of variables whose bounds cross. */
  private crossed = 0;
  /** The outcome is an optimum, and only bounds can have changed since. */
  private isSolved = false;
  /** The work that earlier outcomes have reported. */
  private reported = DOUBLE_ZERO;
  /** Open until a solve has run to its end, or the rows have changed. */
  private choice: MethodChoice | undefined = undefined;
  /** The latest basis saved while the choice was open. It is no warm start, so going back opens it again. */
  private unfinished: Start | undefined = undefined;

  constructor(
    problem: ValidProblem,
    private readonly settings: SparseSettings,
    mayChangeMethod: boolean,
  ) {
    const { n, m, lower, upper } = problem;
    checkHints(settings.crashHints, n);
    this.problem = new ValidProblem({ ...problem, lower: lower.slice(), upper: upper.slice() });
    this.budget = new Budget(settings);
    const progress = new Progress(settings.onEvent);
    progress.begin(this.budget, Infinity);
    this.engine = new Engine(this.problem, settings, progress);
    this.engine.start(validateStart(settings.start, n, m));
    progress.end();
    for (let j = 0; j < n; j++) if (lower[j] > upper[j]) this.crossed++;
    this.outcome = blankOutcome(problem, "optimal");
    if (mayChangeMethod) this.choice = this.openChoice();
  }

  setBounds(j: number, lower: number, upper: number): void {
    const { problem } = this;
    this.crossed += +(lower > upper) - +(problem.lower[j] > problem.upper[j]);
    problem.lower[j] = lower;
    problem.upper[j] = upper;
    this.engine.tableau.form.setBounds(j, lower, upper);
  }

  solve({ cutoff, iterations = Infinity, work }: Limits): NodeOutcome {
    const { outcome } = this;
    const { form, progress, parameters } = this.engine.tableau;
    progress.begin(this.budget, Math.min(iterations, parameters.iterationLimit), work);
    if (!this.isSolved || form.changed.count > 0 || outcome.bound > cutoff) {
      this.isSolved = false;
      this.solveOnce(cutoff);
      for (const { start, feasibility, optimality } of RETRIES) {
        const hasFailed = outcome.status === "numerical-error";
        // A weak bound is still a bound, and not worth a cold start.
        if (!hasFailed && (start === "cold" || !this.fallsShort())) break;
        if (start === "cold") this.engine.start({});
        this.solveOnce(cutoff, hasFailed ? feasibility : 1, optimality);
      }
      this.readVectors();
      this.isSolved = outcome.status === "optimal";
    }
    outcome.iterations = progress.iterations;
    outcome.work = progress.work - this.reported;
    this.reported = progress.work;
    return outcome;
  }

  save(): Start {
    const saved = this.engine.save();
    if (this.choice) this.unfinished = saved;
    return saved;
  }

  restore(start: Start): void {
    if (this.engine.isAt(start)) return;
    this.isSolved = false;
    this.choice = start === this.unfinished ? this.openChoice() : undefined;
    this.engine.restore(start);
  }

  addRows(rows: RowBlock): void {
    if (rows.lower.length === 0) return;
    this.isSolved = false;
    this.choice = undefined;
    this.engine.addRows(rows);
  }

  deleteRows(rows: readonly number[]): void {
    if (rows.length === 0) return;
    this.isSolved = false;
    this.choice = undefined;
    this.engine.deleteRows(readIndices(rows, this.engine.tableau.form.m, "rows"));
  }

  tableauRow(column: number, multipliers: Float64Array): boolean {
    const { basis, form, progress } = this.engine.tableau;
    if (!this.engine.factorizeInTime() || basis.position[column] === NONE) return false;
    const { values, index, count } = basis.inverseRow(basis.position[column]);
    multipliers.fill(0, 0, form.m);
    for (let p = 0; p < count; p++) {
      const i = index[p];
      multipliers[i] = (values[i] * form.unit[column]) / form.unit[form.n + i];
    }
    progress.work += count + (form.m >> 2);
    return true;
  }

  /** Sets the outcome's status, objective and bound. */
  private solveOnce(cutoff: number, tightening = 1, dualTightening = 1): void {
    const { engine, outcome } = this;
    const { form, basis, bound } = engine.tableau;
    const status = (outcome.status =
      this.crossed > 0
        ? "infeasible"
        : this.checked(this.runEngine(cutoff / form.costUnit, tightening, dualTightening)));
    outcome.objective = outcome.bound = Infinity;
    if (status === "infeasible") return;
    outcome.objective = form.costUnit * (form.offset + engine.objective());
    if (status === "cutoff") outcome.bound = form.costUnit * bound.value;
    else if (!BOUNDED_ENDS.includes(status) || basis.due !== undefined) outcome.bound = -Infinity;
    else outcome.bound = form.costUnit * engine.lowerBound();
  }

  private runEngine(cutoff: number, tightening: number, dualTightening: number): Status {
    const { engine, choice } = this;
    if (choice === undefined) return engine.solve(cutoff, tightening, dualTightening);
    const status = choice.run(() => engine.solve(cutoff, tightening, dualTightening));
    if (status !== "iteration-limit") this.choice = undefined;
    return status;
  }

  private openChoice(): MethodChoice {
    return new MethodChoice(this.engine, () => this.presentProblem(), this.settings, this.budget);
  }

  /** With the present rows and bounds, and without integers. */
  private presentProblem(): ValidProblem {
    const rows = this.engine.tableau.form.unscaledRows();
    return new ValidProblem({ ...this.problem, ...rows, integer: [], names: {} });
  }

  private fallsShort(): boolean {
    const { status, objective, bound } = this.outcome;
    const allowed = Math.max(SHORTFALL_AMOUNT, SHORTFALL_FRACTION * Math.abs(objective));
    return status === "optimal" && objective - bound > allowed;
  }

  /** A weak proof must not prune a node, and a very long step is not yet a ray. */
  private checked(status: Status): Status {
    if (status === "infeasible" && this.engine.tableau.bound.isWeakProof) return "numerical-error";
    if (status !== "unbounded") return status;
    const answer = { ...readAnswer(this.engine, status, false), seconds: 0 };
    return conclude(this.presentProblem(), answer, this.settings).status;
  }

  /** Unscales x, and the multipliers of the latest bound or proof. */
  private readVectors(): void {
    const { outcome } = this;
    const { tableau } = this.engine;
    const { n, m, unit, costUnit } = tableau.form;
    const { multiplier, reducedCost } = tableau.bound;
    const { status, columnDual } = outcome;
    const rowDual = (outcome.rowDual = resized(outcome.rowDual, m));
    const isProved = status === "cutoff" || (status === "infeasible" && this.crossed === 0);
    outcome.proof = isProved ? rowDual : undefined;
    readPoint(tableau, outcome.x);
    tableau.progress.work += 2 * n + m;
    if (!isProved && status !== "optimal") return;
    for (let i = 0; i < m; i++) rowDual[i] = (multiplier[i] * costUnit) / unit[n + i] + 0;
    if (isProved) return;
    if (outcome.bound === -Infinity) columnDual.fill(0);
    else for (let j = 0; j < n; j++) columnDual[j] = (reducedCost[j] * costUnit) / unit[j] + 0;
  }
}
