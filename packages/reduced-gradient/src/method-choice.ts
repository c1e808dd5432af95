// The choice between the simplex and the interior method for an LP with no start, be it solved alone
// or at the root of a search. The simplex method begins, and is reviewed each time its work has
// doubled. Once the work that it seems to have left exceeds that of an interior solve, the interior
// method runs, and the simplex method ends the solve from the vertex that crossover gives. If the
// interior method finds no optimum, the simplex method goes on as if nothing had happened.
import type { Method, SparseSettings, Start, Status } from "@qp/core";
import { interrupt, validateStart, type Budget, type ValidProblem } from "@qp/core/internal";
import { InteriorLP } from "@qp/interior-point/internal";
import { crossover, workLeft, type Standing } from "@qp/simplex/internal";
import type { Engine } from "./engine.js";

/** The work before the first review, for each variable, row and entry. */
const FIRST_REVIEW = 50;
/** What a change of method costs however small the problem: mostly the compiling of a second solver. */
const SWITCHING_WORK = 5e7;

export class MethodChoice {
  /** The method that found the optimum. */
  method: Method = "sparse";
  /** The engine's work before this choice, and the work since then at which the next review is due. */
  private readonly earlierWork: number;
  private due: number;
  private previous: Standing | undefined = undefined;
  /** Set up once even the cheapest interior solve would pay, and let go when it has ended. */
  private interior: InteriorLP | undefined = undefined;
  private isInteriorChosen = false;
  private vertex: Start | undefined = undefined;

  /** `problem` gives the LP that the engine holds, whose shape must not change. */
  constructor(
    private readonly engine: Engine,
    private readonly problem: () => ValidProblem,
    private readonly settings: SparseSettings,
    private readonly budget: Budget,
  ) {
    const { n, m, A } = engine.tableau.form;
    this.earlierWork = engine.tableau.progress.work;
    this.due = FIRST_REVIEW * (n + m + A.entries);
  }

  /** Runs the engine's `solve`. If that ends at a limit, another call goes on with the same method. */
  run(solve: () => Status): Status {
    const { progress, form } = this.engine.tableau;
    progress.reviewAt(this.earlierWork + this.due, this.review);
    let status: Status;
    try {
      status = solve();
    } finally {
      progress.reviewAt(Infinity);
    }
    if (this.vertex === undefined) return status;
    this.method = "interior";
    this.engine.start(validateStart(this.vertex, form.n, form.m));
    this.vertex = undefined;
    return solve();
  }

  /** True if the simplex method should stop. */
  private readonly review = (): boolean => {
    const { progress } = this.engine.tableau;
    this.isInteriorChosen ||= this.isInteriorCheaper();
    if (this.interior && this.isInteriorChosen) return this.followPath(this.interior);
    this.due = 2 * (progress.work - this.earlierWork);
    progress.reviewAt(this.earlierWork + this.due, this.review);
    return false;
  };

  private isInteriorCheaper(): boolean {
    const { n, m, A } = this.engine.tableau.form;
    const now = this.engine.dual.standing();
    now.work -= this.earlierWork;
    const saving = (this.previous ? workLeft(this.previous, now) : 0) - SWITCHING_WORK;
    this.previous = now;
    if (saving <= InteriorLP.leastWork(n + m, A.entries)) return false;
    this.interior ??= new InteriorLP(this.problem(), this.budget);
    return saving > this.interior.expectedWork;
  }

  /** True at a vertex or at a limit, and false if the interior method has failed. */
  private followPath(interior: InteriorLP): boolean {
    const { progress } = this.engine.tableau;
    let step: ReturnType<InteriorLP["iterate"]> = "continue";
    while (step === "continue") {
      const interruption = progress.interruption();
      if (interruption) interrupt(interruption);
      if (progress.isSpent) return true;
      step = interior.iterate(progress.iterations + 1, progress.listener);
      progress.iterations++;
      progress.work += interior.iterationWork;
    }
    this.interior = undefined;
    this.due = Infinity;
    if (step === "lost") return false;
    const vertex = crossover(this.problem(), step, this.settings, this.budget);
    if (typeof vertex !== "string") this.vertex = vertex;
    return this.vertex !== undefined;
  }
}
