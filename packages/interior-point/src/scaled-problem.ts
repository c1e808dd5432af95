// The problem as the method sees it: minimized, equilibrated, and without fixed variables or free
// rows. Its data is one symmetric matrix, which gives both products that the method needs:
//   K = ⎡H A'⎤      K·⎡ x⎤ = ⎡Hx − A'y⎤
//       ⎣A 0 ⎦        ⎣−y⎦   ⎣   Ax   ⎦
// Node k of K is a variable if k < n, and otherwise a row.
import type { SparseMatrix } from "@qp/core";
import { transpose, type Pace, type ValidProblem } from "@qp/core/internal";
import { equilibrate } from "./equilibration.js";

const DROPPED = -1;

export class ScaledProblem {
  readonly n: number;
  /** The number of nodes. */
  readonly size: number;
  readonly K: SparseMatrix;
  readonly c: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The constraint of the source that each node stands for: variable k, or row k − source.n. */
  readonly origin: Int32Array;
  /** The source's value at a node is `unit` times ours; its dual is `costUnit / unit` times ours. */
  readonly unit: Float64Array;
  readonly costUnit: number;
  /** What the offset and the fixed variables add to the objective, in our units. */
  readonly constant: number;

  /** H is the source's, with both triangles. */
  constructor(
    readonly source: ValidProblem,
    readonly H: SparseMatrix,
    geometricPasses: number,
    pace: Pace,
  ) {
    pace.spend(source.A.values.length + H.values.length);
    const { origin, nodeOf, n } = chooseNodes(source);
    this.n = n;
    this.size = origin.length;
    this.origin = origin;
    this.K = assemble(source, H, origin, nodeOf, pace);
    pace.spend(this.K.values.length);
    const { moved, constant } = fixedParts(source, H);
    this.c = new Float64Array(n);
    this.lower = new Float64Array(this.size);
    this.upper = new Float64Array(this.size);
    for (let k = 0; k < n; k++) this.c[k] = source.sign * (source.c[origin[k]] + moved[origin[k]]);

    const { scale, costScale } = equilibrate(this.K, this.c, geometricPasses, pace);
    this.unit = scale;
    this.costUnit = source.sign / costScale;
    this.constant = constant / this.costUnit;
    for (let k = 0; k < this.size; k++) {
      const from = origin[k];
      const i = from - source.n;
      if (k >= n) scale[k] = 1 / scale[k];
      this.lower[k] = (k < n ? source.lower[from] : source.rowLower[i] - moved[from]) / scale[k];
      this.upper[k] = (k < n ? source.upper[from] : source.rowUpper[i] - moved[from]) / scale[k];
    }
  }

  isEquation(k: number): boolean {
    return k >= this.n && this.lower[k] === this.upper[k];
  }
}

function chooseNodes(source: ValidProblem): { origin: Int32Array; nodeOf: Int32Array; n: number } {
  const { n, m, lower, upper, rowLower, rowUpper } = source;
  const origin = new Int32Array(n + m);
  const nodeOf = new Int32Array(n + m).fill(DROPPED);
  let size = 0;
  for (let j = 0; j < n; j++) if (lower[j] < upper[j]) origin[(nodeOf[j] = size++)] = j;
  const variables = size;
  for (let i = 0; i < m; i++) {
    if (rowLower[i] > -Infinity || rowUpper[i] < Infinity) origin[(nodeOf[n + i] = size++)] = n + i;
  }
  return { origin: origin.subarray(0, size), nodeOf, n: variables };
}

function assemble(
  { n, A, sign }: ValidProblem,
  H: SparseMatrix,
  origin: Int32Array,
  nodeOf: Int32Array,
  pace: Pace,
): SparseMatrix {
  const size = origin.length;
  const colStart = new Int32Array(size + 1);
  const rowIndex = new Int32Array(H.values.length + 2 * A.values.length);
  const values = new Float64Array(rowIndex.length);
  let entries = 0;
  const copy = (M: SparseMatrix, j: number, shift: number, factor: number): void => {
    for (let p = M.colStart[j], end = M.colStart[j + 1]; p < end; p++) {
      const node = nodeOf[M.rowIndex[p] + shift];
      if (node === DROPPED) continue;
      rowIndex[entries] = node;
      values[entries++] = factor * M.values[p];
    }
  };
  const rowsOfA = transpose(A);
  pace.spend(values.length);
  for (let k = 0; k < size; k++) {
    const from = origin[k];
    if (from < H.cols) copy(H, from, 0, sign);
    if (from < n) copy(A, from, n, 1);
    else copy(rowsOfA, from - n, 0, 1);
    colStart[k + 1] = entries;
  }
  return { rows: size, cols: size, colStart, rowIndex, values };
}

/** What the fixed variables add to each gradient and each row, and to the objective. */
function fixedParts(
  source: ValidProblem,
  H: SparseMatrix,
): { moved: Float64Array; constant: number } {
  const { n, m, A, c, lower, upper } = source;
  const moved = new Float64Array(n + m);
  const add = (M: SparseMatrix, j: number, shift: number): void => {
    for (let p = M.colStart[j]; p < M.colStart[j + 1]; p++) {
      moved[M.rowIndex[p] + shift] += M.values[p] * lower[j];
    }
  };
  for (let j = 0; j < n; j++) {
    if (lower[j] < upper[j]) continue;
    if (j < H.cols) add(H, j, 0);
    add(A, j, n);
  }
  let constant = source.offset;
  for (let j = 0; j < n; j++)
    if (lower[j] === upper[j]) constant += (c[j] + moved[j] / 2) * lower[j];
  return { moved, constant };
}
