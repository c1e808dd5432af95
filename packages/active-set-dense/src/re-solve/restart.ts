// The working set of a later solve, reached by updates of the last one's factors when that is cheaper
// than making new ones.
import { State } from "@qp/core";
import type { Controls } from "../controls.js";
import type { Engine } from "../engine.js";
import { WANTED_PIVOT } from "../null-space/crash.js";
import type { NullSpace } from "../null-space/null-space.js";

/** Factors are made afresh between solves once they have had this many updates, and n more. */
const STALE_UPDATES = 500;

/** As `engine.startNullSpace`, for an engine that may have solved before. */
export function restartNullSpace(
  engine: Engine,
  controls: Controls,
  states: ArrayLike<number> | undefined,
): void {
  if (!states || engine.factors !== "null-space") return engine.startNullSpace(controls, states);
  const { parts } = engine.nullSpace;
  moveTo(parts, parts.crash.want(states));
  parts.working.place();
}

function moveTo({ model, point: { state }, working, crash }: NullSpace, wanted: Int32Array): void {
  let changes = 0;
  for (let k = 0; k < state.length; k++) {
    if ((state[k] === State.Inactive) !== (wanted[k] === State.Inactive)) changes++;
    else state[k] = wanted[k];
  }
  const stale = working.updates > STALE_UPDATES + model.n;
  if (stale || changes > 4 + working.tq.range.length / 2) return crash.load(wanted);
  working.reduced.singular = false;
  for (let k = 0; k < state.length && changes > 0; k++) {
    if (state[k] !== wanted[k] && wanted[k] === State.Inactive) working.remove(k);
  }
  for (let k = 0; k < state.length && changes > 0; k++) {
    if (state[k] !== wanted[k]) working.add(k, wanted[k] as State, WANTED_PIVOT);
  }
}
