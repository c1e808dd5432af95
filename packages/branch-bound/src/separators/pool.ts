// The cuts that are known but not in the relaxation. Each round takes those of the greatest efficacy
// that are not nearly parallel, and forgets those that have long been of no use.
import type { SearchPart } from "@qp/core";
import type { Row } from "./row.js";
import { TIGHT } from "./vertex.js";

/** The least distance by which a cut must miss the point. */
const LEAST_EFFICACY = 1e-5;
/** The largest cosine between two cuts of a round. */
const MOST_PARALLEL = 0.5;
/** A cut is marked down by this power of its length. */
const SPARSITY = 0.3;
/** A cut is left out if its score is below this fraction of the best. */
const LEAST_SCORE = 0.01;
/** The rounds that a cut stays in the pool: if it is new, and if it has been in the relaxation. */
const NEW_LIFE = 3;
const RETIRED_LIFE = 300;

interface Entry {
  cut: Row;
  norm: number;
  life: number;
  score: number;
  /** The statistics of its separator, until it is first taken. */
  source: SearchPart | undefined;
}

/** A point, and the bounds of its variables. */
interface Point {
  x: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
}

export class CutPool {
  /** Entries touched so far. */
  work = 0;
  private entries: Entry[] = [];

  /** A cut without a source is one that has left the relaxation. */
  add(cut: Row, source?: SearchPart): void {
    let squares = 0;
    for (let p = 0; p < cut.values.length; p++) squares += cut.values[p] ** 2;
    const life = source ? NEW_LIFE : RETIRED_LIFE;
    this.entries.push({ cut, norm: Math.sqrt(squares), life, score: 0, source });
  }

  /** Removes and returns up to `most` cuts that the point violates, with up to `room` entries in all. */
  take(point: Point, most: number, room: number): Row[] {
    for (const entry of this.entries) {
      entry.score = this.score(entry, point);
      entry.life--;
    }
    const violated = this.entries
      .filter(({ score }) => score > 0)
      .sort((a, b) => b.score - a.score);
    const chosen: Row[] = [];
    // For each variable, the chosen cuts that hold it, as pairs of the cut and its normalized coefficient.
    const columns = new Map<number, number[]>();
    const cosines = new Float64Array(Math.min(most, violated.length));
    for (const entry of violated) {
      const { index, values } = entry.cut;
      if (chosen.length === most || entry.score < LEAST_SCORE * violated[0].score) break;
      if (index.length > room) continue;
      cosines.fill(0);
      for (let p = 0; p < index.length; p++) {
        const column = columns.get(index[p]) ?? [];
        for (let q = 0; q < column.length; q += 2) cosines[column[q]] += values[p] * column[q + 1];
        this.work += 12 + column.length;
      }
      if (cosines.some((cosine) => cosine > MOST_PARALLEL * entry.norm)) continue;
      for (let p = 0; p < index.length; p++) {
        const column = columns.get(index[p]) ?? [];
        if (column.length === 0) columns.set(index[p], column);
        column.push(chosen.length, values[p] / entry.norm);
      }
      chosen.push(entry.cut);
      room -= index.length;
      entry.life = 0;
      if (entry.source) entry.source.cuts++;
    }
    this.work += violated.length * (20 + chosen.length);
    this.entries = this.entries.filter(({ life }) => life > 0);
    return chosen;
  }

  /** The efficacy is the distance to the cut, among the variables whose bounds let them move towards it. */
  private score({ cut, norm }: Entry, { x, lower, upper }: Point): number {
    const { index, values } = cut;
    let violation = -cut.upper;
    for (let p = 0; p < index.length; p++) violation += values[p] * x[index[p]];
    this.work += 20 + 2 * index.length;
    if (violation <= LEAST_EFFICACY * norm || violation <= TIGHT * Math.abs(cut.upper)) return 0;
    let squares = 0;
    for (let p = 0; p < index.length; p++) {
      const j = index[p];
      if ((values[p] > 0 ? x[j] - lower[j] : upper[j] - x[j]) <= TIGHT) continue;
      squares += values[p] ** 2;
    }
    this.work += 2 * index.length;
    return violation / Math.max(Math.sqrt(squares), 1e-3 * norm) / index.length ** SPARSITY;
  }
}
