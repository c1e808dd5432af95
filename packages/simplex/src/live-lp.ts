// An LP that is solved again and again while its bounds, costs, rows and columns change. It keeps
// track of what is still valid after each change, and chooses the simplex method that profits by it.
import type { RowBlock, SparseSettings, Start, Status } from "@qp/core";
import { interruptionOf, type ValidProblem, type ValidStart } from "@qp/core/internal";
import { Checkpoint } from "./checkpoint.js";
import { takeSlackBasis } from "./choose-basis.js";
import { crash } from "./crash.js";
import { DualSimplex, isFinal } from "./dual/dual-simplex.js";
import { withDefaults, WORKING_FRACTION } from "./parameters.js";
import { PrimalSimplex } from "./primal/primal-simplex.js";
import type { Progress } from "./progress.js";
import { Validity } from "./reduced-costs.js";
import * as reshape from "./reshape.js";
import type { Renumbering } from "./resize.js";
import { RowIds } from "./row-ids.js";
import { BasisStore, SavedBasis } from "./saved-basis.js";
import type { ColumnBlock } from "./standard-form.js";
import { adoptSides, adoptStates, startAt } from "./states.js";
import { Tableau } from "./tableau.js";

/** The simplex methods on one problem. Of a QP it solves the linear part, unless it is extended. */
export class LiveLP {
  readonly tableau: Tableau;
  readonly dual: DualSimplex;
  /** `cold`: from nothing. `point`: from the caller's x or hints. `warm`: from states. */
  protected origin: "cold" | "point" | "warm" = "cold";
  /** Only an LP has weights to save, and comes back to a checkpoint. */
  protected isLinear = true;

  private primalSimplex: PrimalSimplex | undefined = undefined;
  private rowIds: RowIds;
  private readonly store: BasisStore;
  private readonly checkpoint: Checkpoint;
  /** The saved basis that is the present one, and the one that the checkpoint holds. */
  private present: SavedBasis | undefined = undefined;
  private atCheckpoint: SavedBasis | undefined = undefined;

  constructor(
    problem: ValidProblem,
    private settings: SparseSettings,
    progress: Progress,
  ) {
    this.tableau = new Tableau(problem, settings, progress);
    this.dual = new DualSimplex(this.tableau);
    this.rowIds = new RowIds(problem.m);
    this.store = new BasisStore(this.tableau);
    this.checkpoint = new Checkpoint(this.tableau);
  }

  /** Made when it is first needed, which is often never. */
  get primal(): PrimalSimplex {
    return (this.primalSimplex ??= new PrimalSimplex(this.tableau));
  }

  /** Starts warm if there are states, and otherwise from a crash basis. */
  start({ x, columnState, rowState }: ValidStart): void {
    const { crashHints } = this.settings;
    startAt(this.tableau, x);
    if (columnState && rowState) return this.restore({ columnState, rowState });
    crash(this.tableau, crashHints);
    this.origin = x || crashHints ? "point" : "cold";
    this.forgetDerived();
  }

  save(): SavedBasis {
    const weight = this.isLinear ? this.dual.pricing.weight : undefined;
    return (this.present ??= this.store.save(this.rowIds, weight));
  }

  /** Whether this is a saved basis, and the present one. */
  isAt(start: Start): boolean {
    return start === this.present;
  }

  /** Goes back to a basis that was saved since the columns last changed, or to any states. */
  restore(start: Start): void {
    const { tableau } = this;
    const { weight } = this.dual.pricing;
    if (start === this.present) return;
    if (start instanceof SavedBasis && start.store === this.store) {
      if (start !== this.atCheckpoint || !this.checkpoint.revert(weight)) {
        this.store.unpack(start, this.rowIds, weight);
        this.chooseInTime(() => adoptSides(tableau));
        this.forgetDerived();
      }
      this.present = start;
    } else {
      const { columnState, rowState = [] } = start;
      if (columnState === undefined) return;
      weight.fill(1);
      this.chooseInTime(() => adoptStates(tableau, columnState, rowState));
      this.forgetDerived();
    }
    this.origin = "warm";
  }

  /** Takes the costs and bounds of a problem with the same matrices. */
  load(problem: ValidProblem): void {
    this.tableau.form.load(problem);
    this.tableau.costs.validity = Validity.Unknown;
    this.atCheckpoint = undefined;
  }

  addRows(rows: RowBlock): void {
    this.rowIds = this.rowIds.adding(rows.lower.length);
    this.follow(reshape.addRows(this.tableau, rows), true);
  }

  /** `rows` is increasing. Later rows move up. */
  deleteRows(rows: Int32Array): void {
    const { tableau } = this;
    this.rowIds = this.rowIds.deleting(rows);
    const wereInactive = reshape.makeSlacksBasic(tableau, rows);
    this.follow(tableau.renumber(tableau.form.deleteRows(rows)), wereInactive);
  }

  addColumns(columns: ColumnBlock): void {
    this.forgetColumns();
    this.follow(reshape.addColumns(this.tableau, columns), false);
  }

  /** `columns` is increasing. Later columns move up. */
  deleteColumns(columns: Int32Array): void {
    const { tableau } = this;
    this.forgetColumns();
    reshape.makeColumnsNonbasic(tableau, columns);
    this.follow(tableau.renumber(tableau.form.deleteColumns(columns)), false);
  }

