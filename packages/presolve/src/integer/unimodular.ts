// If a connected block of the continuous part of the matrix is totally unimodular, and the data beside
// it are whole, then its vertices are whole for any values of the integers. Heller and Tompkins's test
// is applied to each block and to its transpose: no line has more than two entries, each ±1, and the
// lines across can be signed so that each pair is opposite. Lines with one entry do not affect
// unimodularity, and are left out. Networks pass by columns, and differences of times by rows.
import { DisjointSets } from "@qp/core/internal";
import { negated, signedBy } from "@qp/propagation/internal";
import { NONE } from "../linked-matrix.js";
import { isModerate, isMultiple } from "../tolerances.js";
import type { IntegerProblem } from "./integer-problem.js";

/** Bits for the two tests. */
const FAILS_BY_ROWS = 1;
const FAILS_BY_COLUMNS = 2;
const FAILS_BOTH = FAILS_BY_ROWS | FAILS_BY_COLUMNS;

/** The columns of the blocks that pass. `continuous` counts the continuous variables of each row. */
export function unimodularColumns(problem: IntegerProblem, continuous: Int32Array): number[] {
  const { matrix, integer, lower, upper, columnRemoved } = problem;
  const { rows, columns, value } = matrix;
  const n = integer.length;
  const candidates: number[] = [];
  for (let j = 0; j < n; j++) if (integer[j] === 0 && columnRemoved[j] === 0) candidates.push(j);
  if (candidates.length === 0) return [];

  const failures = new Uint8Array(n);
  const linksRows = new Uint8Array(n);
  const rowSigns = new Signing(continuous.length);
  for (const j of candidates) {
    const entries: number[] = [];
    for (let p = columns.first[j]; p !== NONE; p = columns.next[p]) {
      if (continuous[rows.of[p]] > 1) entries.push(p);
    }
    const isWhole = Math.round(lower[j]) === lower[j] && Math.round(upper[j]) === upper[j];
    if (!isWhole || !problem.isLinear(j)) failures[j] = FAILS_BOTH;
    if (!rowSigns.makeOpposite(entries, rows.of, value)) failures[j] |= FAILS_BY_COLUMNS;
    linksRows[j] = +(entries.length > 1);
  }

  const blocks = new DisjointSets(n);
  const columnSigns = new Signing(n);
  for (let i = 0; i < continuous.length; i++) {
    if (continuous[i] === 0) continue;
    const entries = continuousEntries(problem, i);
    const first = columns.of[entries[0]];
    for (const p of entries) blocks.join(first, columns.of[p]);
    if (!isWholeRow(problem, i, entries)) failures[first] = FAILS_BOTH;
    const links = entries.filter((p) => linksRows[columns.of[p]] === 1);
    if (!columnSigns.makeOpposite(links, columns.of, value)) failures[first] |= FAILS_BY_ROWS;
  }
  for (const j of candidates) failures[blocks.find(j)] |= failures[j];
  return candidates.filter((j) => failures[blocks.find(j)] !== FAILS_BOTH);
}

export function continuousEntries({ matrix, integer }: IntegerProblem, i: number): number[] {
  const { rows, columns } = matrix;
  const entries: number[] = [];
  for (let p = rows.first[i]; p !== NONE; p = rows.next[p]) {
    if (integer[columns.of[p]] === 0) entries.push(p);
  }
  matrix.visits += rows.length[i];
  return entries;
}

/** Whether row i can be scaled so that these entries are ±1, and the rest of its data whole. */
export function isWholeRow(problem: IntegerProblem, i: number, entries: number[]): boolean {
  const { rows, value } = problem.matrix;
  const unit = Math.abs(value[entries[0]]);
  const isWhole = (a: number): boolean =>
    !Number.isFinite(a) || ((unit === 1 || isModerate(a / unit)) && isMultiple(a / unit, 1));
  if (entries.some((p) => Math.abs(value[p]) !== unit)) return false;
  for (let p = rows.first[i]; p !== NONE; p = rows.next[p]) if (!isWhole(value[p])) return false;
  return isWhole(problem.rowLower[i]) && isWhole(problem.rowUpper[i]);
}

/** Signs for the rows, or for the columns, kept as sets of signed lines that must agree. */
class Signing {
  private readonly agreeing: DisjointSets;

  constructor(lines: number) {
    this.agreeing = new DisjointSets(2 * lines);
  }

  /** Signs the lines of two entries so that they are opposite. False if it cannot, or there are more. */
  makeOpposite(entries: number[], lineOf: Int32Array, value: Float64Array): boolean {
    if (entries.length !== 2) return entries.length < 2;
    const s = signedBy(lineOf[entries[0]], value[entries[0]]);
    const t = signedBy(lineOf[entries[1]], value[entries[1]]);
    this.agreeing.join(s, negated(t));
    this.agreeing.join(negated(s), t);
    return this.agreeing.find(s) !== this.agreeing.find(t);
  }
}
