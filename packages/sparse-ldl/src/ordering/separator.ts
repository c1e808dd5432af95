// A vertex separator: a light set of nodes whose removal leaves two parts of like weight with no edge
// between them. The method is multilevel (Hendrickson and Rothberg; Karypis and Kumar). The graph is
// coarsened, a separator is grown on the coarsest one, and on the way back it is refined at each level.
import type { Pace } from "@qp/core/internal";
import { coarsen, type WeightedGraph } from "./coarsening.js";
import { Partition, SEPARATOR } from "./partition.js";

/** Coarsening ends at this many nodes, or when it keeps this share of them. */
const COARSEST = 100;
const STALLED = 0.9;
/** The number of separators that are grown on the coarsest graph. */
const TRIES = 5;

/** The part of each node: 0, 1 or `SEPARATOR`. */
export function findSeparator(graph: WeightedGraph, random: () => number, pace: Pace): Int8Array {
  pace.spend(4 * graph.colStart[graph.cols]);
  const coarser = graph.cols > COARSEST ? coarsen(graph, random) : undefined;
  if (coarser && coarser.graph.cols < STALLED * graph.cols) {
    const coarsePart = findSeparator(coarser.graph, random, pace);
    const part = new Int8Array(graph.cols);
    for (let i = 0; i < part.length; i++) part[i] = coarsePart[coarser.coarseOf[i]];
    return new Partition(graph, part).refine(pace).part;
  }
  const grow = (): Partition =>
    new Partition(graph, growPart(graph, Math.floor(random() * graph.cols))).refine(pace);
  return Array.from({ length: TRIES }, grow).reduce((a, b) => (b.cost < a.cost ? b : a)).part;
}

/** Part 0 grows breadth first from the seed to half of the weight. Its frontier is the separator. */
function growPart({ cols: n, colStart, rowIndex, weight }: WeightedGraph, seed: number): Int8Array {
  const part = new Int8Array(n).fill(1);
  const queue = new Int32Array(n);
  let excess = weight.reduce((sum, w) => sum + w, 0);
  let tail = 0;
  const reach = (i: number): void => {
    if (part[i] !== 1) return;
    part[(queue[tail++] = i)] = SEPARATOR;
    excess -= weight[i];
  };
  for (let head = 0; excess > 0; head++) {
    for (; head === tail; seed = (seed + 1) % n) reach(seed);
    const i = queue[head];
    part[i] = 0;
    excess -= weight[i];
    for (let p = colStart[i]; p < colStart[i + 1]; p++) reach(rowIndex[p]);
  }
  return part;
}
