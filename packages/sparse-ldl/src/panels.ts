// The numbers of L and D, where the SIMD kernels can reach them. A supernode's panel is stored by
// columns, each as long as the panel is high; what lies above the unit diagonal is scratch.
import type { Pace } from "@qp/core/internal";
import { Workspace, type DenseVector, type Kernels } from "@qp/dense-la/internal";
import type { Structure } from "./analysis.js";

/**
 * Each pivot moves away from zero by this fraction of its terms. That outweighs the rounding errors
 * in its row, so what remains stays quasi-definite even when a pivot has lost all its digits.
 */
const ROUNDING_MARGIN = 1e-15;
/** A panel's columns are brought up to date this many at a time. */
const BLOCK = 4;
/** L is cleared in pieces of this many entries, as the first touch of memory is slow. */
const PIECE = 2 ** 19;

export class Panels {
  readonly workspace: Workspace;
  readonly kernels: Kernels;
  readonly L: DenseVector;
  readonly D: DenseVector;
  /** The vector of a solve, and room for an update or for a part of that vector. */
  readonly x: DenseVector;
  readonly scratch: DenseVector;
  /** For each pivot: the sign it should have, and the summed sizes of its terms so far. */
  readonly sign: Int8Array;
  readonly terms: Float64Array;
  wrongSigns = 0;

  constructor(
    readonly first: Int32Array,
    readonly structure: Structure,
  ) {
    const { panelStart } = structure;
    const supernodes = first.length - 1;
    const n = first[supernodes];
    let largest = 0;
    for (let s = 0; s < supernodes; s++)
      largest = Math.max(largest, panelStart[s + 1] - panelStart[s]);
    this.workspace = new Workspace(panelStart[supernodes] + 2 * n + largest + 4);
    this.kernels = this.workspace.kernels;
    this.L = this.workspace.vector(panelStart[supernodes]);
    this.D = this.workspace.vector(n);
    this.x = this.workspace.vector(n);
    this.scratch = this.workspace.vector(largest);
    this.sign = new Int8Array(n);
    this.terms = new Float64Array(n);
  }

  /** Counts work. `shouldStop` may run another solve, which then borrows the workspace. */
  spend(pace: Pace, work: number): void {
    pace.spend(work);
    this.workspace.claim();
  }

  /** Fills the panels with the lower triangle of P K P', whose diagonal entry j is `diagonal[nodeOf[j]]`. */
  load(diagonal: Float64Array, nodeOf: Int32Array, pace: Pace): void {
    const { L, first, sign, terms } = this;
    const { rowStart, panelStart, entryPlace, entryValue } = this.structure;
    for (let p = 0; p < L.length; p += PIECE) {
      if (p > 0) this.spend(pace, PIECE);
      L.fill(0, p, p + PIECE);
    }
    for (let e = 0; e < entryPlace.length; e++) L[entryPlace[e]] = entryValue[e];
    for (let s = 0; s + 1 < first.length; s++) {
      const stride = rowStart[s + 1] - rowStart[s] + 1;
      for (let j = first[s], p = panelStart[s]; j < first[s + 1]; j++, p += stride) {
        const entry = (L[p] = diagonal[nodeOf[j]]);
        terms[j] = Math.abs(entry);
        sign[j] = entry < 0 ? -1 : 1;
      }
    }
    this.wrongSigns = 0;
  }

  /** Factorizes panel s, which has had all its updates. */
  factorize(s: number): void {
    const { L, D, kernels } = this;
    const { rowStart, panelStart } = this.structure;
    const j = this.first[s];
    const width = this.first[s + 1] - j;
    const height = rowStart[s + 1] - rowStart[s];
    for (let k = 0; k < width; k++) {
      const top = panelStart[s] + k;
      const pivot = top + k * height;
      if (k > 0 && k % BLOCK === 0) {
        const done = L.address + 8 * top;
        const count = Math.min(BLOCK, width - k);
        // prettier-ignore
        kernels.subtractProduct(count, height - k, k, done, height, D.address + 8 * j, done, height, L.address + 8 * pivot, height, 1);
      }
      for (let earlier = k - (k % BLOCK); earlier < k; earlier++) {
        const p = top + earlier * height;
        kernels.axpy(height - k, -L[p] * D[j + earlier], L.address + 8 * p, L.address + 8 * pivot);
      }
      this.finishColumn(j + k, pivot, rowStart[s] + k, rowStart[s + 1]);
    }
  }

  /** Divides column j by its pivot `L[a]`. Its rows are listed from `from` up to `end`. */
  private finishColumn(j: number, a: number, from: number, end: number): void {
    const { L, terms } = this;
    const { rows } = this.structure;
    const sign = this.sign[j];
    if (!(sign * L[a] > 0)) this.wrongSigns++;
    const size = Math.abs(L[a]) + ROUNDING_MARGIN * terms[j] || 1;
    const inverse = sign / size;
    this.D[j] = sign * size;
    L[a++] = 1;
    for (let p = from + 1; p < end; p++, a++) {
      const multiplier = (L[a] *= inverse);
      terms[rows[p]] += multiplier * multiplier * size;
    }
  }
}
