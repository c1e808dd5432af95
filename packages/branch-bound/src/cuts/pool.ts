// The cuts that are known but not in the relaxation. Each round takes the most violated of them that
// are not nearly parallel, and forgets those that have long been of no use.
import { activityOf, type Row } from "./cut.js";

/** The least distance by which a cut must miss the point. */
const LEAST_EFFICACY = 1e-5;
/** The largest cosine between two cuts of a round. */
const MOST_PARALLEL = 0.8;
/** A cut is forgotten after this many rounds in the pool. */
const OLD_AGE = 5;
/** A cut is marked down by this power of its length. */
const SPARSITY = 0.25;

interface Entry {
  cut: Row;
  norm: number;
  age: number;
  score: number;
}

function normOf({ values }: Row): number {
  let squares = 0;
  for (let p = 0; p < values.length; p++) squares += values[p] * values[p];
  return Math.sqrt(squares);
}

export class CutPool {
  private entries: Entry[] = [];

  add(cut: Row): void {
    this.entries.push({ cut, norm: normOf(cut), age: 0, score: 0 });
  }

  /** Removes and returns up to `most` cuts that x violates, with up to `room` entries in all. */
  take(x: Float64Array, most: number, room: number): Row[] {
    for (const entry of this.entries) {
      const { cut, norm } = entry;
      const violation = activityOf(cut, x) - cut.upper;
      const useful = violation > LEAST_EFFICACY * norm && violation > 1e-6 * Math.abs(cut.upper);
      entry.score = useful ? violation / norm / cut.index.length ** SPARSITY : 0;
      entry.age++;
    }
    const violated = this.entries
      .filter(({ score }) => score > 0)
      .sort((a, b) => b.score - a.score);
    const chosen: Entry[] = [];
    const dense = new Float64Array(x.length);
    let left = room;
    for (const entry of violated) {
      const { index, values } = entry.cut;
      if (chosen.length === most) break;
      if (index.length > left) continue;
      for (let p = 0; p < index.length; p++) dense[index[p]] = values[p] / entry.norm;
      const isNew = chosen.every(({ cut, norm }) => activityOf(cut, dense) <= MOST_PARALLEL * norm);
      for (let p = 0; p < index.length; p++) dense[index[p]] = 0;
      if (!isNew) continue;
      chosen.push(entry);
      left -= index.length;
      entry.age = Infinity;
    }
    this.entries = this.entries.filter(({ age }) => age < OLD_AGE);
    return chosen.map(({ cut }) => cut);
  }
}
