// A basis in two bits for each variable, which outlives changes of the rows, and the edge weights
// of the latest such bases. Going back to a basis with its own weights saves about one iteration in
// seven; the weights of another basis are worse than none.
import type { Start } from "@qp/core";
import { Side } from "./point.js";
import type { RowIds } from "./row-ids.js";
import { stateOf } from "./states.js";

/** The code of each side, from `Side.Upper` on, and the side of each code. */
const CODE_OF_SIDE = Uint8Array.of(1, 0, 0, 0, 2, 3);
const SIDE_OF_CODE = Int8Array.of(Side.Lower, Side.Upper, Side.Superbasic, Side.Basic);

/** The most weights that are kept, in single precision: 16 MB. */
const MOST_WEIGHTS = 2 ** 22;

/** What `LiveLP.save` returns. Its states are worked out when they are read. */
export class SavedBasis implements Start {
  readonly n: number;
  private readonly codes: Uint8Array;
  /** The number of weights that the store had taken before those of this basis. */
  private readonly firstWeight: number;

  /** Only the dual simplex method has weights, so a QP saves none. */
  constructor(
    side: Int8Array,
    private readonly rows: RowIds,
    readonly store: WeightStore,
    weight: Float64Array | undefined,
  ) {
    this.n = side.length - rows.count;
    this.firstWeight = weight ? store.take(weight, side, rows.count) : -Infinity;
    const codes = (this.codes = new Uint8Array((side.length + 3) >> 2));
    for (let k = 0; k < side.length; k++) {
      codes[k >> 2] |= CODE_OF_SIDE[side[k] - Side.Upper] << (2 * (k & 3));
    }
  }

  get columnState(): Int8Array {
    return new Int8Array(this.n).map((_, j) => stateOf(this.side(j)));
  }

  get rowState(): Int8Array {
    return new Int8Array(this.rows.count).map((_, i) => stateOf(this.side(this.n + i)));
  }

  /**
   * Writes the sides, and the weights of the basic variables, for the present `rows`. A row that was
   * added since has a basic slack.
   */
  unpack(rows: RowIds, side: Int8Array, weight: Float64Array): void {
    const { n, store } = this;
    const hasWeights = store.holds(this.firstWeight);
    const unmoved = n + rows.sharedWith(this.rows);
    let next = this.firstWeight;
    weight.fill(1);
    for (let k = 0; k < unmoved; k++) {
      side[k] = this.side(k);
      if (side[k] === Side.Basic && hasWeights) weight[k] = store.at(next++);
    }
    side.fill(Side.Basic, unmoved);
    for (let old = unmoved - n, k = unmoved; old < this.rows.count; old++) {
      const oldSide = this.side(n + old);
      const oldWeight = oldSide === Side.Basic && hasWeights ? store.at(next++) : 1;
      if (k === side.length || rows.id(k - n) !== this.rows.id(old)) continue;
      side[k] = oldSide;
      weight[k++] = oldWeight;
    }
  }

  private side(k: number): Side {
    return SIDE_OF_CODE[(this.codes[k >> 2] >> (2 * (k & 3))) & 3];
  }
}

/** A ring of weights, in which the latest overwrite the earliest. */
export class WeightStore {
  private ring = new Float32Array(0);
  private taken = 0;

  /** Takes the weights of the m basic variables, in order. Returns the number of the first. */
  take(weight: Float64Array, side: Int8Array, m: number): number {
    const first = this.taken;
    if (first + m >= this.ring.length && this.ring.length < MOST_WEIGHTS) {
      const larger = new Float32Array(Math.min(MOST_WEIGHTS, 4 * (first + m + 1)));
      larger.set(this.ring);
      this.ring = larger;
    }
    const { ring } = this;
    // Written without a branch, which could not be predicted. So it writes one place too far.
    for (let k = 0, p = first % MOST_WEIGHTS; k < side.length; k++) {
      ring[p] = weight[k];
      p = (p + +(side[k] === Side.Basic)) & (MOST_WEIGHTS - 1);
    }
    this.taken += m;
    return first;
  }

  holds(number: number): boolean {
    return this.taken - number < MOST_WEIGHTS;
  }

  at(number: number): number {
    return this.ring[number & (MOST_WEIGHTS - 1)];
  }
}
