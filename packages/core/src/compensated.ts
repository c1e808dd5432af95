// Sums and dot products as accurate as if computed in twice the precision. The rounding error of
// one sum or product is itself a double, so it is found exactly and added up on the side.
import type { Vector } from "./problem.js";
import type { SparseMatrix } from "./sparse-matrix.js";
import { DOUBLE_ZERO } from "./tolerances.js";

/** 2²⁷ + 1, which splits a double into two halves whose products are exact. */
const SPLITTER = 134217729;

/** a + b − sum exactly, where `sum` is the computed a + b: Knuth's two-sum. */
export function sumError(a: number, b: number, sum: number): number {
  const bPart = sum - a;
  return a - (sum - bPart) + (b - bPart);
}

/** ab − product exactly, where `product` is the computed ab: Dekker's two-product. NaN past 1e300. */
export function productError(a: number, b: number, product: number): number {
  const aSplit = SPLITTER * a;
  const aHigh = aSplit - (aSplit - a);
  const aLow = a - aHigh;
  const bSplit = SPLITTER * b;
  const bHigh = bSplit - (bSplit - b);
  const bLow = b - bHigh;
  return aLow * bLow - (product - aHigh * bHigh - aLow * bHigh - aHigh * bLow);
}

/** A running sum, held as `high + low`. Make one and `reset` it; no method allocates. */
export class CompensatedSum {
  /** The sum in plain arithmetic. */
  high = DOUBLE_ZERO;
  /** The rounding errors that `high` has lost. */
  low = DOUBLE_ZERO;

  reset(start = 0): this {
    this.high = start;
    this.low = 0;
    return this;
  }

  add(term: number): this {
    const sum = this.high + term;
    this.low += sumError(this.high, term, sum);
    this.high = sum;
    return this;
  }

  addProduct(a: number, b: number): this {
    const product = a * b;
    this.low += productError(a, b, product);
    return this.add(product);
  }

  /** Adds sign · Σᵢ Mᵢⱼvᵢ. */
  addColumnProduct(M: SparseMatrix, j: number, v: Vector, sign: 1 | -1): this {
    const { colStart, rowIndex, values } = M;
    for (let p = colStart[j]; p < colStart[j + 1]; p++)
      this.addProduct(sign * values[p], v[rowIndex[p]]);
    return this;
  }

  /** The sum, rounded once. With an infinite or overflowing term, the plain sum. */
  get value(): number {
    return Number.isNaN(this.low) ? this.high : this.high + this.low;
  }

  /** The sum less `side`, rounded once, so that a small difference of large numbers survives. */
  minus(side: number): number {
    const difference = this.high - side;
    const low = this.low + sumError(this.high, -side, difference);
    return Number.isNaN(low) ? difference : difference + low;
  }
}
