// The main loop for cones: iterate until the point, or a certificate, passes on the caller's data.
import type { Result } from "@qp/core";
import { interruptionOf, maxAbs } from "@qp/core/internal";
import type { Call } from "../call.js";
import { ConicAnswer, type Stages } from "./conic-answer.js";
import { EmbeddedPath } from "./embedded-path.js";
import { EmbeddedPoint } from "./embedded-point.js";
import type { StandardForm } from "./standard-form.js";

/** Iterations allowed in which μ does not fall to this fraction of its record. */
const PATIENCE = 5;
const IMPROVEMENT = 0.8;
/** Below this fraction of its first value, μ is rounding error. */
const LEAST_MU = 1e-30;
/** From this error down, a point that has not improved on the best shows that rounding has won. */
const NEARLY_OPTIMAL = 1e-6;
/** A certificate is tried once τ is this small beside what the certificate gains. */
const VANISHING = 1e-6;

export class ConicOptimizer {
  private readonly path: EmbeddedPath;
  private readonly answer: ConicAnswer;
  /** The point of least error that has not been judged. */
  private readonly best: EmbeddedPoint;
  private bestError = Infinity;

  /** `feasibility` solves the problem without its objective, for the start of a ray. */
  constructor(
    stages: Stages,
    private readonly form: StandardForm,
    private readonly call: Call,
    private readonly feasibility: () => Result,
  ) {
    this.path = new EmbeddedPath(form, call);
    this.answer = new ConicAnswer(stages, form, call);
    this.best = new EmbeddedPoint(form.size);
  }

  run(): Result {
    const { path, answer } = this;
    if (path.kkt.refusal)
      return { ...answer.stoppedAt(path.point, "numerical-error"), message: path.kkt.refusal };
    try {
      return this.followPath();
    } catch (error) {
      return answer.stoppedAt(path.point, interruptionOf(error));
    }
  }

  private followPath(): Result {
    const { path, call, answer, best } = this;
    const { point, residuals } = path;
    path.start();
    const floor = LEAST_MU * path.mu;
    for (let idle = 0, record = path.mu; idle < PATIENCE && path.mu > floor; idle++) {
      const limit = call.limit();
      if (limit) return answer.stoppedAt(point, limit);
      path.iterate();
      this.report();
      if (path.mu < IMPROVEMENT * record) [idle, record] = [-1, path.mu];
      const { error } = residuals;
      const isBest = error < this.bestError;
      if (isBest) {
        best.moveTo(point, point, 0);
        this.bestError = error;
      }
      const isDone = isBest ? error <= call.accuracy : this.bestError <= NEARLY_OPTIMAL;
      const result = (isDone ? this.tryToFinish(isBest) : undefined) ?? this.tryToRefute();
      if (result) return result;
    }
    return answer.optimum(best);
  }

  private tryToFinish(mayCentre: boolean): Result | undefined {
    const result = this.answer.optimum(this.best);
    return result.status === "optimal" ? result : undefined;
  }

  private tryToRefute(): Result | undefined {
    const { point, residuals } = this.path;
    const { n, data } = this.form;
    const vanishes = (gain: number, from: number, to?: number): boolean =>
      gain > 0 && point.tau * maxAbs(data.subarray(from, to)) <= VANISHING * gain;
    if (point.tau > point.kappa) return undefined;
    const infeasible = vanishes(-residuals.sides, 0, n)
      ? this.answer.infeasibility(point)
      : undefined;
    if (infeasible || !vanishes(-residuals.cost, n)) return infeasible;
    const start = this.feasibility();
    if (start.status === "optimal") return this.answer.unboundedness(point, start.x);
    return start.status === "numerical-error" ? undefined : start;
  }

  private report(): void {
    const { residuals, point, mu, length } = this.path;
    const { costUnit } = this.form;
    this.call.iterations++;
    this.call.settings.onEvent?.({
      type: "interior-iteration",
      iteration: this.call.iterations,
      objective: residuals.objective * costUnit,
      primalResidual: residuals.primalError,
      dualResidual: residuals.dualError,
      complementarity: (mu * Math.abs(costUnit)) / point.tau ** 2,
      step: length,
    });
  }
}
