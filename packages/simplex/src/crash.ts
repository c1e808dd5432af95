// The first basis of a cold start. A column is taken if it has a large entry in an open row where
// no column taken before has one, so B is triangular but for the small entries that were ignored.
import { QpError, type CrashEvent, type CrashHint } from "@qp/core";
import { NONE } from "./basis.js";
import { Side } from "./point.js";
import type { Tableau } from "./tableau.js";

type Kind = Exclude<keyof CrashEvent, "type" | "slacks" | "pad">;

const HINTS: readonly CrashHint[] = ["eligible", "preferred", "superbasic", "excluded"];
const KINDS: readonly Kind[] = ["preferred", "free", "unit", "double", "triangle"];
/** A slack this near to a bound, or beyond it, would make a poor basic variable. */
const NEAR_BOUND = 1e-2;

/** Throws `QpError` unless there is a valid hint for each of n variables. */
export function checkHints(hints: readonly CrashHint[] | undefined, n: number): void {
  if (hints === undefined) return;
  const field = "crashHints";
  if (hints.length !== n) {
    const message = `crashHints must have one hint for each of ${n} variables, but has ${hints.length}.`;
    throw new QpError("wrong-length", message, { field });
  }
  for (let index = 0; index < n; index++) {
    if (HINTS.includes(hints[index])) continue;
    const message = `crashHints[${index}] must be one of ${HINTS.join(", ")}, but is ${hints[index]}.`;
    throw new QpError("bad-setting", message, { field, index });
  }
}

/** Expects every variable to be nonbasic, with the slacks at the rows' activities. */
export function crash(tableau: Tableau, hints: readonly CrashHint[] | undefined): void {
  const { form, point, basis, parameters, progress } = tableau;
  const { n, m, lower, upper } = form;
  const search = new TriangleSearch(tableau, hints);
  const isTight = (k: number): boolean =>
    Math.min(point.x[k] - lower[k], upper[k] - point.x[k]) < NEAR_BOUND;
  if (parameters.crashOption === 1)
    search.cover((k) => lower[k] > -Infinity || upper[k] < Infinity);
  if (parameters.crashOption === 2) {
    search.cover((k) => lower[k] === upper[k]);
    search.cover(isTight);
  }

  const { basic, counts, wanted } = search;
  for (let i = 0; i < m; i++) {
    const k = n + i;
    if (basic[i] === k) counts[wanted[i] ? "pad" : "slacks"]++;
    else point.place(k, point.x[k] - lower[k] <= upper[k] - point.x[k] ? Side.Lower : Side.Upper);
    point.side[basic[i]] = Side.Basic;
  }
  hints?.forEach((hint, j) => {
    if (hint === "superbasic" && lower[j] < upper[j]) point.side[j] = Side.Superbasic;
  });
  basis.assign(basic);
  progress.listener?.({ type: "crash", ...counts });
}

class TriangleSearch {
  /** The variable that covers each row; at first its slack. */
  readonly basic: Int32Array;
  /** The rows for which a column was sought. */
  readonly wanted: Uint8Array;
  readonly counts = { slacks: 0, free: 0, preferred: 0, unit: 0, double: 0, triangle: 0, pad: 0 };
  /** The rows in which a column that was taken has a large entry. */
  private readonly closed: Uint8Array;
  private readonly taken: Uint8Array;

  constructor(
    private readonly tableau: Tableau,
    private readonly hints: readonly CrashHint[] | undefined,
  ) {
    const { n, m } = tableau.form;
    this.basic = new Int32Array(m).map((_, i) => n + i);
    this.wanted = new Uint8Array(m);
    this.closed = new Uint8Array(m);
    this.taken = new Uint8Array(n);
  }

  /** Seeks columns for the rows whose slacks pass the test, the best kinds of column first. */
  cover(isWanted: (slack: number) => boolean): void {
    const { n, m } = this.tableau.form;
    for (let i = 0; i < m; i++) if (isWanted(n + i)) this.wanted[i] = 1;
    for (const kind of KINDS) {
      for (let j = 0; j < n; j++) {
        if (this.taken[j] === 0 && this.kindOf(j) === kind && this.take(j)) this.counts[kind]++;
      }
    }
  }

  private kindOf(j: number): Kind | undefined {
    const { lower, upper, A } = this.tableau.form;
    const hint = this.hints?.[j] ?? "eligible";
    if (hint === "preferred") return hint;
    if (hint !== "eligible" || lower[j] === upper[j]) return undefined;
    if (lower[j] === -Infinity && upper[j] === Infinity) return "free";
    const entries = A.byColumns.length(j);
    return entries === 1 ? "unit" : entries === 2 ? "double" : "triangle";
  }

  private take(j: number): boolean {
    const { wanted, closed } = this;
    const { start, end, index: rowIndex, value: values } = this.tableau.form.A.byColumns;
    let [largest, pivot, pivotRow] = [0, 0, NONE];
    for (let p = start[j]; p < end[j]; p++) {
      const [i, size] = [rowIndex[p], Math.abs(values[p])];
      largest = Math.max(largest, size);
      if (wanted[i] === 1 && closed[i] === 0 && size > pivot) [pivot, pivotRow] = [size, i];
    }
    const large = this.tableau.parameters.crashTolerance * largest;
    if (pivotRow === NONE || pivot < large) return false;
    for (let p = start[j]; p < end[j]; p++) {
      if (Math.abs(values[p]) >= large) closed[rowIndex[p]] = 1;
    }
    this.basic[pivotRow] = j;
    this.taken[j] = 1;
    return true;
  }
}
