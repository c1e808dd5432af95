// The problem as the conic method sees it, minimized and equilibrated:
//   minimize c'x + ½ x'Hx   subject to   Gx + s = h,   s in a product of cones,
// where the equations come first and have s = 0. As for linear constraints, the data is one matrix
// K = [H G'; G 0], whose node k is a variable if k < n. Fixed variables are gone. So is a member of a
// cone that only names the value of one equation: that row stands in the cone itself.
import type { SparseMatrix } from "@qp/core";
import { headSize, multiply, RowBuilder, transpose } from "@qp/core/internal";
import type { Pace, ValidProblem } from "@qp/core/internal";
import { equilibrate } from "../equilibration.js";
import { balanceAt, undoBalance, type Balance } from "./balance.js";

const NONE = -1;

/** The duals of a problem with cones, with the signs of a minimization. */
export interface Duals {
  rows: Float64Array;
  cones: Float64Array[];
}

/** How to scale. The cones are balanced at the point `near`, if there is one. */
export interface Scales {
  geometricPasses?: number;
  near?: Float64Array;
}

export class StandardForm {
  readonly n: number;
  readonly size: number;
  readonly K: SparseMatrix;
  /** (c, h), by nodes. */
  readonly data: Float64Array;
  /** The first node of the orthant, then of each second-order cone, and last `size`. */
  readonly starts: number[] = [];
  /** The source's objective is `costUnit` times ours, once `constant` is added to that. */
  readonly costUnit: number;
  readonly constant: number;

  /** The source's x and z are `scale` times ours, and its s is ours over `scale`. */
  private readonly scale: Float64Array;
  /** For each variable of the source: its node, and the equation that defines it; or `NONE`. */
  private readonly nodeOf: Int32Array;
  private readonly definition: Int32Array;
  private readonly balances: Balance[];
  /** The values of the fixed variables, and 0 for the others. */
  private readonly fixed: Float64Array;
  /** The rows of G that stand for rows of the source, and the sign that each gives its dual. */
  private readonly sides: { node: number; row: number; sign: number }[] = [];

  /** H is the source's, with both triangles. */
  constructor(
    readonly source: ValidProblem,
    H: SparseMatrix,
    { geometricPasses = 0, near }: Scales,
    pace: Pace,
  ) {
    const { c, lower, upper, sign } = source;
    pace.spend(source.A.values.length + H.values.length);
    this.balances = (source.cones ?? []).map((cone) => balanceAt(cone, near));
    const floor = ownLowerBounds(source);
    const definition = (this.definition = findDefinitions(source, H, floor));
    const fixed = (this.fixed = lower.map((low, j) => (low === upper[j] ? low : 0)));
    let n = 0;
    this.nodeOf = definition.map((i, j) => (i === NONE && lower[j] !== upper[j] ? n++ : NONE));
    this.n = n;
    const { G, h } = this.constraints(floor);
    this.size = n + h.length;
    this.K = assemble(H, sign, this.nodeOf, G);

    const gradient = new Float64Array(source.n);
    multiply(H, fixed, gradient);
    this.data = new Float64Array(this.size);
    this.nodeOf.forEach((k, j) => k !== NONE && (this.data[k] = sign * (c[j] + gradient[j])));
    const cost = this.data.subarray(0, n);
    const { scale, costScale } = equilibrate(
      this.K,
      cost,
      geometricPasses,
      pace,
      this.starts.slice(1),
    );
    h.forEach((side, i) => (this.data[n + i] = side * scale[n + i]));
    this.scale = scale;
    this.costUnit = sign / costScale;
    const constant = fixed.reduce((sum, x, j) => sum + (c[j] + gradient[j] / 2) * x, source.offset);
    this.constant = constant / this.costUnit;
  }

  /** The source's x at (u, s) / τ. With τ = 0, the direction that (u, s) stands for. */
  primal(u: Float64Array, s: Float64Array, tau: number): Float64Array {
    const { nodeOf, definition, scale, fixed } = this;
    const divisor = tau || 1;
    const x = fixed.map((value, j) =>
      nodeOf[j] !== NONE ? (u[nodeOf[j]] * scale[nodeOf[j]]) / divisor : tau && value,
    );
    const slacks = s.slice();
    this.source.cones?.forEach(({ columns }, k) => {
      if (columns.every((j) => definition[j] === NONE)) return;
      const y = this.members(k, slacks, "slack", 1 / (scale[this.starts[k + 1]] * divisor));
      columns.forEach((j, p) => definition[j] !== NONE && (x[j] = y[p]));
    });
    return x;
  }

  /** The source's duals at u / τ, in which entries of u up to `noise` count as zero. */
  duals(u: Float64Array, tau: number, noise = 0): Duals {
    const { source, scale, definition, starts } = this;
    const unit = Math.abs(this.costUnit) / tau;
    const rows = new Float64Array(source.m);
    for (const { node, row, sign } of this.sides) {
      if (Math.abs(u[node]) > noise) rows[row] += sign * u[node] * scale[node] * unit;
    }
    const all = u.slice();
    const cones = (source.cones ?? []).map(({ columns }, k) => {
      const z = this.members(k, all, "dual", scale[starts[k + 1]] * unit, noise);
      columns.forEach((j, p) => {
        if (definition[j] !== NONE)
          rows[definition[j]] = -z[p] / source.A.values[source.A.colStart[j]];
      });
      return z;
    });
    return { rows, cones };
  }

  /** Turns the part of v in cone k, in place, into a multiple of its members' values or duals. */
  private members(
    k: number,
    v: Float64Array,
    kind: "slack" | "dual",
    multiple: number,
    noise = 0,
  ): Float64Array {
    const y = v.subarray(this.starts[k + 1], this.starts[k + 2]);
    undoBalance(this.balances[k], y, kind);
    for (let p = 0; p < y.length; p++) y[p] = Math.abs(y[p]) > noise ? multiple * y[p] : 0;
    return y;
  }

