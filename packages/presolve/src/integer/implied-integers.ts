// Continuous variables that may be taken for integers. An equation whose other terms are all multiples
// of a variable's coefficient makes it whole at every feasible point. And if the continuous part of the
// matrix is totally unimodular, with whole data beside it, then its vertices are whole.
import { NONE } from "../linked-matrix.js";
import { Partition } from "../partition.js";
import { isModerate, isMultiple } from "../tolerances.js";
import { Infeasible, type IntegerProblem } from "./integer-problem.js";

/** Makes an integer of the variable that equation i keeps whole, if there is one. */
export function promoteIfWhole(problem: IntegerProblem, i: number): void {
  if (problem.activities.continuous[i] !== 1) return;
  const j = variableKeptWhole(problem, i);
  if (j === NONE) return;
  makeInteger(problem, j);
  problem.promoted.push(j);
}

function makeInteger(problem: IntegerProblem, j: number): void {
  const lower = Math.ceil(problem.lower[j] - problem.tolerance) + 0;
  const upper = Math.floor(problem.upper[j] + problem.tolerance);
  if (lower > upper) throw new Infeasible();
  problem.integer[j] = 1;
  problem.setBounds(j, lower, upper);
}

/**
 * Once the reductions are over: the implied integers, and the promoted variables that have lost their
 * equation and must stay integers. All have whole bounds.
 */
export function findImpliedIntegers(problem: IntegerProblem): {
  implied: number[];
  kept: number[];
} {
  const { integer, matrix } = problem;
  const promoted = problem.promoted.filter((j) => problem.columnRemoved[j] === 0);
  for (const j of promoted) integer[j] = 0;
  const continuous = new Int32Array(problem.rowLower.length);
  for (let j = 0; j < integer.length; j++) {
    if (integer[j] === 0) forEachRow(problem, j, (i) => continuous[i]++);
  }
  const [implied, kept]: number[][] = [[], []];
  const waiting: number[] = [];
  continuous.forEach((count, i) => count === 1 && waiting.push(i));
  const mark = (j: number, list: number[]): void => {
    makeInteger(problem, j);
    list.push(j);
    forEachRow(problem, j, (i) => --continuous[i] === 1 && waiting.push(i));
  };
  for (let k = 0; waiting.length > 0 || k < promoted.length;) {
    const i = waiting.pop();
    const j = i === undefined ? promoted[k++] : variableKeptWhole(problem, i);
    if (j !== NONE && integer[j] === 0) mark(j, i === undefined ? kept : implied);
  }
  matrix.visits += matrix.entries;
  return { implied: implied.concat(unimodularColumns(problem, continuous)), kept };
}

function forEachRow({ matrix }: IntegerProblem, j: number, visit: (i: number) => unknown): void {
  const { rows, columns } = matrix;
  for (let p = columns.first[j]; p !== NONE; p = columns.next[p]) visit(rows.of[p]);
}

/** The one continuous variable of row i, if the row is an equation that keeps it whole; or NONE. */
function variableKeptWhole(problem: IntegerProblem, i: number): number {
  if (!problem.isEquation(i)) return NONE;
  const entries = continuousEntries(problem, i);
  if (entries.length !== 1 || !isWholeRow(problem, i, entries)) return NONE;
  const j = problem.matrix.columns.of[entries[0]];
  return problem.pinned[j] === 1 ? NONE : j;
}

function continuousEntries({ matrix, integer }: IntegerProblem, i: number): number[] {
  const { rows, columns } = matrix;
  const entries: number[] = [];
  for (let p = rows.first[i]; p !== NONE; p = rows.next[p]) {
    if (integer[columns.of[p]] === 0) entries.push(p);
  }
  matrix.visits += rows.length[i];
  return entries;
}

/** Whether row i can be scaled so that these entries are ±1, and the rest of its data whole. */
function isWholeRow(problem: IntegerProblem, i: number, entries: number[]): boolean {
  const { rows, value } = problem.matrix;
  const unit = Math.abs(value[entries[0]]);
  const isWhole = (a: number): boolean =>
    !Number.isFinite(a) || ((unit === 1 || isModerate(a / unit)) && isMultiple(a / unit, 1));
  if (entries.some((p) => Math.abs(value[p]) !== unit)) return false;
  for (let p = rows.first[i]; p !== NONE; p = rows.next[p]) if (!isWhole(value[p])) return false;
  return isWhole(problem.rowLower[i]) && isWhole(problem.rowUpper[i]);
}

/**
 * The columns of each connected block of the continuous part that passes Heller and Tompkins's test, as
 * it is or transposed: no line has more than two entries, and the lines across can be signed so that
 * each pair is opposite. Lines with one entry do not affect unimodularity, and are left out.
 */
function unimodularColumns(problem: IntegerProblem, continuous: Int32Array): number[] {
  const { matrix, integer, lower, upper } = problem;
  const { rows, columns, value } = matrix;
  const n = integer.length;
  const m = continuous.length;
  const candidates: number[] = [];
  for (let j = 0; j < n; j++) if (integer[j] === 0 && !problem.columnRemoved[j]) candidates.push(j);
  if (candidates.length === 0) return [];

  const blocks = new Partition(n);
  const byRows = new Signing(n);
  const byColumns = new Signing(m);
  const FAILS_BY_ROWS = 1;
  const FAILS_BY_COLUMNS = 2;
  const FAILS = 3;
  const failures = new Uint8Array(n);
  const linking = candidates.map((j) => {
    const entries: number[] = [];
    for (let p = columns.first[j]; p !== NONE; p = columns.next[p])
      if (continuous[rows.of[p]] > 1) entries.push(p);
    const isWhole = [lower[j], upper[j]].every((bound) => Math.round(bound) === bound);
    if (!isWhole || !problem.isLinear(j)) failures[j] = FAILS;
    if (!byColumns.opposes(entries, rows.of, value)) failures[j] |= FAILS_BY_COLUMNS;
    return entries.length;
  });
  const isLinking = new Uint8Array(n);
  candidates.forEach((j, k) => (isLinking[j] = +(linking[k] > 1)));
  for (let i = 0; i < m; i++) {
    if (continuous[i] === 0) continue;
    const entries = continuousEntries(problem, i);
    const first = columns.of[entries[0]];
    for (const p of entries) blocks.join(first, columns.of[p]);
    if (!isWholeRow(problem, i, entries)) failures[first] = FAILS;
    const links = entries.filter((p) => isLinking[columns.of[p]] === 1);
    if (!byRows.opposes(links, columns.of, value)) failures[first] |= FAILS_BY_ROWS;
  }
  for (const j of candidates) failures[blocks.find(j)] |= failures[j];
  return candidates.filter((j) => failures[blocks.find(j)] !== FAILS);
}

/** Signs for lines of the matrix, chosen as demands come. Member 2k is line k, and 2k + 1 its negation. */
class Signing {
  private readonly equal: Partition;

  constructor(lines: number) {
    this.equal = new Partition(2 * lines);
  }

  /** Demands that these entries be at most two, and opposite once their lines are signed. */
  opposes(entries: number[], lineOf: Int32Array, value: Float64Array): boolean {
    if (entries.length !== 2) return entries.length < 2;
    const [s, t] = entries.map((p) => 2 * lineOf[p] + +(value[p] < 0));
    this.equal.join(s, t ^ 1);
    this.equal.join(s ^ 1, t);
    return this.equal.find(s) !== this.equal.find(t);
  }
}
