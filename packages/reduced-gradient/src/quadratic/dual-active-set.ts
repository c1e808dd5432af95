// A dual active-set method for re-solving a convex QP after its bounds have changed. x minimizes
// the objective over the superbasics, whatever their bounds, and the nonbasic reduced costs have the
// right signs, so the objective is a lower bound. A violated variable k is then pushed to its bound
// by a multiplier t that grows from zero, and nonbasic variables are freed as their reduced costs
// vanish on the way. Reduced costs that start with the wrong sign are taken as zero, which the
// primal method afterwards puts right.
import {
  Direction,
  DualRatioTest,
  NONE,
  resized,
  Side,
  type DualOutcome,
  type Tableau,
  type Workvector,
} from "@qp/simplex/internal";
import type { QuadraticObjective } from "./objective.js";
import type { ReducedHessian } from "./reduced-hessian.js";

type Step = DualOutcome | "continue";

/** An entry of Z, or a rate of change of a reduced cost, counts as zero below this. */
const SAFE_PIVOT = 1e-8;
/** The method gives up after this many steps for each variable, and FEWEST_STEPS more. */
const STEPS_PER_VARIABLE = 3;
const FEWEST_STEPS = 100;

export class DualActiveSet {
  private readonly direction: Direction;
  /** The row of Z for the violated variable, and a vector in Z's coordinates. */
  private w: Float64Array;
  private u: Float64Array;
  private gradientRate: Float64Array;
  private readonly ratioTest: DualRatioTest;
  /** The nonbasic variable whose reduced cost vanishes first, from `dualStep`. */
  private freed = NONE;

  constructor(
    private readonly tableau: Tableau,
    private readonly objective: QuadraticObjective,
    private readonly hessian: ReducedHessian,
  ) {
    const { n, m, arena } = tableau.form;
    this.direction = new Direction(n + m);
    this.w = new Float64Array(n + 1);
    this.u = new Float64Array(n + 1);
    this.gradientRate = arena.doubles(n + m);
    this.ratioTest = new DualRatioTest(tableau);
  }

  resize(): void {
    const { n, m } = this.tableau.form;
    this.direction.resize(n + m);
    this.w = resized(this.w, n + 1);
    this.u = resized(this.u, n + 1);
    this.gradientRate = resized(this.gradientRate, n + m);
    this.ratioTest.resize();
  }

  /** Ends `cutoff` once the objective is proven to exceed the cutoff. */
  run(cutoff: number): DualOutcome {
    const { tableau, objective, hessian } = this;
    const { form, basis, point, progress } = tableau;
    const last = progress.iterations + FEWEST_STEPS + STEPS_PER_VARIABLE * point.x.length;
    for (let started = false; progress.iterations < last; started = true) {
      if (!started || basis.due !== undefined || hessian.singular || !hessian.current) {
        if (!this.refresh()) return "numerical-error";
      }
      if (objective.hessian.stopped) return "stopped";
      if (hessian.indefinite) return "indefinite";
      if (form.offset + objective.valueAt(point.x) > cutoff && this.provenBound() > cutoff)
        return "cutoff";
      const k = this.mostViolated();
      if (k === NONE) return "feasible";
      const step = this.pushToBound(k);
      if (step !== "continue") return step;
    }
    return "undecided";
  }

  private pushToBound(k: number): Step {
    const { tableau, objective, hessian, direction } = this;
    const { point, costs, progress } = tableau;
    const sign = -Math.sign(point.violation(k));
    const bound = sign > 0 ? point.lower[k] : point.upper[k];
    for (let t = 0; ;) {
      const limit = progress.limitReached();
      if (limit !== undefined) return limit as DualOutcome;

      const movable = this.rowOfZ(k) > SAFE_PIVOT;
      const speed = movable ? this.findDirection(sign) : 0;
      if (hessian.singular && Math.abs(speed) <= SAFE_PIVOT) return "undecided";

      // A flat direction changes no reduced cost, so it takes k all the way.
      const fullStep = movable ? (sign * (bound - point.x[k])) / speed : Infinity;
      let step = fullStep;
      if (!hessian.singular) {
        step = movable ? this.dualStep(k, sign, fullStep) : this.dualStepInPlace(sign);
        if (step === Infinity) return this.judgeBlocked(k, sign, t);
        t += step;
      }
      if (movable) {
        direction.addTo(point.x, step);
        objective.advance(step);
      }

      if (hessian.singular || this.freed === NONE) {
        this.makeNonbasic(k, sign > 0 ? Side.Lower : Side.Upper);
        costs.d[k] = sign * t;
        this.count(step, { leavingSuperbasics: k });
        return "continue";
      }
      if (hessian.Z.count >= tableau.parameters.superbasicsLimit) return "undecided";
      costs.d[this.freed] = 0;
      hessian.add(this.freed);
      this.count(step, { entering: this.freed });
      if (tableau.basis.due !== undefined || hessian.indefinite) return "continue";
    }
  }

  /** w ← Z'eₖ. Returns its largest entry. */
  private rowOfZ(k: number): number {
    const { hessian, w } = this;
    const r = this.tableau.basis.position[k];
    if (r !== NONE) hessian.Z.basicRow(r, w);
    else w.fill(0, 0, hessian.Z.count)[hessian.Z.indexOf(k)] = 1;
    const s = hessian.bestPivot(w);
    return s === NONE ? 0 : Math.abs(w[s]);
  }

