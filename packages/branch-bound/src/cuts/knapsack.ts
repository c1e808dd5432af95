// An equation among bounded variables, relaxed to a mixed knapsack
//   Σ aₚyₚ − Σ |aₚ|sₚ ≤ b,   y integer, 0 ≤ yₚ ≤ rangeₚ,   s ≥ 0,
// by measuring each variable from one of its bounds; and the way back, for a cut on that knapsack.
import { ROUNDING } from "../tolerances.js";
import { SparseSum, type Row } from "./cut.js";
import type { Vertex } from "./vertex.js";

/** An entry that has cancelled to this fraction of its terms is rounding error. */
const CANCELLED = 1e-13;
/** The widest ratio of two coefficients of a cut. */
const DYNAMISM = 1e6;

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

  /** The bound from which each term is measured. */
  private readonly from: Int32Array;
  private readonly sum: SparseSum;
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
   * Rows' activities count as continuous, unless `integerRows`.
   */
  load(equation: SparseSum, sign: number, integerRows: boolean): boolean {
    const { sum } = this;
    const { n, isInteger, lower, upper } = this.vertex;
    sum.clear();
    this.count = this.b = this.terms = 0;
    for (let p = 0; p < equation.count; p++) {
      const k = equation.index[p];
      const a = sign * equation.values[k];
      if (Math.abs(a) <= CANCELLED * equation.terms[k]) continue;
      if (lower[k] === upper[k]) this.moveToSide(a * lower[k]);
      else if (isInteger[k] && (integerRows || k < n)) sum.add(k, a);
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
    this.b += ROUNDING * this.terms;
    return fractional;
  }

  /** The rounding error that b may have had; b has been raised by it. */
  get noise(): number {
    return ROUNDING * this.terms;
  }

  /** Measures an integer term from its other bound. */
  complement(p: number): void {
    this.b -= this.a[p] * this.range[p];
    this.a[p] = -this.a[p];
    this.value[p] = this.range[p] - this.value[p];
    this.from[p] ^= 1;
  }

  /** The cut in the model's variables. Undefined if it is not numerically safe. */
  restoreCut(): Row | undefined {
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
      const moving = k < n ? vertex.variableBound[bound] : undefined;
      const shift = a * (moving ? moving.constant : bound & 1 ? upper[k] : lower[k]);
      side += shift;
      terms += Math.abs(shift);
      if (moving) sum.add(moving.integer, -a * moving.slope);
      if (k < n) sum.add(k, a);
      else sum.addRow(rows[k - n], a);
    }
    return this.withoutSmallEntries(side, terms);
  }

  private withoutSmallEntries(given: number, terms: number): Row | undefined {
    const { sum } = this;
    const { lower, upper } = this.vertex;
    let [side, largest, kept] = [given, 0, 0];
    for (let p = 0; p < sum.count; p++) {
      const j = sum.index[p];
      if (lower[j] < upper[j]) largest = Math.max(largest, Math.abs(sum.values[j]));
    }
    const index = new Int32Array(sum.count);
    for (let p = 0; p < sum.count; p++) {
      const j = sum.index[p];
      const a = sum.values[j];
      if (Math.abs(a) <= CANCELLED * sum.terms[j]) continue;
      if (Math.abs(a) * DYNAMISM >= largest && lower[j] < upper[j]) index[kept++] = j;
      else side -= a * (a > 0 ? lower[j] : upper[j]);
    }
    if (kept === 0 || !(side < Infinity) || terms > 1e3 * DYNAMISM * largest) return undefined;
    const values = new Float64Array(kept);
    for (let p = 0; p < kept; p++) values[p] = sum.values[index[p]];
    const whole = Number.isInteger(side) && values.every(Number.isInteger);
    if (!whole) side += 10 * ROUNDING * terms;
    return { index: index.subarray(0, kept), values, lower: -Infinity, upper: side };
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
    const moving = k < n ? variableBound[bound] : undefined;
    if (moving) this.sum.add(moving.integer, a * moving.slope);
    this.moveToSide(a * (moving ? moving.constant : (fromUpper ? vertex.upper : vertex.lower)[k]));
    if (fromUpper === a > 0) this.push(bound, a, fromUpper ? above : below);
    return true;
  }
}
