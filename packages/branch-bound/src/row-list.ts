// Collects sparse rows, one at a time.
import type { RowBlock, SparseMatrix } from "@qp/core";
import { transpose, type ValidProblem } from "@qp/core/internal";
import type { Row } from "./separators/row.js";

export class RowList {
  private readonly start = [0];
  private readonly index: number[] = [];
  private readonly values: number[] = [];
  private readonly lower: number[] = [];
  private readonly upper: number[] = [];

  /** For rows in n variables. */
  constructor(private readonly n: number) {}

  get count(): number {
    return this.lower.length;
  }

  /** Adds an entry to the row in hand, unless it is zero. */
  put(j: number, value: number): void {
    if (value === 0) return;
    this.index.push(j);
    this.values.push(value);
  }

  endRow(lower = -Infinity, upper = Infinity): void {
    this.start.push(this.index.length);
    this.lower.push(lower);
    this.upper.push(upper);
  }

  add({ index, values, lower, upper }: Row): void {
    for (let p = 0; p < index.length; p++) this.put(index[p], values[p]);
    this.endRow(lower, upper);
  }

  block(): RowBlock {
    const transposed: SparseMatrix = {
      rows: this.n,
      cols: this.count,
      colStart: new Int32Array(this.start),
      rowIndex: new Int32Array(this.index),
      values: new Float64Array(this.values),
    };
    return { transposed, lower: new Float64Array(this.lower), upper: new Float64Array(this.upper) };
  }

  /** The rows as those of a problem. */
  parts(): Pick<ValidProblem, "A" | "rowLower" | "rowUpper" | "names"> {
    const { transposed, lower, upper } = this.block();
    return { A: transpose(transposed), rowLower: lower, rowUpper: upper, names: {} };
  }
}
