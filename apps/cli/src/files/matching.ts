// Lines a saved result up with a model: by name where both have names, and otherwise by position.
import { State, type Start } from "@qp/core";
import type { ValidProblem } from "@qp/core/internal";
import { InputError } from "../input-error.js";
import type { SavedResult } from "./result-file.js";

export const UNMATCHED = -1;

/** For each of the model's variables and rows, its position in the result, or UNMATCHED. */
export interface Matching {
  columns: number[];
  rows: number[];
}

export function match(problem: ValidProblem, saved: SavedResult, source: string): Matching {
  const { n, m, names } = problem;
  const positions = (kind: "columns" | "rows", count: number, savedCount: number): number[] => {
    const [ours, theirs] = [names[kind], saved.names[kind]];
    if (ours && theirs) return byName(ours, theirs);
    if (savedCount === count) return Array.from({ length: count }, (_, k) => k);
    const sizes = `the result has ${savedCount} ${kind} and the model ${count}`;
    throw new InputError(`${source}: ${sizes}, and there are no names to match them by.`);
  };
  return {
    columns: positions("columns", n, saved.x.length),
    rows: positions("rows", m, (saved.rowDual ?? saved.rowState)?.length ?? m),
  };
}

/** Where a name is repeated, its occurrences pair off in order. */
function byName(ours: string[], theirs: string[]): number[] {
  const places = new Map<string, number[]>();
  for (let k = theirs.length - 1; k >= 0; k--) {
    if (!places.get(theirs[k])?.push(k)) places.set(theirs[k], [k]);
  }
  return ours.map((name) => places.get(name)?.pop() ?? UNMATCHED);
}

/** The result as a start. A new variable is held as near to 0 as it may be; a new row is inactive. */
export function startFrom(
  problem: ValidProblem,
  saved: SavedResult,
  matching: Matching,
): Start & { x: number[] } {
  const { lower, upper } = problem;
  const { columnState, rowState } = saved;
  const x = matching.columns.map((k, j) =>
    Number.isFinite(saved.x[k]) ? saved.x[k] : Math.min(Math.max(0, lower[j]), upper[j]),
  );
  const restingState = (j: number): State =>
    x[j] === lower[j] ? State.AtLower : x[j] === upper[j] ? State.AtUpper : State.Held;
  return {
    x,
    columnState: columnState && matching.columns.map((k, j) => columnState[k] ?? restingState(j)),
    rowState: rowState && matching.rows.map((k) => rowState[k] ?? State.Inactive),
  };
}
