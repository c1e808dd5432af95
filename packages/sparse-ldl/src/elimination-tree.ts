// The elimination tree of a symmetric matrix, and the count of nonzeros in each column of its
// factor, both in time nearly linear in the matrix (Liu; Gilbert, Ng and Peyton). The parent of
// column j is the first row below the diagonal where the factor's column j has a nonzero.
import type { Pace } from "@qp/core/internal";
import { NONE, type Graph } from "./ordering/graph.js";

/** Columns are numbered in a postorder, where each one's longest child comes just before it. */
export interface EliminationTree {
  /** The node of the matrix that each column stands for. */
  nodeOf: Int32Array;
  /** Its inverse. */
  columnOf: Int32Array;
  parent: Int32Array;
  /** The nonzeros of each column, the diagonal included. */
  count: Int32Array;
}

/** The tree of K when its nodes are eliminated in `order`, or in one that gives the same factor. */
export function eliminationTree(K: Graph, order: Int32Array, pace: Pace): EliminationTree {
  const work = K.cols + K.colStart[K.cols];
  const columnOf = invert(order);
  const parent = findParents(K, order, columnOf);
  pace.spend(work);
  const tree = postorder({ nodeOf: order, columnOf, parent, count: new Int32Array(K.cols) });
  pace.spend(work);
  countColumns(K, tree);
  pace.spend(work);
  return postorder(tree);
}

/** The floating-point operations of one factorization. */
export function operationCount({ count }: EliminationTree): number {
  let operations = 0;
  for (let j = 0; j < count.length; j++) operations += count[j] ** 2;
  return operations;
}

function invert(permutation: Int32Array): Int32Array {
  const inverse = new Int32Array(permutation.length);
  for (let k = 0; k < permutation.length; k++) inverse[permutation[k]] = k;
  return inverse;
}

function findParents(K: Graph, nodeOf: Int32Array, columnOf: Int32Array): Int32Array {
  const { cols: n, colStart, rowIndex } = K;
  const parent = new Int32Array(n).fill(NONE);
  const ancestor = new Int32Array(n).fill(NONE);
  for (let i = 0; i < n; i++) {
    for (let p = colStart[nodeOf[i]], end = colStart[nodeOf[i] + 1]; p < end; p++) {
      let j = columnOf[rowIndex[p]];
      while (j !== NONE && j < i) {
        const next = ancestor[j];
        ancestor[j] = i;
        if (next === NONE) parent[j] = i;
        j = next;
      }
    }
  }
  return parent;
}

/** Renumbers the tree so that each subtree is a run of columns that ends at its root. */
function postorder({ nodeOf, parent, count }: EliminationTree): EliminationTree {
  const n = parent.length;
  const subtree = new Int32Array(n).fill(1);
  const longestChild = new Int32Array(n).fill(NONE);
  for (let j = 0; j < n; j++) {
    const up = parent[j];
    if (up === NONE) continue;
    subtree[up] += subtree[j];
    if (longestChild[up] === NONE || count[j] >= count[longestChild[up]]) longestChild[up] = j;
  }

  // From the roots down, each subtree takes the highest numbers that are left under its parent.
  const renumbered = new Int32Array(n);
  const highestFree = new Int32Array(n + 1);
  highestFree[n] = n - 1;
  const tree = { nodeOf: new Int32Array(n), parent: new Int32Array(n), count: new Int32Array(n) };
  for (let j = n - 1; j >= 0; j--) {
    const up = parent[j] === NONE ? n : parent[j];
    let k = highestFree[up];
    if (up < n && longestChild[up] === j) k = renumbered[up] - 1;
    else highestFree[up] -= subtree[j];
    renumbered[j] = k;
    highestFree[j] = k - 1 - (longestChild[j] === NONE ? 0 : subtree[longestChild[j]]);
    tree.nodeOf[k] = nodeOf[j];
    tree.parent[k] = up < n ? renumbered[up] : NONE;
    tree.count[k] = count[j];
  }
  return { ...tree, columnOf: invert(tree.nodeOf) };
}

/**
 * Row i of the factor is the union of the paths from its entries in K up to i. So put +1 at each
 * entry, −1 where the paths from two successive entries meet, and −1 above i: the sum over the
 * subtree of j then counts the rows that pass through j.
 */
function countColumns(K: Graph, { nodeOf, columnOf, parent, count }: EliminationTree): void {
  const { cols: n, colStart, rowIndex } = K;
  const latestEntry = new Int32Array(n).fill(NONE);
  const ancestor = new Int32Array(n).fill(NONE);
  for (let j = 0; j < n; j++) {
    if (latestEntry[j] === NONE) count[j]++;
    for (let p = colStart[nodeOf[j]], end = colStart[nodeOf[j] + 1]; p < end; p++) {
      const i = columnOf[rowIndex[p]];
      if (i <= j) continue;
      count[j]++;
      if (latestEntry[i] !== NONE) count[findRoot(ancestor, latestEntry[i])]--;
      latestEntry[i] = j;
    }
    if (parent[j] === NONE) continue;
    ancestor[j] = parent[j];
    count[parent[j]] += count[j] - 1;
  }
}

/** The top of j's tree in a forest, whose path is shortened on the way. */
function findRoot(ancestor: Int32Array, j: number): number {
  let root = j;
  while (ancestor[root] !== NONE) root = ancestor[root];
  while (j !== root) {
    const next = ancestor[j];
    ancestor[j] = root;
    j = next;
  }
  return root;
}
