// Clique cuts: of literals that exclude one another, at most one is true. From each fractional literal a
// clique is grown greedily by the literals' values, and then extended by literals that are false.
import { columnOf } from "@qp/propagation/internal";
import type { SeparationRound } from "./round.js";
import type { Row } from "./row.js";
import type { Separator } from "./separator.js";
import { TIGHT, type Vertex } from "./vertex.js";

const LEAST_VIOLATION = 0.01;

export class CliqueSeparator implements Separator {
  readonly name = "clique";

  separate(round: SeparationRound): void {
    const { vertex, fractional, subproblem } = round;
    const { cliques } = round.implications;
    const isBinary = (s: number): boolean => vertex.isBinary(columnOf(s));
    const truth = (s: number): number => vertex.aboveBound(s);
    const literals = fractional
      .flatMap((j) => [2 * j, 2 * j + 1])
      .filter((s) => isBinary(s) && cliques.cliquesOf(s).length > 0)
      .map((s) => ({ s, key: truth(s) * (0.5 + subproblem.run.random()) }))
      .sort((a, b) => b.key - a.key);
    const covered = new Set<number>();
    for (const { s: first } of literals) {
      if (round.isSpent) return;
      if (covered.has(first)) continue;
      const before = cliques.work;
      const neighbours = cliques
        .neighbours(first)
        .filter((s) => isBinary(s) && columnOf(s) !== columnOf(first));
      const clique = [first];
      const positive = neighbours.filter((s) => truth(s) > TIGHT);
      positive.sort((s, t) => truth(s) - truth(t));
      cliques.grow(clique, positive);
      if (clique.reduce((sum, s) => sum + truth(s), 0) > 1 + LEAST_VIOLATION) {
        const others = neighbours.filter((s) => truth(s) <= TIGHT);
        for (const s of clique) covered.add(s);
        for (const s of clique.slice(1)) cliques.keepAdjacent(s, others);
        cliques.grow(clique, others);
        round.submit(cliqueCut(clique, vertex));
      }
      round.work += cliques.work - before + 6 * neighbours.length + 50;
    }
  }
}

function cliqueCut(clique: number[], vertex: Vertex): Row {
  return {
    index: Int32Array.from(clique, columnOf),
    values: Float64Array.from(clique, (s) => (s & 1 ? -1 : 1)),
    lower: -Infinity,
    upper: clique.reduce((sum, s) => sum + vertex.bound(s), 1),
  };
}
