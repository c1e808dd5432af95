// What the primal, dual and quadratic methods share, and hand to one another as it stands.
import type { BasisFactor, SparseIterationEvent } from "@qp/core";
import { Basis } from "./basis.js";
import { FarkasProof } from "./farkas.js";
import type { Parameters } from "./parameters.js";
import { Point } from "./point.js";
import type { Progress } from "./progress.js";
import { ReducedCosts } from "./reduced-costs.js";
import type { StandardForm } from "./standard-form.js";

type Described = "type" | "iteration" | "violations" | "infeasibility" | "factor";

export class Tableau {
  readonly basis: Basis;
  readonly point: Point;
  readonly costs: ReducedCosts;
  readonly farkas: FarkasProof;

  constructor(
    readonly form: StandardForm,
    factor: BasisFactor,
    readonly parameters: Parameters,
    readonly progress: Progress,
  ) {
    this.basis = new Basis(form, factor, parameters, progress);
    this.point = new Point(form, this.basis);
    this.costs = new ReducedCosts(form, this.basis, this.point);
    this.farkas = new FarkasProof(form, this.point.x);
  }

  /** cost'x */
  linearObjective(cost = this.form.cost): number {
    const { x } = this.point;
    let sum = 0;
    for (let k = 0; k < x.length; k++) sum += cost[k] * x[k];
    return sum;
  }

  /** Counts an iteration, and from time to time tests the rows' residuals. */
  countIteration(): void {
    const { checkFrequency } = this.parameters;
    const iterations = ++this.progress.iterations;
    if (checkFrequency === 0 || iterations % checkFrequency !== 0) return;
    if (this.basis.due === undefined && this.point.hasDrifted()) this.basis.due = "residuals";
  }

  /** Tells the listener of the iteration just counted. The objective is given scaled. */
  report(iteration: Omit<SparseIterationEvent, Described>): void {
    const { offset, costUnit } = this.form;
    this.progress.listener?.({
      type: "sparse-iteration",
      iteration: this.progress.iterations,
      ...this.point.infeasibilities(),
      ...iteration,
      objective: offset + costUnit * iteration.objective,
      factor: this.basis.factor.statistics?.(),
    });
  }
}
