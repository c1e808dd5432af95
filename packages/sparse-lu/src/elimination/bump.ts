// The active submatrix of Gaussian elimination: values by columns, the pattern by rows, and both
// in buckets by their counts. Its rows and columns are numbered afresh from 0.
// A pivot (r, c) makes  aᵢⱼ ← aᵢⱼ − (aᵢ꜀ / aᵣ꜀)·aᵣⱼ  and moves row r to U and column c to L.
import type { Bytes, Doubles, Int, Ints, Real } from "@qp/core/internal";
import { addToBucket, moveToBucket, removeFromBucket, type Buckets } from "./buckets.js";
import { noiseLevel, zeroPivotLevel } from "../kernels/levels.js";
import {
  findInLine,
  HEADROOM,
  lengthOf,
  moveLine,
  openLine,
  type Lines,
} from "../kernels/lines.js";
import { addPivot, closeColumnOfL, closeRowOfU, NONE, type Pivots } from "./pivots.js";
import type { Matrix, Singletons } from "./singletons.js";

export interface Bump {
  readonly columns: Lines;
  readonly rows: Lines;
  readonly columnBuckets: Buckets;
  readonly rowBuckets: Buckets;
  /** The index in B of each row and column. */
  readonly rowOfB: Ints;
  readonly columnOfB: Ints;
  /** For each column: its largest entry now, and the sizes of a zero pivot and of noise. */
  readonly largest: Doubles;
  readonly zeroPivot: Doubles;
  readonly noise: Doubles;
  /** The current pivot's multipliers by row, zero elsewhere, and the rows that have one. */
  readonly multiplier: Doubles;
  readonly pivotRows: Ints;
  /** Set for the rows in which the column being updated already had an entry. */
  readonly met: Bytes;

  /** What is left to eliminate. */
  rowsLeft: Int;
  columnsLeft: Int;
  entries: Int;
  /** The entries visited so far. */
  work: Real;
}

/**
 * Takes the rows and columns of B that the singletons left with entries but without a pivot. The
 * bump's lines are empty, and their pools hold B with headroom.
 */
export function loadBump(B: Matrix, singletons: Singletons, pivots: Pivots, bump: Bump): void {
  const { rowCount, columnCount, columnSize, queue: rowInBump } = singletons;
  const { rows, columns } = bump;
  bump.entries = 0;
  bump.work = 0;
  for (let i = 0; i < B.rows; i++) {
    rowInBump[i] = NONE;
    if (pivots.slotOfRow[i] !== NONE || rowCount[i] === 0) continue;
    rowInBump[i] = rows.lines;
    bump.rowOfB[rows.lines] = i;
    openLine(rows, rowCount[i] + HEADROOM);
  }
  for (let j = 0; j < B.cols; j++) {
    if (pivots.slotOfColumn[j] !== NONE || columnCount[j] === 0) continue;
    const c = columns.lines;
    bump.columnOfB[c] = j;
    bump.zeroPivot[c] = zeroPivotLevel(singletons.singularityTolerance, columnSize[j]);
    bump.noise[c] = noiseLevel(columnSize[j]);
    openLine(columns, columnCount[j] + HEADROOM);
    loadColumn(B, j, rowInBump, bump, c);
  }

  bump.rowsLeft = rows.lines;
  bump.columnsLeft = columns.lines;
  for (let count = largestCount(bump); count >= 0; count--) {
    bump.rowBuckets.first[count] = NONE;
    bump.columnBuckets.first[count] = NONE;
  }
  for (let r = rows.lines - 1; r >= 0; r--) addToBucket(bump.rowBuckets, r, lengthOf(rows, r));
  for (let c = columns.lines - 1; c >= 0; c--) {
    addToBucket(bump.columnBuckets, c, lengthOf(columns, c));
  }
}

/** No row or column has more entries than this. */
export function largestCount(bump: Bump): Int {
  return bump.rows.lines > bump.columns.lines ? bump.rows.lines : bump.columns.lines;
}

function loadColumn(B: Matrix, j: Int, rowInBump: Ints, bump: Bump, c: Int): void {
  const { colStart, rowIndex, values } = B;
  const { start, end, index, value } = bump.columns;
  const { index: rowPattern, end: rowEnd } = bump.rows;
  let next = start[c];
  let largest: Real = 0;
  for (let p = colStart[j], last = colStart[j + 1]; p < last; p++) {
    const r = rowInBump[rowIndex[p]];
    if (r === NONE) continue;
    index[next] = r;
    value[next++] = values[p];
    rowPattern[rowEnd[r]] = c;
    rowEnd[r] += 1;
    const size = Math.abs(values[p]);
    if (size > largest) largest = size;
  }
  end[c] = next;
  bump.largest[c] = largest;
  bump.entries += next - start[c];
}

/** Gives up a column in which nothing is large enough to be a pivot. */
export function discardColumn(bump: Bump, c: Int): void {
  const { columns, rows } = bump;
  for (let p = columns.start[c]; p < columns.end[c]; p++) {
    const r = columns.index[p];
    removeFromRow(rows, r, c);
    moveToBucket(bump.rowBuckets, r, lengthOf(rows, r));
  }
  retireColumn(bump, c);
}

