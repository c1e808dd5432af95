// Products with A, and the upkeep of its rows. Line k holds `value[p]` at `index[p]`, from
// p = start[k] on. Of a row, only the `pricedCount` first entries belong to priced columns.
import type { Bytes, Doubles, Int, Ints, Real } from "@qp/core/internal";

/** Stands for a sum that cancelled, so that a nonzero value always means a listed position. */
const CANCELLED = 1.3e-100;

export { CANCELLED };

/** v ← v + scale · the entries from position p up to `last`. Returns the new length of v's list. */
// prettier-ignore
export function addLine(
  index: Ints, value: Doubles, p: Int, last: Int, scale: Real, v: Doubles, list: Ints, count: Int,
): Int {
  for (; p < last; p++) {
    const i = index[p];
    if (v[i] === 0) list[count++] = i;
    const sum = v[i] + scale * value[p];
    v[i] = sum === 0 ? CANCELLED : sum;
  }
  return count;
}

/** Writes the columns of (A −I) that belong to these variables as a matrix without gaps. */
// prettier-ignore
export function gatherColumns(
  start: Ints, end: Ints, index: Ints, value: Doubles, n: Int, variables: Ints, count: Int,
  colStart: Ints, rowIndex: Ints, values: Doubles,
): void {
  let q = 0;
  for (let r = 0; r < count; r++) {
    const k = variables[r];
    if (k >= n) {
      rowIndex[q] = k - n;
      values[q++] = -1;
    } else {
      for (let p = start[k], last = end[k]; p < last; p++) {
        rowIndex[q] = index[p];
        values[q++] = value[p];
      }
    }
    colStart[r + 1] = q;
  }
}

/** The priced entries in the listed rows. */
export function countPriced(pricedCount: Ints, rows: Ints, count: Int): Int {
  let sum = 0;
  for (let q = 0; q < count; q++) sum += pricedCount[rows[q]];
  return sum;
}

/** out ← out + scale · A'y, on the priced columns. */
// prettier-ignore
export function addPriced(
  start: Ints, pricedCount: Ints, index: Ints, value: Doubles,
  scale: Real, y: Doubles, rows: Ints, count: Int, out: Doubles,
): void {
  for (let q = 0; q < count; q++) {
    const i = rows[q];
    const yi = scale * y[i];
    for (let p = start[i], end = p + pricedCount[i]; p < end; p++) out[index[p]] += yi * value[p];
  }
}

/** out ← A'y on the priced columns, for an `out` that is zero. Lists them, and returns the count. */
// prettier-ignore
export function listPriced(
  start: Ints, pricedCount: Ints, index: Ints, value: Doubles,
  y: Doubles, rows: Ints, count: Int, out: Doubles, list: Ints,
): Int {
  let found = 0;
  for (let q = 0; q < count; q++) {
    const i = rows[q];
    const yi = y[i];
    for (let p = start[i], end = p + pricedCount[i]; p < end; p++) {
      const j = index[p];
      const old = out[j];
      list[found] = j;
      found += +(old === 0);
      // Only a sum of zero feels the last term.
      out[j] = old + yi * value[p] + CANCELLED;
    }
  }
  return found;
}

/** Appends −y for the nonbasic slacks to `out`, whose list holds `found`. Returns the new count. */
// prettier-ignore
export function appendSlacks(
  n: Int, position: Ints, y: Doubles, rows: Ints, count: Int, out: Doubles, list: Ints, found: Int,
): Int {
  for (let q = 0; q < count; q++) {
    const k = n + rows[q];
    if (position[k] >= 0) continue;
    out[k] = -y[rows[q]];
    list[found++] = k;
  }
  return found;
}

/** d ← g on the priced columns, g + π on the nonbasic slacks, and 0 elsewhere. */
// prettier-ignore
export function startReducedCosts(
  n: Int, m: Int, priced: Bytes, position: Ints, g: Doubles, pi: Doubles, d: Doubles,
): void {
  for (let j = 0; j < n; j++) d[j] = g[j] * priced[j];
  for (let i = 0; i < m; i++) d[n + i] = position[n + i] < 0 ? g[n + i] + pi[i] : 0;
}

/** Adds A'y to `product`, and |A|'|y| to `terms`, from the rows. Returns the entries visited. */
// prettier-ignore
export function addRowsWithTerms(
  start: Ints, end: Ints, index: Ints, value: Doubles, m: Int, y: Doubles, product: Doubles, terms: Doubles,
): Int {
  let work = 0;
  for (let i = 0; i < m; i++) {
    const yi = y[i];
    if (yi === 0) continue;
    work += end[i] - start[i];
    for (let p = start[i], last = end[i]; p < last; p++) {
      const term = value[p] * yi;
      product[index[p]] += term;
      terms[index[p]] += Math.abs(term);
    }
  }
  return work;
}

/** out ← −(A −I)x, from the columns. Returns the entries visited. */
// prettier-ignore
export function residual(
  start: Ints, end: Ints, index: Ints, value: Doubles, n: Int, m: Int, x: Doubles, out: Doubles,
): Int {
  let work = 0;
  for (let i = 0; i < m; i++) out[i] = x[n + i];
  for (let j = 0; j < n; j++) {
    const xj = x[j];
    if (xj === 0) continue;
    work += 4 + end[j] - start[j];
    for (let p = start[j], last = end[j]; p < last; p++) out[index[p]] -= value[p] * xj;
  }
  return work;
}

/**
 * Swaps the entries at the positions from `first` to `last` of the columns across the end of their
 * rows' priced parts, which grow by one if the entries are to be `priced`, and otherwise shrink.
 */
// prettier-ignore
export function moveAcrossPriced(
  first: Int, last: Int, priced: Int, columnStart: Ints, row: Ints, placeInRow: Ints,
  start: Ints, pricedCount: Ints, index: Ints, value: Doubles, placeInColumn: Ints,
): void {
  for (let t = first; t < last; t++) {
    const i = row[t];
    const border = pricedCount[i] + priced - 1;
    const p = start[i] + placeInRow[t];
    const q = start[i] + border;
    const j = index[p];
    const entry = value[p];
    const place = placeInColumn[p];
    pricedCount[i] = border + priced;
    placeInRow[columnStart[index[q]] + placeInColumn[q]] = placeInRow[t];
    placeInRow[t] = border;
    index[p] = index[q];
    value[p] = value[q];
    placeInColumn[p] = placeInColumn[q];
    index[q] = j;
    value[q] = entry;
    placeInColumn[q] = place;
  }
}
