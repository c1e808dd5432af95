// Subtour elimination and rounded capacity cuts, on the graph of `route-graph.ts`. If it takes at least
// k paths to cover a set S of nodes, then at most |S| − k of the arcs within S are taken. Always k ≥ 1,
// and more where the arcs are too long for the range of u. Sets are grown greedily from each node.
import type { SeparationRound } from "./round.js";
import { arcsBy, routeArcs, type Arc } from "./route-graph.js";
import type { Separator } from "./separator.js";
import { TIGHT, type Vertex } from "./vertex.js";

const LEAST_VIOLATION = 0.01;

export class SubtourSeparator implements Separator {
  readonly name = "subtour";
  private arcs: Arc[] | undefined;
  /** The least length of the arcs into each node. */
  private readonly demand = new Map<number, number>();

  separate(round: SeparationRound): void {
    const arcs = (this.arcs ??= this.readGraph(round));
    const taken = arcs.filter(({ column }) => round.vertex.value[column] > TIGHT);
    const reversed = taken.map((arc) => ({ ...arc, tail: arc.head, head: arc.tail }));
    const edges = arcsBy("tail", [...taken, ...reversed]);
    const seen = new Set<string>();
    round.work += arcs.length + 20 * taken.length;
    for (const seed of edges.keys()) {
      if (round.isSpent) return;
      const { nodes, paths } = this.mostViolatedFrom(seed, edges, round);
      const key = nodes.sort((i, j) => i - j).join();
      if (nodes.length === 0 || seen.has(key)) continue;
      seen.add(key);
      submitCut(round, arcs, new Set(nodes), paths);
    }
  }

  private readGraph(round: SeparationRound): Arc[] {
    const { vertex, implications, subproblem } = round;
    const { problem, size } = subproblem.model;
    const arcs = routeArcs(vertex.rows.slice(0, problem.m), vertex, implications.cliques);
    for (const { head, length } of arcs)
      this.demand.set(head, Math.min(length, this.demand.get(head) ?? Infinity));
    round.work += size + 100 * arcs.length;
    return arcs;
  }

  /** Adds the node that the vertex joins most strongly to the set, again and again. No nodes if no cut is violated. */
  private mostViolatedFrom(
    seed: number,
    edges: Map<number, Arc[]>,
    round: SeparationRound,
  ): { nodes: number[]; paths: number } {
    const { vertex } = round;
    const [nodes, joined] = [new Set<number>(), new Map([[seed, 0]])];
    const cover = new PathCover(vertex);
    let [inside, best] = [0, { violation: LEAST_VIOLATION, size: 0, paths: 1 }];
    while (joined.size > 0) {
      let [node, strongest] = [seed, -1];
      for (const [j, strength] of joined)
        if (strength > strongest) [node, strongest] = [j, strength];
      round.work += 50 + 10 * joined.size;
      joined.delete(node);
      nodes.add(node);
      inside += strongest;
      for (const { head, column } of edges.get(node) ?? [])
        if (!nodes.has(head)) joined.set(head, (joined.get(head) ?? 0) + vertex.value[column]);
      const paths = cover.add(node, this.demand.get(node) ?? 0);
      const violation = inside - nodes.size + paths;
      if (violation > best.violation + TIGHT) best = { violation, size: nodes.size, paths };
    }
    return { nodes: [...nodes].slice(0, best.size), paths: best.paths };
  }
}

/**
 * With qⱼ the least length of an arc into node j, the sum of q along a path is at most the capacity
 * max upperⱼ − min (lowerⱼ − qⱼ).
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
    const capacity = this.highest - this.lowest;
    const margin = TIGHT * Math.max(1, Math.abs(this.highest), Math.abs(this.lowest));
    return Math.max(1, Math.ceil(this.demand / (capacity + margin)) || 1);
  }
}

/** The cut is written with the arcs that leave the set, at each node where an equation makes that shorter. */
function submitCut(round: SeparationRound, arcs: Arc[], nodes: Set<number>, paths: number): void {
  const { equation: cut, vertex, subproblem } = round;
  const { colStart, rowIndex } = subproblem.model.problem.A;
  const inside = arcs.filter(({ tail, head }) => nodes.has(tail) && nodes.has(head));
  let side = nodes.size - paths;
  cut.clear();
  for (const { column } of inside) cut.add(column, 1);
  for (const own of arcsBy("tail", inside).values()) {
    const columns = new Set(own.map(({ column }) => column));
    const j = own[0].column;
    const degreeRow = Array.from(
      rowIndex.subarray(colStart[j], colStart[j + 1]),
      (i) => vertex.rows[i],
    ).find(
      ({ index, values, lower, upper }) =>
        lower === 1 &&
        upper === 1 &&
        values.every((a) => a === 1) &&
        2 * index.filter((k) => columns.has(k)).length > index.length,
    );
    if (degreeRow === undefined) continue;
    cut.addRow(degreeRow, -1);
    side--;
  }
  round.work += 4 * arcs.length + 20 * inside.length;
  const index = cut.index.slice(0, cut.count).filter((j) => cut.values[j] !== 0);
  const values = Float64Array.from(index, (j) => cut.values[j]);
  if (index.length > 0) round.submit({ index, values, lower: -Infinity, upper: side }, Infinity);
}
