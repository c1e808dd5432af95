// A relaxation for a dense H and few rows. It splits H into Q + D, with Q convex and D diagonal, and
// replaces each ½dₖxₖ² by its convex hull over the integers, or over its switch. The switches and their
// rows are projected out, which leaves a piecewise QP in the amounts alone.
// structure.ts defines amounts and switches, and λ is the multiplier of the row of switches.
// If the iteration fails, or its bound does not meet an integral optimum, the node goes to the general
// relaxation: the dense or the sparse method, on the whole model.
import type { NodeOutcome, Relaxation, Start, Status } from "@qp/core";
import { DOUBLE_ZERO, Tolerance } from "@qp/core/internal";
import { NONE } from "@qp/propagation/internal";
import { blankOutcome } from "@qp/reduced-gradient/internal";
import type { Run } from "../run.js";
import type { SearchModel } from "../search-model.js";
import { Diagonal } from "./diagonal.js";
import { LagrangianBound } from "./lagrangian-bound.js";
import { PiecewiseQP } from "./piecewise-qp.js";
import { structureOf, type Structure } from "./structure.js";
import { SwitchRow } from "./switch-row.js";
import { HullTerms } from "./terms.js";

type Limits = Parameters<Relaxation["solve"]>[0];

/** The rows must hold to the first fraction of their terms before λ is judged, and to the second at the end. */
const [ROUGHLY, CLOSELY] = [1e-4, 1e-12];
/** A solve gets so many updates of the multipliers in all, so many of λ, and so many iterations for each variable. */
const MOST_ROUNDS = 40;
const MOST_PRICINGS = 8;
const ITERATIONS_PER_VARIABLE = 20;
/** λ is left as it is if its next step promises less than this share of the way to the cutoff. */
const WORTHWHILE = 0.2;
/** At an integral point, the bound must be within this fraction of the objective. */
const CLOSED_GAP = 1e-9;
/** The general relaxation takes over for good once it has had this many nodes, and this share of all. */
const [FEW_FAILURES, FAILURE_SHARE] = [10, 0.3];
/** What a solve costs in the search around it, for each amount. */
const OVERHEAD = 100;

/** Undefined unless the settings leave the choice of relaxation open, and the model has the shape for this one. */
export function hullStructure(model: SearchModel, run: Run): Structure | undefined {
  const isAllowed = run.formulation === "quadratic" && run.subsolver.maySpecialize;
  return isAllowed ? structureOf(model, run.strategy.feasibilityTolerance) : undefined;
}

/** The amounts and slacks, the multipliers of the rows, and λ. */
class SavedPoint implements Start {
  readonly x = undefined;
  constructor(readonly numbers: Float64Array) {}
}

export class HullRelaxation implements Relaxation {
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly terms: HullTerms;
  private readonly qp: PiecewiseQP;
  private readonly switches: SwitchRow;
  private readonly bound: LagrangianBound;
  private readonly diagonal: Diagonal;
  private readonly outcome: NodeOutcome;
  private general: Relaxation | undefined;
  private solves = 0;
  private failures = 0;
  private reported = DOUBLE_ZERO;

  constructor(
    private readonly model: SearchModel,
    private readonly run: Run,
    private readonly structure: Structure,
  ) {
    const { c, offset, lower, upper } = model.problem;
    const { amounts } = structure;
    [this.lower, this.upper] = [lower.slice(), upper.slice()];
    const isInteger = Uint8Array.from(amounts, ({ column }) => model.isInteger[column]);
    const terms = (this.terms = new HullTerms(amounts, isInteger));
    this.qp = new PiecewiseQP(model, structure, terms);
    this.switches = new SwitchRow(structure, c, terms, run.strategy.feasibilityTolerance);
    this.bound = new LagrangianBound(this.qp, terms, this.switches, offset);
    this.diagonal = new Diagonal(structure, terms);
    this.outcome = blankOutcome(model.problem, "optimal");
  }

  setBounds(column: number, lower: number, upper: number): void {
    this.lower[column] = lower;
    this.upper[column] = upper;
  }

  solve(limits: Limits): NodeOutcome {
    const { qp, outcome } = this;
    const { iterations } = qp;
    const hasGivenUp = this.failures > Math.max(FEW_FAILURES, FAILURE_SHARE * this.solves++);
    qp.work += OVERHEAD * qp.n;
    const status = hasGivenUp ? undefined : this.solveHull(limits.cutoff);
    if (status) outcome.status = status;
    const result = status ? outcome : this.solveGenerally(limits);
    result.iterations = qp.iterations - iterations + (status ? 0 : result.iterations);
    result.work = qp.work - this.reported + (status ? 0 : (result.work ?? 0));
    this.reported = qp.work;
    return result;
  }

  save(): Start {
    const { space, x, y } = this.qp;
    space.claim();
    const numbers = new Float64Array(x.length + y.length + 1);
    numbers.set(x);
    numbers.set(y, x.length);
    numbers[numbers.length - 1] = this.switches.multiplier;
    return new SavedPoint(numbers);
  }

