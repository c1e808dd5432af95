// What raising the bound of each signed variable has done in the past: the rise of the objective for
// each unit moved (its pseudocost), the bounds that followed by propagation, how often the node was
// pruned, and how often the bound took part in recent conflicts.
import { readFinite } from "@qp/core/internal";
import { minus, NONE, plus } from "@qp/propagation/internal";
import type { SearchModel } from "../search-model.js";

/** A conflict counts this much more than the one before it. */
const CONFLICT_GROWTH = 1.02;
/** The weights in a score, beside 1 for the pseudocosts. */
const CONFLICT_WEIGHT = 1e-2;
const PROPAGATION_WEIGHT = 1e-4;

/** The mean of the observations of each signed variable, and of all. */
class Means {
  readonly mean: Float64Array;
  readonly count: Float64Array;
  overall = 0;
  overallCount = 0;

  constructor(size: number) {
    this.mean = new Float64Array(size);
    this.count = new Float64Array(size);
  }

  of(s: number): number {
    return this.count[s] > 0 ? this.mean[s] : this.overall;
  }

  observe(s: number, sum: number, count = 1): void {
    this.mean[s] += (sum - count * this.mean[s]) / (this.count[s] += count);
    this.overall += (sum - count * this.overall) / (this.overallCount += count);
  }
}

/** Maps a product of two figures, against the square of a typical one, to [0, 1). */
function productScore(down: number, up: number, typical: number): number {
  if (!(typical > 0)) return 0;
  const product = Math.max(down / typical, 1e-4) * Math.max(up / typical, 1e-4);
  return product / (1 + product);
}

export class Pseudocosts {
  private rises: Means;
  private readonly inferences: Means;
  private readonly prunings: Means;
  private readonly conflicts: Float64Array;
  private conflictTotal = 0;
  private conflictWeight = 1;

  /** A model that is derived from an earlier one starts with what was observed there. */
  constructor(
    private readonly model: SearchModel,
    earlier?: Pseudocosts,
  ) {
    const size = 2 * model.problem.n;
    this.rises = new Means(size);
    this.inferences = new Means(size);
    this.prunings = new Means(size);
    this.conflicts = new Float64Array(size);
    if (earlier) this.inherit(earlier);
  }

  recordRise(s: number, rise: number, distance: number): void {
    if (Number.isFinite(rise)) this.rises.observe(s, Math.max(0, rise) / distance);
  }

  /** Records how many bounds followed from a branching, and whether its node was pruned. */
  recordEffect(s: number, inferences: number, isPruned: boolean): void {
    this.inferences.observe(s, inferences);
    this.prunings.observe(s, +isPruned);
  }

  noteConflict(s: number): void {
    this.conflicts[s] += this.conflictWeight;
    this.conflictTotal += this.conflictWeight;
  }

  ageConflicts(): void {
    if ((this.conflictWeight *= CONFLICT_GROWTH) < 1e50) return;
    for (let s = 0; s < this.conflicts.length; s++) this.conflicts[s] /= this.conflictWeight;
    this.conflictTotal /= this.conflictWeight;
    this.conflictWeight = 1;
  }

  /** The mean pseudocost over all variables. */
  get typical(): number {
    return this.rises.overall;
  }

  rate(s: number): number {
    return this.rises.of(s);
  }

  /** The number of rises observed on the side of j that has fewer. */
  observations(j: number): number {
    return Math.min(this.rises.count[plus(j)], this.rises.count[minus(j)]);
  }

  /**
   * How good j is to branch on, given the rises of the objective in its two children. Where the
   * objective says little, as at a degenerate optimum, `trust` in it should be below 1.
   */
  score(j: number, downRise: number, upRise: number, trust: number): number {
    const { inferences, prunings, conflicts } = this;
    const [down, up] = [minus(j), plus(j)];
    const typicalConflicts = this.conflictTotal / (2 * this.model.branchable.length);
    const byConflicts = productScore(conflicts[down], conflicts[up], typicalConflicts);
    const byPropagation =
      productScore(inferences.of(down), inferences.of(up), inferences.overall) +
      productScore(prunings.of(down), prunings.of(up), prunings.overall);
    const others = CONFLICT_WEIGHT * byConflicts + PROPAGATION_WEIGHT * byPropagation;
    return trust * productScore(downRise, upRise, this.typical) + others / trust;
  }

  /** For each signed variable, the sum of the pseudocosts that were observed, and their number. */
  table(): Float64Array {
    const { mean, count } = this.rises;
    const table = new Float64Array(2 * mean.length);
    for (let s = 0; s < mean.length; s++) {
      table[2 * s] = mean[s] * count[s];
      table[2 * s + 1] = count[s];
    }
    return table;
  }

  /** Adds the observations of a table, or with `replaces` takes them for its own. */
  add(given: Float64Array, replaces = false): void {
    const size = this.conflicts.length;
    const table = readFinite(given, "pseudocosts", 2 * size);
    if (replaces) this.rises = new Means(size);
    for (let s = 0; s < size; s++) {
      const count = table[2 * s + 1];
      if (count >= 1) this.rises.observe(s, Math.max(0, table[2 * s]), count);
    }
  }

  private inherit(earlier: Pseudocosts): void {
    const place = this.model.placesOf(earlier.model);
    for (const old of earlier.model.problem.integer) {
      const j = place[old];
      if (j === NONE) continue;
      for (const side of [0, 1]) {
        const [from, to] = [2 * old + side, 2 * j + side];
        for (const kind of ["rises", "inferences", "prunings"] as const) {
          const { mean, count } = earlier[kind];
          if (count[from] > 0) this[kind].observe(to, mean[from] * count[from], count[from]);
        }
        this.conflictTotal += this.conflicts[to] = earlier.conflicts[from] / earlier.conflictWeight;
      }
    }
  }
}
