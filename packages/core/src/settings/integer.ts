import type { Problem, Vector } from "../problem.js";
import type { Relaxation } from "../relaxation.js";
import type { DenseSettings } from "./dense.js";
import type { DriverSettings } from "./driver.js";
import { BOOLEAN, choice, count, FUNCTION, NONNEGATIVE, OBJECT, real, type Rules } from "./rule.js";
import type { SparseSettings } from "./sparse.js";

/** What a monitor sees at a node. The arrays are views that last only for the call. */
export interface MonitoredNode {
  /** Integer solutions found, and nodes solved, so far. */
  solutions: number;
  nodes: number;
  depth: number;
  /** The node's relaxation: its objective (NaN if it has no solution), point and bounds. */
  objective: number;
  x: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
  /** The best solution so far; NaN and undefined before the first. */
  bestObjective: number;
  bestX: Float64Array | undefined;
  /** From now on only solutions better than `value` count. A looser cutoff is ignored. */
  setCutoff(value: number): void;
  /** Ends the search as `stopped`, with the best solution. */
  stop(): void;
}

/** The settings of the integer search itself. */
export interface SearchSettings {
  /** `classic`: depth first, in the given order, with no presolve, cuts or heuristics. */
  search?: "default" | "classic";
  /** Stop when |objective − bound| ≤ gap·|objective| + 1e-9. Default 1e-6. */
  gap?: number;
  /** Proves the global optimum of a nonconvex objective, with or without integers. Default false. */
  global?: boolean;
  /** Only solutions better than this count. */
  cutoff?: number;
  /** A known solution to start from. */
  incumbent?: Vector;
  nodeLimit?: number;
  depthLimit?: number;
  nodeSelection?: "best-bound" | "depth-first";
  /** `in-order`: the first fractional variable of `problem.integer`. */
  branching?: "reliability" | "in-order";
  /** Which child is searched first. */
  branchSide?: "auto" | "down" | "up" | "nearest" | "random";
  /** One number for each variable; those with the highest are branched on first. */
  priorities?: Vector;
  cuts?: boolean;
  heuristics?: boolean;
  propagation?: boolean;
  /** Seeds every random choice. */
  seed?: number;
  /** Called at each node. */
  monitor?(node: MonitoredNode): void;
  /** Sees each candidate solution, and returns rows that it breaks; or undefined, to accept it. */
  lazy?(x: Float64Array): Pick<Problem, "A" | "rowLower" | "rowUpper"> | undefined;
  /** Makes the solver of the subproblems, for a continuous minimization. Each restart calls it anew. */
  relaxation?(problem: Problem): Relaxation;
}

/** The settings of `solveInteger`: those of the search, and of the subproblems' solver. */
export interface IntegerSettings
  extends SearchSettings, DriverSettings, SparseSettings, DenseSettings {}

export const SEARCH_RULES: Rules<SearchSettings> = {
  search: choice("default", "classic"),
  gap: NONNEGATIVE,
  global: BOOLEAN,
  cutoff: real("a number", (value) => !Number.isNaN(value)),
  incumbent: OBJECT,
  nodeLimit: count(0),
  depthLimit: count(0),
  nodeSelection: choice("best-bound", "depth-first"),
  branching: choice("reliability", "in-order"),
  branchSide: choice("auto", "down", "up", "nearest", "random"),
  priorities: OBJECT,
  cuts: BOOLEAN,
  heuristics: BOOLEAN,
  propagation: BOOLEAN,
  seed: count(0),
  monitor: FUNCTION,
  lazy: FUNCTION,
  relaxation: FUNCTION,
};
