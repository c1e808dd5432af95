// The semidefinite relaxation of  min y'Cy  with y₀ = 1 and each other |yⱼ| ≤ 1, for Cⱼⱼ ≥ 0:
//
//   min Σ Cᵢⱼ vᵢ'vⱼ   over vectors with ‖v₀‖ = 1 and ‖vⱼ‖ ≤ 1.
//
// The mixing method of Wang, Chang and Kolter minimizes over one short vector at a time. With
// gⱼ = Σᵢ≠ⱼ Cᵢⱼvᵢ and sⱼ = max(‖gⱼ‖, Cⱼⱼ), the best is vⱼ = −gⱼ/sⱼ. The multipliers dⱼ = sⱼ − Cⱼⱼ then give a
// bound, however rough they are: if C + Diag(d) is positive semidefinite, y'Cy ≥ −Σ dⱼ.
import { Tolerance } from "@qp/core/internal";

/** The length of the vectors. `sweep` is written out for it. */
export const RANK = 6;
/** Each vector on the sphere goes this much further than the best, which speeds convergence. */
const OVER_RELAXATION = 0.6;

export class Mixing {
  /** The order of C, which the caller sets with its entries. */
  size = 0;
  /** C by rows of `size` entries, with zeros in place of its diagonal. */
  readonly offDiagonal: Float64Array;
  readonly diagonal: Float64Array;
  /** The vectors, one after another. */
  readonly vectors: Float64Array;
  /** Each sⱼ at the last sweep. */
  readonly s: Float64Array;
  private readonly factor: Float64Array;

  constructor(greatestSize: number) {
    this.offDiagonal = new Float64Array(greatestSize ** 2);
    this.factor = new Float64Array(greatestSize ** 2);
    this.diagonal = new Float64Array(greatestSize);
    this.s = new Float64Array(greatestSize);
    this.vectors = new Float64Array(RANK * greatestSize);
  }

  /** Moves each vector once. Returns −Σ dⱼ, which tends to the optimum. */
  sweep(): number {
    const { size, offDiagonal, diagonal, vectors: v, s } = this;
    let value = 0;
    for (let j = 0; j < size; j++) {
      let g0 = 0, g1 = 0, g2 = 0, g3 = 0, g4 = 0, g5 = 0; // prettier-ignore
      for (let p = j * size, end = p + size, q = 0; p < end; p++, q += RANK) {
        const entry = offDiagonal[p];
        g0 += entry * v[q];
        g1 += entry * v[q + 1];
        g2 += entry * v[q + 2];
        g3 += entry * v[q + 3];
        g4 += entry * v[q + 4];
        g5 += entry * v[q + 5];
      }
      const norm = Math.sqrt(g0 * g0 + g1 * g1 + g2 * g2 + g3 * g3 + g4 * g4 + g5 * g5);
      s[j] = Math.max(norm, diagonal[j]);
      value -= s[j] - diagonal[j];
      if (s[j] === 0) continue;
      const isOnSphere = norm >= diagonal[j];
      const back = isOnSphere ? OVER_RELAXATION : 0;
      const step = (1 + back) / s[j];
      const q = RANK * j;
      v[q] = -step * g0 - back * v[q];
      v[q + 1] = -step * g1 - back * v[q + 1];
      v[q + 2] = -step * g2 - back * v[q + 2];
      v[q + 3] = -step * g3 - back * v[q + 3];
      v[q + 4] = -step * g4 - back * v[q + 4];
      v[q + 5] = -step * g5 - back * v[q + 5];
      if (!isOnSphere) continue;
      const scale = 1 / Math.sqrt(this.product(j, j));
      for (let k = q; k < q + RANK; k++) v[k] *= scale;
    }
    return value;
  }

  /** vᵢ'vⱼ. */
  product(i: number, j: number): number {
    const { vectors } = this;
    let sum = 0;
    for (let k = 0; k < RANK; k++) sum += vectors[RANK * i + k] * vectors[RANK * j + k];
    return sum;
  }

  /**
   * The bound from the multipliers dⱼ + shift for j ≥ 1, and the least d₀ that goes with them, which a
   * Cholesky factorization gives if it takes index 0 last. −∞ if the shift is too small.
   */
  bound(shift: number): number {
    const { size, offDiagonal, diagonal, s, factor } = this;
    let [bound, trace] = [0, 0];
    for (let i = size - 1; i >= 0; i--) {
      const row = i * size;
      let squares = 0;
      for (let j = size - 1; j > i; j--) {
        const other = j * size;
        let entry = offDiagonal[row + j];
        for (let k = j + 1; k < size; k++) entry -= factor[row + k] * factor[other + k];
        factor[row + j] = entry /= factor[other + j];
        squares += entry * entry;
      }
      const total = i > 0 ? s[i] + shift : squares;
      if (i > 0 && !(total > squares)) return -Infinity;
      factor[row + i] = Math.sqrt(total - squares);
      bound -= total - diagonal[i];
      trace += total;
    }
    return bound - Tolerance.rounding * size * trace;
  }
}
