// A search by propagation and learning alone, as a SAT solver does it: decide a variable, propagate,
// and after a failure learn a conflict and jump back to where it applies. The relaxation is solved
// only for the continuous variables, once every integer is fixed. Given time, it is complete.
import type { Start } from "@qp/core";
import { maxAbs } from "@qp/core/internal";
import { columnOf, minus, plus, type Conflict, type Domain } from "@qp/propagation/internal";
import { propagatorsOf } from "../parts.js";
import { byReducedCosts, ObjectivePropagator } from "../propagators/objective.js";
import { isPruned, type Optimum } from "../search-relaxation.js";
import type { Subproblem } from "../subproblem.js";
import { Learner } from "./learner.js";
import { VariableOrder } from "./variable-order.js";

/** Restarts come after this many conflicts, times the terms of Luby's sequence. */
const RESTART_UNIT = 50;
/** Of so many restarts, one keeps the last values, and the others aim at the best solution. */
const RESTART_CYCLE = 4;
/** The clock is read after this much work. */
const WORK_PER_POLL = 2e5;
const WORK_PER_DECISION = 30;

export class ConflictDrivenSearch {
  readonly domain: Domain;
  /** It met a point that it could neither accept nor rule out, and cannot go on. */
  isStuck = false;
  conflicts = 0;
  /** Summed over the conflicts: the decisions in force, and those that took part. */
  private levelsOpen = 1;
  private levelsInvolved = 0;
  private readonly learner: Learner;
  private readonly order: VariableOrder;
  /** The value that each variable is given when it is decided: the one that it had last. */
  private readonly phase: Float64Array;
  /** Variables to decide before any other, the next one last. */
  private agenda: number[] = [];
  private restarts = 0;
  private nextRestart = RESTART_UNIT;
  /** How much of the tree's trail, and of its own, at level 0 has been passed to the other. */
  private imported = 0;
  private exported = 0;
  private basis: Start | undefined;

  constructor(
    private readonly subproblem: Subproblem,
    private readonly source: string,
  ) {
    const { model, run } = subproblem;
    const { c, lower, upper } = model.problem;
    const domain = (this.domain = model.newDomain());
    for (const propagator of propagatorsOf(subproblem, domain)) domain.attach(propagator);
    // At first the dearest variables are decided first, each at its cheaper bound.
    const largest = 2 * maxAbs(c) || 1;
    const activity = c.map((cost) => Math.abs(cost) / largest + 1e-6 * run.random());
    const order = (this.order = new VariableOrder(activity));
    for (const j of model.branchable) order.insert(j);
    this.phase = c.map(
      (cost, j) => [cost < 0 ? upper[j] : lower[j], 0].find(Number.isFinite) as number,
    );
    this.learner = new Learner(subproblem, domain, "learning search", (s) =>
      order.bump(columnOf(s)),
    );
    domain.onUndo = (position) => {
      const j = columnOf(domain.trail.variable[position]);
      if (domain.isInteger[j] === 0 || model.isImplied[j] === 1) return;
      if (domain.isFixed(j)) this.phase[j] = domain.lower[j];
      order.insert(j);
    };
  }

  /** The share of the decisions that its conflicts leave out. Near 0, it does no more than enumerate. */
  get generality(): number {
    return 1 - this.levelsInvolved / this.levelsOpen;
  }

  /** Starts again from the root, aiming at this point. The agenda's variables are decided first. */
  aimAt(x: Float64Array, agenda: number[] = []): void {
    this.domain.backtrack(0);
    for (const j of this.subproblem.model.branchable) this.phase[j] = Math.round(x[j]);
    this.agenda = agenda.reverse();
  }

  /** From now on, the reduced costs of this optimum of the root bound the objective too. */
  useReducedCosts(optimum: Optimum): void {
    const { subproblem, domain } = this;
    domain.backtrack(0);
    domain.attach(new ObjectivePropagator(subproblem, domain, byReducedCosts(subproblem, optimum)));
  }

  /** Goes on for about this much work. */
  advance(work: number): void {
    const { subproblem, domain } = this;
    const { run, relaxation } = subproblem;
    const [start, lastWork] = [domain.work, domain.work + subproblem.work + work];
    let nextPoll = domain.work + WORK_PER_POLL;
    while (!subproblem.isExhausted && !this.isStuck && domain.work + subproblem.work < lastWork) {
      if (domain.work > nextPoll) {
        if (run.mustEnd()) break;
        nextPoll = domain.work + WORK_PER_POLL;
      }
      this.step();
    }
    if (this.basis) relaxation.solver.restore(this.basis);
    this.basis = undefined;
    this.exportBounds();
    subproblem.spend(domain.work - start);
  }

