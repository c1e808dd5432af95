// What a search gives away with its open nodes, and takes in again. All of it is plain data, and
// speaks of the tree's own model: a presolved minimization. It is taken to be well formed.
import type { Formulation } from "../lifted/formulation.js";
import type { IntegerSettings, Problem, Status } from "@qp/core";
import type { BoundList } from "@qp/propagation/internal";
import type { AffineCone } from "../conic/affine-cone.js";
import type { ZeroCondition } from "../omitted.js";
import type { RootGain } from "../separators/cut-loop.js";

/** What another search needs in order to work on a tree. A restart makes a new one. */
export interface TreeModel {
  problem: Problem;
  /** The rows that the root added, as a problem with no objective. */
  cuts?: Problem;
  rootGain?: RootGain;
  /** Marks the integers that the caller left continuous. */
  isImplied: Uint8Array;
  conditions: readonly ZeroCondition[];
  cones?: readonly AffineCone[];
  presolved: boolean;
  formulation: Formulation;
  /** The caller's settings, but for those that speak of its own variables, limits or listeners. */
  settings: IntegerSettings;
}

/** A node in a list that numbers the root 0, then the ancestors that both sides have, then its own. */
export interface FlatNode {
  /** The number of its parent, which comes before it. */
  parent: number;
  /** The bounds by which it was made, and those that were found to hold in it. */
  branching: BoundList;
  deduced: BoundList;
  bound: number;
  distance: number;
  estimate: number;
  /** Whether it is still to be searched. The others are ancestors. */
  isOpen: boolean;
  /** The states of the model's variables and rows from which it starts. */
  basis?: Int8Array;
}

/** Subtrees to search, and what is known so far. */
export interface Subtrees {
  nodes: FlatNode[];
  /** The bounds that hold in the whole tree. */
  globalBounds: BoundList;
  /** The best solution, and the caller's cutoff. */
  best?: { x: Float64Array; objective: number };
  demanded: number;
  pseudocosts: Float64Array;
}

/** What was done with some subtrees, and all that is left of them. */
export interface SubtreeReport {
  nodes: FlatNode[];
  /** The least bound of the nodes that were given up, for each reason. */
  givenUp: [Status, number][];
  solution?: { x: Float64Array; objective: number; source: string };
  /** What was added to the pseudocosts. */
  pseudocosts: Float64Array;
  nodesSolved: number;
  iterations: number;
}