  /**
   * Solves from where it stands, to `tightening` times the usual tolerances, or `dualTightening`
   * for the reduced costs. It may end `cutoff` if the optimum is above that, in the scaled objective.
   */
  solve(cutoff = Infinity, tightening = 1, dualTightening = tightening): Status {
    const { point, costs, parameters } = this.tableau;
    point.setTolerance(tightening * parameters.feasibilityTolerance);
    costs.setTolerance(dualTightening * WORKING_FRACTION * parameters.optimalityTolerance);
    let status: Status | undefined;
    try {
      if (!this.prepare()) return "numerical-error";
      status = this.minimize(cutoff);
    } catch (error) {
      return interruptionOf(error);
    } finally {
      // If a callback or a long step threw, nothing that was being updated is to be trusted.
      if (status === undefined || status === "numerical-error") this.forgetDerived();
      this.present = undefined;
    }
    this.tableau.form.changed.clear();
    this.origin = "warm";
    return status;
  }

  /** Factorizes B if that is due, outside a solve. False if it is singular or time is up. */
  factorizeInTime(): boolean {
    try {
      return this.factorize();
    } catch (error) {
      interruptionOf(error);
      this.forgetDerived();
      return false;
    }
  }

  /** The reduced costs of the true objective, wherever a solve has ended. B must be factorized. */
  computeReducedCosts(): void {
    this.tableau.costs.compute(this.gradient());
  }

  /** The scaled objective at x, without its offset. */
  objective(): number {
    return this.tableau.linearObjective();
  }

  /** The safe bound on the scaled objective that the present basis gives. See `tableau.bound`. */
  lowerBound(): number {
    const { form, costs, bound } = this.tableau;
    return bound.compute(form.objective, costs.solveForPi(form.cost));
  }

  /** The objective's gradient at x, by variable. */
  gradient(): Float64Array {
    return this.tableau.form.cost;
  }

  protected minimize(cutoff: number): Status {
    const { tableau, dual, origin } = this;
    const { costs, point, parameters } = tableau;
    // Reduced costs that are still known mean that only bounds have changed.
    const primalFirst =
      parameters.algorithm === "auto"
        ? origin !== "cold" && costs.validity === Validity.Unknown && point.isFeasible()
        : parameters.algorithm === "primal";
    if (!primalFirst) {
      const outcome = dual.minimize(cutoff, origin !== "warm");
      if (outcome === "feasible" && costs.validity === Validity.DualFeasible) return "optimal";
      if (isFinal(outcome)) return outcome;
    }
    costs.validity = Validity.Unknown;
    const status = this.primal.run("optimal");
    if (status === "optimal") costs.validity = Validity.Current;
    return status;
  }

  /** When there is no time to choose a basis, there is none to use one either. */
  protected chooseInTime(choose: () => void): void {
    try {
      choose();
    } catch (error) {
      interruptionOf(error);
      takeSlackBasis(this.tableau);
    }
  }

  /** Only the basis and the nonbasic variables' sides are left. */
  protected forgetDerived(): void {
    this.tableau.point.isCurrent = false;
    this.tableau.costs.validity = Validity.Unknown;
    this.present = this.atCheckpoint = undefined;
  }

  /** Ends a change of shape. `keepsPoint`: x and the reduced costs hold for the new shape. */
  protected follow(change: Renumbering, keepsPoint: boolean): void {
    const { tableau } = this;
    Object.assign(tableau.parameters, withDefaults(tableau.form, this.settings));
    this.dual.renumber(change);
    this.primalSimplex?.resize();
    this.present = this.atCheckpoint = undefined;
    this.chooseInTime(() => adoptSides(tableau));
    if (!keepsPoint || tableau.basis.due === "repair") this.forgetDerived();
  }

  /** The hints are for the columns as they were. */
  private forgetColumns(): void {
    this.settings = { ...this.settings, crashHints: undefined };
  }

  /** Factorizes B if that is due. False if it is singular beyond repair. */
  private factorize(): boolean {
    const { basis, point } = this.tableau;
    if (basis.due === undefined) return true;
    const { repairs } = point;
    // Any other reason than a new basis casts doubt on x too.
    if (basis.due !== "first") point.isCurrent = false;
    const isRegular = point.factorize();
    if (point.repairs > repairs) this.forgetDerived();
    else if (isRegular && this.present && this.present === this.atCheckpoint) basis.mark();
    return isRegular;
  }

  /** Factorizes if that is due, and brings x into line with the bounds. False if B is singular. */
  private prepare(): boolean {
    const { tableau, checkpoint } = this;
    const { form, point, costs } = tableau;
    if (!this.factorize()) return false;
    if (this.isLinear && this.present !== undefined && this.present !== this.atCheckpoint) {
      checkpoint.take(this.dual.pricing.weight);
      this.atCheckpoint = this.present;
    }
    if (this.atCheckpoint !== undefined) checkpoint.changed.addAll(form.changed);

    tableau.followBounds();
    if (point.isCurrent && costs.validity === Validity.DualFeasible) point.settleChanged();
    else point.settleNonbasics();
    if (point.isCurrent) point.passOnMoves();
    else point.recompute();
    return true;
  }
}