  private step(): void {
    const { domain, subproblem } = this;
    if (domain.level === 0 && !(this.importBounds() && domain.propagate())) {
      subproblem.isExhausted = true;
    } else if (domain.level > 0 && !domain.propagate()) {
      this.backjump(this.learner.learnFromFailure());
    } else if (this.conflicts >= this.nextRestart) {
      this.restart();
    } else if (!this.decide()) {
      this.settleLeaf();
    }
  }

  /** False if every integer is fixed. */
  private decide(): boolean {
    const { domain, order, agenda } = this;
    let j = agenda.pop();
    while (j !== undefined && domain.isFixed(j)) j = agenda.pop();
    if (j !== undefined) agenda.push(j);
    while (j === undefined && order.first !== undefined) {
      if (domain.isFixed(order.first)) order.removeFirst();
      else j = order.first;
      domain.work += WORK_PER_DECISION / 2;
    }
    if (j === undefined) return false;
    const value = Math.max(domain.lower[j], Math.min(this.phase[j], domain.upper[j]));
    domain.openLevel();
    domain.work += WORK_PER_DECISION;
    return value > domain.lower[j]
      ? domain.assume(plus(j), value)
      : domain.assume(minus(j), 0 - value);
  }

  /** For a domain that is known to hold no improvement. */
  private backjump(learnt: Conflict | undefined): void {
    const conflict = learnt ?? this.learner.learnFromDecisions();
    this.levelsOpen += this.domain.level;
    this.levelsInvolved += conflict?.levels ?? 0;
    if (conflict === undefined) this.isStuck = true;
    else this.domain.backtrack(conflict.backjumpLevel);
    this.order.age();
    this.conflicts++;
  }

  private restart(): void {
    const best = this.restarts % RESTART_CYCLE > 0 && this.subproblem.bestPoint();
    if (best) this.aimAt(best);
    this.domain.backtrack(0);
    this.agenda = [];
    this.domain.work += this.phase.length;
    this.nextRestart = this.conflicts + RESTART_UNIT * luby(++this.restarts + 1);
  }

  /** Every integer is fixed: offers the point, and rules it out. */
  private settleLeaf(): void {
    const { subproblem, domain } = this;
    const { relaxation, run } = subproblem;
    const { solutions } = run.incumbent;
    let [x, bound] = [domain.lower, Infinity];
    if (domain.lower.some((low, j) => low < domain.upper[j])) {
      this.basis ??= relaxation.solver.save();
      const outcome = relaxation.solve(domain, { cutoff: subproblem.cutoff });
      if (isPruned(outcome)) return this.backjump(this.learner.learnFromProof(outcome));
      if (outcome.status !== "optimal") return void (this.isStuck = true);
      ({ x, bound } = outcome);
    }
    const { status, objective, noise } = subproblem.offer(x, this.source);
    const holdsNoBetter = Math.min(objective, subproblem.cutoff) <= bound + noise;
    if (run.incumbent.solutions > solutions) this.aimAt(x.slice());
    else if (status === "optimal" && holdsNoBetter) this.backjump(undefined);
    else this.isStuck = true;
  }

  private importBounds(): boolean {
    const tree = this.subproblem.domain;
    for (const end = tree.endOfLevel(0); this.imported < end; this.imported++) {
      const s = tree.trail.variable[this.imported];
      if (!this.domain.assume(s, tree.globalBound[s])) return false;
    }
    return true;
  }

  private exportBounds(): void {
    const { domain, subproblem } = this;
    for (const end = domain.endOfLevel(0); this.exported < end; this.exported++) {
      const [s, value] = [domain.trail.variable[this.exported], domain.trail.value[this.exported]];
      const isNew = domain.isInteger[columnOf(s)] === 1 && value > subproblem.domain.globalBound[s];
      if (isNew) subproblem.newGlobalBounds.push(s, value);
    }
  }
}

/** Term k, from 1, of the sequence 1, 1, 2, 1, 1, 2, 4, 1, … */
function luby(k: number): number {
  const power = 2 ** Math.floor(Math.log2(k + 1));
  return power === k + 1 ? power / 2 : luby(k - power + 1);
}
