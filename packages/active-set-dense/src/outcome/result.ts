// Copies the current point out of the workspace, as the vectors of a `Result`.
import { QpError, State, type Result } from "@qp/core";
import { UNBUFFERED_LENGTH } from "@qp/core/internal";
import type { Model } from "../model/model.js";
import type { Point } from "../model/point.js";

/** The vectors of a result. An earlier result of the same problem will do. */
export type ResultVectors = Pick<
  Result,
  "x" | "rowActivity" | "columnDual" | "rowDual" | "columnState" | "rowState"
>;

/** All six in at most one buffer, since making a buffer takes as long as an iteration of a small solve. */
export function allocateVectors(n: number, m: number): ResultVectors {
  if (Math.max(n, m) <= UNBUFFERED_LENGTH) {
    return {
      x: new Float64Array(n),
      rowActivity: new Float64Array(m),
      columnDual: new Float64Array(n),
      rowDual: new Float64Array(m),
      columnState: new Int8Array(n),
      rowState: new Int8Array(m),
    };
  }
  const buffer = new ArrayBuffer(17 * (n + m));
  return {
    x: new Float64Array(buffer, 0, n),
    rowActivity: new Float64Array(buffer, 8 * n, m),
    columnDual: new Float64Array(buffer, 8 * (n + m), n),
    rowDual: new Float64Array(buffer, 8 * (2 * n + m), m),
    columnState: new Int8Array(buffer, 16 * (n + m), n),
    rowState: new Int8Array(buffer, 16 * (n + m) + n, m),
  };
}

function requireArray(
  array: unknown,
  name: string,
  type: typeof Float64Array | typeof Int8Array,
  length: number,
): void {
  if (array instanceof type && array.length === length) return;
  const field = `into.${name}`;
  const code = array instanceof type ? "wrong-length" : "wrong-type";
  throw new QpError(code, `${field} must be of type ${type.name} and length ${length}.`, { field });
}

export function requireVectors(into: ResultVectors, n: number, m: number): void {
  requireArray(into?.x, "x", Float64Array, n);
  requireArray(into.rowActivity, "rowActivity", Float64Array, m);
  requireArray(into.columnDual, "columnDual", Float64Array, n);
  requireArray(into.rowDual, "rowDual", Float64Array, m);
  requireArray(into.columnState, "columnState", Int8Array, n);
  requireArray(into.rowState, "rowState", Int8Array, m);
}

/** The result, with its vectors moved into the given ones. */
export function withVectors(result: Result, into: ResultVectors): Result {
  const { x, rowActivity, columnDual, rowDual, columnState, rowState } = into;
  const vectors = { x, rowActivity, columnDual, rowDual, columnState, rowState };
  for (const name of Object.keys(vectors) as (keyof ResultVectors)[])
    vectors[name].set(result[name]);
  return { ...result, ...vectors };
}

/** Duals are zero off the working set, and in the problem's own sense. */
export function writeVectors(
  { n, m, sign, scale }: Model,
  point: Point,
  into: ResultVectors,
): void {
  writePart(point, 0, n, sign, into.x, into.columnDual, into.columnState);
  writePart(point, n, m, sign, into.rowActivity, into.rowDual, into.rowState);
  for (let j = 0; scale && j < n; j++) {
    into.x[j] *= scale[j];
    into.columnDual[j] /= scale[j];
  }
}

function writePart(
  { value, multiplier, state }: Point,
  first: number,
  count: number,
  sign: number,
  values: Float64Array,
  duals: Float64Array,
  states: Int8Array,
): void {
  for (let i = 0, k = first; i < count; i++, k++) {
    values[i] = value[k];
    states[i] = state[k];
    duals[i] = state[k] === State.Inactive ? 0 : sign * multiplier[k] + 0; // + 0 turns −0 into 0.
  }
}
