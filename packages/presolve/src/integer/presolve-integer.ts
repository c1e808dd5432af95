// Presolve for an integer search, which needs x back but no duals.
import {
  crossedBounds,
  interruptionOf,
  Pace,
  type Budget,
  type ValidProblem,
} from "@qp/core/internal";
import { WorkLimit } from "../work-limit.js";
import { placesOf, smallerProblem, keptIndices, unchanged } from "../smaller-problem.js";
import { withoutFixedTerms } from "./fixed-terms.js";
import { findImpliedIntegers, findNeedlessIntegers } from "./implied-integers.js";
import { Infeasible, IntegerProblem } from "./integer-problem.js";
import { withWholeBounds } from "./rounding.js";
import {
  reduceInteger,
  REDUCTIONS,
  type Reduction,
  type ReductionCounts,
} from "./reduce-integer.js";

const EFFORTS = {
  full: { rounds: 20, visitsPerEntry: 400 },
  quick: { rounds: 1, visitsPerEntry: 30 },
};

/** How much integer presolve may do, and what it must leave alone. */
export interface IntegerPresolveOptions {
  budget?: Budget;
  feasibilityTolerance: number;
  /** `quick` costs a few passes over the matrix. The default is `full`. */
  effort?: "full" | "quick";
  /**
   * Marks the columns of constraints that presolve cannot see. They stay, with their meaning, and only
   * what holds at every feasible point tightens their bounds.
   */
  protect?: Uint8Array;
}

/** A smaller problem with the same optimal value. Each variable that stays keeps its meaning. */
export interface IntegerPresolve {
  problem: ValidProblem;
  /** Takes an integer-feasible point to one of the given problem with the same objective. */
  postsolve(x: Float64Array): Float64Array;
  /** The given column of each column. */
  columns: Int32Array;
  /** The given row that each row grew from. It may have changed, and stand in for others. */
  rows: Int32Array;
  /** Continuous columns that, once the integer ones are fixed, are whole in some optimum. So are their bounds. */
  impliedInteger: readonly number[];
  /** Integer columns that would be implied integers if they were continuous. They remain integers. */
  needlessInteger: readonly number[];
  /** The entries visited. */
  work: number;
  counts: ReductionCounts[];
}

/**
 * Takes a minimization. Undefined if it is proved to have no integer point. If the budget ends the work,
 * the problem comes back with only the bounds of its integers rounded.
 */
export function presolveInteger(
  given: ValidProblem,
  options: IntegerPresolveOptions,
): IntegerPresolve | undefined {
  const isQuick = options.effort === "quick";
  return presolveBy(
    REDUCTIONS.filter(({ isCostly }) => !(isQuick && isCostly)),
    given,
    options,
  );
}

/** The same with a choice of reductions. */
export function presolveBy(
  reductions: readonly Reduction[],
  given: ValidProblem,
  options: IntegerPresolveOptions,
): IntegerPresolve | undefined {
  const rounded = withWholeBounds(given, options.feasibilityTolerance);
  if (crossedBounds(rounded) !== undefined) return undefined;
  try {
    if (!options.budget?.interruption()) return shrink(reductions, rounded, options);
  } catch (error) {
    if (error instanceof Infeasible) return undefined;
    interruptionOf(error);
  }
  const postsolve = (x: Float64Array): Float64Array => x.slice();
  return {
    ...unchanged(rounded),
    postsolve,
    impliedInteger: [],
    needlessInteger: [],
    work: 0,
    counts: [],
  };
}

function shrink(
  reductions: readonly Reduction[],
  given: ValidProblem,
  { budget, feasibilityTolerance, effort = "full", protect }: IntegerPresolveOptions,
): IntegerPresolve {
  const { rounds, visitsPerEntry } = EFFORTS[effort];
  const shifted = withoutFixedTerms(given);
  const working = new IntegerProblem(
    shifted?.problem ?? given,
    new Pace(budget),
    feasibilityTolerance,
  );
  if (shifted) working.sideError.set(shifted.sideError);
  protect?.forEach((isProtected, j) => (working.pinned[j] |= isProtected));
  working.spend(given.n + given.m + given.A.values.length);
  const counts = reduceInteger(working, new WorkLimit(working, visitsPerEntry), reductions, rounds);
  const { implied, kept } = findImpliedIntegers(working);
  const needless = findNeedlessIntegers(working);
  const [rows, columns] = [keptIndices(working.rowRemoved), keptIndices(working.columnRemoved)];
  const place = placesOf(columns, given.n);
  const { definitions, work } = working;
  return {
    problem: smallerProblem(working, rows, columns, given.integer.concat(kept)),
    postsolve: (x) => definitions.complete(columns, x),
    columns,
    rows,
    impliedInteger: implied.map((j) => place[j]),
    needlessInteger: needless.map((j) => place[j]),
    work,
    counts,
  };
}
