// The dual simplex method. It keeps the reduced costs feasible and raises the objective until x is
// feasible too. Its first phase is the same method on a problem with small, artificial bounds, whose
// optimum makes the reduced costs as nearly feasible as they can be.
import type { Status } from "@qp/core";
import { NONE, pivotsAgree } from "../basis.js";
import type { Standing } from "../forecast.js";
import { Side } from "../point.js";
import { Validity } from "../reduced-costs.js";
import type { Renumbering } from "../resize.js";
import type { Tableau } from "../tableau.js";
import { DualRatioTest } from "./ratio-test.js";
import { SteepestEdge } from "./steepest-edge.js";
import { WorkingCosts } from "./working-costs.js";

/** `feasible` leaves the rest to the primal method, and so does `undecided`. */
export type DualOutcome = Exclude<Status, "optimal"> | "feasible" | "undecided";
type Step = DualOutcome | "continue" | "refresh";

/** Whether a dual method's outcome stands, or the primal method should go on from there. */
export function isFinal(outcome: DualOutcome): outcome is Exclude<Status, "optimal"> {
  return outcome !== "feasible" && outcome !== "undecided" && outcome !== "numerical-error";
}

/** The smallest pivot sought at first. Smaller ones are taken only from fresh factors. */
const SAFE_PIVOT = 1e-7;
/** In the first phase, a free variable's bounds are this wide, to drive it into the basis. */
const FREE_WIDTH = 1000;
/** A warm solve perturbs the costs only after this many steps in a row have had no length. */
const PATIENCE = 50;
/** Updated reduced costs are trusted for this many iterations, over any number of solves. */
const TRUSTED_UPDATES = 50;
const MOST_REPAIRS = 200;
/** What an iteration costs whatever the size, in entries touched. */
const WORK_PER_ITERATION = 400;

/** The dual simplex method on a tableau. */
export class DualSimplex {
  readonly pricing: SteepestEdge;
  /** The iterations that it has ever made. */
  iterations = 0;

  private readonly ratioTest: DualRatioTest;
  private readonly working: WorkingCosts;
  /** The working objective, offset included. */
  private objective = NaN;
  private stalled = 0;
  private inPhaseOne = false;

  constructor(private readonly tableau: Tableau) {
    this.pricing = new SteepestEdge(tableau);
    this.ratioTest = new DualRatioTest(tableau);
    this.working = new WorkingCosts(tableau);
  }

  /** Follows a change in the form's shape. */
  renumber(change: Renumbering): void {
    this.pricing.renumber(change);
    this.ratioTest.resize();
  }

  standing(): Standing {
    const { progress, point } = this.tableau;
    const { violations } = point.infeasibilities();
    return {
      work: progress.work,
      iterations: this.iterations,
      violations,
      isInPhaseOne: this.inPhaseOne,
    };
  }

  /**
   * Minimizes the form's linear objective, and ends `cutoff` once `tableau.bound` exceeds the
   * cutoff. When it ends `feasible`, the reduced costs are those of the true costs.
   */
  minimize(cutoff: number, cold: boolean): DualOutcome {
    const { working } = this;
    const { form, costs } = this.tableau;
    const { validity } = costs;
    working.load(form.cost);
    if (cold) working.perturb();
    const isTrusted = !cold && validity >= Validity.Current && costs.age <= TRUSTED_UPDATES;
    if (!isTrusted) costs.compute(working.cost);

    const wasFeasible = isTrusted && validity === Validity.DualFeasible;
    const isFeasible = wasFeasible ? this.placeChanged() : this.placeNonbasics(false);
    let outcome = isFeasible ? "feasible" : this.phaseOne();
    if (outcome === "feasible") outcome = this.phaseTwo(cutoff);

    costs.validity = working.altered ? Validity.Stale : Validity.Current;
    if (outcome !== "feasible") return outcome;
    if (working.altered) costs.compute(form.cost);
    costs.validity = costs.areOptimal() ? Validity.DualFeasible : Validity.Current;
    return outcome;
  }

  /** Finds a feasible point, guided by `cost` as far as that keeps the reduced costs feasible. */
  findFeasible(cost: Float64Array): DualOutcome {
    this.working.load(cost);
    this.working.perturb();
    this.tableau.costs.compute(this.working.cost);
    this.placeNonbasics(true);
    return this.phaseTwo(Infinity);
  }

