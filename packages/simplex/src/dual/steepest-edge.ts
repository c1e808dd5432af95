// Chooses the leaving row: the largest violation² / weight, where a basic variable's weight is
// ‖eᵣ'B⁻¹‖². Weights are kept by variable, so they outlive a reordering or a return to an old basis.
// Invariant: every position whose merit is above the threshold is on the shortlist.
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

export class SteepestEdge {
  weight: Float64Array;
  private merit: Float64Array;
  private shortlist: Int32Array;
  private listed: Uint8Array;
  private readonly tau: Workvector;
  private count = 0;
  private threshold = NaN;
  private readonly basis: Basis;
  private readonly point: Point;

  constructor(private readonly tableau: Tableau) {
    const { basis, point } = tableau;
    this.basis = basis;
    this.point = point;
    const m = basis.basic.length;
    this.weight = new Float64Array(point.x.length).fill(1);
    this.merit = new Float64Array(m);
    this.shortlist = new Int32Array(m);
    this.listed = new Uint8Array(m);
    this.tau = new Workvector(m);
  }

  /** A new basic slack leaves the other weights exact; its own is found when it is chosen. */
  renumber(change: Renumbering): void {
    const { m } = this.tableau.form;
    this.weight = change.apply(this.weight, 1);
    this.merit = resized(this.merit, m);
    this.shortlist = resized(this.shortlist, m);
    this.listed = resized(this.listed, m);
    this.tau.resize(m);
  }

  /** Rates every position afresh. */
  rateAll(): void {
    this.listed.fill(0);
    this.count = this.threshold = 0;
    for (let r = 0; r < this.merit.length; r++) this.rate(r);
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
  rateChanged({ index, count }: Workvector): void {
    for (let p = 0; p < count; p++) this.rate(index[p]);
  }

  rate(r: number): void {
    const k = this.basis.basic[r];
    const violation = this.point.violation(k);
    const merit = (this.merit[r] = violation === 0 ? 0 : (violation * violation) / this.weight[k]);
    if (merit > this.threshold && this.listed[r] === 0) {
      this.listed[r] = 1;
      this.shortlist[this.count++] = r;
    }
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

  /**
   * Before the exchange at position r. With τ = B⁻¹ρ and βᵢ = columnᵢ / pivot,
   *   wᵢ ← wᵢ − 2βᵢτᵢ + βᵢ²wᵣ,   and the entering variable's weight is wᵣ / pivot².
   */
  updateWeights(r: number, entering: number, { values, index, count }: Workvector): void {
    const { basis, weight, tau } = this;
    const { basic } = basis;
    const pivot = values[r];
    const newWeight = weight[basic[r]] / (pivot * pivot);
    weight[entering] = Math.max(SMALLEST_WEIGHT, newWeight);
    if (count === 1) return;
    tau.copy(basis.rho);
    basis.solve(tau);
    const tauValues = tau.values;
    const scale = -2 / pivot;
    for (let p = 0; p < count; p++) {
      const i = index[p];
      if (i === r) continue;
      const k = basic[i];
      const updated = weight[k] + values[i] * (newWeight * values[i] + scale * tauValues[i]);
      weight[k] = updated > SMALLEST_WEIGHT ? updated : SMALLEST_WEIGHT;
    }
  }

  /** Drops the positions that have fallen below the threshold on the way. */
  private best(): number {
    const { merit, shortlist, listed, threshold } = this;
    let best = NONE;
    let bestMerit = 0;
    let kept = 0;
    for (let p = 0, { count } = this; p < count; p++) {
      const r = shortlist[p];
      if (merit[r] > threshold) {
        shortlist[kept++] = r;
        if (merit[r] > bestMerit) {
          best = r;
          bestMerit = merit[r];
        }
      } else listed[r] = 0;
    }
    this.tableau.progress.work += 2 * this.count;
    this.count = kept;
    return best;
  }
}
