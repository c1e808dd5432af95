// Which method solves a problem, and which takes over from it. Under `auto`:
//   cold, H definite     least distance, unless most variables are heading for bounds at zero
//   cold, otherwise      primal; also whenever the caller gives an x
//   warm, H definite     least distance, unless most variables are fixed
//   warm, H convex       null-space dual, then primal
// The primal method finishes whatever a dual method is in doubt about.
import { State, type Status } from "@qp/core";
import { EPSILON, Tolerance, type Retry, type ValidStart } from "@qp/core/internal";
import type { Controls } from "./controls.js";
import type { Engine } from "./engine.js";
import { NONE, type Model } from "./model/model.js";

/** The least-distance method's answer stands if it meets the optimality conditions this well. */
const DUAL_ACCURACY = 1e-9;
/** A multiplier below this fraction of the gradient is rounding error, and not worth a step. */
const FINEST_OPTIMALITY = 10 * EPSILON;
/** With fewer variables than this the least-distance method is quick however many are fixed. */
const SMALL = 24;

const RESUMED_BY_PRIMAL =
  "Under so low an iteration limit the dual method cannot resume an unfinished solve; the primal method did.";

export class Strategy {
  /** Whether the last answer has already passed the optimality check. */
  checked = false;
  private leastDistance: boolean;

  constructor(
    private readonly engine: Engine,
    private readonly controls: Controls,
  ) {
    this.leastDistance = engine.convexity === "definite" && controls.algorithm !== "primal";
  }

  /** The first solve, from the caller's start. */
  solve(start: ValidStart): Status {
    const { engine, controls } = this;
    const { model, point } = engine;
    const auto = controls.algorithm === "auto";
    const states = joinStates(start);
    const keepsX =
      start.x !== undefined && (states ? this.mustResumePrimal(isUnfinished(states)) : auto);
    engine.setPoint(start.x);
    if (auto && states && isMostlyFixed(model, states)) this.leastDistance = false;
    if (this.leastDistance && !keepsX) {
      engine.startLeastDistance(states);
      if (states || !auto || !headsForZeroBounds(model, point.value))
        return this.solveLeastDistance();
      this.leastDistance = false;
      engine.setPoint(undefined);
    }
    engine.startNullSpace(controls, states);
    if (keepsX) return this.solveNullSpace(false);
    const favoursDual =
      states !== undefined &&
      (!start.x || point.mostViolated(controls.feasibilityTolerance) !== NONE);
    if (controls.algorithm !== "dual") return this.solveNullSpace(auto && favoursDual);
    return this.solveNullSpace(favoursDual || !states || !this.mustResumePrimal(true));
  }

  /** A later solve, from the working set and the factors of the last. */
  solveAgain(interrupted: boolean): Status {
    const { engine, controls } = this;
    const { state } = engine.point;
    const auto = controls.algorithm === "auto";
    if (auto && isMostlyFixed(engine.model, state)) this.leastDistance = false;
    const keepsX = interrupted && (auto || this.mustResumePrimal(true));
    if (this.leastDistance && !keepsX) {
      engine.startLeastDistance(undefined);
      return this.solveLeastDistance();
    }
    engine.startNullSpace(controls, state);
    return this.solveNullSpace(!keepsX && controls.algorithm !== "primal");
  }

  /** The primal method on new factors: of the present working set, or of a cold start. */
  solveAfresh(from: "warm" | "cold", controls = this.controls): Status {
    const { engine } = this;
    const warm = from === "warm" && engine.point.value.every(Number.isFinite);
    if (!warm) engine.setPoint(undefined);
    engine.discardFactors();
    engine.startNullSpace(controls, warm ? engine.point.state : undefined);
    this.checked = false;
    return engine.nullSpace.primal.solve(controls, engine.convexity);
  }

  /** A step of the recovery policy. */
  retry({ start, feasibility, optimality }: Retry): Status {
    const { feasibilityTolerance, optimalityTolerance } = this.controls;
    return this.solveAfresh(start, {
      ...this.controls,
      feasibilityTolerance: feasibility * Math.min(feasibilityTolerance, Tolerance.feasibility),
      optimalityTolerance: Math.max(optimality * optimalityTolerance, FINEST_OPTIMALITY),
    });
  }

  /**
   * A dual method that is interrupted loses its work on the entering constraint, so a few iterations
   * at a time may get nowhere. The primal method loses nothing.
   */
  private mustResumePrimal(unfinished: boolean): boolean {
    const { model, progress } = this.engine;
    const { algorithm, iterationLimit } = this.controls;
    if (iterationLimit >= model.n + model.m) return false;
    if (algorithm !== "dual") return true;
    if (unfinished) progress.warn(RESUMED_BY_PRIMAL);
    return unfinished;
  }

  private solveLeastDistance(): Status {
    const { engine, controls } = this;
    const status = engine.leastDistance.solve(controls);
    this.checked = false;
    if (status !== "optimal") return status ?? this.solveAfresh("warm");
    engine.point.refreshGradient();
    const accuracy = Math.max(DUAL_ACCURACY, controls.optimalityTolerance);
    this.checked = engine.check.passes(accuracy, controls.feasibilityTolerance);
    return this.checked ? status : this.solveAfresh("warm");
  }

  private solveNullSpace(useDual: boolean): Status {
    const { controls } = this;
    const { point, progress, convexity, nullSpace } = this.engine;
    this.checked = false;
    if (useDual && convexity !== "indefinite") {
      const status = nullSpace.dual.solve(controls);
      if (status && status !== "infeasible") {
        nullSpace.parts.working.multipliers(point.gradient, point.multiplier);
        return status;
      }
      if (progress.iterations > 0) nullSpace.parts.working.place();
    }
    return nullSpace.primal.solve(controls, convexity);
  }
}

/** Then the null-space factors are small, and the least-distance method's are large. */
function isMostlyFixed({ n }: Model, states: ArrayLike<number>): boolean {
  if (n < SMALL) return false;
  let fixed = 0;
  for (let j = 0; j < n; j++) if (states[j] !== State.Inactive) fixed++;
  return 3 * fixed > 2 * n;
}

/**
 * Whether x, the minimizer on the equalities, violates many of the bounds that a cold start lies on,
 * as in a portfolio. The primal method then starts near the answer, with tiny factors.
 */
function headsForZeroBounds({ n, m, lower, upper }: Model, x: Float64Array): boolean {
  let violated = 0;
  for (let j = 0; j < n; j++) {
    if ((x[j] < lower[j] && lower[j] >= 0) || (x[j] > upper[j] && upper[j] <= 0)) violated++;
  }
  return 4 * violated >= n && violated >= Math.max(m, 4);
}

function isUnfinished(states: Int8Array): boolean {
  return states.some((state) => state >= State.Held);
}

function joinStates({ columnState, rowState }: ValidStart): Int8Array | undefined {
  if (!columnState || !rowState) return undefined;
  const states = new Int8Array(columnState.length + rowState.length);
  states.set(columnState);
  states.set(rowState, columnState.length);
  return states;
}
