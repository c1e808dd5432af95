// An equation among bounded variables, relaxed to a mixed knapsack
//   Σ aₚyₚ − Σ |aₚ|sₚ ≤ b,   y integer, 0 ≤ yₚ ≤ rangeₚ,   s ≥ 0,
// by measuring each variable from one of its bounds; and the way back, for a cut on that knapsack.
import { SparseSum } from "./row.js";
import { CUT_ROUNDING } from "./safe-cut.js";
import type { Vertex } from "./vertex.js";

export class Knapsack {
  /** The continuous terms come first, and then, up to `count`, the integer ones. */
  continuous = 0;
  count = 0;
  b = 0;
  readonly a: Float64Array;
  /** The value of each term's variable at the vertex. */
  readonly value: Float64Array;
  readonly range: Float64Array;
  /** The coefficients and the right-hand side of a cut, which a separator writes. */
  readonly cut: Float64Array;
  cutSide = 0;
  /** The work done on it since it was loaded. */
  work = 0;
  /** After `restoreCut`, the cut's coefficients in the model's variables. */
  readonly sum: SparseSum;

  /** The bound from which each term is measured. */
  private readonly from: Int32Array;
  private terms = 0;

  constructor(readonly vertex: Vertex) {
    const size = vertex.value.length;
    this.a = new Float64Array(size);
    this.value = new Float64Array(size);
    this.range = new Float64Array(size);
    this.cut = new Float64Array(size);
    this.from = new Int32Array(size);
    this.sum = new SparseSum(size);
  }

  /**
   * Relaxes sign · equation ≤ 0. False if a variable has no bound, or no integer is fractional.
   * Rows' activities count as continuous, unless `wholeRows`.
   */
  load(equation: SparseSum, sign: number, wholeRows: boolean): boolean {
    const { sum } = this;
    const { n, isRounded, lower, upper } = this.vertex;
    sum.clear();
    this.count = this.b = this.terms = this.work = 0;
    for (let p = 0; p < equation.count; p++) {
      const k = equation.index[p];
      const a = sign * equation.values[k];
      if (equation.hasCancelled(k)) continue;
      if (lower[k] === upper[k]) this.moveToSide(a * lower[k]);
      else if (isRounded[k] && (wholeRows || k < n)) sum.add(k, a);
      else if (!this.addContinuous(k, a)) return false;
    }
    this.continuous = this.count;
    let fractional = false;
    for (let p = 0; p < sum.count; p++) {
      const k = sum.index[p];
      const value = this.vertex.value[k];
      const fromUpper = upper[k] - value < value - lower[k];
      const at = fromUpper ? upper[k] : lower[k];
      if (Math.abs(at) === Infinity) return false;
      this.moveToSide(sum.values[k] * at);
      if (sum.values[k] === 0 || lower[k] === upper[k]) continue;
      this.range[this.count] = upper[k] - lower[k];
      this.push(2 * k + +fromUpper, sum.values[k], Math.abs(value - at));
      fractional ||= Math.abs(value - Math.round(value)) > 1e-4;
    }
    this.b += CUT_ROUNDING * this.terms;
    return fractional;
  }

  /** The rounding error that b may have had; b has been raised by it. */
  get noise(): number {
    return CUT_ROUNDING * this.terms;
  }

  /** Measures an integer term from its other bound. */
  complement(p: number): void {
    this.b -= this.a[p] * this.range[p];
    this.a[p] = -this.a[p];
    this.value[p] = this.range[p] - this.value[p];
    this.from[p] ^= 1;
  }

  /** Writes the cut into `sum`. Returns its side, and the size of the terms that make that up. */
  restoreCut(): { side: number; terms: number } {
    const { sum, vertex } = this;
    const { n, rows, lower, upper } = vertex;
    let side = this.cutSide;
    let terms = Math.abs(side);
    sum.clear();
    for (let p = 0; p < this.count; p++) {
      if (this.cut[p] === 0) continue;
      const bound = this.from[p];
      const k = bound >> 1;
      const a = bound & 1 ? -this.cut[p] : this.cut[p];
      const byInteger = k < n && p < this.continuous ? vertex.variableBound[bound] : undefined;
      const shift = a * (byInteger ? byInteger.constant : bound & 1 ? upper[k] : lower[k]);
      side += shift;
      terms += Math.abs(shift);
      if (byInteger) sum.add(byInteger.integer, -a * byInteger.slope);
      if (k < n) sum.add(k, a);
      else sum.addRow(rows[k - n], a);
      this.work += k < n ? 4 : 2 * rows[k - n].index.length;
    }
    this.work += 10 * sum.count;
    return { side, terms };
  }

  private moveToSide(term: number): void {
    this.b -= term;
    this.terms += Math.abs(term);
  }

  private push(bound: number, a: number, value: number): void {
    this.from[this.count] = bound;
    this.a[this.count] = bound & 1 ? -a : a;
    this.value[this.count++] = value;
  }

  /** Measured from its nearer bound, it is dropped if its coefficient is then positive. */
  private addContinuous(k: number, a: number): boolean {
    const { vertex } = this;
    const { n, variableBound } = vertex;
    const below = vertex.distance(2 * k);
    const above = vertex.distance(2 * k + 1);
    if (below === Infinity && above === Infinity) return false;
    const fromUpper = Math.abs(above - below) <= 1e-9 ? a < 0 : above < below;
    const bound = 2 * k + +fromUpper;
    const byInteger = k < n ? variableBound[bound] : undefined;
    if (byInteger) this.sum.add(byInteger.integer, a * byInteger.slope);
    this.moveToSide(
      a * (byInteger ? byInteger.constant : (fromUpper ? vertex.upper : vertex.lower)[k]),
    );
    if (fromUpper === a > 0) this.push(bound, a, fromUpper ? above : below);
    return true;
  }
}
