// What can be learnt about a problem beyond its solution.
import type { Status } from "./result.js";

/** One bound of one variable or row. */
export interface ConstraintBound {
  of: "variable" | "row";
  /** Counted from 0. */
  index: number;
  name?: string;
  side: "lower" | "upper";
  value: number;
}

/** Why a problem is infeasible, and how to mend it. */
export interface Explanation {
  /** `infeasible`, `feasible`, or what kept that from being decided. */
  status: "feasible" | Exclude<Status, "optimal">;
  /** Bounds that cannot all hold. Empty unless the problem is infeasible. */
  conflict: ConstraintBound[];
  /** Without any one of them the rest can hold. False if a limit ended the search for such a set. */
  irreducible: boolean;
  /** The change of bounds, least in sum, that makes the whole problem feasible, if it was found. */
  relaxation?: {
    total: number;
    changes: (ConstraintBound & { relaxed: number })[];
    /** A point that satisfies the relaxed bounds. */
    x: Float64Array;
  };
  seconds: number;
}

/** Entry k may lie anywhere from `from[k]` to `to[k]`. */
export interface Ranges {
  from: Float64Array;
  to: Float64Array;
}

/**
 * How far each number of an LP may move, alone, with the basis staying optimal. Within a cost's
 * range x stays the same; within a bound's range the duals do. Equal bounds move together.
 */
export type Sensitivity = Record<"c" | "lower" | "upper" | "rowLower" | "rowUpper", Ranges>;
