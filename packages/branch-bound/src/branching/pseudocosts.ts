// The mean rise of the objective for each unit by which a branching has moved a variable, kept for
// each of its two bounds.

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
    const rate = Math.max(0, rise) / distance;
    this.mean[bound] += (rate - this.mean[bound]) / ++this.count[bound];
    this.overallMean += (rate - this.overallMean) / ++this.overallCount;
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
}
