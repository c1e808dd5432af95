// A problem that is being given more variables and rows. The given ones keep their places.
import type { SparseMatrix } from "@qp/core";
import {
  joined,
  Hessian,
  transpose,
  ValidProblem,
  type ValidQuadraticRow,
} from "@qp/core/internal";
import { RowList } from "../row-list.js";
import { rowsOf, type Row } from "../separators/row.js";

/** constant + Σ a·xⱼ. */
export interface Affine {
  constant: number;
  terms: [j: number, a: number][];
}

export class Extension {
  /** The given rows. */
  readonly rows: Row[];
  private readonly added: Row[] = [];
  private readonly quadraticRows: ValidQuadraticRow[] = [];
  private readonly columns: { upper: number; valueAt: (x: Float64Array) => number }[] = [];
  private readonly binaries: number[] = [];

  constructor(private readonly base: ValidProblem) {
    this.rows = rowsOf({ problem: base, rows: transpose(base.A) });
  }

  /** A new binary, which `isSet` at some points of the given variables. */
  addBinary(isSet: (x: Float64Array) => boolean): number {
    const j = this.addColumn(1, (x) => Number(isSet(x)));
    this.binaries.push(j);
    return j;
  }

  addSlack(): number {
    return this.addColumn(Infinity, () => 0);
  }

  /** Adds the row Σ factor · part ≤ 0. */
  addRow(...parts: [factor: number, part: Affine][]): void {
    const sums = new Map<number, number>();
    let upper = 0;
    for (const [factor, { constant, terms }] of parts) {
      upper -= factor * constant;
      for (const [j, a] of terms) sums.set(j, (sums.get(j) ?? 0) + factor * a);
    }
    const [index, values] = [Int32Array.from(sums.keys()), Float64Array.from(sums.values())];
    this.added.push({ index, values, lower: -Infinity, upper });
  }

  /** Adds that row with `sign` times the quadratic part of a given one. */
  addQuadraticRow(given: ValidQuadraticRow, sign: number, ...parts: [number, Affine][]): void {
    const matrix = (): SparseMatrix => new Hessian(given.Q).matrix();
    const negated = (Q: SparseMatrix): SparseMatrix => ({ ...Q, values: Q.values.map((q) => -q) });
    const row = this.rows.length + this.added.length;
    this.quadraticRows.push({ ...given, row, Q: sign > 0 ? given.Q : negated(matrix()) });
    this.addRow(...parts);
  }

  /** A point of the given variables, with the new binaries as it sets them. */
  extend(x: Float64Array): Float64Array {
    return joined(
      x,
      this.columns.map(({ valueAt }) => valueAt(x)),
    );
  }

  toProblem(): ValidProblem {
    const { base, columns } = this;
    const list = new RowList(base.n + columns.length);
    for (const row of this.rows.concat(this.added)) list.add(row);
    const zeros = new Float64Array(columns.length);
    return new ValidProblem({
      ...base,
      ...list.parts(),
      c: joined(base.c, zeros),
      lower: joined(base.lower, zeros),
      upper: joined(
        base.upper,
        columns.map(({ upper }) => upper),
      ),
      integer: base.integer.concat(this.binaries),
      quadraticRows: [...(base.quadraticRows ?? []), ...this.quadraticRows],
      names: base.names,
    });
  }

  private addColumn(upper: number, valueAt: (x: Float64Array) => number): number {
    return this.base.n + this.columns.push({ upper, valueAt }) - 1;
  }
}