  private phaseOne(): DualOutcome {
    const { form, point, basis } = this.tableau;
    const lower = (point.lower = form.arena.doubles(point.x.length));
    const upper = (point.upper = form.arena.doubles(point.x.length));
    for (let k = 0; k < lower.length; k++) {
      const [hasLower, hasUpper] = [form.lower[k] > -Infinity, form.upper[k] < Infinity];
      lower[k] = hasLower ? 0 : hasUpper ? -1 : -FREE_WIDTH;
      upper[k] = hasUpper ? 0 : hasLower ? 1 : FREE_WIDTH;
    }
    this.inPhaseOne = true;
    let outcome: DualOutcome;
    try {
      point.settleNonbasics();
      this.placeNonbasics(true);
      point.recompute();
      outcome = this.iterateToEnd(Infinity);
    } finally {
      this.inPhaseOne = false;
      [point.lower, point.upper] = [form.lower, form.upper];
      form.arena.release(lower);
      form.arena.release(upper);
      for (let k = 0; k < point.x.length; k++) if (basis.position[k] === NONE) point.hold(k, 0);
    }
    // Reduced costs that are still infeasible are shifted away, and left to the primal method.
    this.placeNonbasics(true);
    if (!point.refresh()) return "numerical-error";
    return outcome === "infeasible" || outcome === "undecided" ? "feasible" : outcome;
  }

  private phaseTwo(cutoff: number): DualOutcome {
    this.tableau.point.passOnMoves();
    return this.iterateToEnd(cutoff);
  }

  private iterateToEnd(cutoff: number): DualOutcome {
    const { tableau, working } = this;
    const { basis, point } = tableau;
    const repairs = point.repairs;
    this.stalled = 0;
    this.rate();
    for (let checked = false; ;) {
      let step = this.objective > cutoff ? this.tryCutoff(cutoff) : "continue";
      if (step === "continue") step = this.iterate();
      if (step === "continue") checked = false;
      else if (step === "feasible" && !checked && point.hasDrifted()) {
        if (basis.updates > 0) basis.due = "residuals";
        checked = true;
        step = "refresh";
      } else if (step !== "refresh") return step;

      if (step === "continue" && this.stalled > PATIENCE && !working.perturbed) {
        working.perturbNonbasics();
        this.objective = tableau.form.offset + tableau.linearObjective(working.cost);
      }
      if (step === "continue" && basis.due === undefined) continue;
      if (!this.refresh() || point.repairs > repairs + MOST_REPAIRS) return "numerical-error";
    }
  }

  /** One iteration. Keeps the reduced costs feasible; lowers the primal infeasibility. */
  private iterate(): Step {
    const { tableau, pricing, ratioTest } = this;
    const { basis, point, progress } = tableau;
    const r = pricing.chooseRow();
    if (r === NONE) return "feasible";
    const limit = progress.limitReached();
    if (limit !== undefined) return limit as DualOutcome;

    const violation = point.violation(basis.basic[r]);
    const row = basis.price(basis.rho); // eᵣ'B⁻¹N
    const { pivotTolerance } = tableau.parameters;
    let entering = ratioTest.chooseColumn(row, violation, Math.max(SAFE_PIVOT, pivotTolerance));
    if (ratioTest.exhausted) {
      const verdict = this.judgeBlockedRow(r, violation, entering);
      if (verdict !== undefined) return verdict;
      if (entering === NONE) entering = ratioTest.chooseColumn(row, violation, pivotTolerance);
      if (entering === NONE) return "undecided";
    }

    const column = pricing.pivotColumn(entering); // B⁻¹aₖ
    if (!pivotsAgree(row.values[entering], column.values[r])) {
      if (basis.updates > 0) return this.distrustFactors();
      if (!pivotsAgree(row.values[entering], column.values[r], 1e-3)) return "undecided";
    }
    pricing.updateWeights(r, entering, column);
    this.flipBounds();
    this.exchange(r, entering, violation > 0 ? Side.Upper : Side.Lower);
    return "continue";
  }

  /** What follows when no nonbasic variable can bring row r to its bound. Undefined: pivot anyway. */
  private judgeBlockedRow(r: number, violation: number, entering: number): Step | undefined {
    const { basis, point, bound } = this.tableau;
    const { variable, flips } = this.ratioTest;
    if (entering === NONE && point.forgive(basis.basic[r])) {
      this.pricing.rate(r);
      return "continue";
    }
    // What is left of the violation once every candidate has flipped may be forgiven next time.
    let left = Math.abs(violation);
    for (let p = 0; p <= flips && entering !== NONE; p++) {
      const k = p < flips ? variable[p] : entering;
      left -= Math.abs(basis.row.values[k]) * (point.upper[k] - point.lower[k]);
    }
    if (entering !== NONE && left <= point.forgivable(basis.basic[r])) return undefined;
    if (!this.inPhaseOne && bound.provesInfeasible(basis.rho, Math.sign(violation)))
      return "infeasible";
    return entering === NONE && basis.updates > 0 ? this.distrustFactors() : undefined;
  }

  private distrustFactors(): Step {
    this.tableau.basis.due = "inconsistent";
    return "refresh";
  }

