// Where everything lies in the factor, and the order of the steps that compute it.
import type { SparseMatrix } from "@qp/core";
import type { Pace } from "@qp/core/internal";
import type { Analysis } from "./analysis.js";
import { NONE } from "./ordering/graph.js";
import { panelHeight } from "./supernodes.js";

export interface Structure {
  /** Supernode s has the columns from `first[s]` up to `first[s + 1]`. */
  first: Int32Array;
  supernodeOf: Int32Array;
  /** The rows of each supernode, in increasing order: its own columns come first. */
  rowStart: Int32Array;
  rows: Int32Array;
  /** The entries of all the panels, and where each column and its pivot lie among them. */
  entries: number;
  columnStart: Int32Array;
  pivotPlace: Int32Array;
  /**
   * Pairs of a supernode and a position in `rows`. From its first row, the supernode is factorized.
   * From a later one, it updates the supernode which has that row as a column.
   */
  steps: Int32Array;
  /** The entries below the diagonal of P K P', and their places among the panels. */
  entryValue: Float64Array;
  entryPlace: Int32Array;
  /** Where each of them lies in K. */
  entrySource: Int32Array;
}

/** Lays out the factor. Row i lies in every supernode on the paths from its entries in K up to i. */
export function layOut(K: SparseMatrix, analysis: Analysis, pace: Pace): Structure {
  const { cols: n, colStart, rowIndex, values } = K;
  const { nodeOf, columnOf, parent } = analysis.tree;
  const panels = placePanels(analysis);
  const { first, supernodeOf, rowStart, columnStart } = panels;
  const supernodes = first.length - 1;

  pace.spend(n);
  const rows = new Int32Array(rowStart[supernodes]);
  const steps = new Int32Array(2 * (rows.length - n + supernodes));
  const entryValue = new Float64Array(colStart[n] >> 1);
  const entryPlace = new Int32Array(entryValue.length);
  const entrySource = new Int32Array(entryValue.length);
  const rowEnd = rowStart.slice();
  const latestRow = new Int32Array(supernodes).fill(NONE);
  let stepsEnd = 0;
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
          steps[stepsEnd++] = s;
          steps[stepsEnd++] = rowEnd[s];
        }
        rows[rowEnd[s]++] = latestRow[s] = i;
        work++;
      }
      entryPlace[entries] = columnStart[j] + rowEnd[home] - 1 - rowStart[home];
      entrySource[entries] = p;
      entryValue[entries++] = values[p];
    }
    if (i + 1 === first[target + 1]) {
      steps[stepsEnd++] = target;
      steps[stepsEnd++] = rowStart[target];
    }
    pace.spend(work);
  }
  return {
    ...panels,
    rows,
    steps: steps.subarray(0, stepsEnd),
    entryValue: entryValue.subarray(0, entries),
    entrySource: entrySource.subarray(0, entries),
    entryPlace: entryPlace.subarray(0, entries),
  };
}

function placePanels({
  tree,
  first,
}: Analysis): Omit<Structure, "rows" | "steps" | "entryValue" | "entryPlace" | "entrySource"> {
  const n = tree.parent.length;
  const rowStart = new Int32Array(first.length);
  const supernodeOf = new Int32Array(n);
  const columnStart = new Int32Array(n);
  const pivotPlace = new Int32Array(n);
  let entries = 0;
  for (let s = 0; s + 1 < first.length; s++) {
    const height = panelHeight(tree, first, s);
    rowStart[s + 1] = rowStart[s] + height;
    for (let j = first[s]; j < first[s + 1]; j++, entries += height) {
      supernodeOf[j] = s;
      columnStart[j] = entries;
      pivotPlace[j] = entries + j - first[s];
    }
  }
  return { first, supernodeOf, rowStart, entries, columnStart, pivotPlace };
}
