// Subtour elimination and rounded capacity cuts, on the graph of `route-graph.ts`. With x(S) the number
// of arcs taken within a set S of nodes, and yⱼ = 1 where node j is visited,
//   x(S) ≤ Σ_S yⱼ − yₖ  for any k in S,   and   x(S) ≤ |S| − r  if it takes r paths to cover S.
// Sets are grown greedily from each node.
import type { SeparationRound } from "./round.js";
import { arcsAround, arcsBy, routeGraph, type Arc, type RouteGraph } from "./route-graph.js";
import type { Separator } from "./separator.js";
import { TIGHT, type Vertex } from "./vertex.js";

const LEAST_VIOLATION = 0.01;

/** The cut x(S) ≤ Σ yⱼ + constant, where the sum is over the `counted` nodes. */
interface SetCut {
  nodes: number[];
  counted: number[];
  constant: number;
}

export class SubtourSeparator implements Separator {
  readonly name = "subtour";
  private graph: RouteGraph | undefined;

  separate(round: SeparationRound): void {
    const { vertex, implications, subproblem } = round;
    if (this.graph === undefined) {
      const { problem, size } = subproblem.model;
      this.graph = routeGraph(vertex.rows.slice(0, problem.m), vertex, implications.cliques);
      round.work += size + 100 * this.graph.arcs.length;
    }
    const { graph } = this;
    const taken = graph.arcs.filter(({ column }) => vertex.value[column] > TIGHT);
    const edges = arcsAround(taken);
    const seen = new Set<string>();
    round.work += graph.arcs.length + 20 * taken.length;
    for (const seed of edges.keys()) {
      if (round.isSpent) return;
      const cut = mostViolatedFrom(seed, edges, graph, round);
      const key = cut?.nodes.sort((i, j) => i - j).join() ?? "";
      if (cut && !seen.has(key)) submit(cut, graph, round);
      seen.add(key);
    }
  }
}

/**
 * Grows S from the seed, which is node k. Each step adds the node j with the largest x(arcs between j
 * and S) − yⱼ. Returns the most violated cut of the sets on the way.
 */
function mostViolatedFrom(
  seed: number,
  edges: Map<number, Arc[]>,
  { demands, visits }: RouteGraph,
  round: SeparationRound,
): SetCut | undefined {
  const { value } = round.vertex;
  const visit = (j: number): number => (visits.has(j) ? value[visits.get(j) as number] : 1);
  const [nodes, joined] = [new Set<number>(), new Map([[seed, 0]])];
  const cover = new PathCover(round.vertex);
  let [inside, visited] = [0, 0];
  let best = { violation: LEAST_VIOLATION, size: 0, paths: 0 };
  while (joined.size > 0 && !round.isSpent) {
    let [node, most] = [seed, -Infinity];
    for (const [j, strength] of joined)
      if (strength - visit(j) > most) [node, most] = [j, strength - visit(j)];
    round.work += 50 + 15 * joined.size;
    inside += joined.get(node) as number;
    visited += visit(node);
    joined.delete(node);
    nodes.add(node);
    for (const { head, column } of edges.get(node) ?? [])
      if (!nodes.has(head)) joined.set(head, (joined.get(head) ?? 0) + value[column]);
    const paths = cover.add(node, demands.get(node) ?? 0);
    const [byVisits, byPaths] = [visited - visit(seed), nodes.size - paths];
    const violation = inside - Math.min(byVisits, byPaths);
    if (violation > best.violation + TIGHT)
      best = { violation, size: nodes.size, paths: byPaths < byVisits ? paths : 0 };
  }
  const set = [...nodes].slice(0, best.size);
  if (best.size === 0) return undefined;
  if (best.paths > 0) return { nodes: set, counted: [], constant: best.size - best.paths };
  return { nodes: set, counted: set.slice(1), constant: 0 };
}

/**
 * With qⱼ the demand of node j, the sum of q along a path is at most the capacity
 * max upperⱼ − min (lowerⱼ − qⱼ), where the bounds are those of u.
 */
class PathCover {
  private demand = 0;
  private highest = -Infinity;
  private lowest = Infinity;

  constructor(private readonly vertex: Vertex) {}

  /** Adds node j, and returns the fewest paths that can cover the nodes so far. */
  add(j: number, q: number): number {
    this.demand += q;
    this.highest = Math.max(this.highest, this.vertex.upper[j]);
    this.lowest = Math.min(this.lowest, this.vertex.lower[j] - q);
    const margin = TIGHT * Math.max(1, Math.abs(this.highest), Math.abs(this.lowest));
    return Math.max(1, Math.ceil(this.demand / (this.highest - this.lowest + margin)));
  }
}

function submit(
  { nodes, counted, constant }: SetCut,
  { arcs, visits }: RouteGraph,
  round: SeparationRound,
): void {
  const { equation: cut } = round;
  const isInside = new Set(nodes);
  const inside = arcs.filter(({ tail, head }) => isInside.has(tail) && isInside.has(head));
  let side = constant;
  cut.clear();
  for (const { column } of inside) cut.add(column, 1);
  for (const j of counted) {
    if (visits.has(j)) cut.add(visits.get(j) as number, -1);
    else side++;
  }
  for (const [{ column }] of arcsBy("head", inside).values()) side -= subtractDegree(column, round);
  round.work += 4 * arcs.length + 20 * inside.length;
  const index = cut.index.slice(0, cut.count).filter((j) => cut.values[j] !== 0);
  const values = Float64Array.from(index, (j) => cut.values[j]);
  if (index.length > 0) round.submit({ index, values, lower: -Infinity, upper: side }, Infinity);
}

/**
 * A node's degree equation turns its arcs from within S into those from outside, which are fewer if S is
 * large. Subtracts from the cut an equation of ±1s that holds this arc, if that makes the cut shorter.
 * Returns the right-hand side that it has subtracted.
 */
function subtractDegree(column: number, round: SeparationRound): number {
  const { equation: cut, vertex, subproblem } = round;
  const { colStart, rowIndex, values: entries } = subproblem.model.problem.A;
  for (let q = colStart[column]; q < colStart[column + 1]; q++) {
    const row = vertex.rows[rowIndex[q]];
    const { index, values, lower, upper } = row;
    if (lower !== upper || !Number.isInteger(upper) || values.some((a) => Math.abs(a) !== 1))
      continue;
    const cancelled = index.filter((j, p) => cut.values[j] === entries[q] * values[p]);
    if (2 * cancelled.length <= index.length) continue;
    cut.addRow(row, -entries[q]);
    return entries[q] * upper;
  }
  return 0;
}
