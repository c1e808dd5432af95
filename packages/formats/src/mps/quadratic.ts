// The sections QUADOBJ and QSECTION, which give one triangle of H, and QMATRIX, which gives all.
import type { SparseMatrix } from "@qp/core";
import { Tolerance, transpose, quote } from "@qp/core/internal";
import { faultAt } from "../diagnostics.js";
import type { Draft } from "../model/draft.js";
import { Entries } from "../model/entries.js";
import { warnOfRepeatedEntry, type Columns } from "./columns.js";
import type { Records } from "./records.js";

export class Quadratic {
  private readonly entries = new Entries();

  constructor(
    private readonly record: Records,
    private readonly draft: Draft,
    private readonly columns: Columns,
  ) {}

  /** A record: column column value [column value]. */
  readEntries(section: string, shape: "triangle" | "whole"): void {
    const { record, draft, columns, entries } = this;
    if (record.startsWithDollar(3) && !record.isNumber(4)) record.count = 3;
    record.dropCommentAt(5);
    if (record.count !== 3 && record.count !== 5) {
      throw record.fault("expected two columns and a value");
    }
    const j = columns.require(0, section);
    for (let k = 1; k < record.count; k += 2) {
      const i = columns.require(k, section);
      const value = draft.asCoefficient(record.number(k + 1), record.line);
      entries.add(i, j, value, record.line);
      if (shape === "triangle" && i !== j) entries.add(j, i, value, record.line);
    }
  }

  /** Both triangles of H. */
  finish(): SparseMatrix | undefined {
    const { draft, entries } = this;
    if (entries.count === 0) return undefined;
    const { names } = draft.columns;
    const warned = new Set<number>();
    const H = entries.toMatrix(names.length, names.length, (i, j, line) => {
      if (!warned.has(line)) warnOfRepeatedEntry(draft, names[i], names[j], line);
      warned.add(line);
    });
    this.requireSymmetric(H);
    return H;
  }

  /** A QMATRIX with one triangle could mean H or half of it, so it is refused with the rest. */
  private requireSymmetric(H: SparseMatrix): void {
    const { entries } = this;
    const { names } = this.draft.columns;
    const T = transpose(H);
    const column = new Float64Array(H.cols);
    const roots = new Float64Array(H.cols);
    for (let j = 0; j < H.cols; j++) {
      for (let p = H.colStart[j]; p < H.colStart[j + 1]; p++) {
        if (H.rowIndex[p] === j) roots[j] = Math.sqrt(Math.abs(H.values[p]));
      }
    }
    for (let j = 0; j < H.cols; j++) {
      for (let p = T.colStart[j]; p < T.colStart[j + 1]; p++) column[T.rowIndex[p]] = T.values[p];
      for (let p = H.colStart[j]; p < H.colStart[j + 1]; p++) {
        const i = H.rowIndex[p];
        const scale = Math.max(Math.abs(H.values[p]), roots[i] * roots[j]);
        if (Math.abs(H.values[p] - column[i]) <= Tolerance.symmetry * scale) continue;
        const k = entries.row.findIndex((row, k) => row === i && entries.column[k] === j);
        const [first, second] = [quote(names[j]), quote(names[i])];
        const cause = `QMATRIX is not symmetric: (${first}, ${second}) is ${H.values[p]}, but (${second}, ${first}) is ${column[i]}. One triangle belongs in QUADOBJ.`;
        throw faultAt(entries.line[k], cause, "not-symmetric");
      }
      for (let p = T.colStart[j]; p < T.colStart[j + 1]; p++) column[T.rowIndex[p]] = 0;
    }
  }
}
