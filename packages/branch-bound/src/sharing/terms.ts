// What passes between a search and those that borrow its subtrees. All of it is plain data, and
// speaks of the tree's own model: a presolved minimization.
import type { IntegerSettings, Problem, Status } from "@qp/core";
import type { PackedNodes } from "./packed-nodes.js";

/** What a borrower needs once. A restart makes a new one. */
export interface Groundwork {
  problem: Problem;
  /** The rows that the root added, as a problem with no objective. */
  cuts?: Problem;
  settings: IntegerSettings;
  presolved: boolean;
}

/** Subtrees to search, and what has been learnt so far. */
export interface Assignment {
  subtrees: PackedNodes;
  /** What holds in the whole tree, as pairs of a bound and its value. */
  rootBounds: number[];
  /** The best solution, and the caller's cutoff. */
  best?: { x: Float64Array; objective: number };
  demanded: number;
  pseudocosts: Float64Array;
  /** The work ends after this many nodes or about this many seconds, or at a better solution. */
  nodes: number;
  seconds: number;
}

/** What was done with an assignment, and all that is left of it. */
export interface Leftover {
  subtrees: PackedNodes;
  /** The least bound of the nodes that were given up, for each reason. */
  givenUp: [Status, number][];
  solution?: { x: Float64Array; objective: number; source: string };
  /** What was added to the pseudocosts. */
  pseudocosts: Float64Array;
  nodes: number;
  iterations: number;
}
