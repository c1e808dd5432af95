// Chooses the leaving row: the largest violation² / weight, where a basic variable's weight is
// ‖eᵣ'B⁻¹‖². Weights are kept by variable, so they outlive a reordering or a return to an old basis.
// Invariant: every position whose merit is above the threshold is on the shortlist.
import { DOUBLE_ZERO } from "@qp/core/internal";
import { NONE, type Basis } from "../basis.js";
import type { Point } from "../point.js";
import { resized, type Renumbering } from "../resize.js";
import type { Tableau } from "../tableau.js";
import { Workvector } from "../workvector.js";

const SMALLEST_WEIGHT = 1e-4;
/** A row is chosen again if its weight proves to be this many times what was thought. */
const WORST_UNDERESTIMATE = 4;
const MOST_REJECTIONS = 8;
/** A threshold keeps the shortlist near this length, when more rows than twice this are violated. */
const SHORTLIST = 200;
/** While this share of the pivot columns' entries is nonzero, τ is solved for along with them. */
const DENSE_COLUMN = 0.1;
/** The weight of the latest column in that share. */
const SMOOTHING = 0.1;

export class SteepestEdge {
  weight: Float64Array;
  private merit: Float64Array;
  private shortlist: Int32Array;
  private listed: Int8Array;
  /** 0, 1, …, m − 1 */
  private everyPosition: Int32Array;
  private readonly tau: Workvector;
  /** τ at the nonzeros of the pivot column, if the two were solved for together. */
  private pairedTau: Float64Array;
  private isPaired = false;
  private columnDensity = DOUBLE_ZERO;
  private count = 0;
  private threshold = NaN;
  private readonly basis: Basis;
  private readonly point: Point;

  constructor(private readonly tableau: Tableau) {
    const { basis, point } = tableau;
    this.basis = basis;
    this.point = point;
    const { n, m, arena } = tableau.form;
    this.weight = arena.doubles(n + m).fill(1);
    this.merit = arena.doubles(m);
    this.shortlist = arena.ints(m);
    this.listed = arena.bytes(m);
    this.everyPosition = arena.ints(m);
    for (let r = 0; r < m; r++) this.everyPosition[r] = r;
    this.tau = new Workvector(m, arena);
    this.pairedTau = arena.doubles(m);
  }

  /** A new basic slack leaves the other weights exact; its own is found when it is chosen. */
  renumber(change: Renumbering): void {
    const { m } = this.tableau.form;
    this.weight = change.apply(this.weight, 1);
    this.merit = resized(this.merit, m);
    this.shortlist = resized(this.shortlist, m);
    this.listed = resized(this.listed, m);
    const known = this.everyPosition.length;
    this.everyPosition = resized(this.everyPosition, m);
    for (let r = known; r < m; r++) this.everyPosition[r] = r;
    this.tau.resize(m);
    this.pairedTau = resized(this.pairedTau, m);
  }

  /** Rates every position afresh. */
  rateAll(): void {
    this.listed.fill(0);
    this.count = this.threshold = 0;
    this.rateChanged({ index: this.everyPosition, count: this.merit.length });
    this.tableau.progress.work += 4 * this.merit.length;
    if (this.count <= 2 * SHORTLIST) return;
    // The quantile is estimated from a sample.
    const stride = Math.ceil(this.count / SHORTLIST);
    const sample = Float64Array.from(
      { length: Math.floor(this.count / stride) },
      (_, p) => this.merit[this.shortlist[p * stride]],
    ).sort();
    this.threshold = 0.999 * sample[sample.length - Math.ceil(SHORTLIST / stride)];
  }

  /** Rates the positions at which a vector has entries. */
  rateChanged({ index, count }: Pick<Workvector, "index" | "count">): void {
    const { x, lower, upper, tolerance } = this.point;
    // prettier-ignore
    this.count = this.tableau.form.kernels.ratePositions(
      index, count, this.basis.basic, x, lower, upper, tolerance,
      this.weight, this.merit, this.threshold, this.listed, this.shortlist, this.count,
    );
  }

  /** Rates a position that is on the shortlist. */
  rate(r: number): void {
    const k = this.basis.basic[r];
    this.merit[r] = this.point.violation(k) ** 2 / this.weight[k];
  }

  /** The leaving position, with its row of B⁻¹ left in `basis.rho`; NONE if x is feasible. */
  chooseRow(): number {
    const { basis, weight } = this;
    for (let rejections = 0; ; rejections++) {
      const r = this.best();
      if (r === NONE) {
        if (this.threshold === 0) return NONE;
        this.rateAll();
        continue;
      }
      const k = basis.basic[r];
      const estimate = weight[k];
      weight[k] = Math.max(SMALLEST_WEIGHT, basis.inverseRow(r).squaredNorm());
      if (rejections >= MOST_REJECTIONS || !(weight[k] > WORST_UNDERESTIMATE * estimate)) return r;
      this.rate(r);
    }
  }

  /** B⁻¹aₖ, for the variable that is to enter in the chosen row. */
  pivotColumn(k: number): Workvector {
    const { basis } = this;
    this.isPaired = this.columnDensity > DENSE_COLUMN && basis.solvesPairs;
    const column = this.isPaired
      ? basis.tableauColumnWith(k, basis.rho, this.pairedTau)
      : basis.tableauColumn(k);
    this.columnDensity += SMOOTHING * (column.count / this.merit.length - this.columnDensity);
    return column;
  }

  /**
   * Before the exchange at position r, with the `pivotColumn`. With τ = B⁻¹ρ and βᵢ = columnᵢ / pivot,
   *   wᵢ ← wᵢ − 2βᵢτᵢ + βᵢ²wᵣ,   and the entering variable's weight is wᵣ / pivot².
   */
  updateWeights(r: number, entering: number, { values, index, count }: Workvector): void {
    const { basis, weight } = this;
    const { basic } = basis;
    const pivot = values[r];
    const newWeight = weight[basic[r]] / (pivot * pivot);
    weight[entering] = Math.max(SMALLEST_WEIGHT, newWeight);
    if (count === 1) return;
    const tau = this.isPaired ? this.pairedTau : this.solveForTau();
    const { kernels } = this.tableau.form;
    const [a, b] = [newWeight, -2 / pivot];
    kernels.updateWeights(values, index, count, tau, a, b, SMALLEST_WEIGHT, basic, weight);
  }

  private solveForTau(): Float64Array {
    const { basis, tau } = this;
    tau.copy(basis.rho);
    basis.solve(tau);
    return tau.values;
  }

  /** Drops the positions that have fallen below the threshold on the way. */
  private best(): number {
    const { merit, shortlist, listed, threshold, count } = this;
    const { form, progress } = this.tableau;
    progress.work += 2 * count;
    this.count = form.kernels.pruneShortlist(merit, threshold, listed, shortlist, count);
    return this.count === 0 ? NONE : shortlist[0];
  }
}
