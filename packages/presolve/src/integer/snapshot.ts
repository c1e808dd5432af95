// What is left of the problem, renumbered into the compact arrays that propagation works on.
import type { SparseMatrix } from "@qp/core";
import {
  Domain,
  inequalitiesOf,
  LinearPropagator,
  type Inequalities,
} from "@qp/propagation/internal";
import { NONE } from "../linked-matrix.js";
import { gather, placesOf, keptIndices } from "../smaller-problem.js";
import type { IntegerProblem } from "./integer-problem.js";

export class Snapshot {
  /** The problem's column for each variable here, and the reverse. */
  readonly columns: Int32Array;
  readonly place: Int32Array;
  readonly inequalities: Inequalities;
  readonly domain: Domain;

  constructor(private readonly problem: IntegerProblem) {
    const { lower, upper, integer, columnRemoved } = problem;
    const columns = (this.columns = keptIndices(columnRemoved));
    this.place = placesOf(columns, columnRemoved.length);
    const rows = keptIndices(problem.rowRemoved);
    const byRows = this.transposed(rows);
    const [rowLower, rowUpper] = [gather(problem.rowLower, rows), gather(problem.rowUpper, rows)];
    this.inequalities = inequalitiesOf(byRows, rowLower, rowUpper);
    const isInteger = new Uint8Array(columns.length);
    for (let k = 0; k < columns.length; k++) isInteger[k] = integer[columns[k]];
    this.domain = new Domain(gather(lower, columns), gather(upper, columns), isInteger);
    problem.spend(3 * problem.matrix.entries);
  }

  attachRows(): void {
    const { domain, inequalities, problem } = this;
    domain.attach(new LinearPropagator("rows", domain, inequalities, problem.tolerance));
  }

  /** A' for these rows, with its entries in no order. */
  private transposed(kept: Int32Array): SparseMatrix {
    const { rows, columns, value, entries } = this.problem.matrix;
    const colStart = new Int32Array(kept.length + 1);
    const rowIndex = new Int32Array(entries);
    const values = new Float64Array(entries);
    for (let k = 0, q = 0; k < kept.length; colStart[++k] = q) {
      for (let p = rows.first[kept[k]]; p !== NONE; p = rows.next[p], q++) {
        rowIndex[q] = this.place[columns.of[p]];
        values[q] = value[p];
      }
    }
    return { rows: this.columns.length, cols: kept.length, colStart, rowIndex, values };
  }
}
