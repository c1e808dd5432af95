// The primal simplex method. While x is infeasible it lowers the sum of infeasibilities, and from
// then on the linear objective. Variables that are held between their bounds may enter either way.
import type { Status } from "@qp/core";
import { NONE, pivotsAgree } from "../basis.js";
import { Side } from "../point.js";
import type { Tableau } from "../tableau.js";
import { Direction } from "./direction.js";
import { Expand } from "./expand.js";
import { InfeasibilityCosts } from "./infeasibility-costs.js";
import { DevexPricing } from "./pricing.js";
import { PrimalRatioTest } from "./ratio-test.js";

type Step = Status | "continue" | "refresh";

/** A pivot below this fraction of its column is taken only from fresh factors. */
const SAFE_PIVOT = 1e-7;
/** The first phase may tighten the tolerance on the reduced costs down to this, for its proof. */
const TIGHTEST_TOLERANCE = 1e-13;
const MOST_REPAIRS = 200;

/** The primal simplex method on a tableau. */
export class PrimalSimplex {
  /** The latest direction: the ray, after `unbounded`. */
  readonly direction: Direction;
  readonly expand: Expand;
  readonly ratioTest: PrimalRatioTest;
  readonly pricing: DevexPricing;
  private readonly phaseOne: InfeasibilityCosts;
  /** Nothing has been updated since x and the reduced costs were computed. */
  private fresh = false;

  constructor(private readonly tableau: Tableau) {
    const { point, parameters } = tableau;
    this.direction = new Direction(point.x.length);
    this.expand = new Expand(point, parameters.expandFrequency);
    this.ratioTest = new PrimalRatioTest(point, this.expand);
    this.pricing = new DevexPricing(tableau, parameters.partialPrice);
    this.phaseOne = new InfeasibilityCosts(tableau);
  }

  /** Follows a change in the form's shape. */
  resize(): void {
    this.direction.resize(this.tableau.point.x.length);
    this.ratioTest.resize();
    this.phaseOne.resize();
  }

  /** With the goal `feasible`, ends `optimal` at the first feasible point. */
  run(goal: "feasible" | "optimal"): Status {
    const { costs } = this.tableau;
    const { baseTolerance } = costs;
    try {
      return this.iterateToEnd(goal, baseTolerance);
    } finally {
      costs.baseTolerance = baseTolerance;
    }
  }

  private iterateToEnd(goal: "feasible" | "optimal", tolerance: number): Status {
    const { expand, phaseOne } = this;
    const { basis, point } = this.tableau;
    const repairs = point.repairs;
    expand.beginRun();
    expand.reset();
    for (const k of point.variablesFrom(Side.Superbasic)) {
      if (point.side[k] === Side.Basic) continue;
      if (point.violation(k) !== 0 || point.lower[k] === point.upper[k]) point.hold(k, point.x[k]);
    }
    this.pricing.restart();
    for (let step: Step = "refresh"; ;) {
      if (step === "refresh" || basis.due !== undefined) {
        if (!this.refresh(tolerance) || point.repairs > repairs + MOST_REPAIRS) {
          return "numerical-error";
        }
      }
      if (goal === "feasible" && phaseOne.violations === 0) return "optimal";
      step = this.iterate();
      if (step === "continue" && !expand.advance()) step = expand.reset() ? "refresh" : step;
      if (step === "continue" || step === "refresh") continue;
      if (step !== "optimal" && step !== "infeasible" && step !== "unbounded") return step;

      if (expand.resetBeforeEnd() || !this.fresh) step = "refresh";
      else if (step === "infeasible") step = this.judgeInfeasibility();
      if (step !== "refresh") return step as Status;
    }
  }

