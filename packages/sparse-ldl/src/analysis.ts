// The symbolic analysis: all that the pattern of K decides about P K P' = L D L'. It is done once,
// and its size is known before anything that large is allocated.
import type { SparseMatrix } from "@qp/core";
import { interruptionOf, Pace, type Budget, type Interruption } from "@qp/core/internal";
import { NONE } from "./degree-lists.js";
import { eliminationTree, type EliminationTree } from "./elimination-tree.js";
import { minimumDegree } from "./minimum-degree.js";
import { findSupernodes } from "./supernodes.js";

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

/** An ordering, and the size of the factor that it gives. Only `size` is for callers to read. */
export interface Analysis {
  tree: EliminationTree;
  /** Supernode s has the columns from `first[s]` up to `first[s + 1]`. */
  first: Int32Array;
  size: FactorSize;
}

/** Where everything lies in the factor. Each `…Start` has an entry for each supernode, and one more. */
export interface Structure {
  /** The rows of each supernode, in increasing order: its own columns come first. */
  rowStart: Int32Array;
  rows: Int32Array;
  /** Each panel is stored by columns. */
  panelStart: Int32Array;
  /** The earlier supernodes that update each one, as pairs: which, and from which place in `rows`. */
  updateStart: Int32Array;
  updates: Int32Array;
  /** The entries below the diagonal of P K P', and their places among the panels. */
  entryValue: Float64Array;
  entryPlace: Int32Array;
}

/** Orders K, which has both triangles, and measures its factor. */
export function analyze(K: SparseMatrix, budget?: Budget): Analysis | Interruption {
  const pace = new Pace(budget);
  let tree: EliminationTree;
  try {
    tree = eliminationTree(K, minimumDegree(K, pace), pace);
  } catch (error) {
    return interruptionOf(error);
  }
  const first = findSupernodes(tree);

  const size = { nonzeros: 0, operations: 0, bytes: 0 };
  for (let j = 0; j < K.cols; j++) {
    size.nonzeros += tree.count[j];
    size.operations += tree.count[j] ** 2;
  }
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

function panelHeight({ count }: EliminationTree, first: Int32Array, s: number): number {
  const last = first[s + 1] - 1;
  return last - first[s] + count[last];
}

/** Lays out the factor. Row i lies in every supernode on the paths from its entries in K up to i. */
export function layOut(K: SparseMatrix, { tree, first }: Analysis, pace: Pace): Structure {
  const { cols: n, colStart, rowIndex, values } = K;
  const { nodeOf, columnOf, parent } = tree;
  const supernodes = first.length - 1;
  const rowStart = new Int32Array(supernodes + 1);
  const panelStart = new Int32Array(supernodes + 1);
  const updateStart = new Int32Array(supernodes + 1);
  const supernodeOf = new Int32Array(n);
  for (let s = 0; s < supernodes; s++) {
    const height = panelHeight(tree, first, s);
    rowStart[s + 1] = rowStart[s] + height;
    panelStart[s + 1] = panelStart[s] + height * (first[s + 1] - first[s]);
    for (let j = first[s]; j < first[s + 1]; j++) supernodeOf[j] = s;
  }

  pace.spend(n);
  const rows = new Int32Array(rowStart[supernodes]);
  const updates = new Int32Array(2 * (rows.length - n));
  const entryValue = new Float64Array(colStart[n] >> 1);
  const entryPlace = new Int32Array(entryValue.length);
  const rowEnd = rowStart.slice();
  const latestRow = new Int32Array(supernodes).fill(NONE);
  let updateCount = 0;
  let entries = 0;
  for (let i = 0; i < n; i++) {
    const target = supernodeOf[i];
    let work = 1 + colStart[nodeOf[i] + 1] - colStart[nodeOf[i]];
    rows[rowEnd[target]++] = latestRow[target] = i;
    for (let p = colStart[nodeOf[i]], end = colStart[nodeOf[i] + 1]; p < end; p++) {
      const j = columnOf[rowIndex[p]];
      if (j >= i) continue;
      const home = supernodeOf[j];
      for (let s = home; latestRow[s] !== i; s = supernodeOf[parent[first[s + 1] - 1]]) {
        if (latestRow[s] < first[target]) {
          updates[2 * updateCount] = s;
          updates[2 * updateCount++ + 1] = rowEnd[s];
        }
        rows[rowEnd[s]++] = latestRow[s] = i;
        work++;
      }
      const row = rowEnd[home] - 1 - rowStart[home];
      const height = rowStart[home + 1] - rowStart[home];
      entryPlace[entries] = panelStart[home] + (j - first[home]) * height + row;
      entryValue[entries++] = values[p];
    }
    updateStart[target + 1] = updateCount;
    pace.spend(work);
  }
  return {
    rowStart,
    rows,
    panelStart,
    updateStart,
    updates: updates.subarray(0, 2 * updateCount),
    entryValue: entryValue.subarray(0, entries),
    entryPlace: entryPlace.subarray(0, entries),
  };
}