  /** Each row of G is built as the slack s = h − Gx that must lie in its cone. */
  private constraints(floor: Float64Array): { G: SparseMatrix; h: number[] } {
    const { n, nodeOf, definition, fixed, source, starts } = this;
    const { A, rowLower, rowUpper, upper } = source;
    const { colStart, rowIndex, values } = transpose(A);
    const [G, h]: [RowBuilder, number[]] = [new RowBuilder(), []];
    let constant = 0;
    const addVariable = (j: number, multiple: number): void => {
      if (nodeOf[j] !== NONE) G.add(nodeOf[j], -multiple);
      else constant += multiple * fixed[j];
    };
    const addRow = (i: number, side: number, multiple: number): void => {
      constant -= multiple * side;
      for (let p = colStart[i]; p < colStart[i + 1]; p++)
        addVariable(rowIndex[p], multiple * values[p]);
    };
    const addMember = (j: number, multiple: number): void => {
      const i = definition[j];
      if (i === NONE) addVariable(j, multiple);
      else addRow(i, rowLower[i], -multiple / A.values[A.colStart[j]]);
    };
    const endRow = (more = 0): void => {
      G.endRow();
      h.push(constant + more);
      constant = 0;
    };
    const addSide = (row: number, side: number, sign: number): void => {
      this.sides.push({ node: n + h.length, row, sign });
      addRow(row, side, sign);
      endRow();
    };

    const defining = new Set(definition);
    rowLower.forEach((side, i) => side === rowUpper[i] && !defining.has(i) && addSide(i, side, 1));
    starts.push(n + h.length);
    for (let i = 0; i < source.m; i++) {
      if (rowLower[i] === rowUpper[i]) continue;
      if (rowLower[i] > -Infinity) addSide(i, rowLower[i], 1);
      if (rowUpper[i] < Infinity) addSide(i, rowUpper[i], -1);
    }
    for (let j = 0; j < source.n; j++) {
      for (let sign = 1; sign >= -1 && nodeOf[j] !== NONE; sign -= 2) {
        const bound = sign > 0 ? floor[j] : upper[j];
        if (!Number.isFinite(bound)) continue;
        addVariable(j, sign);
        endRow(-sign * bound);
      }
    }
    source.cones?.forEach(({ columns }, k) => {
      const { partner, matrix } = this.balances[k];
      starts.push(n + h.length);
      columns.forEach((j, p) => {
        if (partner > 0 && (p === 0 || p === partner)) {
          addMember(columns[0], matrix[p === 0 ? 0 : 2]);
          addMember(columns[partner], matrix[p === 0 ? 1 : 3]);
        } else addMember(j, 1);
        endRow();
      });
    });
    starts.push(n + h.length);
    return { G: G.matrix(n), h };
  }
}

/** The lower bounds, less those that a cone implies for its head. */
function ownLowerBounds({ lower, cones = [] }: ValidProblem): Float64Array {
  const own = lower.slice();
  for (const cone of cones) {
    for (const j of cone.columns.slice(0, headSize(cone))) if (own[j] <= 0) own[j] = -Infinity;
  }
  return own;
}

/** For each variable that occurs only in one cone and in one equation, that equation. */
function findDefinitions(source: ValidProblem, H: SparseMatrix, floor: Float64Array): Int32Array {
  const { n, m, c, A, upper, rowLower, rowUpper, cones = [] } = source;
  const memberships = new Int32Array(n);
  for (const { columns } of cones) for (const j of columns) memberships[j]++;
  const isTaken = new Uint8Array(m);
  const definition = new Int32Array(n).fill(NONE);
  // Variables that were added to name a row come last.
  for (let j = n - 1; j >= 0; j--) {
    if (memberships[j] !== 1 || A.colStart[j + 1] !== A.colStart[j] + 1) continue;
    const i = A.rowIndex[A.colStart[j]];
    const isFree = floor[j] === -Infinity && upper[j] === Infinity;
    const hasCost = c[j] !== 0 || (j < H.cols && H.colStart[j] < H.colStart[j + 1]);
    if (!isFree || hasCost || isTaken[i] || rowLower[i] !== rowUpper[i]) continue;
    isTaken[i] = 1;
    definition[j] = i;
  }
  return definition;
}

function assemble(
  H: SparseMatrix,
  sign: number,
  nodeOf: Int32Array,
  G: SparseMatrix,
): SparseMatrix {
  const [n, size] = [G.cols, G.cols + G.rows];
  const colStart = new Int32Array(size + 1);
  const rowIndex = new Int32Array(H.values.length + 2 * G.values.length);
  const values = new Float64Array(rowIndex.length);
  let entries = 0;
  const copy = (M: SparseMatrix, j: number, node: (i: number) => number, factor = 1): void => {
    for (let p = M.colStart[j]; p < M.colStart[j + 1]; p++) {
      rowIndex[entries] = node(M.rowIndex[p]);
      if (rowIndex[entries] !== NONE) values[entries++] = factor * M.values[p];
    }
  };
  nodeOf.forEach((k, j) => {
    if (k === NONE) return;
    if (j < H.cols) copy(H, j, (i) => nodeOf[i], sign);
    copy(G, k, (i) => n + i);
    colStart[k + 1] = entries;
  });
  const byRows = transpose(G);
  for (let i = 0; i < G.rows; i++) {
    copy(byRows, i, (k) => k);
    colStart[n + i + 1] = entries;
  }
  return { rows: size, cols: size, colStart, rowIndex, values };
}
