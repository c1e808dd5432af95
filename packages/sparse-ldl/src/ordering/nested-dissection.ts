// Nested dissection (George). A separator splits the graph in two, and is eliminated after both
// halves, so that no fill joins them. The halves are split in turn. This gives each node only its
// stage; minimum degree orders the nodes within the stages, and so sees the separators around them.
import { seededRandom, type Pace } from "@qp/core/internal";
import type { WeightedGraph } from "./coarsening.js";
import { NONE, type Graph } from "./graph.js";
import { SEPARATOR } from "./partition.js";
import { findSeparator } from "./separator.js";

/** A piece is left whole if it has under this share of the nodes, or under this number. */
const SMALLEST_SHARE = 1 / 32;
const SMALLEST_PIECE = 200;
/** Uneven splits could go on for long, and each level takes a pass over the graph. */
const MOST_LEVELS = 10;

/**
 * The stage of each node: 0 within the pieces, and highest in the first separator. Nodes with more
 * than `dense` neighbours are left out.
 */
export function dissect(graph: Graph, dense: number, pace: Pace): Int32Array {
  const { cols: n, colStart } = graph;
  const random = seededRandom(1);
  const smallest = Math.max(SMALLEST_PIECE, SMALLEST_SHARE * n);
  const stage = new Int32Array(n);
  const localOf = new Int32Array(n).fill(NONE);

  /** Returns the highest stage among the nodes. */
  const split = (nodes: Int32Array, level: number): number => {
    if (nodes.length < smallest || level === MOST_LEVELS) return 0;
    const part = findSeparator(subgraph(graph, nodes, localOf), random, pace);
    const halves = [0, 1].map((side) => nodes.filter((_, k) => part[k] === side));
    const [smaller, larger] = halves.sort((a, b) => a.length - b.length);
    // A separator that outweighs what it cuts off does no good.
    if (2 * smaller.length + larger.length <= nodes.length) return 0;
    const own = 1 + Math.max(split(smaller, level + 1), split(larger, level + 1));
    for (let k = 0; k < nodes.length; k++) if (part[k] === SEPARATOR) stage[nodes[k]] = own;
    return own;
  };
  split(
    stage.map((_, i) => i).filter((i) => colStart[i + 1] - colStart[i] <= dense),
    0,
  );
  return stage;
}

/** The graph among these nodes, with weights of 1. `localOf` is scratch, all NONE before and after. */
function subgraph(graph: Graph, nodes: Int32Array, localOf: Int32Array): WeightedGraph {
  const n = nodes.length;
  let edges = 0;
  for (let k = 0; k < n; k++) {
    localOf[nodes[k]] = k;
    edges += graph.colStart[nodes[k] + 1] - graph.colStart[nodes[k]];
  }
  const colStart = new Int32Array(n + 1);
  const rowIndex = new Int32Array(edges);
  for (let k = 0, end = 0; k < n; k++) {
    for (let p = graph.colStart[nodes[k]]; p < graph.colStart[nodes[k] + 1]; p++) {
      const j = localOf[graph.rowIndex[p]];
      if (j !== NONE && j !== k) rowIndex[end++] = j;
    }
    colStart[k + 1] = end;
  }
  for (let k = 0; k < n; k++) localOf[nodes[k]] = NONE;
  const ones = new Int32Array(Math.max(n, edges)).fill(1);
  return { cols: n, colStart, rowIndex, weight: ones.subarray(0, n), edgeWeight: ones };
}
