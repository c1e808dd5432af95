// The symbolic analysis: all that the pattern of K decides about P K P' = L D L'. It is done once,
// and its size is known before anything that large is allocated.
import { interruptionOf, Pace, type Budget, type Interruption } from "@qp/core/internal";
import { operationCount, type EliminationTree } from "./elimination-tree.js";
import { chooseOrder } from "./ordering/choose-order.js";
import type { Graph } from "./ordering/graph.js";
import { findSupernodes, panelHeight } from "./supernodes.js";

/** What a factorization will cost. */
export interface FactorSize {
  /** The nonzeros of L, its diagonal included. */
  nonzeros: number;
  /** The floating-point operations of one factorization. */
  operations: number;
  /** The memory of the factor and its indices. */
  bytes: number;
}

/** The most memory that a factor may take. */
const MAX_BYTES = 2 ** 30;
/** About as many as an interior-point method makes. */
const USUAL_FACTORIZATIONS = 30;

/** An ordering, and the size of the factor that it gives. Only `size` is for callers to read. */
export interface Analysis {
  tree: EliminationTree;
  /** Supernode s has the columns from `first[s]` up to `first[s + 1]`. */
  first: Int32Array;
  size: FactorSize;
}

/**
 * Orders K, which has both triangles, and measures its factor. The more `factorizations` are to come,
 * the more effort goes into the order. It goes on from an `earlier` analysis that was made for none.
 */
export function analyze(
  K: Graph,
  budget?: Budget,
  factorizations = USUAL_FACTORIZATIONS,
  earlier?: Analysis,
): Analysis | Interruption {
  const pace = new Pace(budget);
  let tree: EliminationTree;
  try {
    tree = chooseOrder(K, factorizations, pace, earlier?.tree);
  } catch (error) {
    return interruptionOf(error);
  }
  const first = findSupernodes(tree);

  const size = { nonzeros: 0, operations: operationCount(tree), bytes: 0 };
  for (let j = 0; j < K.cols; j++) size.nonzeros += tree.count[j];
  for (let s = 0; s + 1 < first.length; s++) {
    // A row of a panel has its values, its index and at most one update.
    size.bytes += panelHeight(tree, first, s) * (8 * (first[s + 1] - first[s]) + 12);
  }
  return { tree, first, size };
}

/** A sentence that gives the size of a factor too large to hold; undefined for one that fits. */
export function sizeRefusal({ nonzeros, bytes }: FactorSize): string | undefined {
  if (bytes <= MAX_BYTES) return undefined;
  const gigabytes = (size: number): string => `${(size / 2 ** 30).toFixed(1)} GB`;
  return `The factorization would hold ${nonzeros} nonzeros in ${gigabytes(bytes)}, above the limit of ${gigabytes(MAX_BYTES)}.`;
}