  /** The direction Zu with Z'HZ·u = ±w, or the flat one. Returns the rate of ±xₖ along it. */
  private findDirection(sign: number): number {
    const { hessian, w, u } = this;
    const { count } = hessian.Z;
    let speed = 0;
    if (hessian.singular) {
      hessian.conjugateToOthers(u);
      for (let s = 0; s < count; s++) speed += sign * w[s] * u[s];
    } else {
      for (let s = 0; s < count; s++) u[s] = sign * w[s];
      speed = hessian.solve(u);
    }
    hessian.Z.expand(u, this.direction);
    this.objective.curvatureAlong(this.direction);
    return speed;
  }

  /** The growth of t, up to `longest`, at which a reduced cost vanishes. Moves them all that far. */
  private dualStep(k: number, sign: number, longest: number): number {
    const { basis } = this.tableau;
    const { gradientRate } = this;
    const { multipliers } = this.hessian.Z;
    // The gradient of the Lagrangian changes at the rate Hp ∓ eₖ, and d at minus the rate `row`.
    gradientRate.set(this.objective.product);
    gradientRate[k] -= sign;
    basis.solveForMultipliers(gradientRate, multipliers);
    const row = basis.price(multipliers);
    const { position } = basis;
    for (let j = 0; j < basis.nonlinear; j++) {
      if (gradientRate[j] !== 0 && position[j] === NONE) row.add(j, -gradientRate[j]);
    }
    return this.stepAlong(row, 1, longest);
  }

  /** With no primal direction, the reduced costs move along k's row of the tableau. */
  private dualStepInPlace(sign: number): number {
    const { basis } = this.tableau;
    return this.stepAlong(basis.price(basis.rho), -sign, Infinity);
  }

  private stepAlong(row: Workvector, sign: number, longest: number): number {
    const { costs } = this.tableau;
    const { variable, count } = this.hessian.Z;
    for (let s = 0; s < count; s++) row.values[variable[s]] = 0;
    const j = (this.freed = this.ratioTest.chooseNearest(row, sign, SAFE_PIVOT, longest));
    if (j === NONE && longest === Infinity) return longest;
    const step = j === NONE ? longest : Math.max(0, (sign * costs.d[j]) / row.values[j]);
    costs.subtract(sign * step, row);
    return step;
  }

  /** Nothing can move k towards its bound. */
  private judgeBlocked(k: number, sign: number, t: number): Step {
    const { basis, point, bound } = this.tableau;
    if (point.forgive(k)) return t === 0 || this.refresh() ? "continue" : "numerical-error";
    return bound.provesInfeasible(basis.rho, -sign) ? "infeasible" : "undecided";
  }

  private makeNonbasic(k: number, side: Side.Lower | Side.Upper): void {
    const { hessian, w } = this;
    const { basis, point } = this.tableau;
    const s = hessian.bestPivot(w);
    if (basis.position[k] !== NONE) hessian.swap(s, basis.position[k], w);
    point.x[k] = side === Side.Lower ? point.lower[k] : point.upper[k];
    point.label(k, side);
    hessian.remove(s);
  }

  private mostViolated(): number {
    const { point } = this.tableau;
    let [worst, largest] = [NONE, 0];
    for (let k = 0; (k = point.nextViolated(k)) < point.x.length; k++) {
      if (point.side[k] < Side.Superbasic) continue;
      const size = Math.abs(point.violation(k));
      if (size <= largest) continue;
      worst = k;
      largest = size;
    }
    return worst;
  }

  /** A lower bound from the data and x alone. */
  private provenBound(): number {
    this.objective.computeGradient(this.tableau.point.x);
    return this.objective.lowerBound();
  }

  /** Restores the invariant: the Newton step over the superbasics, and then the reduced costs. */
  private refresh(): boolean {
    const { objective, hessian, direction, u } = this;
    const { point, costs } = this.tableau;
    if (!point.factorize()) return false;
    if (!hessian.current) hessian.form();
    if (hessian.singular) hessian.holdLast();
    point.settleNonbasics();
    point.recompute();
    objective.computeGradient(point.x);
    if (hessian.Z.count > 0) {
      hessian.Z.project(objective.gradient, u);
      hessian.solve(u);
      hessian.Z.expand(u, direction);
      objective.curvatureAlong(direction);
      direction.addTo(point.x, -1);
      objective.advance(-1);
    }
    costs.compute(objective.gradient);
    this.dropWrongSigns();
    return true;
  }

  private dropWrongSigns(): void {
    const { costs } = this.tableau;
    const { d } = costs;
    for (let k = 0; (k = costs.nextMisplaced(k, 0)) < d.length; k++) d[k] = 0;
  }

  private count(step: number, change: { entering?: number; leavingSuperbasics?: number }): void {
    const { tableau, hessian } = this;
    tableau.progress.work += hessian.workPerIteration;
    tableau.countIteration();
    if (tableau.progress.listener === undefined) return;
    tableau.report(
      {
        ...change,
        algorithm: "dual",
        step,
        superbasics: hessian.Z.count,
        conditionHessian: hessian.condition(),
      },
      this.objective.valueAt(tableau.point.x),
    );
  }
}
