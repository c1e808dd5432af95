// The kernels as plain loops: the fallback where WebAssembly is forbidden, and the oracle of the
// SIMD kernels' tests. kernels.ts states each contract. Addresses are in bytes, so x >>> 3 is an index.
import type { Address, Kernels } from "./kernels.js";

/** A sum of squares below this is too near to underflow to give an accurate rotation. */
const NEGLIGIBLE_SQUARE = 1e-280;

// prettier-ignore
export class PortableKernels implements Kernels {
  private readonly heap: Float64Array;
  private readonly integers: Int32Array;

  constructor(buffer: ArrayBuffer) {
    this.heap = new Float64Array(buffer);
    this.integers = new Int32Array(buffer);
  }

  dot(n: number, x: Address, y: Address): number {
    const { heap } = this;
    let sum = 0;
    for (let p = x >>> 3, q = y >>> 3, end = p + n; p < end; p++, q++) sum += heap[p] * heap[q];
    return sum;
  }

  axpy(n: number, alpha: number, x: Address, y: Address): void {
    const { heap } = this;
    for (let p = x >>> 3, q = y >>> 3, end = p + n; p < end; p++, q++) heap[q] += alpha * heap[p];
  }

  scale(n: number, alpha: number, x: Address, y: Address): void {
    const { heap } = this;
    for (let p = x >>> 3, q = y >>> 3, end = p + n; p < end; p++, q++) heap[q] = alpha * heap[p];
  }

  clear(n: number, x: Address): void {
    this.heap.fill(0, x >>> 3, (x >>> 3) + n);
  }

  listOutside(n: number, x: Address, lower: Address, upper: Address, list: Address): number {
    const { heap } = this;
    let count = 0;
    for (let k = 0; k < n; k++) {
      const value = heap[(x >>> 3) + k];
      if (value >= heap[(lower >>> 3) + k] && value <= heap[(upper >>> 3) + k]) continue;
      this.integers[(list >>> 2) + count++] = k;
    }
    return count;
  }

  multiply(rows: number, cols: number, A: Address, stride: number, x: Address, y: Address): void {
    for (let i = 0; i < rows; i++) this.heap[(y >>> 3) + i] = this.dot(cols, A + 8 * i * stride, x);
  }

  addRows(rows: number, cols: number, alpha: number, A: Address, stride: number, x: Address, y: Address): void {
    for (let i = 0; i < rows; i++) {
      const weight = alpha * this.heap[(x >>> 3) + i];
      if (weight !== 0) this.axpy(cols, weight, A + 8 * i * stride, y);
    }
  }

  rowNorms(rows: number, cols: number, A: Address, stride: number, y: Address): number {
    let sum = 0;
    for (let i = 0; i < rows; i++, A += 8 * stride) {
      sum += this.heap[(y >>> 3) + i] = Math.sqrt(this.dot(cols, A, A));
    }
    return sum;
  }

  isSymmetric(n: number, A: Address, stride: number): number {
    const { heap } = this;
    for (let i = 0, first = A >>> 3; i < n; i++) {
      for (let j = 0; j < i; j++) {
        if (heap[first + i * stride + j] !== heap[first + j * stride + i]) return 0;
      }
    }
    return 1;
  }

  solveUpper(n: number, R: Address, stride: number, x: Address): void {
    const { heap } = this;
    for (let i = n - 1; i >= 0; i--) {
      const diagonal = R + 8 * i * (stride + 1);
      const known = this.dot(n - i - 1, diagonal + 8, x + 8 * (i + 1));
      heap[(x >>> 3) + i] = (heap[(x >>> 3) + i] - known) / heap[diagonal >>> 3];
    }
  }

  solveUpperTransposed(n: number, R: Address, stride: number, x: Address): void {
    const { heap } = this;
    for (let i = 0; i < n; i++) {
      const diagonal = R + 8 * i * (stride + 1);
      const xi = (heap[(x >>> 3) + i] /= heap[diagonal >>> 3]);
      if (xi !== 0) this.axpy(n - i - 1, -xi, diagonal + 8, x + 8 * (i + 1));
    }
  }

  rotate(n: number, x: Address, y: Address, c: number, s: number): void {
    const { heap } = this;
    for (let p = x >>> 3, q = y >>> 3, end = p + n; p < end; p++, q++) {
      const u = heap[p];
      const v = heap[q];
      heap[p] = c * u + s * v;
      heap[q] = c * v - s * u;
    }
  }

