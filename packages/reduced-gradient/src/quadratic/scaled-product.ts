// Products with a matrix H in the solver's units. Where the columns that have entries form a nearly
// full block, that block is stored in full, for the dense kernels.
import type { SparseMatrix } from "@qp/core";
import { multiply } from "@qp/core/internal";
import { Block, Workspace, type DenseVector } from "@qp/dense-la/internal";
import type { Tableau } from "@qp/simplex/internal";

/** A block is stored in full from this order and this density. */
const SMALLEST_BLOCK = 32;
const FULL = 0.4;
/** The kernel takes about this many entries in the time of one sparse entry. */
const DENSE_SPEED = 4;

export interface Product {
  /** The work of one product. */
  readonly work: number;
  /** out ← Hx. An entry of `out` whose column of H is empty must be zero already. */
  multiply(x: Float64Array, out: Float64Array): void;
}

export function scaledProduct(H: SparseMatrix, { unit, costUnit }: Tableau["form"]): Product {
  const { rows, cols, colStart, rowIndex } = H;
  const values = new Float64Array(colStart[cols]);
  const used: number[] = [];
  for (let j = 0; j < cols; j++) {
    if (colStart[j] < colStart[j + 1]) used.push(j);
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      values[p] = (unit[rowIndex[p]] * H.values[p] * unit[j]) / costUnit;
    }
  }
  const scaled = { rows, cols, colStart, rowIndex, values };
  const isFull = used.length >= SMALLEST_BLOCK && values.length >= FULL * used.length ** 2;
  return isFull ? new DenseProduct(scaled, used) : new SparseProduct(scaled);
}

class SparseProduct implements Product {
  readonly work: number;

  constructor(private readonly H: SparseMatrix) {
    this.work = H.values.length;
  }

  multiply(x: Float64Array, out: Float64Array): void {
    multiply(this.H, x, out);
  }
}

class DenseProduct implements Product {
  readonly work: number;
  private readonly space: Workspace;
  private readonly block: Block;
  private readonly x: DenseVector;
  private readonly sum: DenseVector;

  constructor(
    { cols, colStart, rowIndex, values }: SparseMatrix,
    private readonly used: readonly number[],
  ) {
    const n = used.length;
    const space = (this.space = new Workspace(Block.size(n + 2, n)));
    [this.block, this.x, this.sum] = [space.matrix(n, n), space.vector(n), space.vector(n)];
    this.work = Math.ceil((n * n) / DENSE_SPEED);
    const { data, stride } = this.block;
    const place = new Int32Array(cols);
    used.forEach((j, k) => (place[j] = k));
    for (let k = 0; k < n; k++) {
      for (let p = colStart[used[k]]; p < colStart[used[k] + 1]; p++)
        data[k * stride + place[rowIndex[p]]] = values[p];
    }
  }

  multiply(given: Float64Array, out: Float64Array): void {
    const { space, block, x, sum, used } = this;
    const n = used.length;
    space.claim();
    for (let k = 0; k < n; k++) x[k] = given[used[k]];
    space.kernels.clear(n, sum.address);
    space.kernels.addRows(n, n, 1, block.address, block.stride, x.address, sum.address);
    for (let k = 0; k < n; k++) out[used[k]] = sum[k];
  }
}
