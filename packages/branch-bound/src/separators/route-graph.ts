// The graph behind the rows of Miller, Tucker and Zemlin, by which tours and vehicle routes are most
// often written. Its nodes are variables u, such as a position, a load or a time. An arc from i to j is
// a binary that forces uⱼ ≥ uᵢ + d with d > 0. Only arcs are kept of which at most one can leave each
// node, and at most one enter it. So the arcs that a solution takes form disjoint paths.
import { plus, type CliqueTable } from "@qp/propagation/internal";
import type { Row } from "./row.js";
import { CUT_ROUNDING } from "./safe-cut.js";
import { TIGHT, type Vertex } from "./vertex.js";

export interface Arc {
  tail: number;
  head: number;
  /** The binary, and d. */
  column: number;
  length: number;
}

export function routeArcs(rows: readonly Row[], vertex: Vertex, cliques: CliqueTable): Arc[] {
  const arcs: Arc[] = [];
  for (const row of rows) for (const sign of [1, -1]) readArcs(row, sign, vertex, arcs);
  return exclusiveAt("head", exclusiveAt("tail", arcs, cliques), cliques);
}

/** The arcs by the node at one of their ends. */
export function arcsBy(end: "tail" | "head", arcs: readonly Arc[]): Map<number, Arc[]> {
  const lists = new Map<number, Arc[]>();
  for (const arc of arcs) if (!lists.get(arc[end])?.push(arc)) lists.set(arc[end], [arc]);
  return lists;
}

/** Reads sign · row as a(uᵢ − uⱼ) + Σ Mₖxₖ ≤ b, with binaries x, if it has that form. */
function readArcs(row: Row, sign: number, vertex: Vertex, arcs: Arc[]): void {
  const { index, values } = row;
  const { lower, upper, isWhole } = vertex;
  const isBinary = (j: number): boolean => isWhole[j] === 1 && lower[j] >= 0 && upper[j] <= 1;
  const ends: number[] = [];
  let slack = sign > 0 ? row.upper : -row.lower;
  for (let p = 0; p < index.length && ends.length <= 2; p++) {
    if (isBinary(index[p])) slack -= Math.min(0, sign * values[p]);
    else ends.push(p);
  }
  if (ends.length !== 2 || values[ends[0]] !== -values[ends[1]]) return;
  const terms = values.reduce((sum, a) => sum + Math.abs(a), Math.abs(slack));
  const [tail, head] = sign * values[ends[0]] > 0 ? ends : ends.reverse();
  index.forEach((column, p) => {
    const M = sign * values[p];
    const length = (M - slack - CUT_ROUNDING * terms) / Math.abs(values[tail]);
    if (isBinary(column) && upper[column] > lower[column] && M > 0 && length > TIGHT)
      arcs.push({ tail: index[tail], head: index[head], column, length });
  });
}

/** At each node, the arcs of the clique that holds the most of them, one for each binary. */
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