  annihilate(n: number, x: Address, y: Address, rotation: Address): void {
    const { heap } = this;
    const kept = heap[x >>> 3];
    const removed = heap[y >>> 3];
    const squares = kept * kept + removed * removed;
    const needed = removed !== 0 && !(squares < NEGLIGIBLE_SQUARE);
    const c = (heap[rotation >>> 3] = needed ? kept / Math.sqrt(squares) : 1);
    const s = (heap[(rotation >>> 3) + 1] = needed ? removed / Math.sqrt(squares) : 0);
    if (needed) this.rotate(n, x, y, c, s);
    heap[y >>> 3] = 0;
  }

  planSweep(n: number, w: Address, sweep: Address): number {
    const { heap } = this;
    let carried = heap[w >>> 3];
    for (let k = 1, p = sweep >>> 3; k < n; k++, p += 2) {
      const next = heap[(w >>> 3) + k];
      const needed = !(carried * carried < NEGLIGIBLE_SQUARE);
      const length = Math.sqrt(carried * carried + next * next);
      heap[p] = needed ? next / length : 1;
      heap[p + 1] = needed ? -carried / length : 0;
      carried = needed ? length : next;
    }
    return carried;
  }

  sweepRows(rows: number, cols: number, A: Address, stride: number, sweep: Address): void {
    const { heap } = this;
    for (let k = 0, p = sweep >>> 3; k + 1 < rows; k++, p += 2) {
      if (heap[p] === 1 && heap[p + 1] === 0) continue;
      this.rotate(cols, A + 8 * k * stride, A + 8 * (k + 1) * stride, heap[p], heap[p + 1]);
    }
  }

  sweepColumns(n: number, R: Address, stride: number, sweep: Address): void {
    const { heap } = this;
    for (let i = 0; i < n; i++) {
      const row = (R >>> 3) + i * stride;
      let carried = i === 0 ? heap[row] : 0;
      for (let k = Math.max(i - 1, 0); k + 1 < n; k++) {
        const c = heap[(sweep >>> 3) + 2 * k];
        const s = heap[(sweep >>> 3) + 2 * k + 1];
        const next = heap[row + k + 1];
        heap[row + k] = c * carried + s * next;
        carried = c * next - s * carried;
      }
      heap[row + n - 1] = carried;
    }
  }

  removeColumn(n: number, R: Address, stride: number, column: number): void {
    for (let i = 0; i < n; i++) {
      const row = (R >>> 3) + i * stride;
      const from = row + Math.max(column, i - 1);
      this.heap.copyWithin(from, from + 1, row + n);
    }
  }

  retriangulate(rows: number, cols: number, R: Address, stride: number, sweep: Address): void {
    for (let k = 0; k + 1 < rows; k++) {
      const diagonal = R + 8 * k * (stride + 1);
      this.annihilate(cols - k, diagonal, diagonal + 8 * stride, sweep + 16 * k);
    }
  }

  subtractProduct(
    rows: number, cols: number, depth: number, B: Address, strideB: number, d: Address,
    A: Address, strideA: number, C: Address, strideC: number, upperOnly: 0 | 1,
  ): void {
    const { heap } = this;
    for (let i = 0; i < rows; i++) {
      const j = upperOnly * i;
      for (let k = 0; k < depth; k++) {
        const weight = heap[(B >>> 3) + k * strideB + i] * (d ? heap[(d >>> 3) + k] : 1);
        if (weight !== 0) this.axpy(cols - j, -weight, A + 8 * (k * strideA + j), C + 8 * (i * strideC + j));
      }
    }
  }

  cholesky(first: number, end: number, n: number, R: Address, stride: number, floors: Address): number {
    for (let i = first; i < end; i++) {
      const row = R + 8 * i * (stride + 1);
      this.subtractProduct(1, n - i, i, R + 8 * i, stride, 0, R + 8 * i, stride, row, stride, 0);
      const pivot = this.heap[row >>> 3];
      if (!(pivot > this.heap[(floors >>> 3) + i])) return i;
      this.scale(n - i, 1 / Math.sqrt(pivot), row, row);
    }
    return end;
  }
}
