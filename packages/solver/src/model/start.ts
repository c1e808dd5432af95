// Starts matched by name, so that the result of one model serves another that is smaller or larger.
import { State, type Result, type Start } from "@qp/core";
import type { ModelProblem } from "./formulation.js";

const namesOfResults = /* @__PURE__ */ new WeakMap<Start, ModelProblem["names"]>();

/** Notes whose result this is. */
export function rememberNames(result: Result, { names }: ModelProblem): void {
  namesOfResults.set(result, names);
}

/**
 * The start in the order of the problem, if it is a model's result; otherwise the start as it is.
 * A new variable lies at its bound nearest to 0, and a new row is inactive.
 */
export function matchStart(
  start: Start,
  { names, lower, upper, semicontinuous }: ModelProblem,
): Start {
  const known = namesOfResults.get(start);
  if (known === undefined) return start;
  const old = start as Result;
  const [x, columnState] = [new Float64Array(lower.length), new Int8Array(lower.length)];
  const mayBeZero = new Set(semicontinuous);
  const oldColumn = positionsIn(known.columns, names.columns);
  for (let j = 0; j < x.length; j++) {
    const k = oldColumn[j];
    x[j] = k >= 0 ? old.x[k] : mayBeZero.has(j) ? 0 : Math.max(lower[j], Math.min(0, upper[j]));
    columnState[j] = k >= 0 ? old.columnState[k] : stateAtRest(x[j], lower[j], upper[j]);
  }
  const oldRow = positionsIn(known.rows, names.rows);
  const rowState = new Int8Array(oldRow.length).fill(State.Inactive);
  for (let i = 0; i < oldRow.length; i++) if (oldRow[i] >= 0) rowState[i] = old.rowState[oldRow[i]];
  return { x, columnState, rowState };
}

function stateAtRest(x: number, lower: number, upper: number): State {
  return x === lower ? State.AtLower : x === upper ? State.AtUpper : State.Held;
}

/** Where each of the names is in the old list, or −1. */
export function positionsIn(old: readonly string[], names: readonly string[]): number[] {
  if (old.length <= names.length && old.every((name, k) => name === names[k])) {
    return names.map((_, k) => (k < old.length ? k : -1));
  }
  const positions = new Map(old.map((name, k) => [name, k]));
  return names.map((name) => positions.get(name) ?? -1);
}
