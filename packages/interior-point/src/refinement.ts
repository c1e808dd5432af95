// What is factorized of a Newton system has ρ added on the variables and δ taken from the rows, which
// makes it quasi-definite. Its solution is a proximal step, often good enough. Where it is not, it is
// refined by the generalized conjugate residual method: unlike plain refinement, that removes in a
// few steps the few directions in which the regularization outweighs the matrix.
import { addMultiple, dot } from "@qp/core/internal";
import type { FactorSize } from "@qp/sparse-ldl/internal";

/** A figure for the variables' block of the system, and one for the rows'. */
export interface ByBlock {
  variables: number;
  rows: number;
}

/** Refinement keeps this fraction of the regularization, so that a singular system stays solvable. */
export const KEPT_REGULARIZATION = 1e-3;
const MAX_REFINEMENTS = 12;
/** Refinement ends after so many steps in a row that each leave this much of the residual. */
const MAX_STALLS = 2;
const STALL = 0.7;

/** A matrix, with the factors of one near it. */
export interface RegularizedSystem {
  multiply(u: Float64Array, image: Float64Array): void;
  /** The proximal step alone. The two vectors may be one. */
  solveRoughly(b: Float64Array, u: Float64Array): void;
  /** Takes from a residual the part that does no harm. */
  discount?(residual: Float64Array): void;
}

/** The cost of a factorization of so many nodes, in solves. */
export function costInSolves({ operations, nonzeros }: FactorSize, nodes: number): number {
  return operations / (8 * nonzeros + 40 * nodes + 1);
}

export class Refinement {
  /** The residual of the latest `solve` before refinement, as multiples of what was allowed. */
  readonly harm: ByBlock = { variables: 0, rows: 0 };

  private readonly residual: Float64Array;
  /** Corrections, and their weighted images, which are orthonormal. */
  private readonly corrections: Float64Array[] = [];
  private readonly images: Float64Array[] = [];

  /** The first n nodes are the variables. */
  constructor(
    private readonly system: RegularizedSystem,
    private readonly n: number,
    private readonly size: number,
  ) {
    this.residual = new Float64Array(size);
  }

  /** Aims at a residual no longer than `allowed` in each block. */
  solve(b: Float64Array, u: Float64Array, allowed: ByBlock): void {
    const { residual, corrections, images } = this;
    const { n, size } = this;
    this.system.solveRoughly(b, u);
    this.system.multiply(u, residual);
    for (let k = 0; k < size; k++) residual[k] = b[k] - residual[k];
    this.weigh(residual, allowed);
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
      this.system.solveRoughly(correction, correction);
      this.system.multiply(correction, image);
      this.weigh(image, allowed);
      if (!this.orthonormalize(step)) break;
      const multiple = dot(image, residual);
      addMultiple(u, multiple, correction);
      addMultiple(residual, -multiple, image);
      const before = length;
      length = Math.sqrt(dot(residual, residual));
      stalls = length > STALL * before ? stalls + 1 : 0;
    }
  }

  private weigh(image: Float64Array, allowed: ByBlock): void {
    const { n, size } = this;
    const [ofVariables, ofRows] = [1 / allowed.variables, 1 / allowed.rows];
    this.system.discount?.(image);
    for (let k = 0; k < n; k++) image[k] *= ofVariables;
    for (let k = n; k < size; k++) image[k] *= ofRows;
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
