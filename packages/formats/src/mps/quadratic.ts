// The quadratic sections. They differ in how much of the matrix M they list, and in what it means:
//   QUADOBJ, QSECTION   one triangle   ½x'Mx
//   QMATRIX             all            ½x'Mx
//   QCMATRIX            all             x'Mx
import type { SparseMatrix } from "@qp/core";
import { Tolerance, transpose, quote } from "@qp/core/internal";
import { faultAt } from "../diagnostics.js";
import type { Draft } from "../model/draft.js";
import { Entries } from "../model/entries.js";
import type { DraftQuadraticRow } from "../model/quadratic-terms.js";
import { warnOfRepeatedEntry, type Columns } from "./columns.js";
import type { Records } from "./records.js";
import { OBJECTIVE } from "./rows.js";

/** The section that lists a whole matrix, the one for a triangle, and our Q over the file's M. */
const OF_OBJECTIVE = { whole: "QMATRIX", triangle: "QUADOBJ", factor: 1 };
const OF_ROW = { whole: "QCMATRIX", triangle: "QSECTION", factor: 2 };

export class Quadratic {
  private readonly H = new Entries();
  /** Where the entries of the current section go. */
  private entries = this.H;

  constructor(
    private readonly record: Records,
    private readonly draft: Draft,
    private readonly columns: Columns,
  ) {}

  /** Begins a section for this row, or for OBJECTIVE. */
  open(row: number): void {
    const { quadraticTerms } = this.draft;
    if (row !== OBJECTIVE) quadraticTerms.open(row, this.record.line);
    this.entries = row === OBJECTIVE ? this.H : quadraticTerms.entries;
  }

  /** A record: column column value [column value]. */
  readEntries(section: string): void {
    const { record, draft, columns, entries } = this;
    if (record.startsWithDollar(3) && !record.isNumber(4)) record.count = 3;
    record.dropCommentAt(5);
    if (record.count !== 3 && record.count !== 5) {
      throw record.fault("expected two columns and a value");
    }
    const { whole, factor } = section === "QCMATRIX" ? OF_ROW : OF_OBJECTIVE;
    const j = columns.require(0, section);
    for (let k = 1; k < record.count; k += 2) {
      const i = columns.require(k, section);
      const value = factor * draft.asCoefficient(record.number(k + 1), record.line);
      entries.add(i, j, value, record.line);
      if (section !== whole && i !== j) entries.add(j, i, value, record.line);
    }
  }

  /** Both triangles of H. */
  hessian(): SparseMatrix | undefined {
    const { H, draft } = this;
    return H.count === 0 ? undefined : this.assemble(H, draft.columns.names, OF_OBJECTIVE);
  }

  rows(): DraftQuadraticRow[] {
    const { quadraticTerms, columns } = this.draft;
    return quadraticTerms.toRows((entries, used) => {
      const names = used.map((j) => columns.names[j]);
      return this.assemble(entries, names, OF_ROW);
    });
  }

  private assemble(entries: Entries, names: string[], sections: typeof OF_ROW): SparseMatrix {
    const warned = new Set<number>();
    const Q = entries.toMatrix(names.length, names.length, (i, j, line) => {
      if (!warned.has(line)) warnOfRepeatedEntry(this.draft, names[i], names[j], line);
      warned.add(line);
    });
    requireSymmetric(Q, entries, names, sections);
    return Q;
  }
}

/** One triangle where both are due could mean Q or half of it, so it is refused with the rest. */
function requireSymmetric(
  Q: SparseMatrix,
  entries: Entries,
  names: string[],
  { whole, triangle, factor }: typeof OF_ROW,
): void {
  const T = transpose(Q);
  const column = new Float64Array(Q.cols);
  const roots = new Float64Array(Q.cols);
  for (let j = 0; j < Q.cols; j++) {
    for (let p = Q.colStart[j]; p < Q.colStart[j + 1]; p++) {
      if (Q.rowIndex[p] === j) roots[j] = Math.sqrt(Math.abs(Q.values[p]));
    }
  }
  for (let j = 0; j < Q.cols; j++) {
    for (let p = T.colStart[j]; p < T.colStart[j + 1]; p++) column[T.rowIndex[p]] = T.values[p];
    for (let p = Q.colStart[j]; p < Q.colStart[j + 1]; p++) {
      const i = Q.rowIndex[p];
      const scale = Math.max(Math.abs(Q.values[p]), roots[i] * roots[j]);
      if (Math.abs(Q.values[p] - column[i]) <= Tolerance.symmetry * scale) continue;
      const k = entries.row.findIndex((row, k) => row === i && entries.column[k] === j);
      const [first, second] = [quote(names[j]), quote(names[i])];
      const cause = `${whole} is not symmetric: (${first}, ${second}) is ${Q.values[p] / factor}, but (${second}, ${first}) is ${column[i] / factor}. One triangle belongs in ${triangle}.`;
      throw faultAt(entries.line[k], cause, "not-symmetric");
    }
    for (let p = T.colStart[j]; p < T.colStart[j + 1]; p++) column[T.rowIndex[p]] = 0;
  }
}
