// The mean rise of the objective for each unit by which a branching has moved a variable, kept for
// each of its two bounds.

export class Pseudocosts {
  private readonly mean: Float64Array;
  private readonly count: Int32Array;
  /** How often moving the bound left a subproblem with no improvement in it. */
  private readonly pruned: Int32Array;
  private overallMean = 0;
  private overallCount = 0;

  constructor(n: number) {
    this.mean = new Float64Array(2 * n);
    this.count = new Int32Array(2 * n);
    this.pruned = new Int32Array(2 * n);
  }

  record(bound: number, rise: number, distance: number): void {
    const rate = Math.max(0, rise) / distance;
    if (!Number.isFinite(rate)) return;
    this.mean[bound] += (rate - this.mean[bound]) / ++this.count[bound];
    this.overallMean += (rate - this.overallMean) / ++this.overallCount;
  }

  recordPruned(bound: number): void {
    this.pruned[bound]++;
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

  /** The share of the branchings on this bound that were pruned at once. */
  prunedShare(bound: number): number {
    return this.pruned[bound] / (1 + this.pruned[bound] + this.count[bound]);
  }
}
