// P K P' = L D L' for a quasi-definite K. Such a matrix has these factors under every P, and each
// pivot has the sign of its diagonal entry. So P is chosen for sparsity alone, and only once.
import { QpError, type SparseMatrix } from "@qp/core";
import type { Budget } from "@qp/core/internal";
import { analyze, layOut, sizeRefusal, type Analysis } from "./analysis.js";
import type { Interruption } from "./interruption.js";
import { LeftLooking } from "./left-looking.js";
import { Panels } from "./panels.js";
import { backward, forward } from "./substitution.js";

/** The factors of symmetric quasi-definite matrices that differ only in their diagonals. */
export class SparseLDL {
  private readonly nodeOf: Int32Array;
  private readonly panels: Panels;
  private readonly elimination: LeftLooking;
  private factorized = false;

  /** Takes the entries off the diagonal from K, the matrix that `analysis` was made from. */
  constructor(K: SparseMatrix, analysis = analyze(K) as Analysis) {
    const refusal = sizeRefusal(analysis.size);
    if (refusal) throw new QpError("unsupported", refusal, { field: "K" });
    this.nodeOf = analysis.tree.nodeOf;
    this.panels = new Panels(analysis.first, layOut(K, analysis));
    this.elimination = new LeftLooking(this.panels);
  }

  /**
   * How many pivots of the latest factorization lacked the sign of their diagonal entry. Each was
   * given that sign, so the factors are those of K with another diagonal there.
   */
  get replacedPivots(): number {
    return this.panels.wrongSigns;
  }

  /** Factorizes K with this diagonal in place of its own. Says why, if the budget cut it short. */
  factorize(diagonal: Float64Array, budget?: Budget): Interruption | undefined {
    this.requireLength(diagonal, "diagonal");
    this.panels.workspace.claim();
    this.panels.load(diagonal, this.nodeOf);
    const interruption = this.elimination.run(budget);
    this.factorized = interruption === undefined;
    return interruption;
  }

  /** x ← K⁻¹b. The two may be one array. */
  solve(b: Float64Array, x = b): void {
    const { nodeOf, panels } = this;
    const { x: permuted, D } = panels;
    if (!this.factorized)
      throw new QpError("unsupported", "There are no factors; factorize first.");
    this.requireLength(b, "b");
    this.requireLength(x, "x");
    panels.workspace.claim();
    for (let j = 0; j < nodeOf.length; j++) permuted[j] = b[nodeOf[j]];
    forward(panels);
    for (let j = 0; j < nodeOf.length; j++) permuted[j] /= D[j];
    backward(panels);
    for (let j = 0; j < nodeOf.length; j++) x[nodeOf[j]] = permuted[j];
  }

  private requireLength({ length }: Float64Array, field: string): void {
    if (length === this.nodeOf.length) return;
    const message = `${field} must have ${this.nodeOf.length} entries, but has ${length}.`;
    throw new QpError("wrong-length", message, { field });
  }
}
