// Reads a starting point and its states.
import { QpError } from "../error.js";
import { State, type Start } from "../result.js";
import { readFinite, requireIndex, requireVector } from "./vectors.js";

/** A checked copy of a `Start`. It has both vectors of states, or neither. */
export interface ValidStart {
  x?: Float64Array;
  columnState?: Int8Array;
  rowState?: Int8Array;
}

function readStates(given: unknown, field: string, length: number): Int8Array {
  const states = new Int8Array(length);
  if (given == null) return states;
  const vector = requireVector(given, field, length);
  for (let k = 0; k < length; k++) {
    requireIndex(vector[k], State.AboveUpper + 1, field, field, k);
    states[k] = vector[k];
  }
  return states;
}

/** Checks a start for n variables and m rows. Where one vector of states is missing, it is all inactive. */
export function validateStart(
  start: Start | undefined,
  n: number,
  m: number,
  mode?: "cold" | "warm",
): ValidStart {
  const x = start?.x == null ? undefined : readFinite(start.x, "start.x", n);
  if (mode === "cold") return { x };
  if (start?.columnState == null && start?.rowState == null) {
    if (mode !== "warm") return { x };
    const message = "A warm start needs states; give an earlier result as the start.";
    throw new QpError("bad-setting", message, { field: "startMode" });
  }
  return {
    x,
    columnState: readStates(start.columnState, "start.columnState", n),
    rowState: readStates(start.rowState, "start.rowState", m),
  };
}
