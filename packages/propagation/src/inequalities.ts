// Linear constraints as inequalities Σ aₚsₚ ≤ b over signed variables, with every aₚ > 0. A row with two
// finite sides gives two of them.
import type { SparseMatrix } from "@qp/core";
import { signedBy } from "./signed.js";

/** Inequality i has the terms `coefficient[p] · variable[p]`, for start[i] ≤ p < start[i + 1]. */
export interface Inequalities {
  start: Int32Array;
  variable: Int32Array;
  coefficient: Float64Array;
  side: Float64Array;
}

/** `rows` is A', so that its column i is row i. */
export function inequalitiesOf(
  rows: SparseMatrix,
  rowLower: ArrayLike<number>,
  rowUpper: ArrayLike<number>,
): Inequalities {
  const { cols: m, colStart, rowIndex, values } = rows;
  let [count, entries] = [0, 0];
  for (let i = 0; i < m; i++) {
    const sides = +(rowUpper[i] < Infinity) + +(rowLower[i] > -Infinity);
    count += sides;
    entries += sides * (colStart[i + 1] - colStart[i]);
  }
  const start = new Int32Array(count + 1);
  const variable = new Int32Array(entries);
  const coefficient = new Float64Array(entries);
  const side = new Float64Array(count);
  for (let i = 0, k = 0, q = 0; i < m; i++) {
    for (let sign = 1; sign >= -1; sign -= 2) {
      const b = sign > 0 ? rowUpper[i] : 0 - rowLower[i];
      if (b === Infinity) continue;
      for (let p = colStart[i]; p < colStart[i + 1]; p++, q++) {
        variable[q] = signedBy(rowIndex[p], sign * values[p]);
        coefficient[q] = Math.abs(values[p]);
      }
      side[k] = b;
      start[++k] = q;
    }
  }
  return { start, variable, coefficient, side };
}

/** Sorts the terms from `start` to `end`, and their keys, by falling key. It is Shell's sort. */
export function sortTerms(
  { variable, coefficient }: Pick<Inequalities, "variable" | "coefficient">,
  key: Float64Array,
  start: number,
  end: number,
): void {
  let step = 1;
  while (3 * step + 1 < end - start) step = 3 * step + 1;
  for (; step > 0; step = (step - 1) / 3) {
    for (let p = start + step; p < end; p++) {
      const own = key[p];
      const s = variable[p];
      const a = coefficient[p];
      let q = p;
      for (; q - step >= start && key[q - step] < own; q -= step) {
        key[q] = key[q - step];
        variable[q] = variable[q - step];
        coefficient[q] = coefficient[q - step];
      }
      key[q] = own;
      variable[q] = s;
      coefficient[q] = a;
    }
  }
}
