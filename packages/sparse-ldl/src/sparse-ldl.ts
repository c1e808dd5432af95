// P K P' = L D L' for a quasi-definite K. Such a matrix has these factors under every P, and each
// pivot has the sign of its diagonal entry. So P is chosen for sparsity alone, and only once.
import { QpError, type SparseMatrix } from "@qp/core";
import { interruptionOf, Pace, type Budget, type Interruption } from "@qp/core/internal";
import { analyze, sizeRefusal, type Analysis } from "./analysis.js";
import { Panels } from "./panels.js";
import { layOut } from "./structure.js";

/** The factors of symmetric quasi-definite matrices that differ only in their diagonals. */
export class SparseLDL {
  /**
   * How many pivots of the latest factorization lacked the sign of their diagonal entry. Each was
   * given that sign, so the factors are those of K with another diagonal there.
   */
  replacedPivots = 0;
  private readonly nodeOf: Int32Array;
  /** Laid out by the first factorization, under its budget. */
  private panels: Panels | undefined;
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

  /** Factorizes K with this diagonal in place of its own. Says why, if the budget cut it short. */
  factorize(diagonal: Float64Array, budget?: Budget): Interruption | undefined {
    this.requireLength(diagonal, "diagonal");
    const { K, analysis } = this;
    const pace = new Pace(budget);
    this.factorized = false;
    try {
      this.panels ??= new Panels(layOut(K, analysis, pace), this.nodeOf);
      this.replacedPivots = this.panels.factorize(diagonal, pace);
    } catch (error) {
      return interruptionOf(error);
    }
    this.factorized = true;
    return undefined;
  }

  /** For a caller that has changed the values of K off its diagonal, before it factorizes again. */
  rereadEntries(): void {
    this.panels?.readEntries(this.K.values);
  }

  /** x ← K⁻¹b. The two may be one array. */
  solve(b: Float64Array, x = b): void {
    if (!this.panels || !this.factorized)
      throw new QpError("unsupported", "There are no factors; factorize first.");
    this.requireLength(b, "b");
    this.requireLength(x, "x");
    this.panels.solve(b, x);
  }

  private requireLength({ length }: Float64Array, field: string): void {
    if (length === this.nodeOf.length) return;
    const message = `${field} must have ${this.nodeOf.length} entries, but has ${length}.`;
    throw new QpError("wrong-length", message, { field });
  }
}
