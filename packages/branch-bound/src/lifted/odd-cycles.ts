// Odd-cycle inequalities, of which the triangle inequalities are the shortest. With each variable scaled
// to y in [0, 1], let dᵢⱼ = yᵢ(1 − yⱼ) + (1 − yᵢ)yⱼ. Around a cycle of products, with an odd set F of them,
//   Σ_F (1 − dᵢⱼ) + Σ_rest dᵢⱼ ≥ 1
// at every corner of the box, and so within it. A violated one is a short path between the two copies of
// a variable in a doubled graph, whose edges of F change sides.
import { columnOf, minus, negated, plus } from "@qp/propagation/internal";
import type { ProductCuts } from "./product-cut.js";

const LEAST_VIOLATION = 0.02;
/** Added to each edge, so that short cycles are preferred. */
const EDGE_COST = 1e-3;
const CYCLES_PER_VARIABLE = 4;
/** A variable this near a bound is in no violated cycle, once McCormick's inequalities hold. */
const AT_BOUND = 1e-4;

/** For each variable, its neighbours and the d of each. */
type Graph = Map<number, { others: number[]; differences: number[] }>;

export function separateOddCycles(cuts: ProductCuts, mostWork: number): void {
  const graph = graphOf(cuts);
  const size = 2 * cuts.lifting.given.n;
  const [distance, previous] = [new Float64Array(size), new Int32Array(size)];
  const end = cuts.work + mostWork;
  for (const source of [...graph.keys()]) {
    if (cuts.work > end) break;
    const reached = shortestPaths(graph, plus(source), distance.fill(1), previous, cuts);
    const length = (j: number): number => distance[plus(j)] + distance[minus(j)];
    const meetings = reached.filter((j) => j !== source && length(j) < 1 - LEAST_VIOLATION);
    const covered = new Set<number>();
    let count = 0;
    for (const j of meetings.sort((a, b) => length(a) - length(b))) {
      if (covered.has(j)) continue;
      for (let s of [plus(j), minus(j)]) {
        for (; s !== plus(source); s = previous[s]) {
          addEdge(cuts, s, previous[s]);
          covered.add(columnOf(s));
        }
      }
      cuts.addConstant(-1);
      cuts.finish();
      if (++count === CYCLES_PER_VARIABLE) break;
    }
    // Later sources would only find these cycles again.
    if (count < CYCLES_PER_VARIABLE) graph.delete(source);
  }
}

function graphOf(cuts: ProductCuts): Graph {
  const { lifting, point } = cuts;
  const graph: Graph = new Map();
  for (const j of lifting.variables) {
    const room = Math.min(cuts.slack(plus(j)), cuts.slack(minus(j)));
    if (room > AT_BOUND * cuts.width(j) && cuts.width(j) > 0) {
      graph.set(j, { others: [], differences: [] });
    }
  }
  for (const { i, j, column } of lifting.products) {
    const [first, second] = [graph.get(i), graph.get(j)];
    if (i === j || first === undefined || second === undefined) continue;
    const w = point[column];
    const sum = cuts.slackProduct(plus(i), minus(j), w) + cuts.slackProduct(minus(i), plus(j), w);
    const d = Math.max(0, Math.min(sum / (cuts.width(i) * cuts.width(j)), 1));
    first.others.push(j);
    first.differences.push(d);
    second.others.push(i);
    second.differences.push(d);
  }
  cuts.work += 10 * lifting.products.length;
  return graph;
}

/** By Bellman and Ford's method, as far as the distances given. Returns the variables reached. */
function shortestPaths(
  graph: Graph,
  source: number,
  distance: Float64Array,
  previous: Int32Array,
  cuts: ProductCuts,
): number[] {
  const reached = new Set<number>();
  const queue = new Set([source]);
  distance[source] = 0;
  for (const s of queue) {
    queue.delete(s);
    const edges = graph.get(columnOf(s));
    if (edges === undefined) continue;
    reached.add(columnOf(s));
    // The two paths to some variable of a cycle are each at most half of it, but for one edge.
    if (distance[s] > 0.5) continue;
    const { others, differences } = edges;
    for (let k = 0; k < 2 * others.length; k++) {
      const crosses = k & 1;
      const t = plus(others[k >> 1]) + ((s & 1) ^ crosses);
      const d = differences[k >> 1];
      const through = distance[s] + (crosses ? 1 - d : d) + EDGE_COST;
      if (through >= distance[t]) continue;
      distance[t] = through;
      previous[t] = s;
      queue.add(t);
    }
    cuts.work += 10 + 2 * others.length;
  }
  return [...reached];
}

/** Adds d for two copies on the same side, and 1 − d for two on opposite sides. */
function addEdge(cuts: ProductCuts, s: number, t: number): void {
  const scale = 1 / (cuts.width(columnOf(s)) * cuts.width(columnOf(t)));
  cuts.addFactors(s, negated(t), scale);
  cuts.addFactors(negated(s), t, scale);
}
