// P K P' = L D L' for a quasi-definite K. Such a matrix has these factors under every P, and each
// pivot has the sign of its diagonal entry. So P is chosen for sparsity alone, and only once.
import { QpError, type Budget, type SparseMatrix } from "@qp/core";
import { layOut, sizeRefusal, type Analysis, type Structure } from "./analysis.js";
import type { Interruption } from "./interruption.js";
import { LeftLooking } from "./left-looking.js";
import { Pivots } from "./panel.js";
import { backward, forward } from "./substitution.js";

/** The factors of symmetric quasi-definite matrices that differ only in their diagonals. */
export class SparseLDL {
  private readonly nodeOf: Int32Array;
  private readonly first: Int32Array;
  private readonly structure: Structure;
  private readonly panels: Float64Array;
  private readonly pivots: Pivots;
  private readonly elimination: LeftLooking;
  private readonly permuted: Float64Array;
  private factorized = false;

  /** Takes the entries off the diagonal from K, the matrix that `analysis` was made from. */
  constructor(K: SparseMatrix, analysis: Analysis) {
    const refusal = sizeRefusal(analysis.size);
    if (refusal) throw new QpError("unsupported", refusal, { field: "K" });
    this.nodeOf = analysis.tree.nodeOf;
    this.first = analysis.first;
    this.structure = layOut(K, analysis);
    this.panels = new Float64Array(this.structure.panelStart[this.first.length - 1]);
    this.pivots = new Pivots(K.cols);
    this.elimination = new LeftLooking(this.first, this.structure, this.panels, this.pivots);
    this.permuted = new Float64Array(K.cols);
  }

  /**
   * How many pivots of the latest factorization lacked the sign of their diagonal entry, or were
   * lost in rounding. Each was replaced, so the factors are those of K with another diagonal there.
   */
  get replacedPivots(): number {
    return this.pivots.replaced;
  }

  /** Factorizes K with this diagonal in place of its own. Says why, if the budget cut it short. */
  factorize(diagonal: Float64Array, budget?: Budget): Interruption | undefined {
    const { nodeOf, first, panels, pivots } = this;
    const { panelStart, entryPlace, entryValue } = this.structure;
    this.requireLength(diagonal, "diagonal");
    panels.fill(0);
    for (let e = 0; e < entryPlace.length; e++) panels[entryPlace[e]] = entryValue[e];
    for (let s = 0; s + 1 < first.length; s++) {
      const stride = first[s + 1] - first[s] + 1;
      for (let j = first[s], p = panelStart[s]; j < first[s + 1]; j++, p += stride) {
        const entry = (panels[p] = diagonal[nodeOf[j]]);
        pivots.terms[j] = Math.abs(entry);
        pivots.sign[j] = entry < 0 ? -1 : 1;
      }
    }
    pivots.replaced = 0;
    const interruption = this.elimination.run(budget);
    this.factorized = interruption === undefined;
    return interruption;
  }

  /** x ← K⁻¹b. The two may be one array. */
  solve(b: Float64Array, x = b): void {
    const { nodeOf, first, structure, panels, permuted } = this;
    const { inverse } = this.pivots;
    if (!this.factorized)
      throw new QpError("unsupported", "There are no factors; factorize first.");
    this.requireLength(b, "b");
    this.requireLength(x, "x");
    for (let j = 0; j < nodeOf.length; j++) permuted[j] = b[nodeOf[j]];
    forward(first, structure, panels, permuted);
    for (let j = 0; j < nodeOf.length; j++) permuted[j] *= inverse[j];
    backward(first, structure, panels, permuted);
    for (let j = 0; j < nodeOf.length; j++) x[nodeOf[j]] = permuted[j];
  }

  private requireLength({ length }: Float64Array, field: string): void {
    if (length === this.nodeOf.length) return;
    const message = `${field} must have ${this.nodeOf.length} entries, but has ${length}.`;
    throw new QpError("wrong-length", message, { field });
  }
}
