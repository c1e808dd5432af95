// A basis in two bits for each variable, which outlives changes of the rows, and the edge weights
// of the latest such bases. Going back to a basis with its own weights saves about one iteration in
// seven; the weights of another basis are worse than none.
import type { Start } from "@qp/core";
import { Side } from "./point.js";
import { resized } from "./resize.js";
import type { RowIds } from "./row-ids.js";
import { stateOf } from "./states.js";
import type { Tableau } from "./tableau.js";

/** The code of each side, from `Side.Upper` on, and the side of each code. */
const CODE_OF_SIDE = [1, 0, 0, 0, 2, 3];
const SIDE_OF_CODE = [Side.Lower, Side.Upper, Side.Superbasic, Side.Basic];

/** The most weights that are kept, in single precision: 16 MB. */
const MOST_WEIGHTS = 2 ** 22;

/** What `LiveLP.save` returns. Its states are worked out when they are read. */
export class SavedBasis implements Start {
  /** `firstWeight` is the number of weights that the store had taken before those of this basis. */
  constructor(
    readonly store: BasisStore,
    readonly n: number,
    readonly rows: RowIds,
    readonly codes: Int8Array,
    readonly firstWeight: number,
  ) {}

  get columnState(): Int8Array {
    return new Int8Array(this.n).map((_, j) => stateOf(this.side(j)));
  }

  get rowState(): Int8Array {
    return new Int8Array(this.rows.count).map((_, i) => stateOf(this.side(this.n + i)));
  }

  side(k: number): Side {
    return SIDE_OF_CODE[(this.codes[k >> 2] >> (2 * (k & 3))) & 3];
  }
}

/** Packs and unpacks the bases of one tableau. The latest weights overwrite the earliest. */
export class BasisStore {
  private ring = new Float32Array(0);
  private taken = 0;

  private readonly codeOfSide: Int8Array;
  private readonly sideOfCode: Int8Array;
  private codes: Int8Array;
  /** The basic variables in increasing order, and their weights. */
  private basics: Int32Array;
  private weights: Float64Array;

  constructor(private readonly tableau: Tableau) {
    const { arena } = tableau.form;
    (this.codeOfSide = arena.bytes(CODE_OF_SIDE.length)).set(CODE_OF_SIDE);
    (this.sideOfCode = arena.bytes(SIDE_OF_CODE.length)).set(SIDE_OF_CODE);
    this.codes = arena.bytes(0);
    this.basics = arena.ints(0);
    this.weights = arena.doubles(0);
  }

  /** Only the dual simplex method has weights, so a QP saves none. */
  save(rows: RowIds, weight: Float64Array | undefined): SavedBasis {
    const { form, point, progress } = this.tableau;
    const { side } = point;
    const codes = (this.codes = resized(this.codes, (side.length + 3) >> 2));
    form.kernels.packSides(side, side.length, this.codeOfSide, codes);
    progress.work += 2 * side.length;
    const firstWeight = weight ? this.takeWeights(weight) : -Infinity;
    return new SavedBasis(this, form.n, rows, codes.slice(), firstWeight);
  }

  /** Sets the sides and the weights, for the present `rows`. A row added since has a basic slack. */
  unpack(saved: SavedBasis, rows: RowIds, weight: Float64Array): void {
    const { form, point } = this.tableau;
    const { n, kernels } = form;
    const { side } = point;
    const hasWeights = this.taken - saved.firstWeight <= MOST_WEIGHTS;
    const unmoved = n + rows.sharedWith(saved.rows);
    (this.codes = resized(this.codes, saved.codes.length)).set(saved.codes);
    kernels.unpackSides(this.codes, unmoved, this.sideOfCode, side);
    side.fill(Side.Basic, unmoved);
    weight.fill(1);

    const { ring } = this;
    let next = saved.firstWeight % MOST_WEIGHTS;
    const nextWeight = (): number => (hasWeights ? ring[next++ & (MOST_WEIGHTS - 1)] : 1);
    const count = this.listBasics(unmoved, saved.rows.count);
    for (let r = 0; r < count; r++) weight[this.basics[r]] = nextWeight();
    for (let old = unmoved - n, k = unmoved; old < saved.rows.count; old++) {
      const oldSide = saved.side(n + old);
      const oldWeight = oldSide === Side.Basic ? nextWeight() : 1;
      if (k === side.length || rows.id(k - n) !== saved.rows.id(old)) continue;
      side[k] = oldSide;
      weight[k++] = oldWeight;
    }
  }

  /** Lists the basic variables below `size`, of which there are at most m. */
  private listBasics(size: number, m: number): number {
    const { form, point } = this.tableau;
    this.basics = resized(this.basics, m + 1);
    return form.kernels.listFrom(Side.Basic, point.side, size, this.basics, m);
  }

  private takeWeights(weight: Float64Array): number {
    const { m, kernels } = this.tableau.form;
    const first = this.taken;
    if (m > MOST_WEIGHTS) return -Infinity;
    if (first + m > this.ring.length && this.ring.length < MOST_WEIGHTS) {
      const larger = new Float32Array(Math.min(MOST_WEIGHTS, 4 * (first + m)));
      larger.set(this.ring);
      this.ring = larger;
    }
    const weights = (this.weights = resized(this.weights, m));
    this.listBasics(weight.length, m);
    kernels.gatherBasics(weight, this.basics, m, weights);
    const place = first % MOST_WEIGHTS;
    if (place + m <= MOST_WEIGHTS) this.ring.set(weights, place);
    else {
      this.ring.set(weights.subarray(0, MOST_WEIGHTS - place), place);
      this.ring.set(weights.subarray(MOST_WEIGHTS - place));
    }
    this.taken += m;
    return first;
  }
}
