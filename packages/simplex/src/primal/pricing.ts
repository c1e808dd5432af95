// Chooses the entering variable: the largest dₖ² / weight, with Harris's Devex weights, which
// estimate the squared length of each edge within a reference set of variables. The columns and the
// slacks are cut into segments. The search resumes after the last segment that succeeded, and ends
// at the first whose best merit passes a threshold that follows the merits down.
import { NONE, type Basis } from "../basis.js";
import type { Point } from "../point.js";
import type { Progress } from "../progress.js";
import type { ReducedCosts } from "../reduced-costs.js";
import { resized } from "../resize.js";
import type { StandardForm } from "../standard-form.js";
import type { Tableau } from "../tableau.js";

/** The reference set is renewed when a weight proves to be this many times too large. */
const WORST_OVERESTIMATE = 9;
/** After a search of all segments, the threshold is this fraction of the best merit. */
const THRESHOLD_FRACTION = 0.2;

export class DevexPricing {
  /** The segment that gave the last choice, from 0. */
  segment = 0;

  private readonly basis: Basis;
  private readonly costs: ReducedCosts;
  private readonly point: Point;
  private readonly progress: Progress;
  private readonly form: StandardForm;
  private weight: Float64Array;
  private inReference: Int8Array;
  private threshold = Infinity;
  private best = NONE;
  private bestMerit = NaN;

  constructor(
    { basis, costs, form, point, progress }: Tableau,
    private readonly segments: number,
  ) {
    this.basis = basis;
    this.costs = costs;
    this.point = point;
    this.progress = progress;
    this.form = form;
    this.weight = form.arena.doubles(form.n + form.m);
    this.inReference = form.arena.bytes(form.n + form.m);
  }

  /** Makes the nonbasic variables the reference set. */
  restart(): void {
    const { position } = this.basis;
    this.weight = resized(this.weight, position.length).fill(1);
    this.inReference = resized(this.inReference, position.length);
    for (let k = 0; k < position.length; k++) this.inReference[k] = position[k] === NONE ? 1 : 0;
    this.threshold = Infinity;
  }

  /** NONE if no reduced cost is attractive beyond the tolerance. */
  chooseColumn(): number {
    const { segments } = this;
    const { n, m } = this.form;
    const cut = (size: number, segment: number): number => Math.floor((size * segment) / segments);
    this.best = NONE;
    this.bestMerit = 0;
    for (let tried = 1, first = this.segment; tried <= segments; tried++) {
      const [segment, before] = [(first + tried) % segments, this.best];
      this.search(cut(n, segment), cut(n, segment + 1));
      this.search(n + cut(m, segment), n + cut(m, segment + 1));
      if (this.best !== before) this.segment = segment;
      if (this.bestMerit > this.threshold) return this.best;
    }
    this.threshold = THRESHOLD_FRACTION * this.bestMerit;
    return this.best;
  }

  /** Before the exchange at position r, from the pivot's row and column in the basis. */
  updateWeights(r: number, entering: number): void {
    const { weight, inReference } = this;
    const { basic, row, column } = this.basis;
    let exact = inReference[entering];
    for (let p = 0; p < column.count; p++) {
      const i = column.index[p];
      exact += inReference[basic[i]] * column.values[i] * column.values[i];
    }
    if (weight[entering] > WORST_OVERESTIMATE * Math.max(1, exact)) return this.restart();

    const scaled = Math.max(1, exact) / (column.values[r] * column.values[r]);
    this.form.kernels.raiseWeights(row.values, row.index, row.count, scaled, weight);
    weight[basic[r]] = Math.max(1, scaled);
  }

  private search(begin: number, end: number): void {
    const { weight } = this;
    const { d, tolerance } = this.costs;
    const { side } = this.point;
    const k = this.form.kernels.steepestColumn(
      begin,
      end,
      side,
      d,
      tolerance,
      weight,
      this.bestMerit,
    );
    if (k !== NONE) [this.best, this.bestMerit] = [k, (d[k] * d[k]) / weight[k]];
    this.progress.work += 2 * (end - begin);
  }
}
