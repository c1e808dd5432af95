// The quadratic terms of all rows, as a file lists them, and their sorting into one Q for each row.
import type { SparseMatrix } from "@qp/core";
import { faultAt } from "../diagnostics.js";
import { Limit } from "../limits.js";
import { Entries } from "./entries.js";

/** The row holds ½y'Qy, where y is x at `columns`. */
export interface DraftQuadraticRow {
  row: number;
  columns: number[];
  Q: SparseMatrix;
}

/** Makes the matrix of one row's entries, which are numbered by their place in `columns`. */
export type Assemble = (entries: Entries, columns: number[]) => SparseMatrix;

const summed: Assemble = (entries, { length }) => entries.toMatrix(length, length);

export class QuadraticTerms {
  /** Both triangles of each Q. An entry belongs to the row that was opened last before it. */
  readonly entries = new Entries();
  /** Where each run of entries starts, and the runs of each row. */
  private readonly runStart: number[] = [];
  private readonly runsOf = new Map<number, number[]>();

  open(row: number, line: number): void {
    const run = this.runStart.push(this.entries.count) - 1;
    if (run === Limit.nonlinear) {
      throw faultAt(line, `there are more than ${Limit.nonlinear} quadratic rows.`, "too-large");
    }
    if (!this.runsOf.get(row)?.push(run)) this.runsOf.set(row, [run]);
  }

  /** The rows whose terms do not cancel, each with its columns in increasing order. */
  toRows(assemble = summed): DraftQuadraticRow[] {
    const { entries, runStart } = this;
    const rows: DraftQuadraticRow[] = [];
    const local = new Entries();
    for (const [row, runs] of this.runsOf) {
      const visit = (action: (k: number) => void): void => {
        for (const run of runs) {
          for (let k = runStart[run]; k < (runStart[run + 1] ?? entries.count); k++) action(k);
        }
      };
      const used = new Set<number>();
      visit((k) => used.add(entries.row[k]).add(entries.column[k]));
      const columns = [...used].sort((a, b) => a - b);
      const placeOf = new Map(columns.map((j, place) => [j, place]));
      local.count = 0;
      visit((k) => {
        const [i, j] = [placeOf.get(entries.row[k]) ?? 0, placeOf.get(entries.column[k]) ?? 0];
        local.add(i, j, entries.value[k], entries.line[k]);
      });
      const Q = assemble(local, columns);
      if (Q.values.length > 0) rows.push({ row, columns, Q });
    }
    return rows;
  }
}
