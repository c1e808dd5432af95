// The order of the normal equations. In K = [D A'; A 0] the columns of A are nodes that do not meet
// one another, and eliminating them first leaves the graph of A D⁻¹A'. That has far fewer nodes to
// order. No blocks need be named: a node goes first if its neighbours all have at least its degree,
// and none of them has gone. So a dense column stays behind, as a node of its own.
import type { Pace } from "@qp/core/internal";
import { NONE, type Graph } from "./graph.js";

/** A node goes first with at most this many neighbours, and all of them add at most so many edges. */
const LONGEST_COLUMN = 40;
const MOST_EDGES = 3e7;

export class NormalEquations {
  /** What is left once the first nodes are eliminated. */
  readonly graph: Graph;
  /** The first nodes of K, and then those of `graph`. */
  private readonly nodes: Int32Array;

  constructor(K: Graph, pace: Pace) {
    const isFirst = chooseFirst(K);
    const nodes = (this.nodes = new Int32Array(K.cols));
    let count = 0;
    for (let i = 0; i < K.cols; i++) if (isFirst[i]) nodes[count++] = i;
    const rest = nodes.subarray(count);
    for (let i = 0; i < K.cols; i++) if (!isFirst[i]) nodes[count++] = i;
    this.graph = schurComplement(K, isFirst, rest, pace);
  }

  /** The order of K in which the nodes of `graph` come last, in the given order. */
  expand(order: Int32Array): Int32Array {
    const whole = this.nodes.slice();
    const first = whole.length - order.length;
    for (let k = 0; k < order.length; k++) whole[first + k] = this.nodes[first + order[k]];
    return whole;
  }
}

function chooseFirst({ cols: n, colStart, rowIndex }: Graph): Uint8Array {
  const isFirst = new Uint8Array(n);
  for (let i = 0, edges = 0; i < n && edges < MOST_EDGES; i++) {
    const degree = colStart[i + 1] - colStart[i];
    let goes = degree <= LONGEST_COLUMN;
    for (let p = colStart[i]; goes && p < colStart[i + 1]; p++) {
      const j = rowIndex[p];
      goes = !isFirst[j] && colStart[j + 1] - colStart[j] >= degree;
    }
    if (!goes) continue;
    isFirst[i] = 1;
    edges += degree * degree;
  }
  return isFirst;
}

/** The graph of the `rest`, in which the neighbours of each first node have become a clique. */
function schurComplement(K: Graph, isFirst: Uint8Array, rest: Int32Array, pace: Pace): Graph {
  const { colStart, rowIndex } = K;
  const size = rest.length;
  const renumbered = new Int32Array(K.cols);
  for (let k = 0; k < size; k++) renumbered[rest[k]] = k;
  const start = new Int32Array(size + 1);
  const metBy = new Int32Array(K.cols).fill(NONE);
  let neighbours = new Int32Array(colStart[K.cols] + size);
  for (let k = 0, end = 0; k < size; k++) {
    if (end + size > neighbours.length) {
      const longer = new Int32Array(2 * neighbours.length);
      longer.set(neighbours);
      neighbours = longer;
    }
    const i = rest[k];
    let work = 1;
    metBy[i] = i;
    for (let p = colStart[i]; p < colStart[i + 1]; p++) {
      const via = rowIndex[p];
      const from = isFirst[via] ? colStart[via] : p;
      const to = isFirst[via] ? colStart[via + 1] : p + 1;
      for (let q = from; q < to; q++) {
        const j = rowIndex[q];
        if (metBy[j] === i || isFirst[j]) continue;
        metBy[j] = i;
        neighbours[end++] = renumbered[j];
      }
      work += to - from;
    }
    start[k + 1] = end;
    pace.spend(work);
  }
  return { cols: size, colStart: start, rowIndex: neighbours };
}
