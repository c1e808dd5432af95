// The optimality conditions of a variable that is in no row. At an optimum, xⱼ minimizes rx + ½Hⱼⱼx² within
// the model's bounds, where r = cⱼ + Σᵢ≠ⱼ Hᵢⱼxᵢ. That minimizer falls as r rises, so the range of r bounds it.
// If the term is concave, only the two bounds are left, and any split of the range chooses between them.
import type { SparseMatrix } from "@qp/core";
import { Tolerance } from "@qp/core/internal";
import { columnOf, minus, NONE, plus } from "@qp/propagation/internal";
import type { Domain, Propagator } from "@qp/propagation/internal";
import { IndexSet } from "../index-set.js";
import type { SearchModel } from "../search-model.js";

/** A continuous variable's new bound must take this share off its range, or the steps might never end. */
const LEAST_SHARE = 0.1;
/** Its range is not narrowed once it is below this share of the model's. */
const NARROWEST = 1e-7;

export class ComplementarityPropagator implements Propagator {
  readonly name = "complementarity";
  private readonly waiting: IndexSet;
  private seen = 0;

  /** The model must hold all the constraints. */
  constructor(
    private readonly domain: Domain,
    private readonly model: SearchModel,
    private readonly H: SparseMatrix,
  ) {
    this.waiting = new IndexSet(H.cols);
    for (let j = 0; j < H.cols; j++) this.enqueue(j);
  }

  propagate(): boolean {
    const { domain, waiting, H } = this;
    for (;;) {
      for (; this.seen < domain.trail.length; this.seen++) {
        const j = columnOf(domain.trail.variable[this.seen]);
        if (j >= H.cols) continue;
        this.enqueue(j);
        for (let p = H.colStart[j]; p < H.colStart[j + 1]; p++) this.enqueue(H.rowIndex[p]);
        domain.work += H.colStart[j + 1] - H.colStart[j];
      }
      if (waiting.size === 0) return true;
      const j = waiting.members[waiting.size - 1];
      waiting.delete(j);
      if (!this.examine(j)) return false;
    }
  }

  undo(position: number): void {
    this.seen = Math.min(this.seen, position);
    this.waiting.clear();
  }

  private enqueue(j: number): void {
    const { colStart } = this.model.problem.A;
    if (colStart[j] === colStart[j + 1]) this.waiting.add(j);
  }

  private examine(j: number): boolean {
    const { domain, model } = this;
    const { colStart, rowIndex, values } = this.H;
    const { lower, upper } = domain;
    const { c, lower: given, upper: givenUpper } = model.problem;
    let [least, most, curvature, terms] = [c[j], c[j], 0, Math.abs(c[j])];
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      const i = rowIndex[p];
      const low = values[p] * lower[i];
      const high = values[p] * upper[i];
      terms += Math.abs(low) + Math.abs(high);
      if (i === j) curvature = values[p];
      else {
        least += Math.min(low, high);
        most += Math.max(low, high);
      }
    }
    domain.work += 2 * (colStart[j + 1] - colStart[j]);
    const [l, u] = [given[j], givenUpper[j]];
    if (!Number.isFinite(terms + u - l)) return true;
    const margin = Tolerance.sharpCancellation * terms;
    if (curvature <= 0 || (model.isInteger[j] && u - l <= 1)) {
      const middle = (curvature * (l + u)) / 2;
      if ((most + middle < -margin || lower[j] > l) && !domain.imply(plus(j), u, NONE))
        return false;
      return !(least + middle > margin || upper[j] < u) || domain.imply(minus(j), 0 - l, NONE);
    }
    const reach = model.isInteger[j] ? 0.5 : 0;
    const [from, to] = [
      -(most + margin) / curvature - reach,
      -(least - margin) / curvature + reach,
    ];
    return this.narrow(plus(j), Math.min(from, u)) && this.narrow(minus(j), 0 - Math.max(to, l));
  }

  private narrow(s: number, value: number): boolean {
    const { domain, model } = this;
    const j = columnOf(s);
    const width = domain.upper[j] - domain.lower[j];
    const gain = value - domain.bound[s];
    if (model.isInteger[j]) return domain.imply(s, Math.ceil(value) + 0, NONE);
    const isWide = width > NARROWEST * (model.problem.upper[j] - model.problem.lower[j]);
    return gain > (isWide ? LEAST_SHARE : 1) * width ? domain.imply(s, value, NONE) : true;
  }
}
