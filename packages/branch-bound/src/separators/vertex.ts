// The point to be cut off, with the global bounds. Variables from n on are the rows' activities, so that
// any sum of rows is an equation Σ aₖvₖ = 0 among bounded variables.
import { Tolerance } from "@qp/core/internal";
import { minus, plus, valueAt, type Domain } from "@qp/propagation/internal";
import type { Subproblem } from "../subproblem.js";
import type { Implications, VariableBound } from "./implications.js";
import { activityOf, type Row } from "./row.js";

/** A variable or a row that is this near to a bound is at it. */
export const TIGHT = 1e-6;

export class Vertex {
  readonly n: number;
  /** The model's rows, and then the cuts that the relaxation holds. */
  readonly rows: readonly Row[];
  readonly value: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Which variables take whole values. */
  readonly isWhole: Uint8Array;
  /** Those of them that are rounded. The others are implied integers, or lie on a variable bound and on no other. */
  readonly isRounded: Uint8Array;
  /** For each signed variable, its tightest variable bound here, if that is as tight as its own bound. */
  readonly variableBound: (VariableBound | undefined)[];

  /** The domain is the scratch domain, against whose bounds the implications were found. */
  constructor(
    { model, relaxation }: Subproblem,
    domain: Domain,
    implications: Implications,
    x: Float64Array,
  ) {
    const n = (this.n = x.length);
    const rows = (this.rows = relaxation.rows.all);
    const size = n + rows.length;
    this.value = new Float64Array(size);
    this.lower = new Float64Array(size);
    this.upper = new Float64Array(size);
    this.isWhole = new Uint8Array(size);
    this.value.set(x);
    this.isWhole.set(model.isInteger);
    this.lower.set(domain.lower);
    this.upper.set(domain.upper);
    for (let i = 0; i < rows.length; i++) this.describeRow(rows[i], n + i);
    this.isRounded = this.isWhole.slice();
    this.variableBound = new Array<VariableBound | undefined>(2 * n).fill(undefined);
    for (const [s, bounds] of implications.variableBounds) {
      const j = s >> 1;
      const own = this.distance(s);
      for (const bound of bounds) this.offerBound(s, bound);
      const isOnlyTight = this.distance(s) <= TIGHT && Math.min(own, this.distance(s ^ 1)) > TIGHT;
      if (this.variableBound[s] && (isOnlyTight || model.isImplied[j])) this.isRounded[j] = 0;
    }
  }

  /** The global bound of a signed variable. */
  bound(s: number): number {
    return s & 1 ? -this.upper[s >> 1] : this.lower[s >> 1];
  }

  /** How far a signed variable is above that. For a literal, it is how true it is. */
  aboveBound(s: number): number {
    return valueAt(this.value, s) - this.bound(s);
  }

  /** Whether an integer has just two values left. */
  isBinary(j: number): boolean {
    return this.upper[j] - this.lower[j] === 1;
  }

  /** How far a signed variable is above its bound: the variable bound, if it has one. */
  distance(s: number): number {
    const k = s >> 1;
    const byInteger = k < this.n ? this.variableBound[s] : undefined;
    const plain = s & 1 ? this.upper[k] : this.lower[k];
    const at = byInteger
      ? byInteger.constant + byInteger.slope * this.value[byInteger.integer]
      : plain;
    return Math.max(0, s & 1 ? at - this.value[k] : this.value[k] - at);
  }

  /** The distance from a variable to its nearest bound of either kind. */
  clearance(k: number): number {
    return Math.min(this.distance(plus(k)), this.distance(minus(k)));
  }

  private offerBound(s: number, byInteger: VariableBound): void {
    if (this.lower[byInteger.integer] === this.upper[byInteger.integer]) return;
    const [before, old] = [this.distance(s), this.variableBound[s]];
    this.variableBound[s] = byInteger;
    const winsTies = old === undefined || Math.abs(byInteger.slope) < Math.abs(old.slope);
    if (!(this.distance(s) <= before + (winsTies ? 1e-9 : -1e-9))) this.variableBound[s] = old;
  }

  private describeRow(row: Row, k: number): void {
    const { index, values } = row;
    let isWhole = true;
    for (let p = 0; isWhole && p < index.length; p++) {
      isWhole = this.isWhole[index[p]] === 1 && Number.isInteger(values[p]);
    }
    this.value[k] = activityOf(row, this.value);
    this.isWhole[k] = +isWhole;
    this.lower[k] = isWhole ? Math.ceil(row.lower - Tolerance.integrality) : row.lower;
    this.upper[k] = isWhole ? Math.floor(row.upper + Tolerance.integrality) : row.upper;
  }
}
