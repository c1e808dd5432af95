// Presolve with a full way back: x, the duals and a basis. It only removes rows and variables.
import type { Problem } from "@qp/core";
import {
  conicField,
  refuseLogic,
  crossedBounds,
  interruptionOf,
  Pace,
  validate,
  type Budget,
  type ValidProblem,
} from "@qp/core/internal";
import { presolveAroundCones } from "./around-cones.js";
import { WorkLimit } from "./work-limit.js";
import { postsolve, type PrimalDual } from "./postsolve.js";
import { reduce } from "./reduce.js";
import { smallerProblem, keptIndices, unchanged } from "./smaller-problem.js";
import { WorkingProblem } from "./working-problem.js";

/** A smaller problem with the same optimal objective, and the way back from it. */
export interface Presolved {
  problem: Problem;
  /** The original index of each of its variables, and of each of its rows. */
  columns: Int32Array;
  rows: Int32Array;
  /**
   * Turns a result of the smaller problem into x, duals and states of the original. A feasible point
   * stays feasible, an optimum optimal, and a basis a basis. A certificate is not carried over.
   */
  postsolve(result: PrimalDual): PrimalDual;
}

export type ValidPresolved = Presolved & { problem: ValidProblem };

/** The `budget` may end the work early, and the problem then comes back as it was. */
export function presolve(given: Problem, { budget }: { budget?: Budget } = {}): ValidPresolved {
  const original = validate(given);
  refuseLogic(original, "presolve");
  try {
    if (!budget?.interruption()) return shrink(original, new Pace(budget));
  } catch (error) {
    interruptionOf(error);
  }
  return { ...unchanged(original), postsolve: (result) => result };
}

function shrink(original: ValidProblem, pace: Pace, pinned?: Uint8Array): ValidPresolved {
  if (conicField(original))
    return presolveAroundCones(original, (linear, kept) => shrink(linear, pace, kept));
  pace.spend(original.A.values.length);
  const working = new WorkingProblem(original, pace);
  pinned?.forEach((isPinned, j) => (working.pinned[j] |= isPinned));
  if (crossedBounds(original) === undefined) reduce(working, new WorkLimit(working));
  const rows = keptIndices(working.rowRemoved);
  const columns = keptIndices(working.columnRemoved);
  const smaller = smallerProblem(working, rows, columns);
  const record = { original, smaller, rows, columns, postsolveSteps: working.postsolveSteps };
  return { problem: smaller, columns, rows, postsolve: (result) => postsolve(record, result) };
}
