// What row multipliers y prove: a lower bound on the objective, or that no point is feasible. Both
// are computed from the data alone, so they hold however inaccurately y was computed.
import { cleanFarkas, SafeBound, Tolerance, type LinearObjective } from "@qp/core/internal";
import type { Point } from "./point.js";
import type { Progress } from "./progress.js";
import { resized } from "./resize.js";
import type { StandardForm } from "./standard-form.js";
import type { Workvector } from "./workvector.js";

export class DualBound {
  /** The latest bound, offset included. */
  value = -Infinity;
  /** The y of the latest bound or proof, positive on rows at their lower bounds. */
  multiplier: Float64Array;
  /** Whether the latest proof was a last resort, which may have taken nearly parallel rows as parallel. */
  isWeakProof = false;

  private readonly safe = new SafeBound();
  /** Apart from `safe`, so that a test of infeasibility leaves the reduced costs alone. */
  private readonly farkas = new SafeBound();

  constructor(
    private readonly form: StandardForm,
    private readonly point: Point,
    private readonly progress: Progress,
  ) {
    this.multiplier = new Float64Array(form.m);
  }

  /** The columns' reduced costs that the latest finite bound used. */
  get reducedCost(): Float64Array {
    return this.safe.reducedCost;
  }

  compute(objective: LinearObjective, y: Float64Array): number {
    const { safe } = this;
    this.value = safe.lowerBound(this.form.constraints, objective, y, this.point.x);
    this.keep(safe.rowDual);
    return this.value;
  }

  /**
   * Whether sign · y proves infeasibility, once the entries that cannot be part of a proof are
   * dropped. As a last resort, more of them are tried as rounding error.
   */
  provesInfeasible(y: Workvector, sign: number, isLastResort = false): boolean {
    const { constraints } = this.form;
    const { x } = this.point;
    const multiplier = (this.multiplier = resized(this.multiplier, this.form.m).fill(0));
    for (let p = 0; p < y.count; p++) multiplier[y.index[p]] = sign * y.values[y.index[p]];
    const holds = this.farkas.provesInfeasible(constraints, multiplier, x);
    this.keep(this.farkas.rowDual);
    this.isWeakProof = false;
    if (holds) return true;

    const { n, m, A } = this.form;
    const compact = { ...constraints, n, m, A: A.compact(), names: {} };
    let cleaned = cleanFarkas(compact, multiplier, x, Tolerance.sharpCancellation);
    this.isWeakProof = isLastResort && cleaned === undefined;
    if (this.isWeakProof) cleaned = cleanFarkas(compact, multiplier, x);
    this.progress.work += 10 * (n + m + A.entries);
    if (cleaned) multiplier.set(cleaned);
    return cleaned !== undefined;
  }

  private keep(y: Float64Array): void {
    const { n, m, A } = this.form;
    (this.multiplier = resized(this.multiplier, m)).set(y.subarray(0, m));
    this.progress.work += 8 * (n + m) + A.visited;
    A.visited = 0;
  }
}
