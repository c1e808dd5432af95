// Coefficient tightening. If a row a'x ≤ b can be exceeded by at most e, then it is slack as soon as
// an integer with |aⱼ| > e leaves its worst bound. So |aⱼ| may fall to e, with b moved to match:
// the integer points are the same, and the relaxation is smaller.
import type { Domain } from "../domain.js";
import type { RowList } from "../row-list.js";

/** A coefficient is changed if it falls by this fraction, but never to less than LEAST of itself. */
const WORTHWHILE = 1e-3;
const LEAST = 1e-9;
/** An excess below this fraction of the row's terms, or of its smallest entry, may be rounding. */
const REAL_EXCESS = 1e-5;

/** Adds the model's rows, tightened within the domain, to `list`. Returns how many entries changed. */
export function tightenCoefficients({ model, lower, upper }: Domain, list: RowList): number {
  const { m, rowLower, rowUpper } = model.problem;
  const { colStart, rowIndex, values } = model.rows;
  let changed = 0;
  for (let i = 0; i < m; i++) {
    const sign = rowLower[i] === -Infinity ? 1 : rowUpper[i] === Infinity ? -1 : 0;
    const worst = (p: number): number => (sign * values[p] > 0 ? upper : lower)[rowIndex[p]];
    let side = sign > 0 ? rowUpper[i] : -rowLower[i];
    let [excess, terms, smallest] = [-side, Math.abs(side), Infinity];
    for (let p = colStart[i]; sign !== 0 && p < colStart[i + 1]; p++) {
      excess += sign * values[p] * worst(p);
      terms += Math.abs(values[p] * worst(p));
      smallest = Math.min(smallest, Math.abs(values[p]));
    }
    const applies =
      sign !== 0 && excess > REAL_EXCESS * Math.max(terms, smallest) && excess < Infinity;

    for (let p = colStart[i]; p < colStart[i + 1]; p++) {
      let a = values[p];
      const size = Math.abs(a);
      if (applies && model.isInteger[rowIndex[p]] && excess < (1 - WORTHWHILE) * size) {
        a = Math.sign(a) * Math.max(excess, LEAST * size);
        side += sign * (a - values[p]) * worst(p);
        changed++;
      }
      list.put(rowIndex[p], a);
    }
    list.endRow(sign < 0 ? -side : rowLower[i], sign > 0 ? side : rowUpper[i]);
  }
  return changed;
}
