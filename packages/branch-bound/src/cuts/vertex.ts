// The point to be cut off, with all that is known about it. Variables from n on are the rows'
// activities, so that any sum of rows is an equation Σ aₖvₖ = 0 among bounded variables.
import type { Domain } from "../domain.js";
import { activityOf, type Row } from "./cut.js";

/** A bound on a continuous variable that is constant + slope · (an integer variable). */
export interface VariableBound {
  integer: number;
  slope: number;
  constant: number;
}

export class Vertex {
  readonly n: number;
  readonly value: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly isInteger: Uint8Array;
  /** The tightest variable bound here, if one is as tight as the plain bound; indexed like bounds. */
  readonly variableBound: (VariableBound | undefined)[];
  /** The distance from each continuous variable to its nearest bound of either kind. */
  readonly clearance: Float64Array;

  constructor(
    domain: Domain,
    /** The model's rows, and then the cuts that the relaxation holds. */
    readonly rows: readonly Row[],
    x: Float64Array,
  ) {
    const n = (this.n = x.length);
    const size = n + rows.length;
    const extended = (from: Float64Array): Float64Array => {
      const vector = new Float64Array(size);
      vector.set(from);
      return vector;
    };
    this.value = extended(x);
    this.lower = extended(domain.lower);
    this.upper = extended(domain.upper);
    this.isInteger = new Uint8Array(size);
    this.isInteger.set(domain.model.isInteger);
    this.variableBound = new Array<VariableBound | undefined>(2 * n).fill(undefined);
    rows.forEach((row, i) => this.describeRow(row, n + i));
    this.clearance = x.map((_, j) => Math.min(this.distance(2 * j), this.distance(2 * j + 1)));
  }

  /** How far a variable is from one of its bounds: the variable bound, if it has one. */
  distance(bound: number): number {
    const k = bound >> 1;
    const moving = k < this.n ? this.variableBound[bound] : undefined;
    const plain = bound & 1 ? this.upper[k] : this.lower[k];
    const at = moving ? moving.constant + moving.slope * this.value[moving.integer] : plain;
    return Math.max(0, bound & 1 ? at - this.value[k] : this.value[k] - at);
  }

  /** Records a variable bound, if it is the tightest so far. */
  offerBound(bound: number, moving: VariableBound): void {
    const [before, old] = [this.distance(bound), this.variableBound[bound]];
    this.variableBound[bound] = moving;
    const margin = old ? -1e-9 : 1e-9;
    if (!(this.distance(bound) <= before + margin)) this.variableBound[bound] = old;
  }

  private describeRow(row: Row, k: number): void {
    const { index, values } = row;
    const { isInteger, lower, upper } = this;
    const integral = values.every((a, p) => isInteger[index[p]] === 1 && Number.isInteger(a));
    this.value[k] = activityOf(row, this.value);
    isInteger[k] = +integral;
    lower[k] = integral ? Math.ceil(row.lower - 1e-6) : row.lower;
    upper[k] = integral ? Math.floor(row.upper + 1e-6) : row.upper;

    if (index.length !== 2 || isInteger[index[0]] === isInteger[index[1]]) return;
    const p = isInteger[index[0]];
    const [j, a, integer] = [index[p], values[p], index[1 - p]];
    const slope = -values[1 - p] / a;
    if (row.upper < Infinity) {
      this.offerBound(2 * j + +(a > 0), { integer, slope, constant: row.upper / a });
    }
    if (row.lower > -Infinity) {
      this.offerBound(2 * j + +(a < 0), { integer, slope, constant: row.lower / a });
    }
  }
}
