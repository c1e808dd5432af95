// Solves ⎡H  G' ⎤ u = b. What is factorized is regularized, and has further nodes that keep the W² of
//        ⎣G −W² ⎦        a large cone sparse. Refinement works on the system as it is written here.
import type { SparseMatrix } from "@qp/core";
import { interrupt, multiplyTransposed } from "@qp/core/internal";
import { analyze, sizeRefusal, SparseLDL, type Analysis } from "@qp/sparse-ldl/internal";
import type { Call } from "../call.js";
import { KEPT_REGULARIZATION, Refinement, type ByBlock } from "../refinement.js";
import type { Cone } from "./cone.js";
import type { StandardForm } from "./standard-form.js";

export class ConicKkt {
  readonly refinement: Refinement;
  /** Why the matrix cannot be factorized, if it is too large. */
  readonly refusal: string | undefined;

  private readonly matrix: SparseMatrix;
  private readonly analysis: Analysis;
  private ldl: SparseLDL | undefined;
  /** The cones' entries, and the two places of each in `matrix`. */
  private readonly entries: Float64Array;
  private readonly places: Int32Array;
  private readonly diagonalOfH: Float64Array;
  private readonly diagonal: Float64Array;
  private readonly padded: Float64Array;
  private readonly kept: ByBlock = { variables: 0, rows: 0 };

  constructor(
    private readonly form: StandardForm,
    private readonly cones: readonly Cone[],
    private readonly call: Pick<Call, "budget" | "pace">,
  ) {
    const { n, size, K } = form;
    const ends: number[] = [];
    let nodes = size;
    const block = {
      addNode: () => nodes++,
      addEntry: (i: number, j: number) => ends.push(i, j) / 2 - 1,
    };
    for (const cone of cones) cone.reserve(block);
    this.entries = new Float64Array(ends.length / 2);
    this.places = new Int32Array(ends.length);
    this.matrix = withEntries(K, nodes, ends, this.places);
    this.diagonal = new Float64Array(nodes);
    this.padded = new Float64Array(nodes);
    this.diagonalOfH = new Float64Array(n);
    for (let j = 0; j < n; j++) {
      for (let p = K.colStart[j]; p < K.colStart[j + 1]; p++) {
        if (K.rowIndex[p] === j) this.diagonalOfH[j] = K.values[p];
      }
    }
    const analysis = analyze(this.matrix, call.budget);
    this.analysis = typeof analysis === "string" ? interrupt(analysis) : analysis;
    this.refusal = sizeRefusal(this.analysis.size);
    this.refinement = new Refinement(this, n, size);
  }

  /** Under the cones' present scaling. */
  factorize({ variables, rows }: ByBlock): void {
    const { diagonal, diagonalOfH, entries, places, matrix } = this;
    const { n, size, starts } = this.form;
    diagonal.fill(0, n, starts[0]);
    for (const cone of this.cones) cone.load(diagonal, entries);
    for (let k = 0; k < n; k++) diagonal[k] = diagonalOfH[k] + variables;
    for (let k = n; k < size; k++) diagonal[k] -= rows;
    for (let p = 0; p < places.length; p++) matrix.values[places[p]] = entries[p >> 1];
    this.kept.variables = KEPT_REGULARIZATION * variables;
    this.kept.rows = KEPT_REGULARIZATION * rows;
    this.ldl ??= new SparseLDL(matrix, this.analysis);
    this.ldl.rereadEntries();
    const interruption = this.ldl.factorize(diagonal, this.call.budget);
    if (interruption) interrupt(interruption);
  }

  solveRoughly(b: Float64Array, u: Float64Array): void {
    const { padded } = this;
    this.call.pace.spend(2 * this.analysis.size.nonzeros + 20 * padded.length);
    padded.fill(0, b.length).set(b);
    (this.ldl as SparseLDL).solve(padded);
    u.set(padded.subarray(0, u.length));
  }

  discount(residual: Float64Array): void {
    for (const cone of this.cones) cone.discount(residual);
  }

  multiply(u: Float64Array, image: Float64Array): void {
    const { n, size, K } = this.form;
    const { variables, rows } = this.kept;
    multiplyTransposed(K, u, image);
    for (let k = 0; k < n; k++) image[k] += variables * u[k];
    for (let k = n; k < size; k++) image[k] -= rows * u[k];
    for (const cone of this.cones) cone.subtractSquare(u, image);
  }
}

/** K, of a larger order, with room at both (i, j) and (j, i) for each pair of `ends`. */
function withEntries(
  K: SparseMatrix,
  order: number,
  ends: number[],
  places: Int32Array,
): SparseMatrix {
  const colStart = new Int32Array(order + 1);
  for (let j = 0; j < K.cols; j++) colStart[j + 1] = K.colStart[j + 1] - K.colStart[j];
  for (const j of ends) colStart[j + 1]++;
  for (let j = 0; j < order; j++) colStart[j + 1] += colStart[j];
  const rowIndex = new Int32Array(colStart[order]);
  const values = new Float64Array(colStart[order]);
  const next = colStart.slice();
  for (let j = 0; j < K.cols; j++) {
    for (let p = K.colStart[j]; p < K.colStart[j + 1]; p++) {
      rowIndex[next[j]] = K.rowIndex[p];
      values[next[j]++] = K.values[p];
    }
  }
  ends.forEach((j, p) => (rowIndex[(places[p] = next[j]++)] = ends[p ^ 1]));
  return { rows: order, cols: order, colStart, rowIndex, values };
}
