// Odd-cycle inequalities, of which the triangle inequalities are the shortest. With each variable scaled
// to y in [0, 1], let dᵢⱼ = yᵢ(1 − yⱼ) + (1 − yᵢ)yⱼ. Around a cycle of products, with an odd set F of them,
//   Σ_F (1 − dᵢⱼ) + Σ_rest dᵢⱼ ≥ 1
// at every corner of the box, and so within it. A violated one is a short path between the two copies of
// a variable in a doubled graph, whose edges of F change sides.
import { columnOf, minus, negated, plus } from "@qp/propagation/internal";
import type { Product } from "./lifting.js";
import type { ProductCuts } from "./product-cut.js";

const LEAST_VIOLATION = 0.02;
/** Added to each edge, so that short cycles are preferred. */
const EDGE_COST = 1e-3;
const CYCLES_PER_VARIABLE = 4;
/** A cycle is passed over if more than this share of its edges are in better ones of the same round. */
const MOST_OVERLAP = 0.8;
/** A variable this near a bound is in no violated cycle, once McCormick's inequalities hold. */
const AT_BOUND = 1e-4;

/** For each variable, its neighbours and the d of each. */
type Graph = ({ others: number[]; differences: number[] } | undefined)[];

interface Cycle {
  /** A path from one copy of a variable to the other. */
  path: number[];
  /** Its violation over the root of its length. */
  efficacy: number;
}

export function separateOddCycles(cuts: ProductCuts, mostWork: number, random: () => number): void {
  const { variables, partners } = cuts.lifting;
  const paths = new ShortestPaths(graphOf(cuts), cuts);
  const cycles: Cycle[] = [];
  const [first, end] = [Math.floor(random() * variables.length), cuts.work + mostWork];
  for (let k = 0; k < variables.length && cuts.work < end; k++)
    cycles.push(...paths.cyclesFrom(variables[(first + k) % variables.length]));

  const used = new Set<Product | undefined>();
  for (const { path } of cycles.sort((a, b) => b.efficacy - a.efficacy)) {
    const edges = path.slice(1).map((s, k) => partners[columnOf(s)].get(columnOf(path[k])));
    cuts.work += 20 * edges.length;
    if (edges.filter((edge) => used.has(edge)).length > MOST_OVERLAP * edges.length) continue;
    edges.forEach((edge, k) => {
      used.add(edge);
      addEdge(cuts, path[k], path[k + 1]);
    });
    cuts.addConstant(-1);
    cuts.finish();
  }
}

function graphOf(cuts: ProductCuts): Graph {
  const { lifting, point } = cuts;
  const graph: Graph = lifting.partners.map(() => undefined);
  for (const j of lifting.variables) {
    const room = Math.min(cuts.slack(plus(j)), cuts.slack(minus(j)));
    if ((room > AT_BOUND * cuts.width(j) || lifting.isCostless(j)) && cuts.width(j) > 0) {
      graph[j] = { others: [], differences: [] };
    }
  }
  for (const { i, j, column } of lifting.products) {
    const [first, second] = [graph[i], graph[j]];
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

/** In the doubled graph, by Dijkstra's method with buckets as wide as the shortest edge. No path is as long as 1. */
class ShortestPaths {
  private readonly distance: Float64Array;
  private readonly previous: Int32Array;
  private readonly isSettled: Uint8Array;
  /** The two paths to some variable of a cycle are each at most half of it, but for one edge. */
  private readonly buckets = Array.from({ length: 0.5 / EDGE_COST }, (): number[] => []);
  /** The copies that the last search reached. */
  private reached: number[] = [];

  constructor(
    private readonly graph: Graph,
    private readonly cuts: ProductCuts,
  ) {
    this.distance = new Float64Array(2 * graph.length).fill(1);
    this.previous = new Int32Array(2 * graph.length);
    this.isSettled = new Uint8Array(2 * graph.length);
  }

  /** The most violated cycles that the paths from a variable close. */
  cyclesFrom(source: number): Cycle[] {
    const { distance, graph } = this;
    if (graph[source] === undefined) return [];
    this.search(plus(source));
    const length = (s: number): number => distance[s] + distance[negated(s)];
    const meetings = this.reached.filter(
      (s) => s === plus(columnOf(s)) && length(s) < 1 - LEAST_VIOLATION,
    );
    const covered = new Set([source]);
    const cycles: Cycle[] = [];
    for (const s of meetings.sort((a, b) => length(a) - length(b))) {
      if (covered.has(columnOf(s))) continue;
      const cycle = this.cycleAt(s);
      for (const t of cycle.path) covered.add(columnOf(t));
      if (cycles.push(cycle) === CYCLES_PER_VARIABLE) break;
    }
    this.cuts.work += 10 * meetings.length;
    // Later sources would only find these cycles again.
    if (cycles.length < CYCLES_PER_VARIABLE) graph[source] = undefined;
    return cycles;
  }

  /** Joins the paths to the two copies of a variable, from where they part. */
  private cycleAt(meeting: number): Cycle {
    const { distance, previous } = this;
    const [one, other] = [[meeting], [negated(meeting)]];
    for (let [s, t] = [meeting, negated(meeting)]; s !== t;) {
      if (distance[s] >= distance[t]) one.push((s = previous[s]));
      else other.push((t = previous[t]));
    }
    const fork = other.pop() as number;
    const path = [...one, ...other.reverse()];
    const length = distance[meeting] + distance[negated(meeting)] - 2 * distance[fork];
    return { path, efficacy: (1 - length) / Math.sqrt(path.length) };
  }

  private search(source: number): void {
    const { distance, isSettled, buckets } = this;
    for (const s of this.reached) {
      distance[s] = 1;
      isSettled[s] = 0;
    }
    this.reached = [source];
    distance[source] = 0;
    buckets[0].push(source);
    for (const bucket of buckets) {
      while (bucket.length > 0) this.settle(bucket.pop() as number);
    }
    this.cuts.work += buckets.length;
  }

  private settle(s: number): void {
    const { distance, buckets } = this;
    const edges = this.graph[columnOf(s)];
    if (edges === undefined || this.isSettled[s]) return;
    this.isSettled[s] = 1;
    const { others, differences } = edges;
    for (let k = 0; k < 2 * others.length; k++) {
      const crosses = k & 1;
      const t = plus(others[k >> 1]) + ((s & 1) ^ crosses);
      const d = differences[k >> 1];
      const through = distance[s] + (crosses ? 1 - d : d) + EDGE_COST;
      if (through >= distance[t] || this.isSettled[t]) continue;
      if (distance[t] === 1) this.reached.push(t);
      distance[t] = through;
      this.previous[t] = s;
      const place = Math.floor(through / EDGE_COST);
      if (place < buckets.length) buckets[place].push(t);
    }
    this.cuts.work += 10 + 4 * others.length;
  }
}

/** Adds d for two copies on the same side, and 1 − d for two on opposite sides. */
function addEdge(cuts: ProductCuts, s: number, t: number): void {
  const scale = 1 / (cuts.width(columnOf(s)) * cuts.width(columnOf(t)));
  cuts.addFactors(s, negated(t), scale);
  cuts.addFactors(negated(s), t, scale);
}
