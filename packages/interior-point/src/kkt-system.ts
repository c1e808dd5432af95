// Solves (K + diag(d))·u = b, where d ≥ 0 on the variables and d ≤ 0 on the rows.
//
// What is factorized has ρ added on the variables and δ taken from the rows, which makes it
// quasi-definite. Its solution is a proximal step, often good enough. Where it is not, it is refined
// by the generalized conjugate residual method: unlike plain refinement, that removes in a few steps
// the few directions in which the regularization outweighs the matrix.
import { interrupt, multiplyTransposed } from "@qp/core/internal";
import { SparseLDL, type Analysis } from "@qp/sparse-ldl/internal";
import type { Call } from "./call.js";
import type { ScaledProblem } from "./scaled-problem.js";

/** A figure for the variables' block of the system, and one for the rows'. */
export interface ByBlock {
  variables: number;
  rows: number;
}

/** Refinement keeps this fraction of the regularization, so that a singular system stays solvable. */
const KEPT_REGULARIZATION = 1e-3;
const MAX_REFINEMENTS = 12;
/** Refinement ends after so many steps in a row that each leave this much of the residual. */
const MAX_STALLS = 2;
const STALL = 0.7;

export class KktSystem {
  /** d, for the caller to fill before each factorization. */
  readonly diagonal: Float64Array;
  /** The cost of a factorization, in solves. */
  readonly factorCost: number;
  /** The residual of the latest `solve` before refinement, as multiples of what was allowed. */
  readonly harm: ByBlock = { variables: 0, rows: 0 };

  private readonly ldl: SparseLDL;
  /** The entries that a solve visits, with the passes over vectors that go with it. */
  private readonly solveWork: number;
  private readonly diagonalOfK: Float64Array;
  private readonly residual: Float64Array;
  /** Corrections, and their weighted images, which are orthonormal. */
  private readonly corrections: Float64Array[] = [];
  private readonly images: Float64Array[] = [];

  constructor(
    private readonly problem: ScaledProblem,
    analysis: Analysis,
    private readonly call: Pick<Call, "budget" | "pace">,
  ) {
    const { size, n, K } = problem;
    this.ldl = new SparseLDL(K, analysis);
    this.diagonal = new Float64Array(size);
    this.diagonalOfK = new Float64Array(size);
    this.residual = new Float64Array(size);
    this.solveWork = analysis.size.nonzeros + 10 * size;
    this.factorCost = analysis.size.operations / (8 * analysis.size.nonzeros + 40 * size + 1);
    for (let j = 0; j < n; j++) {
      for (let p = K.colStart[j]; p < K.colStart[j + 1]; p++) {
        if (K.rowIndex[p] === j) this.diagonalOfK[j] = K.values[p];
      }
    }
  }

  factorize(regularization: ByBlock): void {
    this.call.pace.spend(this.solveWork);
    const { diagonal, diagonalOfK, residual: regularized } = this;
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

  /** Aims at a residual no longer than `allowed` in each block. */
  solve(b: Float64Array, u: Float64Array, allowed: ByBlock): void {
    const { residual, corrections, images } = this;
    const { n, size } = this.problem;
    this.solveRoughly(b, u);
    this.weightedImage(u, residual, allowed);
    for (let k = 0; k < size; k++) {
      residual[k] = b[k] / (k < n ? allowed.variables : allowed.rows) - residual[k];
    }
    const [ofVariables, ofRows] = [residual.subarray(0, n), residual.subarray(n)];
    this.harm.variables = Math.sqrt(dot(ofVariables, ofVariables));
    this.harm.rows = Math.sqrt(dot(ofRows, ofRows));
    let length = Math.hypot(this.harm.variables, this.harm.rows);
    for (let step = 0, stalls = 0; step < MAX_REFINEMENTS && stalls < MAX_STALLS; step++) {
      if (!(length > 1)) break;
      const correction = (corrections[step] ??= new Float64Array(size));
      const image = (images[step] ??= new Float64Array(size));
      for (let k = 0; k < size; k++) {
        correction[k] = residual[k] * (k < n ? allowed.variables : allowed.rows);
      }
      this.solveRoughly(correction, correction);
      this.weightedImage(correction, image, allowed);
      if (!this.orthonormalize(step)) break;
      const multiple = dot(image, residual);
      addMultiple(u, multiple, correction);
      addMultiple(residual, -multiple, image);
      const before = length;
      length = Math.sqrt(dot(residual, residual));
      stalls = length > STALL * before ? stalls + 1 : 0;
    }
  }

  private weightedImage(u: Float64Array, image: Float64Array, allowed: ByBlock): void {
    const { diagonal } = this;
    const { n, size, K } = this.problem;
    multiplyTransposed(K, u, image);
    for (let k = 0; k < size; k++) {
      image[k] = (image[k] + diagonal[k] * u[k]) / (k < n ? allowed.variables : allowed.rows);
    }
  }

  /** False if the latest image adds nothing to the earlier ones. */
  private orthonormalize(step: number): boolean {
    const { corrections, images } = this;
    const [correction, image] = [corrections[step], images[step]];
    for (let earlier = 0; earlier < step; earlier++) {
      const overlap = dot(images[earlier], image);
      addMultiple(image, -overlap, images[earlier]);
      addMultiple(correction, -overlap, corrections[earlier]);
    }
    const scale = 1 / Math.sqrt(dot(image, image));
    for (let k = 0; k < image.length; k++) {
      image[k] *= scale;
      correction[k] *= scale;
    }
    return scale > 0 && scale < Infinity;
  }
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

function addMultiple(target: Float64Array, multiple: number, v: Float64Array): void {
  for (let k = 0; k < v.length; k++) target[k] += multiple * v[k];
}
