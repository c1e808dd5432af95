// What becomes of the basis when rows and columns come and go. A new row's slack is basic and a new
// column is nonbasic. What is to be deleted is first exchanged into that same state, so that m basic
// variables are left; where the factors do not allow that, `adoptSides` repairs the count.
import type { RowBlock } from "@qp/core";
import { NONE } from "./basis.js";
import { Side } from "./point.js";
import type { Renumbering } from "./resize.js";
import type { ColumnBlock } from "./standard-form.js";
import type { Tableau } from "./tableau.js";
import type { Workvector } from "./workvector.js";

/** No exchange is made on a smaller pivot. */
const SAFE_PIVOT = 1e-7;

export function addRows(tableau: Tableau, rows: RowBlock): Renumbering {
  const { form, point, progress } = tableau;
  const change = tableau.renumber(form.addRows(rows, tableau.parameters.scaleOption > 0));
  const { start, end, index, value } = form.A.byRows;
  for (let k = change.first, i = k - form.n; i < form.m; i++, k++) {
    for (let p = start[i]; p < end[i]; p++) point.x[k] += value[p] * point.x[index[p]];
    point.side[k] = Side.Basic;
    progress.work += 20 * (end[i] - start[i]);
  }
  return change;
}

export function addColumns(tableau: Tableau, columns: ColumnBlock): Renumbering {
  const { form, basis, point, costs } = tableau;
  const change = form.addColumns(columns, tableau.parameters.scaleOption > 0);
  basis.insertColumns(change);
  point.renumber(change);
  costs.renumber(change);
  for (let j = change.first; j < form.n; j++) point.hold(j, 0);
  return change;
}

/** Brings these rows' slacks into the basis, leaving x as it is. True if they were there already. */
export function makeSlacksBasic(tableau: Tableau, rows: Int32Array): boolean {
  const { form, basis, point } = tableau;
  const active = rows.filter((i) => basis.position[form.n + i] === NONE);
  if (active.length === 0) return true;
  const staying = new Set(rows.map((i) => form.n + i));
  for (const i of active) {
    if (basis.due !== undefined) break;
    const r = largestEntry(basis.tableauColumn(form.n + i), (r) => !staying.has(basis.basic[r]));
    if (r === NONE) continue;
    point.side[basis.basic[r]] = Side.Superbasic;
    point.side[form.n + i] = Side.Basic;
    basis.exchange(r, form.n + i);
  }
  return false;
}

/** Replaces those of these columns that are basic by slacks. */
export function makeColumnsNonbasic(tableau: Tableau, columns: Int32Array): void {
  const { form, basis, point } = tableau;
  for (const j of columns) {
    const r = basis.position[j];
    if (r === NONE || basis.due !== undefined) continue;
    const i = largestEntry(basis.inverseRow(r), (i) => basis.position[form.n + i] === NONE);
    if (i === NONE) continue;
    point.side[form.n + i] = Side.Basic;
    basis.exchange(r, form.n + i);
  }
}

/** The index of the largest entry that is allowed and above `least`, or NONE. */
export function largestEntry(
  { values, index, count }: Workvector,
  isAllowed: (i: number) => boolean,
  least = SAFE_PIVOT,
): number {
  let [best, largest] = [NONE, least];
  for (let p = 0; p < count; p++) {
    const i = index[p];
    if (Math.abs(values[i]) > largest && isAllowed(i)) [best, largest] = [i, Math.abs(values[i])];
  }
  return best;
}
