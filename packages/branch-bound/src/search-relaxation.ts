// The relaxation of one tree, with its rows and cuts, kept in step with a domain's bounds.
import type { NodeOutcome, Relaxation, SearchPart } from "@qp/core";
import { columnOf, type Domain } from "@qp/propagation/internal";
import { HullRelaxation, hullStructure } from "./hull/hull-relaxation.js";
import type { Structure } from "./hull/structure.js";
import {
  bendersRelaxation,
  liftedRelaxation,
  semidefiniteRelaxation,
} from "./lifted/formulation.js";
import type { LiftedRelaxation } from "./lifted/lifted-relaxation.js";
import { relaxationOfCones } from "./conic/linear-relaxation.js";
import type { Run } from "./run.js";
import type { SearchModel } from "./search-model.js";
import type { SemidefiniteRelaxation } from "./semidefinite/semidefinite-relaxation.js";
import { RelaxationRows } from "./separators/relaxation-rows.js";
import type { Statistics } from "./statistics.js";

/** For a relaxation that does not count its work, a solve costs this many iterations more. */
const ITERATIONS_PER_SOLVE = 3;

/** When a solve should give up. */
export interface SolveLimits {
  cutoff: number;
  iterations?: number;
  work?: number;
}

export class SearchRelaxation {
  readonly solver: Relaxation;
  /** The solver, if it gives products columns of their own. */
  readonly lifted: LiftedRelaxation | undefined;
  /** The solver, if it is the semidefinite relaxation. */
  readonly semidefinite: SemidefiniteRelaxation | undefined;
  /** The model's shape, if the solver is the hull relaxation. */
  readonly hull: Structure | undefined;
  /** A QP must build its reduced Hessian anew after each change of its rows or its basis, which is dear. */
  readonly isQuadratic: boolean;
  readonly rows: RelaxationRows;
  iterations = 0;
  solves = 0;
  work = 0;
  private readonly statistics: SearchPart;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  /** The domain whose bounds it has, and the variable at each position of its trail at the time. */
  private followed: Domain | undefined;
  private readonly changed: number[] = [];

  constructor(
    private readonly model: SearchModel,
    private readonly run: Run,
    statistics: Statistics,
  ) {
    const { problem } = model;
    this.semidefinite = semidefiniteRelaxation(model, run);
    const special = this.semidefinite ?? bendersRelaxation(model, run);
    this.lifted = special ? undefined : liftedRelaxation(model, run);
    const hull = (this.hull = hullStructure(model, run));
    this.solver =
      special ??
      (hull && new HullRelaxation(model, run, hull)) ??
      this.lifted ??
      (model.omitted.cones
        ? relaxationOfCones(model, model.omitted.cones, run.subsolver)
        : run.subsolver.relaxation(problem, problem.A === run.model.problem.A));
    this.statistics = statistics.of("relaxation", hull ? "hull" : run.subsolver.name);
    this.isQuadratic = problem.H !== undefined && (special ?? this.lifted) === undefined;
    this.rows = new RelaxationRows(model, this.solver.cuts);
    this.lower = problem.lower.slice();
    this.upper = problem.upper.slice();
  }

  /** Solves within the bounds of a domain of the model. */
  solve(domain: Domain, limits: SolveLimits): NodeOutcome {
    const { run, statistics } = this;
    this.follow(domain);
    if (this.lifted) this.lifted.isAtRoot = domain.level === 0;
    const outcome = this.solver.solve(limits);
    const { status, iterations } = outcome;
    const work = outcome.work ?? (iterations + ITERATIONS_PER_SOLVE) * this.model.size;
    this.solves++;
    this.work += work;
    this.iterations += iterations;
    run.iterations += iterations;
    statistics.calls++;
    statistics.work += work;
    if (status === "time-limit" || status === "stopped" || status === "indefinite") {
      run.halt ??= status;
    }
    if (status === "optimal" && outcome.bound > limits.cutoff) outcome.status = "cutoff";
    return outcome;
  }

  /** Solves with these variables held within `size` of the value nearest to 0 that each may take. */
  solveInBox(domain: Domain, columns: readonly number[], size: number): NodeOutcome {
    const { solver, lower, upper } = this;
    this.follow(domain);
    for (const j of columns) {
      const centre = Math.max(lower[j], Math.min(0, upper[j]));
      solver.setBounds(j, Math.max(lower[j], centre - size), Math.min(upper[j], centre + size));
    }
    const outcome = this.solve(domain, { cutoff: Infinity });
    const x = outcome.x.slice();
    for (const j of columns) solver.setBounds(j, lower[j], upper[j]);
    return { ...outcome, x };
  }

  private follow(domain: Domain): void {
    const { changed } = this;
    const { trail } = domain;
    if (domain !== this.followed) {
      for (let j = 0; j < this.lower.length; j++) this.passBounds(domain, j);
      [this.followed, domain.unchanged, changed.length] = [domain, 0, 0];
    }
    while (changed.length > domain.unchanged) this.passBounds(domain, changed.pop() as number);
    for (let p = changed.length; p < trail.length; p++) {
      changed.push(columnOf(trail.variable[p]));
      this.passBounds(domain, changed[p]);
    }
    domain.unchanged = trail.length;
  }

  /** What the rows imply for a continuous variable is no news to the relaxation, unless it fixes it or has envelopes. */
  private passBounds(domain: Domain, j: number): void {
    const { problem, isInteger } = this.model;
    const hasEnvelopes =
      this.run.formulation === "spatial" &&
      (this.semidefinite ?? this.lifted?.lifting.partners[j].size);
    const isNews = isInteger[j] || hasEnvelopes || this.isFixedExactly(domain, j);
    const { lower, upper } = isNews ? domain : problem;
    if (lower[j] === this.lower[j] && upper[j] === this.upper[j]) return;
    this.solver.setBounds(j, (this.lower[j] = lower[j]), (this.upper[j] = upper[j]));
  }

  /** A value that propagation computed may be rounded, and could leave the relaxation no point at all. */
  private isFixedExactly(domain: Domain, j: number): boolean {
    const { lower, upper } = this.model.problem;
    const value = domain.lower[j];
    return (
      domain.isFixed(j) && (Number.isInteger(value) || value === lower[j] || value === upper[j])
    );
  }
}

/** Whether an outcome proves that the subproblem holds no improvement. */
export function isPruned({ status }: NodeOutcome): boolean {
  return status === "infeasible" || status === "cutoff";
}

/** The optimum of a relaxation, in arrays of the search's own. */
export class Optimum {
  objective = NaN;
  /** The safe bound that goes with the reduced costs. */
  bound = -Infinity;
  readonly x: Float64Array;
  readonly columnDual: Float64Array;
  /** The integers that x leaves between two of their values. */
  fractional: number[] = [];

  constructor(n: number) {
    this.x = new Float64Array(n);
    this.columnDual = new Float64Array(n);
  }

  copy(from: Omit<Optimum, "copy" | "fractional">, fractional: number[]): this {
    this.objective = from.objective;
    this.bound = from.bound;
    this.x.set(from.x);
    this.columnDual.set(from.columnDual);
    this.fractional = fractional;
    return this;
  }
}