  restore(start: Start): void {
    if (!(start instanceof SavedPoint)) return;
    const { space, x, y } = this.qp;
    const { numbers } = start;
    space.claim();
    for (let k = 0; k < x.length; k++) x[k] = numbers[k];
    for (let i = 0; i < y.length; i++) y[i] = numbers[x.length + i];
    this.switches.multiplier = numbers[numbers.length - 1];
  }

  /** The caller's `shouldStop` may run another solver, which may be dealt the same memory. */
  private readonly mustEnd = (): boolean => {
    const mustEnd = this.run.mustEnd();
    this.qp.space.claim();
    return mustEnd;
  };

  /** Undefined if the node must go to the general relaxation. */
  private solveHull(cutoff: number): Status | undefined {
    const { qp, terms, switches, outcome } = this;
    const tolerance = this.run.strategy.feasibilityTolerance;
    qp.work += this.diagonal.revise(qp.work, this.mustEnd);
    qp.space.claim();
    outcome.objective = outcome.bound = Infinity;
    for (let k = 0; k < qp.n; k++)
      if (!terms.restrict(k, this.lower, this.upper, tolerance)) return "infeasible";
    if (!switches.begin()) return "infeasible";
    if (!qp.review()) return undefined;

    const last = qp.iterations + ITERATIONS_PER_VARIABLE * qp.x.length;
    for (
      let round = 0, pricings = 0;
      round < MOST_ROUNDS && qp.descend(last, this.mustEnd);
      round++
    ) {
      qp.updateMultipliers();
      const bound = this.bound.compute();
      const [holdsRoughly, holdsClosely] = [qp.rowsHold(ROUGHLY), qp.rowsHold(CLOSELY)];
      if (!holdsClosely && this.bound.provesInfeasible(tolerance)) {
        // The multipliers of an infeasible node would be a poor start for any other.
        qp.y.fill(0);
        return "infeasible";
      }
      if (bound > cutoff) {
        outcome.objective = outcome.bound = bound;
        return "cutoff";
      }
      if (!holdsRoughly) continue;
      switches.measure(qp.x);
      const isIntegral = this.isIntegral();
      if (Math.abs(switches.slope) > tolerance && pricings < MOST_PRICINGS) {
        const next = switches.propose(qp);
        const promise = (switches.slope * (next - switches.multiplier)) / 2;
        const way = cutoff < Infinity ? cutoff - bound : 0.1 * Math.abs(bound);
        if (Number.isFinite(next) && (isIntegral || promise > WORTHWHILE * way)) {
          switches.setMultiplier(next);
          pricings++;
          if (!qp.review()) return undefined;
          continue;
        }
      }
      if (holdsClosely) return this.conclude(bound, isIntegral);
    }
    [outcome.objective, outcome.bound] = [NaN, -Infinity];
    return this.run.halt;
  }

  private isIntegral(): boolean {
    const { x } = this.qp;
    const { z } = this.switches;
    const { isInteger } = this.terms;
    for (let k = 0; k < z.length; k++) {
      if (isFractional(z[k]) || (isInteger[k] && isFractional(x[k]))) return false;
    }
    return true;
  }

  /** Writes the optimum in the model's columns. Undefined if it is integral, yet does not close the node. */
  private conclude(bound: number, isIntegral: boolean): Status | undefined {
    const { qp, outcome, switches } = this;
    const { c, offset } = this.model.problem;
    const { amounts } = this.structure;
    const { x, columnDual } = outcome;
    let [objective, size] = [offset, Math.abs(offset)];
    for (let k = 0; k < amounts.length; k++) {
      const { column: j, on } = amounts[k];
      x[j] = qp.x[k];
      columnDual[j] = this.bound.amountDual[k];
      let term = x[j] * (c[j] + qp.Hx[k] / 2);
      if (on !== NONE) {
        term += c[on] * (x[on] = switches.z[k]);
        columnDual[on] = this.bound.switchDual[k];
      }
      objective += term;
      size += Math.abs(term);
    }
    const isClosed =
      objective - bound <= CLOSED_GAP * size &&
      Math.abs(switches.excess) <= this.run.strategy.feasibilityTolerance;
    if (Number.isNaN(bound) || (isIntegral && !isClosed)) return undefined;
    outcome.bound = bound;
    outcome.objective = Math.max(objective, bound);
    this.diagonal.observe(qp.x, switches.z);
    return "optimal";
  }

  private solveGenerally(limits: Limits): NodeOutcome {
    const { qp, lower, upper } = this;
    this.failures++;
    qp.space.claim();
    qp.discardFactor();
    qp.x.fill(0);
    qp.y.fill(0);
    this.switches.multiplier = 0;
    const general = (this.general ??= this.run.subsolver.relaxation(this.model.problem, false));
    for (let j = 0; j < lower.length; j++) general.setBounds(j, lower[j], upper[j]);
    return { ...general.solve(limits) };
  }
}

function isFractional(value: number): boolean {
  return Math.abs(value - Math.round(value)) > Tolerance.integrality;
}
