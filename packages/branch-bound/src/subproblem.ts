// The subproblem in hand, which is all that the parts of a search are given: a domain with its
// propagators, the relaxation, and what has been learnt in this tree.
import type { NodeOutcome, SearchPart } from "@qp/core";
import { Tolerance } from "@qp/core/internal";
import type { BoundList, Domain } from "@qp/propagation/internal";
import type { Pseudocosts } from "./branching/pseudocosts.js";
import { OuterApproximation } from "./conic/outer-approximation.js";
import type { Verdict } from "./incumbent.js";
import { Learner } from "./learning/learner.js";
import { LazyCuts } from "./logic/lazy-cuts.js";
import { propagatorsOf } from "./parts.js";
import type { Run } from "./run.js";
import type { SearchModel } from "./search-model.js";
import { SearchRelaxation, type Optimum, type SolveLimits } from "./search-relaxation.js";
import type { Statistics } from "./statistics.js";

export class Subproblem {
  readonly domain: Domain;
  readonly relaxation: SearchRelaxation;
  /** Undefined if the search does not propagate, or branches on continuous variables. */
  readonly learner: Learner | undefined;
  /** Undefined unless the model omits cones. */
  readonly outer: OuterApproximation | undefined;
  /** Undefined unless there is a lazy callback, and the relaxation takes cuts. */
  readonly lazy: LazyCuts | undefined;
  /** The model holds no improvement. */
  isExhausted = false;
  /** Bounds that hold in the whole tree, and wait for the domain to stand at the root. */
  readonly newGlobalBounds: BoundList = [];
  /** The latest optimum of the root, once its cuts are in. */
  rootOptimum: Optimum | undefined;
  /** The work that neither the domain nor the relaxation has counted. */
  private otherWork = 0;
  /** The implied integers that the caller has declared as integers. */
  private readonly declaredImplied: number[];
  private scratch: Domain | undefined;
  /** How much of the domain's trail at the root the scratch domain has been given. */
  private copied = 0;

  constructor(
    readonly model: SearchModel,
    readonly run: Run,
    readonly pseudocosts: Pseudocosts,
    readonly statistics: Statistics,
    /** The heuristic that it serves, which is named as the source of its solutions. */
    readonly heuristic?: string,
  ) {
    const domain = (this.domain = model.newDomain());
    const isDeclaredImplied = (j: number): boolean =>
      model.isImplied[j] === 1 && run.model.isInteger[model.columns[j]] === 1;
    this.declaredImplied = model.problem.integer.filter(isDeclaredImplied);
    this.relaxation = new SearchRelaxation(model, run, statistics);
    this.outer = model.omitted.cones && new OuterApproximation(this, model.omitted.cones);
    const { lazy } = model.omitted;
    this.lazy = lazy && this.relaxation.solver.cuts && new LazyCuts(this, lazy);
    statistics.watch(domain);
    for (const propagator of propagatorsOf(this, domain)) domain.attach(propagator);
    // Conflicts are learnt from decisions on integers alone.
    if (run.strategy.propagation && run.formulation !== "spatial")
      this.learner = new Learner(this, domain, "tree");
  }

  get cutoff(): number {
    return this.run.incumbent.cutoff(this.model);
  }

  /** All the work done in this tree, in entries touched. It is the measure by which effort is shared. */
  get work(): number {
    return this.domain.work + (this.scratch?.work ?? 0) + this.relaxation.work + this.otherWork;
  }

  /** Whether a node with this bound can hold a solution that is worth looking for. */
  mayImprove(bound: number): boolean {
    return bound <= this.cutoff && !this.run.incumbent.isNear(bound);
  }

  spend(work: number): void {
    this.otherWork += work;
  }

  /** Runs a part of the search, and enters the call and its work in the part's statistics. */
  measure<T>(part: SearchPart, action: () => T): T {
    const { incumbent } = this.run;
    const [work, solutions] = [this.work, incumbent.solutions];
    const result = action();
    part.calls++;
    part.work += this.work - work;
    part.solutions += incumbent.solutions - solutions;
    return result;
  }

  /** Propagates the domain, and learns from a failure. False if no point is left. */
  propagate(): boolean {
    if (this.domain.propagate()) return true;
    if (this.domain.level === 0) this.isExhausted = true;
    else this.learner?.learnFromFailure();
    return false;
  }

  /** Opens a level with the bound s ≥ value, and propagates. The level stays open either way. */
  decide(s: number, value: number): boolean {
    this.domain.openLevel();
    return this.domain.assume(s, value) && this.propagate();
  }

  /** Solves the relaxation within the domain, and learns from a proof that it holds no improvement. */
  solve(limits: Partial<SolveLimits> = {}): NodeOutcome {
    const { iterations, work, cutoff = this.cutoff } = limits;
    const outcome = this.relaxation.solve(this.domain, { cutoff, iterations, work });
    if (this.domain.level > 0) this.learner?.learnFromProof(outcome);
    return outcome;
  }

  /**
   * The integers to branch on that x leaves between two of their values, in the caller's order. Implied
   * ones count only if there is no other, and the caller needs them whole.
   */
  fractional(x: Float64Array): number[] {
    const found = this.fractionalAmong(this.model.branchable, x);
    return found.length > 0 ? found : this.fractionalAmong(this.declaredImplied, x);
  }

  private fractionalAmong(columns: readonly number[], x: Float64Array): number[] {
    const { lower, upper } = this.domain;
    const found: number[] = [];
    for (let k = 0; k < columns.length; k++) {
      const j = columns[k];
      const value = x[j];
      if (value <= lower[j] || value >= upper[j]) continue;
      if (Math.abs(value - Math.round(value)) > Tolerance.integrality) found.push(j);
    }
    this.otherWork += columns.length;
    return found;
  }

  /** Offers a point of this model as a solution. With `resolve`, only its integers are taken. */
  offer(x: Float64Array, source: string, resolve = false): Verdict {
    const { incumbent } = this.run;
    const { work } = incumbent;
    const verdict = incumbent.offer(this.model.lift(x), this.heuristic ?? source, resolve);
    this.otherWork += incumbent.work - work;
    return verdict;
  }

  /** The best solution in this model's variables. Presolve may have made it infeasible here. */
  bestPoint(): Float64Array | undefined {
    const { x } = this.run.incumbent;
    return x && this.model.project(x);
  }

  /**
   * A second domain, at the root's bounds, in which only the rows are propagated. It is for trying
   * bounds out, and is to be left at level 0. Undefined if it shows that the model is exhausted.
   */
  scratchDomain(): Domain | undefined {
    const { model, run } = this;
    if (this.scratch === undefined) {
      this.scratch = model.newDomain();
      this.scratch.attach(model.rowPropagator(this.scratch, run.strategy.feasibilityTolerance));
    }
    const { scratch, domain } = this;
    const { variable, value } = domain.trail;
    for (const end = domain.endOfLevel(0); this.copied < end; this.copied++) {
      if (!scratch.assume(variable[this.copied], value[this.copied])) this.isExhausted = true;
    }
    if (!this.isExhausted && !scratch.propagate()) this.isExhausted = true;
    return this.isExhausted ? undefined : scratch;
  }
}
