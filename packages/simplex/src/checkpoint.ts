// The state from which a solve set out, kept so that going back to it costs no more than the solve
// did: its vectors are copied, and the updates of the factors are undone. Strong branching comes
// back to one basis many times, and a node's second child does so once.
import { IndexSet } from "./index-set.js";
import { Validity } from "./reduced-costs.js";
import { resized } from "./resize.js";
import type { Tableau } from "./tableau.js";

export class Checkpoint {
  /** The columns whose bounds have changed since. */
  readonly changed = new IndexSet(0);
  private x = new Float64Array(0);
  private side = new Int8Array(0);
  private d = new Float64Array(0);
  private weight = new Float64Array(0);
  private isCurrent = false;
  private validity = Validity.Unknown;
  private age = 0;

  constructor(private readonly tableau: Tableau) {}

  take(weight: Float64Array): void {
    const { basis, point, costs, progress } = this.tableau;
    const size = point.x.length;
    (this.x = resized(this.x, size)).set(point.x);
    (this.side = resized(this.side, size)).set(point.side);
    (this.d = resized(this.d, size)).set(costs.d);
    (this.weight = resized(this.weight, size)).set(weight);
    this.isCurrent = point.isCurrent;
    this.validity = costs.validity;
    this.age = costs.age;
    this.changed.resize(size);
    basis.mark();
    progress.work += size;
  }

  /** False if the basis has been replaced as a whole since, and so there is no way back. */
  revert(weight: Float64Array): boolean {
    const { form, basis, point, costs, progress } = this.tableau;
    if (!basis.rewind()) return false;
    point.discardMoves();
    point.x.set(this.x);
    point.side.set(this.side);
    costs.d.set(this.d);
    weight.set(this.weight);
    point.isCurrent = this.isCurrent;
    costs.validity = this.validity;
    costs.age = this.age;
    form.changed.addAll(this.changed);
    progress.work += weight.length;
    return true;
  }
}
