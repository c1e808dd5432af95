// W(Z Y) = (0 T) for callers whose vectors are ordinary arrays. It checks their arguments and keeps
// W itself; `WorkspaceTQ` factorizes W with each row divided by its largest entry.
import { QpError, type Matrix, type Vector } from "@qp/core";
import { maxAbs, readMatrix, requireDimension, transpose } from "@qp/core/internal";
import { readVector, requirePosition } from "./arguments.js";
import { ThinQR } from "./thin-qr.js";
import { WorkspaceTQ } from "./workspace-tq.js";
import { Workspace, type DenseVector } from "./workspace.js";

/** A vector a lies in the span of the rows if ‖Z'a‖ is at most this fraction of its largest entry. */
const DEPENDENT = 1e-12;

/**
 * The TQ factorization of a matrix W with independent rows, with its updates. Columns can be fixed,
 * which sets them aside as a bound does a variable. On the free columns Q = (Z Y) is orthogonal,
 * WZ = 0, and WY = T is lower triangular. A call that is malformed, or would make the rows dependent,
 * throws `QpError` and changes nothing.
 */
export class TQ {
  /** The number of columns of W, fixed ones included. */
  readonly cols: number;
  private readonly scaledRows: Float64Array[] = [];
  private readonly scales: number[] = [];
  private readonly fixed = new Set<number>();
  private readonly space: Workspace;
  private readonly tq: WorkspaceTQ;
  private readonly input: DenseVector;
  private readonly output: DenseVector;

  /** Factorizes W. A number stands for a W with that many columns and no rows yet. */
  constructor(W: Matrix | number) {
    const byRows = typeof W === "number" ? undefined : transpose(readMatrix(W, "W"));
    const n = (this.cols = byRows?.rows ?? requireDimension(W, "The number of columns", "W"));
    const space = (this.space = new Workspace(ThinQR.size(n, n) + WorkspaceTQ.size(n) + 2 * n + 2));
    this.tq = new WorkspaceTQ(space, new ThinQR(space, n, n), n);
    this.input = space.vector(n);
    this.output = space.vector(n);
    this.tq.reset(() => true);
    if (byRows === undefined) return;
    const { cols: m, colStart, rowIndex, values } = byRows;
    for (let i = 0; i < m; i++) {
      const row = new Float64Array(n);
      for (let p = colStart[i]; p < colStart[i + 1]; p++) row[rowIndex[p]] = values[p];
      this.append(row, "W");
    }
  }

  /** The number of rows of W. */
  get rows(): number {
    return this.scales.length;
  }

  /** The number of columns of Z: the free columns of W, less its rows. */
  get nullity(): number {
    return this.tq.nullity;
  }

  /** Appends a row to W. */
  addRow(row: Vector): void {
    this.append(readVector(row, "row", this.cols), "row");
  }

  /** Removes row i of W. Later rows move up. */
  removeRow(i: number): void {
    requirePosition(i, "i", this.rows);
    this.space.claim();
    this.tq.removeRow(i);
    this.scaledRows.splice(i, 1);
    this.scales.splice(i, 1);
  }

  /** Sets column j aside, so that entry j of Z, Y and `solve` is zero. No index changes. */
  fixColumn(j: number): void {
    this.requireColumn(j, "free");
    this.space.claim();
    this.tq.reduceUnit(j, this.output);
    if (this.isNegligible(this.output)) {
      const message = `Fixing column ${j} would make the rows of W dependent.`;
      throw new QpError("out-of-range", message, { field: "j" });
    }
    this.tq.fix(j, this.output);
    this.fixed.add(j);
  }

  /** Brings back column j, which was fixed. */
  releaseColumn(j: number): void {
    this.requireColumn(j, "fixed");
    this.tq.release(j, this.load(this.scaledRows.map((row) => row[j])));
    this.fixed.delete(j);
  }

  /** The shortest x with Wx = b that is zero on the fixed columns. */
  solve(b: Vector): Float64Array {
    const scaled = readVector(b, "b", this.rows).map((entry, i) => entry / this.scales[i]);
    this.tq.solve(this.load(scaled), this.output);
    return this.output.slice();
  }

  /** The y that minimizes ‖W'y − g‖ over the free columns: for a gradient g, the multipliers. */
  solveTransposed(g: Vector): Float64Array {
    this.tq.solveTransposed(this.load(readVector(g, "g", this.cols)), this.output);
    return Float64Array.from(this.scales, (scale, i) => this.output[i] / scale);
  }

  /** ZZ'v: the nearest vector to v that W maps to zero, and that is zero on the fixed columns. */
  project(v: Vector): Float64Array {
    const { tq, input, output, nullity } = this;
    tq.reduce(this.load(readVector(v, "v", this.cols)), nullity, output);
    tq.expand(1, output, nullity, input);
    return input.slice();
  }

  /** Copies of the columns of Z, the columns of Y, and the rows of T. */
  factors(): { Z: Float64Array[]; Y: Float64Array[]; T: Float64Array[] } {
    const { tq, output, scales, rows } = this;
    const { data, stride } = tq.range.U;
    this.space.claim();
    const Z = Array.from({ length: this.nullity }, (_, k) => {
      tq.nullVector(k, output);
      return output.slice();
    });
    const Y = scales.map((_, t) => {
      tq.rangeVector(t, output);
      return output.slice();
    });
    const T = scales.map((scale, i) =>
      new Float64Array(rows).map((_, t) => (t <= i ? scale * data[t * stride + i] : 0)),
    );
    return { Z, Y, T };
  }

  private append(row: Float64Array, field: string): void {
    const { tq, output, rows } = this;
    const scale = maxAbs(row) || 1;
    const scaled = row.map((entry) => entry / scale);
    const input = this.load(scaled);
    tq.reduce(input, tq.nullity, output);
    if (this.isNegligible(output)) {
      const message = `Row ${rows} of W is zero or depends on the rows before it, on the free columns.`;
      throw new QpError("out-of-range", message, { field, index: rows });
    }
    tq.addRow(input, output);
    this.scaledRows.push(scaled);
    this.scales.push(scale);
  }

  private isNegligible(reduced: DenseVector): boolean {
    const { address } = reduced;
    return this.space.kernels.dot(this.nullity, address, address) <= DEPENDENT ** 2;
  }

  private requireColumn(j: number, state: "free" | "fixed"): void {
    requirePosition(j, "j", this.cols);
    if (this.fixed.has(j) === (state === "fixed")) return;
    throw new QpError("out-of-range", `Column ${j} is not ${state}.`, { field: "j" });
  }

  private load(vector: Vector): DenseVector {
    this.space.claim();
    this.input.set(vector);
    return this.input;
  }
}
