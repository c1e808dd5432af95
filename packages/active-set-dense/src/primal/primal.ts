// The primal active-set method: both phases, from a point that lies on its working set.
import { State, type Certificate, type DenseCorrectionEvent, type Status } from "@qp/core";
import type { Definiteness } from "@qp/core/internal";
import { constraintLabel, Tolerance } from "@qp/core/internal";
import type { DenseVector, Workspace } from "@qp/dense-la/internal";
import type { Controls } from "../controls.js";
import { NONE } from "../model/model.js";
import type { NullSpace } from "../null-space/null-space.js";
import type { IterateSummary, Observable, Progress } from "../progress.js";
import { Expand } from "./expand.js";
import { FeasibilityPhase } from "./feasibility-phase.js";
import { OptimalityPhase } from "./optimality-phase.js";
import { Pricing } from "./pricing.js";
import { RatioTest } from "./ratio-test.js";
import { isRunningAway, rayAlong, RUNAWAY_DISTANCE } from "./ray.js";
import { SecondOrder } from "./second-order.js";

/** The most resets before an end is announced. */
const FINAL_RESETS = 2;
/** Level walks from a dead point could cycle among degenerate vertices, so they end after this many. */
const MOST_LEVEL_WALKS = 20;
/** A constraint that joins with a smaller pivot makes T nearly singular. */
const SINGULAR_PIVOT = 1e-9;

export class PrimalMethod implements Observable {
  /** The evidence for the last `infeasible` or `unbounded`, if there is any. */
  certificate: Certificate | undefined;

  private readonly expand = new Expand();
  private readonly pricing: Pricing;
  private readonly ratioTest: RatioTest;
  private readonly phase1: FeasibilityPhase;
  private readonly phase2: OptimalityPhase;
  private readonly secondOrder: SecondOrder;

  private controls!: Controls;
  private convexity: Definiteness = "indefinite";
  private feasible = false;
  /** Iterations in each phase, and since x was last put on its working set. */
  private phase1Iterations = 0;
  private phase2Iterations = 0;
  private sinceReset = 0;
  private finalResets = 0;
  private escapes = 0;

  static size(n: number, m: number): number {
    return RatioTest.size(n, m) + FeasibilityPhase.size(n, m);
  }

  constructor(
    space: Workspace,
    private readonly parts: NullSpace,
    private readonly progress: Progress,
  ) {
    this.certificate = undefined;
    this.pricing = new Pricing(parts.model, parts.point);
    this.ratioTest = new RatioTest(space, parts, this.expand);
    this.phase1 = new FeasibilityPhase(space, parts, this.pricing, this.ratioTest, progress);
    this.phase2 = new OptimalityPhase(parts, this.pricing, this.ratioTest, progress);
    this.secondOrder = new SecondOrder(parts, this.pricing, this.ratioTest);
  }

  /** Leaves the multipliers of the phase in which it ends. */
  solve(controls: Controls, convexity: Definiteness): Status {
    this.controls = controls;
    this.convexity = convexity;
    this.certificate = undefined;
    this.phase1.elastic = false;
    this.phase1Iterations = this.sinceReset = this.finalResets = this.escapes = 0;
    this.phase2Iterations = this.progress.iterations;
    this.expand.begin(controls.feasibilityTolerance, controls.expandFrequency);
    this.choosePhase(true);
    this.progress.started(this);

    let status: Status | undefined;
    while (status === undefined)
      status = this.feasible ? this.lowerObjective() : this.lowerInfeasibility();
    const { point, working } = this.parts;
    if (!this.feasible) point.refreshGradient();
    if (status !== "optimal") working.multipliers(this.gradient, point.multiplier);
    return status;
  }

  /** At an optimum: whether the reduced Hessian is definite and no inequality could leave for free. */
  isUnique(): boolean {
    const { model, point, working } = this.parts;
    for (let k = 0; k < model.n + model.m; k++) {
      if (point.state[k] === State.Held || this.pricing.isWeak(k)) return false;
    }
    working.reduced.absorb(model.n);
    return working.reduced.size === working.tq.nullity;
  }

  summarize(): IterateSummary {
    if (!this.feasible) this.parts.point.refreshGradient();
    return this.parts.summarize("primal", this.expand.feasibility, this.gradient);
  }

  private get gradient(): DenseVector {
    return this.feasible ? this.parts.point.gradient : this.phase1.gradient;
  }

  /** One iteration of phase 1. */
  private lowerInfeasibility(): Status | undefined {
    const { phase1, controls } = this;
    if (!phase1.prepare()) return this.resetBeforeEnd() ? undefined : this.endPhase1();
    const limit = this.progress.interruption(
      this.phase1Iterations,
      controls.feasibilityIterationLimit,
    );
    if (limit) return limit;
    this.phase1Iterations++;
    if (phase1.search()) this.takeStep();
    return undefined;
  }

  /** One iteration of phase 2. */
  private lowerObjective(): Status | undefined {
    const { phase2, controls } = this;
    const outlook = phase2.prepare(controls);
    if (outlook === "superbasics-limit") return outlook;
    if (outlook === "stationary") return this.resetBeforeEnd() ? undefined : this.endPhase2();
    const limit = this.progress.interruption(this.phase2Iterations, controls.iterationLimit);
    if (limit) {
      phase2.retract();
      return limit;
    }
    this.phase2Iterations++;
    return phase2.search() ? this.stepUnlessUnbounded() : undefined;
  }

