// The mean rise of the objective for each unit by which a branching has moved a variable, kept for
// each of its two bounds.
import { readFinite } from "@qp/core/internal";
import type { Model } from "../model.js";

export class Pseudocosts {
  private readonly mean: Float64Array;
  private readonly count: Int32Array;
  private overallMean = 0;
  private overallCount = 0;

  constructor(n: number) {
    this.mean = new Float64Array(2 * n);
    this.count = new Int32Array(2 * n);
  }

  record(bound: number, rise: number, distance: number): void {
    if (!Number.isFinite(rise)) return;
    this.observe(bound, Math.max(0, rise) / distance, 1);
  }

  /** The mean over all variables. */
  get typical(): number {
    return this.overallMean;
  }

  rate(bound: number): number {
    return this.count[bound] > 0 ? this.mean[bound] : this.overallMean;
  }

  observations(bound: number): number {
    return this.count[bound];
  }

  /** For each bound of the model, the sum of the rates that were observed, and their number. */
  table(model: Model): Float64Array {
    const table = new Float64Array(4 * model.problem.n);
    for (let bound = 0; 2 * bound < table.length; bound++) {
      const own = model.givenBound(bound);
      table[2 * bound] = this.mean[own] * this.count[own];
      table[2 * bound + 1] = this.count[own];
    }
    return table;
  }

  /** Adds the observations of a table. */
  add(model: Model, given: Float64Array): void {
    const table = readFinite(given, "pseudocosts", 4 * model.problem.n);
    for (let bound = 0; 2 * bound < table.length; bound++) {
      const count = table[2 * bound + 1];
      if (count >= 1) this.observe(model.givenBound(bound), Math.max(0, table[2 * bound]), count);
    }
  }

  clear(): void {
    this.mean.fill(0);
    this.count.fill(0);
    this.overallMean = this.overallCount = 0;
  }

  private observe(bound: number, sum: number, count: number): void {
    this.mean[bound] += (sum - count * this.mean[bound]) / (this.count[bound] += count);
    this.overallMean += (sum - count * this.overallMean) / (this.overallCount += count);
  }
}
