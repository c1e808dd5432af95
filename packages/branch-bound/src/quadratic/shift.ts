// Changes to a quadratic objective that leave its value at every integer solution as it was.
import type { SparseMatrix } from "@qp/core";
import { transpose, type ValidProblem } from "@qp/core/internal";
import { RowList } from "../row-list.js";

/** H, if the problem has it as a matrix. */
export function explicitHessian({ H }: ValidProblem): SparseMatrix | undefined {
  return H && "values" in H ? H : undefined;
}

/** An objective offset + c'x + ½x'Hx, to which terms are added. */
export class ShiftedObjective {
  private readonly c: Float64Array;
  private offset: number;
  private readonly added = new Map<number, Map<number, number>>();

  constructor(
    problem: ValidProblem,
    private readonly H: SparseMatrix,
  ) {
    this.c = problem.c.slice();
    this.offset = problem.offset;
  }

  addLinear(j: number, weight: number): void {
    this.c[j] += weight;
  }

  /** Adds weight · xᵢxⱼ. */
  addProduct(i: number, j: number, weight: number): void {
    this.addEntry(i, j, weight);
    this.addEntry(j, i, weight);
  }

  /** Adds ½ shift · (xⱼ − low)(xⱼ − low − 1), which is zero at both values of a binary variable. */
  shiftBinary(j: number, low: number, shift: number): void {
    this.addProduct(j, j, shift / 2);
    this.c[j] -= shift * (low + 0.5);
    this.offset += (shift * low * (low + 1)) / 2;
  }

  parts(): Pick<ValidProblem, "c" | "offset" | "H"> {
    const { cols, colStart, rowIndex, values } = this.H;
    let size = cols;
    for (const j of this.added.keys()) size = Math.max(size, j + 1);
    const columns = new RowList(size);
    for (let j = 0; j < size; j++) {
      const extra = new Map(this.added.get(j));
      for (let p = colStart[j]; j < cols && p < colStart[j + 1]; p++) {
        columns.put(rowIndex[p], values[p] + (extra.get(rowIndex[p]) ?? 0));
        extra.delete(rowIndex[p]);
      }
      for (const [i, value] of extra) columns.put(i, value);
      columns.endRow();
    }
    const H = transpose(columns.block().transposed); // the same matrix, with its rows in order
    return { c: this.c, offset: this.offset, H: H.values.length > 0 ? H : undefined };
  }

  private addEntry(i: number, j: number, value: number): void {
    const column = this.added.get(j) ?? new Map<number, number>();
    this.added.set(j, column.set(i, value + (column.get(i) ?? 0)));
  }
}
