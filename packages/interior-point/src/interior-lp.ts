// The interior method as a stage of an LP solve that the simplex method ends. It says what it would
// cost before it runs, and follows the path only as far as crossover needs. It claims nothing, so it
// neither polishes its point nor looks for the reason when the path leads nowhere.
import type { SolverEvent } from "@qp/core";
import { Hessian, interrupt, Pace, type Budget, type ValidProblem } from "@qp/core/internal";
import { analyze, sizeRefusal, type Analysis, type FactorSize } from "@qp/sparse-ldl/internal";
import { currentCandidate, unscale, type Solution } from "./candidate.js";
import { KktSystem } from "./kkt-system.js";
import { PredictorCorrector } from "./predictor-corrector.js";
import { Progress } from "./progress.js";
import { ScaledProblem } from "./scaled-problem.js";

/** The error at which the path is left, and the one that will do once progress halts. */
const ACCURATE = 1e-8;
const WORTH_CROSSING = 1e-5;
/** The iterations that an LP is expected to take, and the most that it is given. */
const USUAL_ITERATIONS = 30;
const MOST_ITERATIONS = 200;

/** An iteration's work, in the simplex method's units: for each node and entry of K, and of its factor. */
const WORK_PER_NODE = 150;
const WORK_PER_ENTRY = 15;
const WORK_PER_FACTOR_ENTRY = 12;
const OPERATIONS_PER_WORK = 25;

/** An interior solve of an LP, ordered and ready to run. Its methods throw if the budget interrupts them. */
export class InteriorLP {
  private iterations = 0;
  private path: PredictorCorrector | undefined = undefined;
  private readonly progress = new Progress();
  private readonly pace: Pace;
  private readonly scaled: ScaledProblem;
  private analysis: Analysis;

  constructor(
    problem: ValidProblem,
    private readonly budget: Budget,
  ) {
    this.pace = new Pace(budget);
    this.scaled = new ScaledProblem(problem, new Hessian(undefined).matrix(), 0, this.pace);
    this.analysis = this.order(0);
  }

  /** The work that a run on a problem of this size is expected to take, even if its factor is tiny. */
  static leastWork(nodes: number, entries: number): number {
    return USUAL_ITERATIONS * iterationWork(nodes, entries, { nonzeros: entries, operations: 0 });
  }

  /** The work that all the iterations are expected to take; infinite if the factor would not fit in memory. */
  get expectedWork(): number {
    return sizeRefusal(this.analysis.size) ? Infinity : USUAL_ITERATIONS * this.iterationWork;
  }

  get iterationWork(): number {
    const { size, source } = this.scaled;
    return iterationWork(size, source.A.values.length, this.analysis.size);
  }

  /** One iteration, which is reported under this number. Gives a point once it is near an optimum. */
  iterate(number: number, listener?: (event: SolverEvent) => void): Solution | "continue" | "lost" {
    const { progress } = this;
    const path = (this.path ??= this.start());
    path.iterate();
    listener?.(path.event(number));
    progress.note(path.residuals);
    const isLost = progress.lost || ++this.iterations >= MOST_ITERATIONS;
    if (path.residuals.error <= (progress.hesitating || isLost ? WORTH_CROSSING : ACCURATE)) {
      return unscale(this.scaled, currentCandidate(path));
    }
    return isLost ? "lost" : "continue";
  }

  private start(): PredictorCorrector {
    const { scaled, budget, pace } = this;
    this.analysis = this.order(USUAL_ITERATIONS, this.analysis);
    const path = new PredictorCorrector(
      scaled,
      new KktSystem(scaled, this.analysis, { budget, pace }),
    );
    path.start();
    return path;
  }

  private order(factorizations: number, earlier?: Analysis): Analysis {
    const analysis = analyze(this.scaled.K, this.budget, factorizations, earlier);
    return typeof analysis === "string" ? interrupt(analysis) : analysis;
  }
}

function iterationWork(nodes: number, entries: number, factor: Omit<FactorSize, "bytes">): number {
  return (
    WORK_PER_NODE * nodes +
    WORK_PER_ENTRY * entries +
    WORK_PER_FACTOR_ENTRY * factor.nonzeros +
    factor.operations / OPERATIONS_PER_WORK
  );
}
