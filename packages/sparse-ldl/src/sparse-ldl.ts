// P K P' = L D L' for a quasi-definite K. Such a matrix has these factors under every P, and each
// pivot has the sign of its diagonal entry. So P is chosen for sparsity alone, and only once.
import { QpError, type SparseMatrix } from "@qp/core";
import { interruptionOf, Pace, type Budget, type Interruption } from "@qp/core/internal";
import { analyze, layOut, sizeRefusal, type Analysis } from "./analysis.js";
import { LeftLooking } from "./left-looking.js";
import { Panels } from "./panels.js";
import { backward, forward } from "./substitution.js";

/** The factors of symmetric quasi-definite matrices that differ only in their diagonals. */
export class SparseLDL {
  private readonly nodeOf: Int32Array;
  /** Laid out by the first factorization, under its budget. */
  private elimination: LeftLooking | undefined;
  private factorized = false;

  /** K is the matrix that `analysis` was made from. The first factorization reads its entries. */
  constructor(
    private readonly K: SparseMatrix,
    private readonly analysis = analyze(K) as Analysis,
  ) {
    const refusal = sizeRefusal(analysis.size);
    if (refusal) throw new QpError("unsupported", refusal, { field: "K" });
    this.nodeOf = analysis.tree.nodeOf;
  }

  /**
   * How many pivots of the latest factorization lacked the sign of their diagonal entry. Each was
   * given that sign, so the factors are those of K with another diagonal there.
   */
  get replacedPivots(): number {
    return this.elimination?.panels.wrongSigns ?? 0;
  }

  /** Factorizes K with this diagonal in place of its own. Says why, if the budget cut it short. */
  factorize(diagonal: Float64Array, budget?: Budget): Interruption | undefined {
    this.requireLength(diagonal, "diagonal");
    const { K, analysis } = this;
    const pace = new Pace(budget);
    this.factorized = false;
    try {
      this.elimination ??= new LeftLooking(new Panels(analysis.first, layOut(K, analysis, pace)));
      this.elimination.panels.workspace.claim();
      this.elimination.panels.load(diagonal, this.nodeOf, pace);
      this.elimination.run(pace);
    } catch (error) {
      return interruptionOf(error);
    }
    this.factorized = true;
    return undefined;
  }

  /** x ← K⁻¹b. The two may be one array. */
  solve(b: Float64Array, x = b): void {
    const { nodeOf, elimination } = this;
    if (!elimination || !this.factorized)
      throw new QpError("unsupported", "There are no factors; factorize first.");
    const { panels } = elimination;
    const { x: permuted, D } = panels;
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
