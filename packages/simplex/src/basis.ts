// The m basic variables, and solves with their matrix B. Position r of B holds variable basic[r].
import type { BasisFactor, FactorizationReason } from "@qp/core";
import { DOUBLE_ZERO, maxAbs } from "@qp/core/internal";
import { SparseLU, sparseLUIn, type Arena } from "@qp/sparse-lu/internal";
import { BasisMatrix } from "./matrix/basis-matrix.js";
import { multiplyNonbasic } from "./matrix/pivot-row.js";
import type { Parameters } from "./parameters.js";
import type { Progress } from "./progress.js";
import { resized, type Renumbering } from "./resize.js";
import type { StandardForm } from "./standard-form.js";
import { Workvector } from "./workvector.js";

/** No variable, or no position. */
export const NONE = -1;

/** A singular B takes slacks at most this many times in a row. */
const MOST_REPAIRS = 10;
const TIGHT_MULTIPLIER = 2;
/** The work for each nonzero of a solve, taken for a custom LU that does not count its own. */
const WORK_PER_NONZERO = 20;

export function builtInFactor(
  parameters: Parameters,
  arena: Arena,
  factorTolerance?: number,
): BasisFactor {
  return sparseLUIn(arena, {
    factorTolerance: factorTolerance ?? parameters.luFactorTolerance,
    updateTolerance: parameters.luUpdateTolerance,
    singularityTolerance: parameters.luSingularityTolerance,
  });
}

export class Basis {
  basic: Int32Array;
  /** The inverse of `basic`; NONE for the other variables. */
  position: Int32Array;
  readonly matrix: BasisMatrix;
  /** Exchanges since the last factorization. */
  updates = 0;
  /** Why B must be factorized before the next solve, if it must. */
  due: FactorizationReason | undefined = "first";
  /** The variables below this one enter the objective nonlinearly. */
  nonlinear = 0;

  /** B⁻¹aₖ by position, from `tableauColumn`. */
  readonly column: Workvector;
  /** eᵣ'B⁻¹ by row, from `inverseRow`. */
  readonly rho: Workvector;
  /** y'N by variable, from `price`. */
  readonly row: Workvector;

  private readonly entering: Workvector;
  private factorizations = 0;
  private tightFactor: BasisFactor | undefined = undefined;
  /** The part of the factors' work that `progress` has been told of. */
  private counted = DOUBLE_ZERO;
  /** Since `mark`: each position that changed, followed by the variable that it lost. */
  private exchanged: number[] | undefined = undefined;
  private updatesAtMark = 0;

  constructor(
    private readonly form: StandardForm,
    readonly factor: BasisFactor,
    private readonly parameters: Parameters,
    private readonly progress: Progress,
  ) {
    const { n, m, arena } = form;
    this.basic = arena.ints(m);
    this.position = arena.ints(n + m);
    this.matrix = new BasisMatrix(form.A, arena);
    this.column = new Workvector(m, arena);
    this.rho = new Workvector(m, arena);
    this.row = new Workvector(n + m, arena);
    this.entering = new Workvector(m, arena);
  }

  /** Takes the form's new shape. `assign` must follow. */
  resize(): void {
    const { n, m } = this.form;
    this.basic = resized(this.basic, m);
    this.position = resized(this.position, n + m);
    for (const v of [this.column, this.rho, this.entering]) v.resize(m);
    this.row.resize(n + m);
    this.due = "first";
  }

  /** Takes in new columns, which are nonbasic. B is as it was, and so its factors stand. */
  insertColumns(change: Renumbering): void {
    const { basic, form } = this;
    const count = form.n + form.m - this.position.length;
    for (let r = 0; r < basic.length; r++) if (basic[r] >= change.first) basic[r] += count;
    this.position = change.apply(this.position, NONE);
    this.row.resize(form.n + form.m);
    for (let j = change.first; j < form.n; j++) this.choosePricing(j);
    this.exchanged = undefined;
  }

  /** Makes these m variables the basis. */
  assign(variables: ArrayLike<number>): void {
    this.basic.set(variables);
    this.position.fill(NONE);
    for (let r = 0; r < this.basic.length; r++) this.position[this.basic[r]] = r;
    for (let j = 0; j < this.form.n; j++) this.choosePricing(j);
    this.progress.work += 2 * this.position.length;
    this.due ??= "first";
    this.exchanged = undefined;
  }

  /** Prices column j if it can enter: if it is nonbasic and not fixed. */
  choosePricing(j: number): void {
    const { A, lower, upper } = this.form;
    const canEnter = this.position[j] === NONE && lower[j] !== upper[j];
    if (A.priced[j] === +canEnter) return;
    A.setPriced(j, canEnter);
    this.progress.work += 6 * A.byColumns.length(j);
  }

  /** Notes the present basis, which is factorized, for `rewind`. */
  mark(): void {
    this.exchanged = [];
    this.updatesAtMark = this.updates;
    this.factor.mark?.();
  }

  /** Goes back to the marked basis; a factorization may then be `due`. False if there is no mark. */
  rewind(): boolean {
    const { exchanged } = this;
    if (exchanged === undefined) return false;
    if (exchanged.length === 0) return true;
    this.exchanged = undefined;
    for (let t = exchanged.length - 2; t >= 0; t -= 2) this.relabel(exchanged[t], exchanged[t + 1]);
    this.exchanged = [];
    this.updates = this.updatesAtMark;
    this.due = this.factor.rewind?.() ? undefined : "first";
    return true;
  }

