// How far a point is from feasible. A violation is measured against max(|bound|, unit), where the
// unit is 1, or less for a row so small that an absolute test would pass anything.
import type { Vector } from "../problem.js";
import { Tolerance } from "../tolerances.js";
import type { ValidProblem } from "../valid-problem.js";

/** A point with its row activities. Constraint k is variable k, or row k − n. */
export class PrimalPoint {
  /** Ax. */
  readonly activity: Float64Array;
  /** Σⱼ |aᵢⱼxⱼ|, which sets the rounding error of each activity. */
  readonly terms: Float64Array;
  private readonly largest: Float64Array;

  constructor(
    readonly problem: ValidProblem,
    readonly x: Vector,
  ) {
    const { rows, cols, colStart, rowIndex, values } = problem.A;
    const activity = (this.activity = new Float64Array(rows));
    const terms = (this.terms = new Float64Array(rows));
    const largest = (this.largest = new Float64Array(rows));
    for (let j = 0; j < cols; j++) {
      for (let p = colStart[j]; p < colStart[j + 1]; p++) {
        const i = rowIndex[p];
        const term = values[p] * x[j];
        activity[i] += term;
        terms[i] += Math.abs(term);
        largest[i] = Math.max(largest[i], Math.abs(values[p]));
      }
    }
  }

  value(k: number): number {
    return k < this.x.length ? this.x[k] : this.activity[k - this.x.length];
  }

  lower(k: number): number {
    return k < this.x.length ? this.problem.lower[k] : this.problem.rowLower[k - this.x.length];
  }

  upper(k: number): number {
    return k < this.x.length ? this.problem.upper[k] : this.problem.rowUpper[k - this.x.length];
  }

  /** The size of the largest coefficient of constraint k. */
  largestEntry(k: number): number {
    return k < this.x.length ? 1 : this.largest[k - this.x.length];
  }

  /** The distance of constraint k from a finite `bound`, less rounding error, as a relative figure. */
  relativeDistance(k: number, bound: number): number {
    const i = k - this.x.length;
    const terms = i < 0 ? 0 : this.terms[i];
    const unit = i < 0 ? 1 : Math.min(1, Math.max(terms, this.largest[i])) || 1;
    const distance = Math.abs(this.value(k) - bound) - Tolerance.rounding * terms;
    return Math.max(0, distance) / Math.max(unit, Math.abs(bound));
  }

  /** The relative violation of constraint k; infinite if its value is not a finite number. */
  violation(k: number): number {
    const value = this.value(k);
    if (!Number.isFinite(value)) return Infinity;
    if (value < this.lower(k)) return this.relativeDistance(k, this.lower(k));
    return value > this.upper(k) ? this.relativeDistance(k, this.upper(k)) : 0;
  }

  /** The distance of variable j from the nearest integer. */
  fractionality(j: number): number {
    return Math.abs(this.x[j] - Math.round(this.x[j]));
  }
}
