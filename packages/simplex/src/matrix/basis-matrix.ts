import type { SparseMatrix } from "@qp/core";
import type { Arena } from "@qp/sparse-lu/internal";
import { resized } from "../resize.js";
import type { LiveMatrix } from "./live-matrix.js";

/** Storage for a matrix made of chosen columns of (A −I). */
export class BasisMatrix implements SparseMatrix {
  rows = 0;
  cols = 0;
  colStart: Int32Array;
  rowIndex: Int32Array;
  values: Float64Array;

  constructor(
    private readonly A: LiveMatrix,
    arena: Arena,
  ) {
    this.colStart = arena.ints(0);
    this.rowIndex = arena.ints(0);
    this.values = arena.doubles(0);
  }

  gather(variables: Int32Array): this {
    const { A } = this;
    const { start, end, index, value } = A.byColumns;
    this.rows = A.rows;
    this.cols = variables.length;
    this.makeRoom(A.entries + A.rows);
    const { colStart, rowIndex, values } = this;
    // prettier-ignore
    A.kernels.gatherColumns(start, end, index, value, A.cols, variables, this.cols, colStart, rowIndex, values);
    return this;
  }

  private makeRoom(entries: number): void {
    this.colStart = resized(this.colStart, this.cols + 1);
    this.rowIndex = resized(this.rowIndex, entries);
    this.values = resized(this.values, entries);
  }
}
