// A constraint handler stands for one kind of constraint that the relaxation leaves out.
import type { BoundList } from "@qp/propagation/internal";
import type { Optimum } from "../search-relaxation.js";
import type { Row } from "../separators/row.js";

/** One part of a node. */
export interface Child {
  /** The bounds that set it apart from its parent. */
  bounds: BoundList;
  /** No solution in it is below this. */
  bound: number;
  /** How far its first bound is from the parent's optimum; 0 if the pseudocosts can learn nothing. */
  distance: number;
  /** A guess at how far its best solution lies above the parent's optimum. */
  estimate: number;
}

/** How to be rid of a point. Each way must keep every solution of the node. */
export type Enforcement =
  /** Parts that together cover the node, with the one to search first in front. */
  | { children: Child[] }
  /** Bounds that hold in the node. */
  | { bounds: BoundList }
  /** Rows that hold in the whole tree. */
  | { cuts: Row[] };

export interface ConstraintHandler {
  readonly name: string;
  /** Its cuts come before the heuristics and the separators, to which the optimum is of no use without them. */
  readonly shapesRelaxation?: boolean;
  beginNode?(depth: number): void;
  /** Whether the relaxation's optimum satisfies these constraints. */
  isSatisfied(optimum: Optimum): boolean;
  /** Excludes an optimum that does not. */
  enforce(optimum: Optimum): Enforcement;
  /**
   * Splits the node although its point looks satisfactory, as one does that hides behind a big M, or
   * although it has no point to go by. Undefined if the domain leaves these constraints no choice.
   */
  splitAnyway(x: Float64Array): Child[] | undefined;
}
