// The solution while the reductions are undone, latest first. Each step turns an optimum of the
// problem after it into one of the problem before it, with  c + Hx = A'y + z  for a minimization,
// and adds as many basic variables and rows as it adds rows.
import { State } from "@qp/core";

/**
 * Indexed as the original problem. No state is `Equality`: a constraint whose bounds are equal is at
 * the one that its dual presses on, since an earlier problem may have had only that one.
 */
export interface Solution {
  x: Float64Array;
  y: Float64Array;
  z: Float64Array;
  columnState: Int8Array;
  rowState: Int8Array;
}

export type PostsolveStep = (solution: Solution) => void;

/** The bound that a dual of this sign presses on. */
export function sideOf(dual: number): State {
  return dual < 0 ? State.AtUpper : State.AtLower;
}

/** The state of `factor` times a quantity that is in this state. */
export function scaledState(state: number, factor: number): number {
  if (factor > 0) return state;
  return state === State.AtLower ? State.AtUpper : state === State.AtUpper ? State.AtLower : state;
}

/** Which of a constraint's bounds a reduction has tightened. */
export interface Tightened {
  lower: boolean;
  upper: boolean;
}

export function restsOn(state: number, { lower, upper }: Tightened): boolean {
  return state === State.AtLower ? lower : state === State.AtUpper && upper;
}
