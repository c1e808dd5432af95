// The main loop for cones: iterate until the point, or a certificate, passes on the caller's data.
import type { Result } from "@qp/core";
import { interruptionOf } from "@qp/core/internal";
import type { Call } from "../call.js";
import { ConicAnswer, type Stages } from "./conic-answer.js";
import { EmbeddedPath } from "./embedded-path.js";
import { EmbeddedPoint } from "./embedded-point.js";
import type { StandardForm } from "./standard-form.js";

/** Iterations allowed in which μ does not fall to this fraction of its record. */
const PATIENCE = 5;
const IMPROVEMENT = 0.8;
/** Below this fraction of its first value, μ is rounding error. */
const LEAST_MU = 1e-26;
/** From this error down, a point that has not improved on the best shows that rounding has won. */
const NEARLY_OPTIMAL = 1e-6;
/** A certificate is tried once τ is this small beside κ. */
const VANISHING = 1e-5;
/** An entry of a certificate under this fraction of the largest may be on its way to zero. */
const FADING = 1e-4;
/** The last point is centred until its products are this near to μ, in at most so many steps. */
const CENTRED = 0.01;
const MOST_CENTRINGS = 4;

/** Up to this size, those steps are too cheap to save. */
const FEW_NODES = 5000;

export class ConicOptimizer {
  private readonly path: EmbeddedPath;
  private readonly answer: ConicAnswer;
  /** The point of least error that has not been judged. */
  private readonly best: EmbeddedPoint;
  private bestError = Infinity;
  private readonly endsCentred: boolean;

  /** `feasibility` solves the problem without its objective, if it has one. */
  constructor(
    stages: Stages,
    private readonly form: StandardForm,
    private readonly call: Call,
    private readonly feasibility: (() => Result) | undefined,
  ) {
    this.path = new EmbeddedPath(form, call);
    this.answer = new ConicAnswer(stages, form, call);
    // The dual of a quadratic row goes with the gradient at x only if x is centred.
    this.endsCentred = stages.given.quadraticRows !== undefined || form.size <= FEW_NODES;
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

  /** The cone form's x at the best point, once `run` has ended. */
  get bestX(): Float64Array {
    const { u, s, tau } = this.best;
    return this.form.primal(u, s, tau);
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
      if (isDone && isBest && this.endsCentred) this.centre();
      const result = (isDone ? this.tryToFinish() : undefined) ?? this.tryToRefute();
      if (result) return result;
    }
    if (this.bestError <= NEARLY_OPTIMAL) return answer.optimum(best);
    return answer.stoppedAt(best, "numerical-error");
  }

  /** Centres a point that is accurate. If that loses the accuracy, the point before it stands. */
  private centre(): void {
    const { path, call } = this;
    for (let step = 0; step < MOST_CENTRINGS && path.offCentre > CENTRED && !call.limit(); step++) {
      path.centre();
      this.report();
      if (!(path.residuals.error <= 2 * call.accuracy)) return;
      this.best.moveTo(path.point, path.point, 0);
    }
  }

  private tryToFinish(): Result | undefined {
    const result = this.answer.optimum(this.best);
    return result.status === "optimal" ? result : undefined;
  }

  private tryToRefute(): Result | undefined {
    const { path, answer } = this;
    const { point, residuals } = path;
    if (!(point.tau <= VANISHING * point.kappa)) return undefined;
    // The proof with fewer entries comes first, as it blames fewer constraints.
    const prove = (
      kind: "farkas" | "ray",
      judge: (proof: EmbeddedPoint) => Result | undefined,
    ): Result | undefined =>
      judge(path.certificate(kind, FADING)) ?? judge(path.certificate(kind, 0));
    const infeasible =
      residuals.sides < 0 ? prove("farkas", (z) => answer.infeasibility(z)) : undefined;
    if (infeasible || !this.feasibility) return infeasible;
    // Without an objective, H and a ray are out of the way of a proof.
    const start = this.feasibility();
    if (start.status !== "optimal") return start.status === "numerical-error" ? undefined : start;
    return residuals.cost < 0 ? prove("ray", (d) => answer.unboundedness(d, start.x)) : undefined;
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
