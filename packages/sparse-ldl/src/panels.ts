// The numbers of L and D with their structure, where the kernels can reach them. A supernode's panel
// is stored by columns, each as long as the panel is high; its diagonal and above are scratch.
import type { Pace } from "@qp/core/internal";
import { Workspace } from "@qp/dense-la/internal";
import { KERNELS, type Kernels } from "./generated/kernels.js";
import type { Structure } from "./structure.js";
import { MAX_WIDTH } from "./supernodes.js";

/** L is cleared in pieces of this many entries, as the first touch of memory is slow. */
const PIECE = 2 ** 19;
/** The work of one call of the kernel, in entries visited. */
const BATCH = 250_000;
/** A tile has 4 × 4 entries, and the last one may read this far beyond L. */
const TILE = 16;
const OVERHANG = 3;

export class Panels {
  private readonly workspace: Workspace;
  private readonly kernels: Kernels;
  private readonly structure: Structure;
  private readonly L: Float64Array;
  private readonly D: Float64Array;
  /** In a factorization, the summed sizes of each pivot's terms so far. In a solve, its vector. */
  private readonly vector: Float64Array;
  /** The place of each row in a column of the panel that is being updated. */
  private readonly place: Int32Array;
  private readonly packed: Float64Array;
  private readonly tile: Float64Array;
  private readonly wrongSigns: Int32Array;

  /** Column j of the factor stands for node `nodeOf[j]`. */
  constructor(
    structure: Structure,
    private readonly nodeOf: Int32Array,
  ) {
    const n = nodeOf.length;
    const { entries, entryValue, entrySource, ...indices } = structure;
    const packed = Math.min(MAX_WIDTH, n + OVERHANG) ** 2;
    const lengths = [entries + OVERHANG, n, n, packed, TILE, entryValue.length, n / 2, 1];
    for (const { length } of Object.values(indices)) lengths.push(length / 2);
    const size = lengths.reduce((sum, length) => sum + length + 2, 0);
    const workspace = (this.workspace = new Workspace(size));
    this.kernels = workspace.link(KERNELS);
    this.L = workspace.vector(entries + OVERHANG);
    this.D = workspace.vector(n);
    this.vector = workspace.vector(n);
    this.packed = workspace.vector(packed);
    this.tile = workspace.vector(TILE);
    this.place = workspace.integers(n);
    this.wrongSigns = workspace.integers(1);
    this.structure = { ...structure, entrySource, entryValue: workspace.vector(entryValue.length) };
    this.structure.entryValue.set(entryValue);
    for (const name of Object.keys(indices) as (keyof typeof indices)[]) {
      (this.structure[name] = workspace.integers(indices[name].length)).set(indices[name]);
    }
  }

  /** Factorizes K with this diagonal. Returns the number of pivots that lacked its sign. */
  factorize(diagonal: Float64Array, pace: Pace): number {
    const { L, D, vector: terms, place, packed, tile, wrongSigns } = this;
    const { steps, first, rowStart, rows, supernodeOf, columnStart } = this.structure;
    this.load(diagonal, pace);
    wrongSigns[0] = 0;
    for (let step = 0, count = steps.length / 2; step < count;) {
      if (step > 0) this.spend(pace, BATCH);
      // prettier-ignore
      step = this.kernels.eliminate(
        step, count, BATCH, steps, first, rowStart, rows, supernodeOf, columnStart, place,
        L, D, terms, packed, tile, wrongSigns,
      );
    }
    return wrongSigns[0];
  }

  /** Takes new values for the entries of K. */
  readEntries(values: Float64Array): void {
    const { entryValue, entrySource } = this.structure;
    this.workspace.claim();
    for (let e = 0; e < entrySource.length; e++) entryValue[e] = values[entrySource[e]];
  }

  /** x ← K⁻¹b. */
  solve(b: Float64Array, x: Float64Array): void {
    const { L, D, vector: permuted, nodeOf, kernels } = this;
    const { first, rowStart, rows, pivotPlace } = this.structure;
    this.workspace.claim();
    for (let j = 0; j < nodeOf.length; j++) permuted[j] = b[nodeOf[j]];
    kernels.forward(first.length - 1, first, rowStart, rows, L, D, permuted);
    kernels.backward(first.length - 1, first, rowStart, rows, pivotPlace, L, permuted);
    for (let j = 0; j < nodeOf.length; j++) x[nodeOf[j]] = permuted[j];
  }

  /** Fills the panels with the lower triangle of P K P'. */
  private load(diagonal: Float64Array, pace: Pace): void {
    const { L, D, vector: terms, nodeOf } = this;
    const { entryPlace, entryValue, pivotPlace } = this.structure;
    this.workspace.claim();
    for (let p = 0; p < L.length; p += PIECE) {
      if (p > 0) this.spend(pace, PIECE);
      L.fill(0, p, p + PIECE);
    }
    for (let j = 0; j < nodeOf.length; j++) D[j] = diagonal[nodeOf[j]];
    // prettier-ignore
    this.kernels.loadPanels(D.length, entryPlace.length, entryPlace, entryValue, pivotPlace, L, D, terms);
  }

  /** Counts work. `shouldStop` may run another solve, which then borrows the workspace. */
  private spend(pace: Pace, work: number): void {
    pace.spend(work);
    this.workspace.claim();
  }
}