  /** One iteration. Keeps feasible variables feasible; lowers the objective of the phase. */
  private iterate(): Step {
    const { tableau, direction, ratioTest, phaseOne } = this;
    const { basis, costs, progress, parameters } = tableau;
    const infeasible = phaseOne.violations > 0;
    const entering = this.pricing.chooseColumn();
    if (entering === NONE) return infeasible ? "infeasible" : "optimal";
    const limit = progress.limitReached();
    if (limit !== undefined) return limit;

    const sign = -Math.sign(costs.d[entering]);
    direction.count = 0;
    direction.push(entering, sign);
    direction.pushBasics(basis, -sign, basis.tableauColumn(entering)); // −B⁻¹aₖ
    const slope = -direction.dot(infeasible ? phaseOne.gradient : tableau.form.cost);
    if (!(slope > 0.5 * costs.tolerance)) return this.passOver(entering);

    const length = direction.largestRate();
    ratioTest.findBound(direction, parameters.infiniteStep / length, parameters.pivotTolerance);
    if (infeasible) ratioTest.stopAtLeastInfeasibility(direction, slope, parameters.pivotTolerance);
    const { blocking } = ratioTest;
    if (blocking === NONE) return infeasible ? this.passOver(entering) : "unbounded";

    if (blocking !== entering) {
      const r = basis.position[blocking];
      const row = basis.price(basis.inverseRow(r)); // eᵣ'B⁻¹N
      const pivot = basis.column.values[r];
      const sound =
        Math.abs(pivot) > SAFE_PIVOT * length && pivotsAgree(row.values[entering], pivot);
      if (!sound && basis.updates > 0) {
        basis.due = "inconsistent";
        return "refresh";
      }
      if (!pivotsAgree(row.values[entering], pivot, 1e-3)) return this.passOver(entering);
    }
    this.takeStep(entering);
    if (!infeasible) return "continue";
    if (basis.due === undefined) phaseOne.follow(direction);
    return phaseOne.violations === 0 ? "refresh" : "continue";
  }

  /** The reduced cost of k was rounding error, or no sound pivot lets it in. */
  private passOver(k: number): Step {
    this.tableau.costs.d[k] = 0;
    return "continue";
  }

  private takeStep(entering: number): void {
    const { tableau } = this;
    const { basis, point, costs } = tableau;
    const { blocking, side, step } = this.ratioTest;
    const reducedGradient = costs.d[entering];
    const r = basis.position[blocking];
    const pivot = r === NONE ? undefined : basis.column.values[r];
    this.direction.addTo(point.x, step);
    point.label(blocking, side);
    if (pivot !== undefined) {
      this.pricing.updateWeights(r, entering);
      costs.subtract(reducedGradient / pivot, basis.row);
      costs.d[entering] = 0;
      costs.d[blocking] = -reducedGradient / pivot;
      point.side[entering] = Side.Basic;
      basis.exchange(r, entering);
    }
    this.fresh = false;
    tableau.progress.work += 12 * this.direction.count + 2 * basis.row.count;
    tableau.countIteration();
    if (tableau.progress.listener === undefined) return;
    tableau.report({
      algorithm: "primal",
      step,
      segment: this.pricing.segment + 1,
      reducedGradient,
      entering,
      leavingBasis: pivot === undefined ? undefined : blocking,
      pivot,
    });
  }

  /** The sum of infeasibilities is least. Either it is negligible, or its duals are a proof. */
  private judgeInfeasibility(): Step {
    const { basis, point, costs, bound } = this.tableau;
    const violated = basis.basic.filter((k) => point.violation(k) !== 0);
    if (violated.every((k) => Math.abs(point.violation(k)) <= point.forgivable(k))) {
      for (const k of violated) point.forgive(k);
      return "refresh";
    }
    const isLastResort = costs.baseTolerance <= TIGHTEST_TOLERANCE;
    if (bound.provesInfeasible(costs.pi, 1, isLastResort)) return "infeasible";
    if (isLastResort) return "numerical-error";
    costs.baseTolerance /= 100;
    if (basis.updates > 0) basis.due = "inconsistent";
    return "refresh";
  }

  private refresh(tolerance: number): boolean {
    const { phaseOne } = this;
    const { point, costs, form } = this.tableau;
    if (!point.refresh()) return false;
    phaseOne.measure();
    if (phaseOne.violations === 0) costs.baseTolerance = tolerance;
    costs.compute(phaseOne.violations > 0 ? phaseOne.gradient : form.cost);
    this.fresh = true;
    return true;
  }
}
