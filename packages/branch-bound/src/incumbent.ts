// The best solution, and the cutoff that follows from it. Every candidate, whoever found it, is
// rounded and checked here on the problem as the caller gave it.
import type { Status } from "@qp/core";
import {
  conicField,
  evaluateObjective,
  Hessian,
  maxAbs,
  PrimalPoint,
  Tolerance,
} from "@qp/core/internal";
import { complete, continuousRemainder } from "./completion.js";
import type { SearchModel } from "./search-model.js";
import type { Strategy } from "./strategy.js";
import type { Subsolver } from "./subsolver.js";

/** Objectives that agree to this fraction are equal. */
export const SAME_OBJECTIVE = 1e-9;
/** An objective is uncertain by this fraction of the summed sizes of its terms. */
const NOISE = 1e-11;
/** Checking a candidate takes this many passes over the problem; and completing it, this many to set up. */
const CHECK_PASSES = 10;
const COMPLETION_PASSES = 100;
/** An iteration of the interior method takes about this many. */
export const INTERIOR_PASSES = 100;
/** So many verdicts on candidates are kept, where each takes the interior method. */
const REMEMBERED = 1000;
const LASTING: readonly Status[] = ["optimal", "infeasible", "numerical-error"];
/** A candidate that is this nearly feasible is taken as it is; otherwise it is solved afresh. */
const CLEAN = 1e-9;
/** Nor may its violations be worth more than this fraction of its objective. */
const HARMLESS = 1e-8;
/** The part of the gap that the search uses; the rest is left for the final re-solve. */
const GAP_SHARE = 0.9;
const ABSOLUTE_GAP = 5e-10;

/** What the integers of a candidate are worth. */
export interface Verdict {
  /** `optimal` if they belong to a solution, `infeasible`, or why that could not be settled. */
  status: Status;
  objective: number;
  /** The uncertainty of the objective. */
  noise: number;
}

export class Incumbent {
  x: Float64Array | undefined;
  objective = Infinity;
  solutions = 0;
  /** The caller's cutoff. */
  demanded = Infinity;
  /** Iterations spent on completing candidates. */
  iterations = 0;
  /** The work spent on checking and completing them. */
  work = 0;
  /** Hears of each better solution. */
  onImprovement: ((source: string) => void) | undefined;

  private readonly hessian: Hessian;
  /** By the values of the integers. */
  private readonly verdicts = new Map<string, Verdict>();
  private latest: SearchModel;
  /** The absolute part of the gap, which shrinks with an objective whose coefficients are all tiny. */
  private readonly absoluteGap: number;
  /** The largest entry of c and H. */
  private readonly largestCost: number;

  constructor(
    private readonly given: SearchModel,
    private readonly strategy: Strategy,
    private readonly subsolver: Subsolver,
  ) {
    this.latest = given;
    this.hessian = new Hessian(given.problem.H);
    this.largestCost = Math.max(maxAbs(given.problem.c), this.hessian.largestEntry()) || 1;
    this.absoluteGap = ABSOLUTE_GAP * Math.min(1, this.largestCost);
  }

  /** The given model, with the lazy rows so far. */
  private get model(): SearchModel {
    const {
      problem,
      omitted: { lazy },
    } = this.given;
    if (lazy && this.latest.problem.m < problem.m + lazy.rows.length) {
      this.latest = this.given.with(lazy.addedTo(problem));
    }
    return this.latest;
  }

  /** Only an objective up to this is an improvement. */
  get limit(): number {
    const value = Math.min(this.objective, this.demanded);
    if (!Number.isFinite(value)) return value;
    const relative = Math.max(10 * Tolerance.rounding, Math.min(SAME_OBJECTIVE, this.strategy.gap));
    return value - relative * Math.abs(value) - this.absoluteGap;
  }

  /** A subproblem of this model whose bound is above the cutoff holds no improvement. */
  cutoff({ objectiveStep: step, objectiveOrigin: origin }: SearchModel): number {
    const { limit } = this;
    if (step === 0 || !Number.isFinite(limit)) return limit;
    const next = origin + step * Math.floor((limit - origin) / step);
    return Math.min(limit, next + 1e-3 * step + 1e-7 * Math.abs(next - origin));
  }

  /** Whether the best solution is within the gap of this bound. */
  isNear(bound: number): boolean {
    const gap = GAP_SHARE * Math.min(1, this.strategy.gap);
    const { objective } = this;
    return (
      objective < Infinity && objective - bound <= gap * Math.abs(objective) + this.absoluteGap
    );
  }

