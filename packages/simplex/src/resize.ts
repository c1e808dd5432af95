// Vectors that grow and shrink with the LP. Each is a view of the exact length on a buffer with
// room to spare, so that a change of shape seldom allocates.
import { Arena, type TypedArray } from "@qp/sparse-lu/internal";

/** The array with another length and the same entries; new ones are `blank`. It replaces the old. */
export const resized = Arena.resized;

/** A change in the numbers of the variables, or of the rows. Those before `first` keep theirs. */
export class Renumbering {
  /** `source[k − first]` is the old number of the new k, or −1 if it had none. */
  private constructor(
    readonly first: number,
    readonly source: Int32Array,
    private readonly inserted = 0,
  ) {}

  /** `count` new ones come in at `first`, among `size` old ones. */
  static inserting(size: number, first: number, count: number): Renumbering {
    const source = new Int32Array(size + count - first).fill(-1, 0, count);
    for (let k = first; k < size; k++) source[k + count - first] = k;
    return new Renumbering(first, source, count);
  }

  /** The ones numbered `offset + deleted[t]` go, and later ones move up. `deleted` is increasing. */
  static deleting(size: number, deleted: Int32Array, offset = 0): Renumbering {
    const first = deleted.length > 0 ? offset + deleted[0] : size;
    const source = new Int32Array(size - deleted.length - first);
    for (let k = first, t = 0; k < size; k++) {
      if (t < deleted.length && k === offset + deleted[t]) t++;
      else source[k - t - first] = k;
    }
    return new Renumbering(first, source);
  }

  /** The array under the new numbers. The old one is overwritten. */
  apply<T extends TypedArray>(array: T, blank = 0): T {
    // Entries move in runs, as an engine is slow to index arrays of several types in one place.
    const { first, source, inserted } = this;
    const length = first + source.length;
    if (inserted > 0) {
      const longer = resized(array, length);
      longer.copyWithin(first + inserted, first).fill(blank, first, first + inserted);
      return longer;
    }
    for (let t = 0, end = 0; t < source.length; t = end) {
      while (end < source.length && source[end] - source[t] === end - t) end++;
      array.copyWithin(first + t, source[t], source[t] + end - t);
    }
    return resized(array, length);
  }
}
