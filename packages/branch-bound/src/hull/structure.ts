// Recognizes the shape of most portfolio, lot and subset selection models: amounts x with a dense H and
// a few rows; and for some amounts a binary switch z with no place in H, for which
//   x = 0 if z = 0,   low ≤ x ≤ high if z = 1.
// One further row may hold the switches, with positive weights: a limit on how many are on.
import type { SparseMatrix } from "@qp/core";
import { NONE } from "@qp/propagation/internal";
import { explicitHessian } from "../quadratic/shift.js";
import type { SearchModel } from "../search-model.js";

/** H is stored in full, so at least this share of it must be nonzero, */
const DENSITY = 0.25;
/** and the number of amounts must lie between these. */
const [FEWEST_AMOUNTS, MOST_AMOUNTS] = [12, 1000];
/** Each row of amounts enters every product. So many amounts allow one more of them. */
const AMOUNTS_PER_ROW = 4;
const MOST_ROWS = 40;

export interface Amount {
  column: number;
  /** The column of its switch, or NONE. */
  on: number;
  /** Its finite range, when its switch is on. */
  low: number;
  high: number;
  /** The switch's entry in the row of switches. */
  weight: number;
}

export interface Structure {
  H: SparseMatrix;
  amounts: Amount[];
  /** The rows that hold amounts alone. */
  rows: number[];
  /** The sides of the row of switches; infinite if there is none. */
  limit: { lower: number; upper: number };
}

const known = new WeakMap<SearchModel, Structure | undefined>();

/** Undefined if the model has another shape. */
export function structureOf(model: SearchModel, tolerance: number): Structure | undefined {
  if (!known.has(model)) known.set(model, recognize(model, tolerance));
  return known.get(model);
}

function recognize(model: SearchModel, tolerance: number): Structure | undefined {
  const { n, m, lower, upper } = model.problem;
  const H = explicitHessian(model.problem);
  if (H === undefined || !model.isComplete) return undefined;
  const byColumn = new Map<number, Amount>();
  for (let j = 0; j < n; j++) {
    if (j < H.cols && H.colStart[j] < H.colStart[j + 1])
      byColumn.set(j, { column: j, on: NONE, low: lower[j], high: upper[j], weight: 0 });
    else if (!model.isInteger[j] || lower[j] < 0 || upper[j] > 1) return undefined;
  }
  const { size } = byColumn;
  if (size < FEWEST_AMOUNTS || size > MOST_AMOUNTS || H.values.length < DENSITY * size * size)
    return undefined;

  const { colStart, rowIndex } = model.rows;
  const [rows, links, limits]: number[][] = [[], [], []];
  for (let i = 0; i < m; i++) {
    const length = colStart[i + 1] - colStart[i];
    let held = 0;
    for (let p = colStart[i]; p < colStart[i + 1]; p++) if (byColumn.has(rowIndex[p])) held++;
    if (held > 0 && held < length && length > 2) return undefined;
    (held === 0 ? limits : held === length ? rows : links).push(i);
  }
  if (limits.length > 1 || rows.length > Math.min(MOST_ROWS, size / AMOUNTS_PER_ROW))
    return undefined;
  const amounts = [...byColumn.values()];
  const bySwitch = readLinks(model, links, byColumn);
  const limit = bySwitch?.size === n - size && readLimit(model, limits.at(0), bySwitch);
  return limit && findRanges(model, amounts, tolerance) ? { H, amounts, rows, limit } : undefined;
}

/** Gives the amounts their switches and ranges. Undefined unless the rows pair them off, and z = 0 leaves only x = 0. */
function readLinks(
  { problem, rows: { colStart, rowIndex, values } }: SearchModel,
  links: number[],
  byColumn: Map<number, Amount>,
): Map<number, Amount> | undefined {
  const bySwitch = new Map<number, Amount>();
  const [lowOff, highOff] = [problem.lower.slice(), problem.upper.slice()];
  for (const i of links) {
    const first = colStart[i];
    const [p, q] = byColumn.has(rowIndex[first]) ? [first, first + 1] : [first + 1, first];
    const [j, on] = [rowIndex[p], rowIndex[q]];
    const amount = byColumn.get(j) as Amount;
    if (amount.on === NONE ? bySwitch.has(on) : amount.on !== on) return undefined;
    bySwitch.set((amount.on = on), amount);
    const sides = [problem.rowLower[i], problem.rowUpper[i]];
    if (values[p] < 0) sides.reverse();
    lowOff[j] = Math.max(lowOff[j], sides[0] / values[p]);
    highOff[j] = Math.min(highOff[j], sides[1] / values[p]);
    amount.low = Math.max(amount.low, (sides[0] - values[q]) / values[p]);
    amount.high = Math.min(amount.high, (sides[1] - values[q]) / values[p]);
  }
  for (const { column: j } of bySwitch.values())
    if (lowOff[j] !== 0 || highOff[j] !== 0) return undefined;
  return bySwitch;
}

/** Gives the amounts their weights. Undefined if those have both signs. */
function readLimit(
  { problem: { rowLower, rowUpper }, rows: { colStart, rowIndex, values } }: SearchModel,
  i: number | undefined,
  bySwitch: Map<number, Amount>,
): Structure["limit"] | undefined {
  if (i === undefined) return { lower: -Infinity, upper: Infinity };
  const sign = colStart[i] < colStart[i + 1] ? Math.sign(values[colStart[i]]) : 1;
  for (let p = colStart[i]; p < colStart[i + 1]; p++) {
    if (sign * values[p] < 0) return undefined;
    (bySwitch.get(rowIndex[p]) as Amount).weight = sign * values[p];
  }
  return sign > 0
    ? { lower: rowLower[i], upper: rowUpper[i] }
    : { lower: -rowUpper[i], upper: -rowLower[i] };
}

/** Replaces infinite bounds by those that the rows imply. False if any is left. */
function findRanges(model: SearchModel, amounts: Amount[], tolerance: number): boolean {
  const hasRange = ({ low, high }: Amount): boolean => high - low < Infinity;
  if (amounts.every(hasRange)) return true;
  const domain = model.newDomain();
  domain.attach(model.rowPropagator(domain, tolerance));
  if (!domain.propagate()) return false;
  for (const amount of amounts) {
    if (amount.low === -Infinity) amount.low = domain.lower[amount.column];
    if (amount.high === Infinity) amount.high = domain.upper[amount.column];
  }
  return amounts.every(hasRange);
}