  private flipBounds(): void {
    const { point, costs } = this.tableau;
    const { variable, flips } = this.ratioTest;
    if (flips === 0) return;
    for (let p = 0; p < flips; p++) {
      const k = variable[p];
      const before = point.x[k];
      point.place(k, point.side[k] === Side.Lower ? Side.Upper : Side.Lower);
      this.objective += costs.d[k] * (point.x[k] - before);
    }
    this.pricing.rateChanged(point.passOnMoves());
  }

  /** Moves x and d by their steps, and sends the variable at position r to the given bound. */
  private exchange(r: number, entering: number, side: Side.Lower | Side.Upper): void {
    const { tableau, pricing } = this;
    const { basis, point, costs } = tableau;
    const { basic, column, row } = basis;
    const { x } = point;
    const leaving = basic[r];
    const pivot = column.values[r];

    if (costs.attraction(entering) > 0) this.working.shift(entering, 0);
    const bound = side === Side.Lower ? point.lower[leaving] : point.upper[leaving];
    const step = (x[leaving] - bound) / pivot;
    const dualStep = costs.d[entering] / row.values[entering];
    this.objective += costs.d[entering] * step;
    this.stalled = Math.abs(costs.d[entering]) > costs.tolerance ? 0 : this.stalled + 1;
    costs.subtract(dualStep, row);
    costs.d[entering] = 0;
    costs.d[leaving] = -dualStep;

    const { values, index, count } = column;
    tableau.form.kernels.addToBasics(-step, values, index, count, basic, x);
    x[entering] += step;
    x[leaving] = bound;
    point.label(leaving, side);
    point.side[entering] = Side.Basic;
    basis.exchange(r, entering);
    pricing.rateChanged(column);

    this.iterations++;
    tableau.progress.work += WORK_PER_ITERATION + 10 * count + 4 * row.count;
    tableau.countIteration();
    if (tableau.progress.listener === undefined) return;
    tableau.report({ algorithm: "dual", step, entering, leavingBasis: leaving, pivot });
  }

  /** The working objective has passed the cutoff; the true one must be shown to. */
  private tryCutoff(cutoff: number): Step {
    const { costs, form } = this.tableau;
    const bound = this.tableau.bound.compute(form.objective, costs.solveForPi(form.cost));
    if (bound > cutoff) return "cutoff";
    // Try again when the objective has made up what is missing, or after the next refresh.
    this.objective = bound;
    return "continue";
  }

  private refresh(): boolean {
    const { point, costs } = this.tableau;
    if (!point.refresh()) return false;
    costs.compute(this.working.cost);
    this.placeNonbasics(true);
    point.passOnMoves();
    this.rate();
    return true;
  }

  private rate(): void {
    this.pricing.rateAll();
    this.objective = this.tableau.form.offset + this.tableau.linearObjective(this.working.cost);
  }

  /** `placeNonbasic` for every variable that needs it, once all are settled. False if any of them failed. */
  private placeNonbasics(mayShift: boolean): boolean {
    const { point, costs, progress } = this.tableau;
    const { length } = point.x;
    let feasible = true;
    for (let k = 0; (k = costs.nextMisplaced(k, costs.tolerance)) < length; k++) {
      if (!this.placeNonbasic(k, mayShift)) feasible = false;
    }
    progress.work += length;
    return feasible;
  }

  /** Likewise, when only the columns whose bounds have changed can need it. */
  private placeChanged(): boolean {
    const { point, form } = this.tableau;
    const { index, count } = form.changed;
    let feasible = true;
    for (let p = 0; p < count; p++) {
      const j = index[p];
      if (point.side[j] !== Side.Basic && !this.placeNonbasic(j, false)) feasible = false;
    }
    return feasible;
  }

  /**
   * Puts nonbasic k on the bound that its reduced cost calls for. Where that bound is missing,
   * shifts the cost if it may, and otherwise returns false.
   */
  private placeNonbasic(k: number, mayShift: boolean): boolean {
    const { point, costs } = this.tableau;
    const { x, lower, upper } = point;
    const decided = Math.abs(costs.d[k]) > costs.tolerance;
    const wantsUpper = decided ? costs.d[k] < 0 : x[k] - lower[k] > upper[k] - x[k];
    if (wantsUpper ? upper[k] < Infinity : lower[k] > -Infinity) {
      point.place(k, wantsUpper ? Side.Upper : Side.Lower);
      return true;
    }
    if (lower[k] > -Infinity) point.place(k, Side.Lower);
    else if (upper[k] < Infinity) point.place(k, Side.Upper);
    else point.side[k] = Side.Held;
    if (decided && mayShift) this.working.shiftToFeasible(k);
    return !decided || mayShift;
  }
}
