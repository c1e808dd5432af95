// Heavy-edge matching: each node is merged with the unmatched neighbour to which it is most strongly
// joined. The weights of the coarse nodes and edges count the fine ones that they stand for.
import { NONE, type Graph } from "./graph.js";

/** A graph without loops. */
export interface WeightedGraph extends Graph {
  weight: Int32Array;
  edgeWeight: Int32Array;
}

/** A graph of about half the nodes, and the node of it that each of the given ones has become. */
export function coarsen(
  fine: WeightedGraph,
  random: () => number,
): { graph: WeightedGraph; coarseOf: Int32Array } {
  const mate = match(fine, random);
  const coarseOf = new Int32Array(fine.cols);
  let n = 0;
  for (let i = 0; i < fine.cols; i++) if (mate[i] >= i) coarseOf[i] = coarseOf[mate[i]] = n++;

  const colStart = new Int32Array(n + 1);
  const rowIndex = new Int32Array(fine.colStart[fine.cols]);
  const edgeWeight = new Int32Array(rowIndex.length);
  const weight = new Int32Array(n);
  const latestEdge = new Int32Array(n).fill(NONE);
  for (let first = 0, end = 0; first < fine.cols; first++) {
    if (mate[first] < first) continue;
    const k = coarseOf[first];
    for (let i = first; ; i = mate[first]) {
      weight[k] += fine.weight[i];
      for (let p = fine.colStart[i], last = fine.colStart[i + 1]; p < last; p++) {
        const j = coarseOf[fine.rowIndex[p]];
        if (j === k) continue;
        if (latestEdge[j] < colStart[k]) rowIndex[(latestEdge[j] = end++)] = j;
        edgeWeight[latestEdge[j]] += fine.edgeWeight[p];
      }
      if (i === mate[first]) break;
    }
    colStart[k + 1] = end;
  }
  return { graph: { cols: n, colStart, rowIndex, weight, edgeWeight }, coarseOf };
}

/** The mate of each node, which may be itself. Nodes choose in a random order. */
function match(graph: WeightedGraph, random: () => number): Int32Array {
  const { cols: n, colStart, rowIndex, weight, edgeWeight } = graph;
  const order = new Int32Array(n);
  for (let i = 0; i < n; i++) {
    const k = Math.floor(random() * (i + 1));
    order[i] = order[k];
    order[k] = i;
  }
  const mate = new Int32Array(n).fill(NONE);
  for (let k = 0; k < n; k++) {
    const i = order[k];
    if (mate[i] !== NONE) continue;
    let best = i;
    for (let p = colStart[i], strongest = 0; p < colStart[i + 1]; p++) {
      const j = rowIndex[p];
      // Dividing by the weight keeps the coarse nodes of like size.
      if (mate[j] !== NONE || edgeWeight[p] <= strongest * weight[j]) continue;
      strongest = edgeWeight[p] / weight[j];
      best = j;
    }
    mate[i] = best;
    mate[best] = i;
  }
  return mate;
}