  private endPhase1(): Status | undefined {
    const { phase1, controls, expand } = this;
    if (phase1.elastic) return "infeasible";
    if (phase1.worst < controls.loosestTolerance) {
      // So small a violation may be rounding error in dependent rows, and proves nothing.
      expand.begin(Math.min(4 * phase1.worst, controls.loosestTolerance), controls.expandFrequency);
      this.choosePhase();
      return undefined;
    }
    this.certificate = { type: "farkas", rowMultiplier: phase1.certificate() };
    phase1.elastic = controls.minimizeInfeasibility;
    this.finalResets = 0;
    return phase1.elastic ? undefined : "infeasible";
  }

  private endPhase2(): Status | undefined {
    const { convexity, controls, progress } = this;
    const { point, working } = this.parts;
    if (convexity === "definite" || convexity === "semidefinite") return "optimal";
    working.reduced.absorb(controls.superbasicsLimit);
    const finding = this.secondOrder.examine(this.escapes++ < MOST_LEVEL_WALKS);
    if (typeof finding === "string") {
      if (convexity === "nearly-semidefinite") return "optimal";
      return finding === "sufficient" ? "local-optimum" : "dead-point";
    }
    const limit = progress.interruption(this.phase2Iterations++, controls.iterationLimit);
    if (limit) return limit;
    for (const k of finding) {
      progress.released(k, point.state[k], 0, 0);
      working.remove(k);
    }
    this.phase2.stationary = false;
    this.finalResets = 0;
    return this.stepUnlessUnbounded();
  }

  private stepUnlessUnbounded(): Status | undefined {
    const { direction } = this.parts;
    const distance = this.ratioTest.step * direction.length;
    if (Number.isNaN(distance)) return "numerical-error";
    if (distance >= this.controls.infiniteStep) {
      if (this.resetBeforeEnd()) return undefined;
      // Under the caller's own idea of an infinite step, a bound may well lie further on.
      const excused = distance < Infinity && this.controls.infiniteStep < Tolerance.infiniteBound;
      if (!excused) this.certificate = rayAlong(this.parts);
      return "unbounded";
    }
    this.takeStep();
    if (distance < RUNAWAY_DISTANCE || !this.feasible) return undefined;
    if (!isRunningAway(this.parts, this.pricing.tolerance)) return undefined;
    this.certificate = rayAlong(this.parts);
    return "unbounded";
  }

  /** Moves as the ratio test says, adds the constraint that it met, and does the checks that are due. */
  private takeStep(): void {
    const { progress, controls } = this;
    const { model, point, working, direction } = this.parts;
    const { step, blocking, atUpper } = this.ratioTest;
    direction.move(step);
    if (blocking !== NONE) {
      const state = point.stateAt(blocking, atUpper);
      const pivot = working.add(blocking, state, 0);
      progress.added(blocking, state);
      if (pivot < SINGULAR_PIVOT) {
        progress.warn(
          `The working set is nearly singular with ${constraintLabel(model, blocking)} in it; it may be redundant or badly scaled.`,
        );
      }
    }
    this.sinceReset++;
    if (!this.feasible) this.choosePhase();
    progress.iterated(this, step);
    if (this.expand.advance()) this.reset("reset");
    else if (progress.iterations % controls.checkFrequency === 0) this.check();
  }

  /** Finds out whether x is feasible, and sets up its phase if that has changed. */
  private choosePhase(first = false): void {
    const { controls } = this;
    const feasible = !this.phase1.survey(this.expand.feasibility);
    this.phase2.stationary = false;
    if (feasible === this.feasible && !first) return;
    if (!first) this.parts.point.refreshGradient();
    this.feasible = feasible;
    this.pricing.begin(controls.optimalityTolerance);
    this.phase2.begin();
    const { reduced } = this.parts.working;
    if (feasible) reduced.complete(controls.rankTolerance, controls.superbasicsLimit);
    else reduced.singular = false;
  }

  /** Recomputes Ax and the gradient, and refactorizes if a working row has drifted from its bound. */
  private check(): void {
    const { point, working, crash } = this.parts;
    point.refresh();
    for (let t = 0; t < working.rowCount; t++) {
      const k = working.rows[t];
      if (Math.abs(point.value[k] - point.target(k)) <= this.expand.feasibility * point.unit(k))
        continue;
      crash.load(point.state);
      return this.reset("refactorization");
    }
    if (!this.feasible) this.choosePhase();
  }

  /** True if steps have been taken since the last reset, so that the end must be looked at again. */
  private resetBeforeEnd(): boolean {
    if (this.sinceReset === 0 || this.finalResets === FINAL_RESETS) return false;
    this.finalResets++;
    this.reset("reset");
    return true;
  }

  /** Puts x back on its working set exactly, and restarts the EXPAND tolerance. */
  private reset(reason: DenseCorrectionEvent["reason"]): void {
    const { progress } = this;
    const { point, working } = this.parts;
    const moved = working.placeVariables();
    working.placeRows();
    point.refresh();
    this.expand.restart();
    this.sinceReset = 0;
    this.choosePhase(reason === "refactorization");
    if (!progress.listening) return;
    const event = { type: "dense-correction", iteration: progress.iterations, moved } as const;
    progress.emit({ ...event, reason });
    if (moved > 0 && working.rowCount > 0) progress.emit({ ...event, reason: "refinement" });
  }
}
