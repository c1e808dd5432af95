// A row as the separators read and write it, and the sums from which they build new ones.
import type { SearchModel } from "../search-model.js";

/** An entry that has cancelled to this fraction of its terms is rounding error. */
const CANCELLED = 1e-13;

/** lower ≤ Σ values[p] · x[index[p]] ≤ upper. A cut has no lower bound. */
export interface Row {
  index: Int32Array;
  values: Float64Array;
  lower: number;
  upper: number;
  /** A tangent of a cone stands in for a constraint, and is needed whether or not cuts pay. */
  isTangent?: boolean;
}

/** The rows of a model, as views of its matrix. */
export function rowsOf({
  problem,
  rows: { colStart, rowIndex, values },
}: Pick<SearchModel, "problem" | "rows">): Row[] {
  return Array.from(problem.rowLower, (lower, i) => ({
    index: rowIndex.subarray(colStart[i], colStart[i + 1]),
    values: values.subarray(colStart[i], colStart[i + 1]),
    lower,
    upper: problem.rowUpper[i],
  }));
}

export function activityOf({ index, values }: Row, x: Float64Array): number {
  let sum = 0;
  for (let p = 0; p < index.length; p++) sum += values[p] * x[index[p]];
  return sum;
}

/** A sparse vector that is being added up. */
export class SparseSum {
  readonly values: Float64Array;
  /** The summed sizes of each entry's terms, which set its rounding error. */
  readonly terms: Float64Array;
  readonly index: Int32Array;
  count = 0;

  constructor(size: number) {
    this.values = new Float64Array(size);
    this.terms = new Float64Array(size);
    this.index = new Int32Array(size);
  }

  add(k: number, value: number): void {
    if (value === 0) return;
    if (this.terms[k] === 0) this.index[this.count++] = k;
    this.values[k] += value;
    this.terms[k] += Math.abs(value);
  }

  /** Whether entry k is no more than the rounding error of its terms. */
  hasCancelled(k: number): boolean {
    return Math.abs(this.values[k]) <= CANCELLED * this.terms[k];
  }

  addRow({ index, values }: Row, multiple: number): void {
    for (let p = 0; p < index.length; p++) this.add(index[p], multiple * values[p]);
  }

  clear(): void {
    const { index, values, terms } = this;
    for (let p = 0; p < this.count; p++) values[index[p]] = terms[index[p]] = 0;
    this.count = 0;
  }
}
