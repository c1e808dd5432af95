// Cuts of the lifted relaxation. Each says that a sum of products of affine factors is not negative, with
// wᵢⱼ in place of xᵢxⱼ. A factor that is a bound of the node makes the cut local to where that bound holds.
import { Tolerance } from "@qp/core/internal";
import { columnOf, minus, plus, valueAt, type BoundList } from "@qp/propagation/internal";
import { SparseSum, type Row } from "../separators/row.js";
import type { Lifting } from "./lifting.js";

/** A coefficient below this fraction of the largest is moved into the side. */
const NEGLIGIBLE = 1e-9;
/** A cut whose largest coefficient is 1 must be violated by this much. */
const LEAST_VIOLATION = 2e-9;

export interface LocalCut extends Row {
  /** It holds wherever these bounds do. */
  needs: BoundList;
}

/** The signed variable of xⱼ that goes with s, of xᵢ, in a McCormick inequality that bounds a·xᵢxⱼ from above. */
export function opposite(s: number, j: number, a: number): number {
  return (s & 1) === Number(a > 0) ? plus(j) : minus(j);
}

export class ProductCuts {
  /** The point to be cut off, in x and w. */
  readonly point: Float64Array;
  /** The same point in the columns of the LP, which are those of the cuts. */
  solution: Float64Array = new Float64Array(0);
  /** The bound of each signed variable. A binary keeps those of the root, which say as much. */
  readonly bound: Float64Array;
  /** The cuts that have been made, and the work done, since the caller last cleared them. */
  found: LocalCut[] = [];
  work = 0;
  private readonly rootBound: Float64Array;
  /** The inequality in hand is sum + constant ≥ 0. */
  private readonly sum: SparseSum;
  private constant = 0;
  private constantTerms = 0;
  private readonly used = new Set<number>();

  constructor(readonly lifting: Lifting) {
    const { lower, upper, n } = lifting.problem;
    this.rootBound = new Float64Array(2 * n).map((_, s) => valueAt(s & 1 ? upper : lower, s));
    this.bound = this.rootBound.slice();
    this.sum = new SparseSum(n);
    this.point = new Float64Array(n);
  }

  /** Begins a round at an optimum of the LP. */
  moveTo(solution: Float64Array): void {
    this.lifting.withProducts((this.solution = solution), this.point);
    this.found = [];
    this.work = 0;
  }

  setBounds(j: number, lower: number, upper: number): void {
    if (this.lifting.isBinary[j]) return;
    this.bound[plus(j)] = lower;
    this.bound[minus(j)] = 0 - upper;
  }

  holds({ needs }: LocalCut): boolean {
    for (let k = 0; k < needs.length; k += 2) if (this.bound[needs[k]] < needs[k + 1]) return false;
    return true;
  }

  width(j: number): number {
    return -this.bound[minus(j)] - this.bound[plus(j)];
  }

  /** The bound factor of s, which is s less its bound, at the point. */
  slack(s: number): number {
    return valueAt(this.point, s) - this.bound[s];
  }

  /** The product of the bound factors of s and t at the point, where w stands for that of their variables. */
  slackProduct(s: number, t: number, w: number): number {
    const { bound, point } = this;
    const st = (s ^ t) & 1 ? -w : w;
    return st - bound[s] * valueAt(point, t) - bound[t] * valueAt(point, s) + bound[s] * bound[t];
  }

  /** Of the two McCormick inequalities that bound a·xᵢxⱼ from above, the s of the tighter at the point. */
  tighterSide(i: number, j: number, a: number): number {
    const atLower = this.slack(plus(i)) * this.slack(opposite(plus(i), j, a));
    const atUpper = this.slack(minus(i)) * this.slack(opposite(minus(i), j, a));
    return atLower <= atUpper || Number.isNaN(atUpper) ? plus(i) : minus(i);
  }

  addConstant(a: number): void {
    this.constant += a;
    this.constantTerms += Math.abs(a);
  }

  addLinear(j: number, a: number): void {
    this.sum.add(j, a);
  }

  /** Adds a·xᵢxⱼ; or, if that has no column, an affine function that is nowhere below it. */
  addProduct(i: number, j: number, a: number): void {
    const product = this.lifting.partners[i].get(j);
    if (product) return this.lifting.expand(product, a, this);
    const isLinear = i === j && this.lifting.isBinary[j] === 1;
    const s = isLinear ? plus(i) : this.tighterSide(i, j, a);
    const t = isLinear ? minus(i) : opposite(s, j, a);
    // The product of these factors cancels a·xᵢxⱼ. For the square of a binary it is zero.
    this.addAffinePart(s, t, isLinear ? a : Math.abs(a));
  }

  /** Adds a times the product of the bound factors of s and t. */
  addFactors(s: number, t: number, a: number): void {
    this.addProduct(columnOf(s), columnOf(t), (s ^ t) & 1 ? -a : a);
    this.addAffinePart(s, t, a);
  }

  /** The bound of s, on which the cut in hand now depends. */
  use(s: number): number {
    if (this.bound[s] > this.rootBound[s]) this.used.add(s);
    return this.bound[s];
  }

  /** Ends the inequality in hand, and keeps it if the point violates it. */
  finish(): void {
    const cut = this.violatedCut();
    if (cut) this.found.push(cut);
    this.work += 100 + 10 * this.sum.count;
    this.sum.clear();
    this.used.clear();
    this.constant = this.constantTerms = 0;
  }

  private addAffinePart(s: number, t: number, a: number): void {
    const [sBound, tBound] = [this.use(s), this.use(t)];
    this.addLinear(columnOf(s), (s & 1 ? a : -a) * tBound);
    this.addLinear(columnOf(t), (t & 1 ? a : -a) * sBound);
    this.addConstant(a * sBound * tBound);
  }

  /** Its side is raised by the rounding error of its terms. */
  private violatedCut(): LocalCut | undefined {
    const { sum, solution: point } = this;
    const { lower, upper } = this.lifting.problem;
    const entries = sum.index.subarray(0, sum.count);
    const largest = entries.reduce((most, j) => Math.max(most, Math.abs(sum.values[j])), 0);
    let [side, terms, activity] = [this.constant, this.constantTerms, 0];
    const kept: number[] = [];
    for (const j of entries) {
      const a = sum.values[j];
      const most = a === 0 ? 0 : a * (a > 0 ? upper[j] : lower[j]);
      terms += sum.terms[j] * Math.abs(point[j]);
      if (Math.abs(a) <= NEGLIGIBLE * largest && most < Infinity) side += most;
      else {
        kept.push(j);
        activity -= a * point[j];
      }
    }
    side += Tolerance.rounding * terms;
    if (kept.length === 0 || !(activity - side > LEAST_VIOLATION * largest)) return undefined;
    return {
      index: Int32Array.from(kept),
      values: Float64Array.from(kept, (j) => -sum.values[j] / largest),
      lower: -Infinity,
      upper: side / largest,
      needs: [...this.used].flatMap((s) => [s, this.bound[s]]),
    };
  }
}
