// Solves (K + diag(d))·u = b, where d ≥ 0 on the variables and d ≤ 0 on the rows.
import { interrupt, multiplyTransposed } from "@qp/core/internal";
import { SparseLDL, type Analysis } from "@qp/sparse-ldl/internal";
import type { Call } from "./call.js";
import { costInSolves, KEPT_REGULARIZATION, Refinement, type ByBlock } from "./refinement.js";
import type { ScaledProblem } from "./scaled-problem.js";

export class KktSystem {
  /** d, for the caller to fill before each factorization. */
  readonly diagonal: Float64Array;
  /** The cost of a factorization, in solves. */
  readonly factorCost: number;
  readonly refinement: Refinement;

  private readonly ldl: SparseLDL;
  /** The entries that a solve visits, with the passes over vectors that go with it. */
  private readonly solveWork: number;
  private readonly diagonalOfK: Float64Array;
  private readonly regularized: Float64Array;

  constructor(
    private readonly problem: ScaledProblem,
    analysis: Analysis,
    private readonly call: Pick<Call, "budget" | "pace">,
  ) {
    const { size, n, K } = problem;
    this.ldl = new SparseLDL(K, analysis);
    this.diagonal = new Float64Array(size);
    this.diagonalOfK = new Float64Array(size);
    this.regularized = new Float64Array(size);
    this.refinement = new Refinement(this, n, size);
    this.solveWork = analysis.size.nonzeros + 10 * size;
    this.factorCost = costInSolves(analysis.size, size);
    for (let j = 0; j < n; j++) {
      for (let p = K.colStart[j]; p < K.colStart[j + 1]; p++) {
        if (K.rowIndex[p] === j) this.diagonalOfK[j] = K.values[p];
      }
    }
  }

  factorize(regularization: ByBlock): void {
    this.call.pace.spend(this.solveWork);
    const { diagonal, diagonalOfK, regularized } = this;
    const { n, size } = this.problem;
    for (let k = 0; k < size; k++) {
      const shift = k < n ? regularization.variables : -regularization.rows;
      regularized[k] = diagonalOfK[k] + diagonal[k] + shift;
      diagonal[k] += KEPT_REGULARIZATION * shift;
    }
    const interruption = this.ldl.factorize(regularized, this.call.budget);
    if (interruption) interrupt(interruption);
  }

  /** The proximal step alone. */
  solveRoughly(b: Float64Array, u: Float64Array): void {
    this.call.pace.spend(this.solveWork);
    this.ldl.solve(b, u);
    this.call.pace.spend(this.solveWork);
  }

  multiply(u: Float64Array, image: Float64Array): void {
    const { diagonal } = this;
    multiplyTransposed(this.problem.K, u, image);
    for (let k = 0; k < u.length; k++) image[k] += diagonal[k] * u[k];
  }
}