  /**
   * Rounds the integers of x, which it takes over, and keeps the point if it is better. With
   * `resolve`, or if the point is not feasible, the other variables are solved for.
   */
  offer(x: Float64Array, source: string, resolve = false): Verdict {
    for (;;) {
      const verdict = this.evaluate(x, source, resolve);
      if (verdict.status !== "optimal" || !(verdict.objective <= this.limit)) return verdict;
      // With the new rows, the same integers may still belong to a solution.
      if (this.given.omitted.lazy?.accepts(x) === false) {
        const { n, integer } = this.given.problem;
        if (integer.length === n) return { status: "infeasible", objective: Infinity, noise: 0 };
        resolve = true;
        continue;
      }
      this.x = x;
      this.objective = verdict.objective;
      this.solutions++;
      this.onImprovement?.(source);
      return verdict;
    }
  }

  /** Makes x a solution of all the constraints that are known, if its integers allow that. */
  private evaluate(x: Float64Array, source: string, resolve: boolean): Verdict {
    const { model } = this;
    const tolerance = this.strategy.feasibilityTolerance;
    const { problem } = model;
    for (let j = 0; j < problem.n; j++) {
      x[j] = model.isInteger[j]
        ? Math.round(x[j]) + 0
        : clamped(x[j], problem.lower[j], problem.upper[j]);
    }
    this.work += CHECK_PASSES * model.size;
    if (resolve) return this.completeOnce(x, source);
    // A candidate has no duals, so a violation is priced at the largest coefficient of the objective.
    const verdict = this.verdictOn(x);
    const harmless = (HARMLESS * Math.abs(verdict.objective) + this.absoluteGap) / this.largestCost;
    const isClean = this.isWithin(x, Math.min(CLEAN, tolerance, harmless));
    return isClean ? verdict : this.completeOnce(x, source);
  }

  /** Tangents lead back to the same integers again and again, and each solve over cones starts cold. */
  private completeOnce(x: Float64Array, source: string): Verdict {
    const { problem } = this.given;
    if (!conicField(problem)) return this.complete(x, source);
    const key = problem.integer.map((j) => x[j]).join();
    let verdict = this.verdicts.get(key);
    if (
      verdict === undefined ||
      (verdict.status === "optimal" && verdict.objective <= this.limit)
    ) {
      verdict = this.complete(x, source);
      if (this.verdicts.size === REMEMBERED) this.verdicts.clear();
      if (LASTING.includes(verdict.status)) this.verdicts.set(key, verdict);
    }
    // Integers may leave the cones no interior, and then a point of the relaxation is the best there is.
    const standsIn =
      verdict.status === "numerical-error" && this.isWithin(x, this.strategy.feasibilityTolerance);
    return standsIn ? this.verdictOn(x) : verdict;
  }

  /** Solves for the continuous variables of x. */
  private complete(x: Float64Array, source: string): Verdict {
    const { model, subsolver } = this;
    const { problem } = model;
    const tolerance = this.strategy.feasibilityTolerance;
    const fixed = continuousRemainder(model, x, tolerance);
    if (fixed === undefined) return { status: "infeasible", objective: Infinity, noise: 0 };
    if (problem.integer.length === problem.n) return this.verdictOn(x);
    const result = complete(fixed, x, model, {
      subsolver,
      tolerance,
      essential: source === "caller",
    });
    this.iterations += result.iterations;
    const passes = result.iterations * (conicField(fixed) ? INTERIOR_PASSES : 1);
    this.work += (COMPLETION_PASSES + passes) * model.size;
    const usable = result.status === "optimal" || result.status === "unbounded";
    if (!usable) return { status: result.status, objective: Infinity, noise: 0 };
    for (let j = 0; j < problem.n; j++) if (!model.isInteger[j]) x[j] = result.x[j];
    return this.verdictOn(x);
  }

  private verdictOn(solution: Float64Array): Verdict {
    const { value, terms } = evaluateObjective(this.model.problem, this.hessian, solution);
    if (this.hessian.stopped) return { status: "stopped", objective: Infinity, noise: 0 };
    return { status: "optimal", objective: value, noise: NOISE * terms };
  }

  private isWithin(x: Float64Array, tolerance: number): boolean {
    const { n, m, cones } = this.model.problem;
    const { conditions } = this.given.omitted;
    if (conditions.some(({ control, value, column }) => x[control] === value && x[column] !== 0))
      return false;
    const point = new PrimalPoint(this.model.problem, x);
    if (cones?.some((_, k) => point.coneViolation(k) > tolerance)) return false;
    for (let k = 0; k < n + m; k++) {
      const terms = k < n ? Math.abs(x[k]) : point.terms[k - n];
      const allowance = tolerance * Math.min(1, point.largestEntry(k)) + Tolerance.rounding * terms;
      if (!(point.excess(k) <= allowance)) return false;
    }
    return true;
  }
}

function clamped(value: number, lower: number, upper: number): number {
  return Math.max(lower, Math.min(value, upper));
}