  /**
   * Factorizes B, with slacks in place of any dependent columns, and calls `replaced` for each of
   * those. False if B stays singular.
   */
  factorize(replaced: (leaving: number, slack: number) => void): boolean {
    const { basic, position, form } = this;
    for (let attempt = 0; attempt <= MOST_REPAIRS; attempt++) {
      this.progress.spend(position.length);
      const B = this.matrix.gather(basic);
      const unpivoted = form.m === 0 ? [] : this.factor.factorize(B, this.progress.heed);
      this.countWork(B.colStart[form.m]);
      this.announce(attempt === 0 ? (this.due ?? "inconsistent") : "repair", this.factor, basic);
      this.progress.spend(B.colStart[form.m]);
      if (unpivoted.length === 0) {
        this.updates = 0;
        this.due = undefined;
        return true;
      }
      for (const { column, row } of unpivoted) {
        const [leaving, slack] = [basic[column], form.n + row];
        if (position[slack] !== NONE) continue;
        this.relabel(column, slack);
        replaced(leaving, slack);
      }
    }
    this.due = "repair";
    return false;
  }

  /** The built-in LU with small multipliers, for choosing among more or fewer than m columns. */
  get selector(): BasisFactor {
    return (this.tightFactor ??= builtInFactor(this.parameters, this.form.arena, TIGHT_MULTIPLIER));
  }

  /** v ← B⁻¹v */
  solve(v: Workvector, entering = false): void {
    if (v.count === 0) return;
    this.factor.solve(v, entering);
    if (v.count < 0) v.relist();
    this.countWork(v.count);
  }

  /** v ← B⁻ᵀv */
  solveTransposed(v: Workvector): void {
    if (v.count === 0) return;
    this.factor.solveTransposed(v);
    if (v.count < 0) v.relist();
    this.countWork(v.count);
  }

  /** y ← B⁻ᵀv_B, for v indexed by variable. */
  solveForMultipliers(v: Float64Array, y: Workvector): void {
    const { basic } = this;
    this.form.kernels.gatherBasics(v, basic, basic.length, y.values);
    y.relist();
    this.progress.work += 2 * basic.length;
    this.solveTransposed(y);
  }

  /** B⁻¹aₖ */
  tableauColumn(k: number): Workvector {
    const { column } = this;
    column.clear();
    this.form.addColumn(k, 1, column);
    this.solve(column, true);
    return column;
  }

  /** Whether the factors can make the two solves of `tableauColumnWith` in one pass. */
  get solvesPairs(): boolean {
    return this.factor.solve === SparseLU.prototype.solve;
  }

  /** B⁻¹aₖ. At its nonzeros, `out` takes the entries of B⁻¹w. Only if the basis `solvesPairs`. */
  tableauColumnWith(k: number, w: Workvector, out: Float64Array): Workvector {
    const { column } = this;
    column.clear();
    this.form.addColumn(k, 1, column);
    (this.factor as SparseLU).solvePair(column, w, out);
    this.countWork(column.count);
    return column;
  }

  /** eᵣ'B⁻¹ */
  inverseRow(r: number): Workvector {
    const { rho } = this;
    rho.clear();
    rho.add(r, 1);
    this.solveTransposed(rho);
    return rho;
  }

  /** y'N without the fixed columns; for y = eᵣ'B⁻¹, row r of the tableau. */
  price(y: Workvector): Workvector {
    this.progress.work += multiplyNonbasic(this.form.A, this.position, y, this.row);
    return this.row;
  }

  /** Variable k takes position r. Afterwards a factorization may be `due`. */
  exchange(r: number, k: number): void {
    const { entering, factor } = this;
    this.relabel(r, k);
    if (this.due !== undefined) return;
    if (++this.updates > this.parameters.factorizationFrequency) return void (this.due = "updates");
    entering.clear();
    this.form.addColumn(k, 1, entering);
    if (factor.replaceColumn(r, entering)) return;
    // The statistics cost a pass over the factors, and only a listener cares for the reason.
    const refusal = this.progress.listener && factor.statistics?.().refusal;
    this.due = refusal === "unstable" ? "inconsistent" : (refusal ?? "fill");
  }

  /** Tells the listener that `factor` has factorized the gathered `matrix` of these variables. */
  announce(reason: FactorizationReason, factor: BasisFactor, variables: Int32Array): void {
    const { listener, iterations } = this.progress;
    this.factorizations++;
    if (listener === undefined) return;
    const nonlinear = variables.filter((k) => k < this.nonlinear).length;
    const slacks = variables.filter((k) => k >= this.form.n).length;
    const nonzeros = this.matrix.colStart[variables.length];
    listener({
      type: "factorization",
      count: this.factorizations,
      reason,
      iteration: iterations,
      nonlinear,
      linear: variables.length - nonlinear - slacks,
      slacks,
      nonzeros,
      largestEntry: maxAbs(this.matrix.values.subarray(0, nonzeros)),
      rectangular: factor !== this.factor,
      factor: factor.statistics?.(),
    });
  }

  private relabel(r: number, k: number): void {
    const leaving = this.basic[r];
    this.position[leaving] = NONE;
    this.position[k] = r;
    this.basic[r] = k;
    if (k < this.form.n) this.choosePricing(k);
    if (leaving < this.form.n) this.choosePricing(leaving);
    this.exchanged?.push(r, leaving);
  }

  /** After the factors have been used, on so many nonzeros. */
  private countWork(nonzeros: number): void {
    const work = this.factor.work ?? this.counted + WORK_PER_NONZERO * nonzeros;
    this.progress.work += work - this.counted;
    this.counted = work;
  }
}

/** Whether a pivot computed from its row and from its column is the same number. */
export function pivotsAgree(byRow: number, byColumn: number, tolerance = 1e-7): boolean {
  return Math.abs(byRow - byColumn) < tolerance * Math.min(Math.abs(byRow), Math.abs(byColumn));
}
