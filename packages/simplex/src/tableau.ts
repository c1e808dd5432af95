// What the primal, dual and quadratic methods share, and hand to one another as it stands.
import type { SparseIterationEvent, SparseSettings } from "@qp/core";
import type { ValidProblem } from "@qp/core/internal";
import { Arena } from "@qp/sparse-lu/internal";
import { arenaFor, type StorageHint } from "./storage.js";
import { Basis, builtInFactor, NONE } from "./basis.js";
import { DualBound } from "./dual-bound.js";
import { withDefaults, type Parameters } from "./parameters.js";
import { Point } from "./point.js";
import type { Progress } from "./progress.js";
import { ReducedCosts, Validity } from "./reduced-costs.js";
import type { Renumbering } from "./resize.js";
import { computeScales } from "./scaling.js";
import { StandardForm } from "./standard-form.js";

type Described = "type" | "iteration" | "violations" | "infeasibility" | "objective" | "factor";

/** A scaled problem with its basis, its point and its reduced costs. */
export class Tableau {
  readonly parameters: Parameters;
  readonly form: StandardForm;
  readonly basis: Basis;
  readonly point: Point;
  readonly costs: ReducedCosts;
  readonly bound: DualBound;
  /** The scaled objective at x, for the log. A method for QP puts its own here. */
  loggedObjective = (): number => this.linearObjective();

  constructor(
    problem: ValidProblem,
    settings: SparseSettings & StorageHint,
    readonly progress: Progress,
  ) {
    const size = problem.n + problem.m + problem.A.values.length;
    const parameters = (this.parameters = withDefaults(problem, settings));
    const scales = computeScales(problem, parameters, progress.spend);
    progress.spend(size);
    // A custom LU is given arrays that have their buffers to themselves.
    const arena = settings.basisFactor ? new Arena() : arenaFor(problem, settings);
    const form = (this.form = new StandardForm(problem, scales, arena));
    progress.spend(4 * size);
    const factor = settings.basisFactor?.() ?? builtInFactor(parameters, arena);
    this.basis = new Basis(form, factor, parameters, progress);
    this.point = new Point(form, this.basis, progress);
    this.costs = new ReducedCosts(form, this.basis, this.point, progress);
    this.bound = new DualBound(form, this.point, progress);
    progress.spend(size);
  }

  /** Follows a change in the form's shape, but for choosing the basis. */
  renumber(change: Renumbering): Renumbering {
    this.basis.resize();
    this.point.renumber(change);
    this.costs.renumber(change);
    return change;
  }

  /** Prices just those of the columns with changed bounds that are no longer fixed. */
  followBounds(): void {
    const { form, basis, costs } = this;
    const { index, count } = form.changed;
    for (let p = 0; p < count; p++) {
      const j = index[p];
      if (basis.position[j] !== NONE) continue;
      basis.choosePricing(j);
      if (form.A.priced[j] && costs.validity >= Validity.Current) costs.computeColumn(j, form.cost);
    }
    this.progress.work += 20 * count;
  }

  /** cost'x */
  linearObjective(cost = this.form.cost): number {
    const { x } = this.point;
    const size = cost === this.form.cost ? this.form.n : x.length;
    this.progress.work += size;
    return this.form.kernels.dot(cost, x, size);
  }

  /** Counts an iteration, and from time to time tests the rows' residuals. */
  countIteration(): void {
    const { checkFrequency } = this.parameters;
    const iterations = ++this.progress.iterations;
    if (checkFrequency === 0 || iterations % checkFrequency !== 0) return;
    if (this.basis.due === undefined && this.point.hasDrifted()) this.basis.due = "residuals";
  }

  /** Tells the listener of the iteration just counted, and of the scaled objective if that is known. */
  report(iteration: Omit<SparseIterationEvent, Described>, objective?: number): void {
    const { form, progress } = this;
    // A listener must not change the course of a search, which the work steers.
    const { work } = progress;
    objective ??= this.loggedObjective();
    progress.work = work;
    progress.listener?.({
      type: "sparse-iteration",
      iteration: progress.iterations,
      ...this.point.infeasibilities(),
      ...iteration,
      objective: form.costUnit * (form.offset + objective),
      factor: this.basis.factor.statistics?.(),
    });
  }
}
