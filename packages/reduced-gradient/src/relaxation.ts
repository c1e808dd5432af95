// The sparse solver as the integer search sees it: no checks of input, no copies of output.
import { Budget, conclude, interruptionOf, validateStart, ValidProblem } from "@qp/core/internal";
import type { CutSupport, NodeOutcome, Relaxation, RowBlock } from "@qp/core";
import type { SparseSettings, Start, Status } from "@qp/core";
import { readAnswer, readDuals, readPoint } from "./answer.js";
import { NONE } from "./basis.js";
import { continueWithRows, keptRows, NO_ROWS, withRows } from "./change-rows.js";
import { checkHints } from "./crash.js";
import { SavedWeights } from "./dual/saved-weights.js";
import { Engine } from "./engine.js";
import { Progress } from "./progress.js";
import { readStates } from "./states.js";

/** A subproblem that fails is solved again from a cold start, with the tolerances times this. */
const TIGHTENING = 0.1;
/** Reduced costs within their tolerance may hide a gain of this fraction of the objective, or this. */
const HIDDEN_FRACTION = 1e-7;
const HIDDEN_AMOUNT = 1e-10;
/** Where they could hide more, as under a big M, that tolerance is multiplied by these in turn. */
const DUAL_TIGHTENINGS = [1e-3, 1e-6];

/**
 * A `Relaxation` of a convex minimization, whose integrality it ignores. The time limit runs from
 * this call; the iteration limit is of each solve.
 */
export function sparseRelaxation(problem: ValidProblem, settings: SparseSettings = {}): Relaxation {
  try {
    return new SparseRelaxation(problem, settings);
  } catch (error) {
    return unbuilt(problem, interruptionOf(error));
  }
}

function blankOutcome({ n, m }: ValidProblem, status: Status): NodeOutcome {
  return {
    status,
    bound: -Infinity,
    objective: NaN,
    x: new Float64Array(n),
    columnDual: new Float64Array(n),
    rowDual: new Float64Array(m),
    iterations: 0,
  };
}

/** Stands for a relaxation whose setting up was interrupted: every solve ends for the same reason. */
function unbuilt(problem: ValidProblem, status: Status): Relaxation {
  const outcome = blankOutcome(problem, status);
  return { setBounds() {}, solve: () => outcome, save: () => ({}), restore() {} };
}

class SparseRelaxation implements Relaxation, CutSupport {
  readonly cuts: CutSupport = this;
  private problem: ValidProblem;
  private engine: Engine;
  private readonly budget: Budget;
  private readonly outcome: NodeOutcome;
  /** The number of variables whose bounds cross. */
  private crossed = 0;
  /** Only the dual simplex method has weights, so a QP saves none. */
  private weights: SavedWeights | undefined;

  constructor(
    problem: ValidProblem,
    private readonly settings: SparseSettings,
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
  }

  setBounds(j: number, lower: number, upper: number): void {
    const { problem } = this;
    this.crossed += +(lower > upper) - +(problem.lower[j] > problem.upper[j]);
    problem.lower[j] = lower;
    problem.upper[j] = upper;
    this.engine.tableau.form.setBounds(j, lower, upper);
  }

  solve({ cutoff, iterations = Infinity }: { cutoff: number; iterations?: number }): NodeOutcome {
    const { engine, outcome } = this;
    const { tableau } = engine;
    const { form, progress, parameters } = tableau;
    const unscale = (objective: number): number => form.offset + form.costUnit * objective;
    progress.begin(this.budget, Math.min(iterations, parameters.iterationLimit));
    const scaledCutoff = (cutoff - form.offset) / form.costUnit;
    let status = this.solveScaled(scaledCutoff);
    let gain = this.hiddenGain(status);
    for (let k = 0; gain > 0 && k < DUAL_TIGHTENINGS.length; k++) {
      status = this.solveScaled(scaledCutoff, DUAL_TIGHTENINGS[k]);
      gain = this.hiddenGain(status);
    }

    outcome.status = status;
    outcome.iterations = progress.iterations;
    outcome.objective = status === "infeasible" ? Infinity : unscale(engine.objective());
    const isSolved = status === "optimal" || status === "infeasible";
    outcome.bound = isSolved ? outcome.objective - gain : unscale(engine.lowerBound(status));
    readPoint(tableau, outcome.x);
    if (status === "optimal") {
      readDuals(tableau, 0, outcome.columnDual);
      readDuals(tableau, form.n, outcome.rowDual);
    }
    return outcome;
  }

  save(): Start {
    const start = readStates(this.engine.tableau);
    const { quadratic, dual } = this.engine;
    if (!quadratic) (this.weights ??= new SavedWeights(dual.pricing.weight)).save(start);
    return start;
  }

  restore(start: Start): void {
    const { columnState, rowState = [] } = start;
    if (columnState === undefined) return;
    this.engine.restore({ columnState, rowState });
    this.weights?.restore(start);
  }

  addRows(rows: RowBlock): void {
    this.changeRows(keptRows(this.problem.m), rows);
  }

  deleteRows(rows: readonly number[]): void {
    this.changeRows(keptRows(this.problem.m, rows), NO_ROWS);
  }

  tableauRow(column: number, multipliers: Float64Array): boolean {
    const { basis, point, form } = this.engine.tableau;
    try {
      if (!point.factorize() || basis.position[column] === NONE) return false;
    } catch (error) {
      interruptionOf(error);
      return false;
    }
    const { values } = basis.inverseRow(basis.position[column]);
    for (let i = 0; i < form.m; i++) {
      multipliers[i] = (values[i] * form.unit[column]) / form.unit[form.n + i];
    }
    return true;
  }

  /** How far below an optimum's objective the true one may lie, if that is far enough to matter. */
  private hiddenGain(status: Status): number {
    if (status !== "optimal") return 0;
    const { form, costs } = this.engine.tableau;
    const gain = form.costUnit * costs.possibleGain();
    if (!(gain > HIDDEN_AMOUNT && gain < Infinity)) return 0;
    return gain > HIDDEN_FRACTION * Math.abs(form.offset + form.costUnit * this.engine.objective())
      ? gain
      : 0;
  }

  private solveScaled(cutoff: number, dualTightening = 1): Status {
    if (this.crossed > 0) return "infeasible";
    const status = this.checked(this.engine.solve(cutoff, 1, dualTightening));
    if (status !== "numerical-error") return status;
    this.engine.start({});
    return this.checked(this.engine.solve(cutoff, TIGHTENING));
  }

  /** A very long step is not yet a ray. */
  private checked(status: Status): Status {
    if (status !== "unbounded") return status;
    const continuous = new ValidProblem({ ...this.problem, integer: [] });
    const answer = { ...readAnswer(this.engine, status, false), seconds: 0 };
    return conclude(continuous, answer, this.settings).status;
  }

  private changeRows(kept: Int32Array, added: RowBlock): void {
    this.problem = withRows(this.problem, kept, added);
    this.engine = continueWithRows(this.engine, this.problem, kept, this.settings);
    this.outcome.rowDual = new Float64Array(this.problem.m);
    this.weights = undefined;
  }
}
