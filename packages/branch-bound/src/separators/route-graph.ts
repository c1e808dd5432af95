// The graph behind the rows of Miller, Tucker and Zemlin, by which tours, vehicle routes and trees are
// most often written. Its nodes are variables u, such as a position, a load or a time. An arc from i to
// j is a binary that, at 1, forces uⱼ ≥ uᵢ + d with d > 0. So no solution takes a directed cycle.
// The graph keeps a subset of the arcs, chosen so that a solution takes at most one into each node, or
// else at most one out of each. The arcs taken then form a forest; if both limits hold, disjoint paths.
import { columnOf, minus, plus, type CliqueTable } from "@qp/propagation/internal";
import type { Row } from "./row.js";
import { CUT_ROUNDING } from "./safe-cut.js";
import { TIGHT, type Vertex } from "./vertex.js";

/** Paths allow capacity cuts, so they are preferred to a forest if they keep this share of its arcs. */
const LEAST_KEPT = 0.9;

export interface Arc {
  tail: number;
  head: number;
  /** The binary. */
  column: number;
  /** d, the least by which u grows along the arc. */
  length: number;
}

export interface RouteGraph {
  arcs: Arc[];
  /** The least length of the arcs into each node. Empty unless the arcs taken form paths. */
  demands: Map<number, number>;
  /** For a node that may be left out, the binary that must be 1 if any of its arcs is taken. */
  visits: Map<number, number>;
}

export function routeGraph(rows: readonly Row[], vertex: Vertex, cliques: CliqueTable): RouteGraph {
  const all: Arc[] = [];
  for (const row of rows) for (const sign of [1, -1]) readArcs(row, sign, vertex, all);
  const [entering, leaving] = [
    exclusiveAt("head", all, cliques),
    exclusiveAt("tail", all, cliques),
  ];
  const forest = entering.length > leaving.length ? entering : leaving;
  const paths = exclusiveAt("head", leaving, cliques);
  const arcs = paths.length >= LEAST_KEPT * forest.length ? paths : forest;
  const demands = new Map<number, number>();
  for (const { head, length } of arcs === paths ? arcs : [])
    demands.set(head, Math.min(length, demands.get(head) ?? Infinity));
  return { arcs, demands, visits: visitsOf(arcs, vertex, cliques) };
}

/** The arcs by the node at one of their ends. */
export function arcsBy(end: "tail" | "head", arcs: readonly Arc[]): Map<number, Arc[]> {
  const lists = new Map<number, Arc[]>();
  for (const arc of arcs) {
    const list = lists.get(arc[end]) ?? [];
    lists.set(arc[end], list);
    list.push(arc);
  }
  return lists;
}

/** For each node, its arcs in both directions, turned so that they lead away from it. */
export function arcsAround(arcs: readonly Arc[]): Map<number, Arc[]> {
  return arcsBy("tail", [
    ...arcs,
    ...arcs.map((arc) => ({ ...arc, tail: arc.head, head: arc.tail })),
  ]);
}

/** Whether xⱼ is an integer within [0, 1]. It may be fixed. */
function isZeroOrOne(j: number, { lower, upper, isWhole }: Vertex): boolean {
  return isWhole[j] === 1 && lower[j] >= 0 && upper[j] <= 1;
}

/** Reads sign · row as a(uᵢ − uⱼ) + Σ Mₖxₖ ≤ b, with binaries x, if it has that form. */
function readArcs(row: Row, sign: number, vertex: Vertex, arcs: Arc[]): void {
  const { index, values } = row;
  const ends: number[] = [];
  let slack = sign > 0 ? row.upper : -row.lower;
  for (let p = 0; p < index.length && ends.length <= 2; p++) {
    if (isZeroOrOne(index[p], vertex)) slack -= Math.min(0, sign * values[p]);
    else ends.push(p);
  }
  if (ends.length !== 2 || values[ends[0]] !== -values[ends[1]]) return;
  const terms = values.reduce((sum, a) => sum + Math.abs(a), Math.abs(slack));
  const [tail, head] = sign * values[ends[0]] > 0 ? ends : ends.reverse();
  index.forEach((column, p) => {
    const M = sign * values[p];
    const length = (M - slack - CUT_ROUNDING * terms) / Math.abs(values[tail]);
    if (isZeroOrOne(column, vertex) && vertex.isBinary(column) && M > 0 && length > TIGHT)
      arcs.push({ tail: index[tail], head: index[head], column, length });
  });
}

/**
 * Keeps arcs so that a solution takes at most one with this end at each node: those in the clique that
 * holds the most of them. Of a node's arcs that share a binary, only one is kept.
 */
function exclusiveAt(end: "tail" | "head", arcs: readonly Arc[], cliques: CliqueTable): Arc[] {
  return [...arcsBy(end, arcs).values()].flatMap((all) => {
    const distinct = new Map(all.map((arc) => [arc.column, arc]));
    const held = new Map<number, Arc[]>();
    let most = all.slice(0, 1);
    for (const arc of distinct.values()) {
      for (const clique of cliques.cliquesOf(plus(arc.column))) {
        const list = held.get(clique) ?? [];
        held.set(clique, list);
        if (list.push(arc) > most.length) most = list;
      }
    }
    return most;
  });
}

/** A binary y is a node's visit if y = 0 shares a clique with each of its arcs, and so forbids them all. */
function visitsOf(arcs: readonly Arc[], vertex: Vertex, cliques: CliqueTable): Map<number, number> {
  const visits = new Map<number, number>();
  for (const [node, own] of arcsAround(arcs)) {
    const candidates = cliques
      .neighbours(plus(own[0].column))
      .filter((s) => s === minus(columnOf(s)) && isZeroOrOne(columnOf(s), vertex));
    for (const { column } of own)
      if (candidates.length > 0) cliques.keepAdjacent(plus(column), candidates);
    if (candidates.length > 0) visits.set(node, columnOf(candidates[0]));
  }
  return visits;
}
