// Which orderings are tried. Minimum degree always runs, on K or on its normal equations. Nested
// dissection takes several times as long, and runs if the factorizations to come would repay that.
import type { Pace } from "@qp/core/internal";
import { eliminationTree, operationCount, type EliminationTree } from "../elimination-tree.js";
import { denseDegree, type Graph } from "./graph.js";
import { minimumDegree } from "./minimum-degree.js";
import { dissect } from "./nested-dissection.js";
import { NormalEquations } from "./normal-equations.js";

/** Minimum degree reads a node's list whenever a neighbour goes, so lists this long make it slow. */
const LONG_LIST = 20;
/** Below this many edges it is quick whatever the lists. */
const FEW_EDGES = 5000;
/** Dissection is tried if the factorizations take this many operations for each edge that it visits. */
const OPERATIONS_PER_EDGE = 30_000;
/** No order brings a factorization of more operations within reach. */
const HOPELESS = 2e12;

/**
 * The tree of the cheapest order that is worth finding for so many factorizations of K. `first` is
 * that of minimum degree, if it is known.
 */
export function chooseOrder(
  K: Graph,
  factorizations: number,
  pace: Pace,
  first?: EliminationTree,
): EliminationTree {
  const dense = denseDegree(K);
  const treeOf = (normal: NormalEquations, stage?: Int32Array): EliminationTree =>
    eliminationTree(K, normal.expand(minimumDegree(normal.graph, dense, pace, stage)), pace);
  let normal = hasLongLists(K, dense) ? new NormalEquations(K, pace) : undefined;
  first ??= normal ? treeOf(normal) : eliminationTree(K, minimumDegree(K, dense, pace), pace);

  const operations = operationCount(first);
  const repays = ({ cols, colStart }: Graph): boolean =>
    factorizations * operations > OPERATIONS_PER_EDGE * colStart[cols];
  if (operations > HOPELESS || !repays(normal?.graph ?? K)) return first;
  normal ??= new NormalEquations(K, pace);
  const second = treeOf(normal, dissect(normal.graph, dense, pace));
  return operationCount(second) < operations ? second : first;
}

/** Whether the list in which an edge lies is long, on average. */
function hasLongLists({ cols: n, colStart }: Graph, dense: number): boolean {
  let squares = 0;
  for (let i = 0; i < n; i++) squares += Math.min(colStart[i + 1] - colStart[i], dense) ** 2;
  return squares > LONG_LIST * Math.max(colStart[n], FEW_EDGES);
}