/** The pools must have the space for it. */
export function eliminatePivot(bump: Bump, pivots: Pivots, r: Int, c: Int): void {
  const { columns, rows, multiplier, pivotRows } = bump;
  const { rowsOfU } = pivots;
  const pivot = columns.value[findInLine(columns, c, r)];
  const length = lengthOf(rows, r) - 1;
  const roomInL = lengthOf(columns, c) - 1;
  const k = addPivot(pivots, bump.rowOfB[r], bump.columnOfB[c], pivot, roomInL, length);
  const count = formMultipliers(bump, pivots, r, c, k);

  let next = rowsOfU.start[k];
  for (let q = rows.start[r], end = q + length; q < end; q++) {
    const j = rows.index[q];
    const p = findInLine(columns, j, r);
    const u = columns.value[p];
    const last = columns.end[j] - 1;
    rowsOfU.index[next] = bump.columnOfB[j];
    rowsOfU.value[next++] = u;
    columns.end[j] = last;
    columns.index[p] = columns.index[last];
    columns.value[p] = columns.value[last];
    updateColumn(bump, j, u, count, end - q);
    moveToBucket(bump.columnBuckets, j, lengthOf(columns, j));
  }
  closeRowOfU(pivots, k, next);
  bump.entries -= length;
  rows.end[r] = rows.start[r];
  removeFromBucket(bump.rowBuckets, r);
  bump.rowsLeft--;

  for (let t = 0; t < count; t++) {
    const i = pivotRows[t];
    multiplier[i] = 0;
    moveToBucket(bump.rowBuckets, i, lengthOf(rows, i));
  }
}

/** Turns column c into column k of L. Returns the number of multipliers. */
function formMultipliers(bump: Bump, pivots: Pivots, r: Int, c: Int, k: Int): Int {
  const { rows, multiplier, pivotRows, rowOfB } = bump;
  const { start, end, index, value } = bump.columns;
  const { columnsOfL } = pivots;
  const pivot = pivots.diagonal[k];
  const first = columnsOfL.start[k];
  let count = 0;
  for (let p = start[c], last = end[c]; p < last; p++) {
    const i = index[p];
    removeFromRow(rows, i, c);
    if (i === r) continue;
    const ratio = value[p] / pivot;
    if (ratio === 0) {
      moveToBucket(bump.rowBuckets, i, lengthOf(rows, i));
      continue;
    }
    columnsOfL.index[first + count] = rowOfB[i];
    columnsOfL.value[first + count] = ratio;
    multiplier[i] = ratio;
    pivotRows[count++] = i;
  }
  closeColumnOfL(pivots, k, first + count);
  retireColumn(bump, c);
  return count;
}

/**
 * Column j ← column j − u · multipliers, of which there are `count`.
 * A full row makes room for all the columns to come.
 */
function updateColumn(bump: Bump, j: Int, u: Real, count: Int, columnsToCome: Int): void {
  const { columns, rows, multiplier, pivotRows, met } = bump;
  const { index, value } = columns;
  const noise = bump.noise[j];
  const before = lengthOf(columns, j);
  let last = columns.end[j];
  let fill = count;
  let largest: Real = 0;
  for (let p = last - 1, first = columns.start[j]; p >= first; p--) {
    const i = index[p];
    const isMet = +(multiplier[i] !== 0);
    const entry = value[p] - multiplier[i] * u;
    const size = Math.abs(entry);
    met[i] = isMet;
    fill -= isMet;
    value[p] = entry;
    if (size <= noise && isMet === 1) {
      index[p] = index[--last];
      value[p] = value[last];
      removeFromRow(rows, i, j);
    } else if (size > largest) largest = size;
  }
  columns.end[j] = last;

  if (last + fill > columns.limit[j]) moveLine(columns, j, fill);
  last = columns.end[j];
  for (let t = 0; t < count; t++) {
    const i = pivotRows[t];
    if (met[i] === 1) {
      met[i] = 0;
      continue;
    }
    const entry = -multiplier[i] * u;
    const size = Math.abs(entry);
    if (size <= noise) continue;
    if (size > largest) largest = size;
    index[last] = i;
    value[last++] = entry;
    if (rows.end[i] === rows.limit[i]) moveLine(rows, i, columnsToCome);
    rows.index[rows.end[i]] = j;
    rows.end[i] += 1;
  }
  columns.end[j] = last;
  bump.largest[j] = largest;
  bump.entries += lengthOf(columns, j) - before;
  bump.work += before + count;
}

function removeFromRow(rows: Lines, r: Int, c: Int): void {
  const p = findInLine(rows, r, c);
  rows.end[r] -= 1;
  rows.index[p] = rows.index[rows.end[r]];
}

function retireColumn(bump: Bump, c: Int): void {
  const { columns } = bump;
  bump.entries -= lengthOf(columns, c);
  columns.end[c] = columns.start[c];
  removeFromBucket(bump.columnBuckets, c);
  bump.columnsLeft--;
}

/**
 * The space in a pool that always suffices for the `crossing` lines of line k to gain as many
 * entries as `gain`. Each of them moves once at most.
 */
export function spaceToGrow(store: Lines, k: Int, crossing: Lines, gain: Int): Real {
  let space: Real = 0;
  for (let p = store.start[k], last = store.end[k]; p < last; p++) {
    space += 2 * lengthOf(crossing, store.index[p]) + 2 * gain + HEADROOM;
  }
  return space;
}
