// Minimizes c'x + ½x'Hx + Σ ψⱼ(xⱼ) over a few rows, where each ψⱼ is piecewise quadratic and the sum
// is strictly convex. The rows, with their slacks, are Bx = 0, and enter the augmented Lagrangian
//   c'x + ½x'Hx + Σ ψⱼ(xⱼ) − y'Bx + ½‖Bx‖².
// Only bounds are left, so every point is a feasible start for a primal active-set method. A variable
// is either held at the end of a piece or free within one, and R'R is the Hessian in the free ones.
// An iteration costs the number of variables times the number that are not zero.
import { DOUBLE_ZERO } from "@qp/core/internal";
import { Block, Workspace, type DenseVector } from "@qp/dense-la/internal";
import { NONE } from "@qp/propagation/internal";
import type { SearchModel } from "../search-model.js";
import type { Structure } from "./structure.js";

/** Each row of B is scaled to about this length, in units that make H's diagonal 1. Its square is the penalty. */
const ROW_LENGTH = 300;
/** A variable is freed if its slope exceeds this fraction of the gradient's terms. */
const OPTIMALITY = 1e-10;
/** A squared pivot below this fraction of the variable's own curvature shows a singular Hessian. */
const SINGULAR = 1e-8;
/** R is formed afresh after this many deletions. */
const MOST_UPDATES = 500;
/** With more free variables than this, a descent is long enough to poll the limits. */
const POLLED_FROM = 100;

/** On from ≤ x ≤ to, ψ′(x) = slope + curvature · x. */
export class Piece {
  from = DOUBLE_ZERO;
  to = DOUBLE_ZERO;
  slope = DOUBLE_ZERO;
  curvature = DOUBLE_ZERO;
}

export interface PiecewiseTerms {
  /** The ends of each ψ's domain. */
  readonly from: Float64Array;
  readonly to: Float64Array;
  /** The piece that variable k enters from x, going the way of this sign. */
  findPiece(k: number, x: number, way: number, piece: Piece): void;
}

export class PiecewiseQP {
  readonly space: Workspace;
  /** The numbers of amounts and of rows. The slacks follow the amounts. */
  readonly n: number;
  readonly m: number;
  readonly x: DenseVector;
  readonly y: DenseVector;
  readonly c: Float64Array;
  /** Hx and Bx, after `descend`. */
  readonly Hx: DenseVector;
  readonly residual: DenseVector;
  /** √Hⱼⱼ, and for a slack what corresponds to it. */
  readonly root: Float64Array;
  /** The bounds of the slacks, and the factor by which each row has been multiplied. */
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  readonly rowScale: Float64Array;
  /** Σ √Hⱼⱼ|xⱼ|, which bounds the terms of Hx and of Bx. */
  size = DOUBLE_ZERO;
  iterations = 0;
  work = DOUBLE_ZERO;

  private readonly H: Block;
  private readonly B: Block;
  private readonly R: Block;
  private readonly gradient: DenseVector;
  private readonly step: DenseVector;
  private readonly scratch: DenseVector;
  /** The variables of R's columns, and the piece of each variable that is among them. */
  private readonly free: number[] = [];
  private readonly isFree: Uint8Array;
  private readonly pieces: Piece[];
  /** For a held variable, ψ′ just above and just below it; infinite at the ends of the domain. */
  private readonly slopeAbove: Float64Array;
  private readonly slopeBelow: Float64Array;
  private updates = 0;

  constructor(
    { problem, rows: A }: SearchModel,
    { H, amounts, rows }: Structure,
    private readonly terms: PiecewiseTerms,
  ) {
    const [n, m] = [(this.n = amounts.length), (this.m = rows.length)];
    const all = n + m;
    const space = (this.space = new Workspace(Block.size(n + m + all + 8, all + 1)));
    [this.H, this.B, this.R] = [space.matrix(n, n), space.matrix(m, all), space.matrix(all, all)];
    [this.x, this.Hx, this.gradient] = [space.vector(all), space.vector(all), space.vector(all)];
    [this.y, this.residual] = [space.vector(m), space.vector(m)];
    [this.step, this.scratch] = [space.vector(all), space.vector(2 * all)];
    [this.slopeAbove, this.slopeBelow] = [new Float64Array(all), new Float64Array(all)];
    [this.c, this.root] = [new Float64Array(all), new Float64Array(all).fill(1 / ROW_LENGTH)];
    this.isFree = new Uint8Array(all);
    this.pieces = Array.from({ length: all }, () => new Piece());

    const place = new Int32Array(problem.n);
    amounts.forEach(({ column }, k) => (place[column] = k));
    amounts.forEach(({ column: j }, k) => {
      const { data, stride } = this.H;
      for (let p = H.colStart[j]; p < H.colStart[j + 1]; p++)
        data[k * stride + place[H.rowIndex[p]]] = H.values[p];
      this.c[k] = problem.c[j];
      this.root[k] = Math.sqrt(data[k * stride + k]);
    });
    this.rowScale = Float64Array.from(rows, (i, r) => {
      const { data, stride } = this.B;
      let squares = 0;
      for (let p = A.colStart[i]; p < A.colStart[i + 1]; p++)
        squares += (A.values[p] / this.root[place[A.rowIndex[p]]]) ** 2;
      // A power of two changes no digit of the row.
      const scale = 2 ** Math.floor(Math.log2(ROW_LENGTH / Math.sqrt(squares)));
      for (let p = A.colStart[i]; p < A.colStart[i + 1]; p++)
        data[r * stride + place[A.rowIndex[p]]] = scale * A.values[p];
      data[r * stride + n + r] = -1;
      return scale;
    });
    this.rowLower = this.rowScale.map((scale, r) => scale * problem.rowLower[rows[r]]);
    this.rowUpper = this.rowScale.map((scale, r) => scale * problem.rowUpper[rows[r]]);
  }

  /** Follows a change of x or of the terms. False if the Hessian in the free variables is singular. */
  review(): boolean {
    const { x, free, pieces, isFree, n, terms } = this;
    if (this.updates > MOST_UPDATES) this.discardFactor();
    for (let k = 0; k < x.length; k++) {
      const from = k < n ? terms.from[k] : this.rowLower[k - n];
      const to = k < n ? terms.to[k] : this.rowUpper[k - n];
      x[k] = Math.max(from, Math.min(x[k], to));
    }
    for (let s = free.length - 1; s >= 0; s--) {
      const { curvature } = pieces[free[s]];
      if (!this.isWithinPiece(free[s]) || pieces[free[s]].curvature !== curvature) this.remove(s);
    }
    for (let k = 0; k < x.length; k++)
      if (!isFree[k] && this.isWithinPiece(k) && !this.add(k)) return false;
    this.work += 4 * x.length;
    return true;
  }

  /** Minimizes the augmented Lagrangian. False if that fails, must end, or is not done by iteration `last`. */
  descend(last: number, mustEnd: () => boolean): boolean {
    const { x, free, pieces, gradient } = this;
    this.computeGradient();
    for (; this.iterations < last; this.iterations++) {
      while (free.length > 0 && !this.takeNewtonStep()) this.iterations++;
      this.computeGradient();
      const k = this.steepest();
      if (k === NONE) return this.size < Infinity;
      this.findPiece(k, x[k], gradient[k] + this.slopeAbove[k] < 0 ? 1 : -1, pieces[k]);
      if (!this.add(k) || (free.length > POLLED_FROM && mustEnd())) return false;
    }
    return false;
  }

  /** The method of multipliers: y ← y − Bx. A row that is not at a side has none. */
  updateMultipliers(): void {
    const { x, y, residual, n } = this;
    for (let i = 0; i < y.length; i++) {
      y[i] -= residual[i];
      if (x[n + i] !== (y[i] > 0 ? this.rowLower[i] : this.rowUpper[i])) y[i] = 0;
    }
  }

  /** Whether the rows hold to this fraction of their terms. */
  rowsHold(tolerance: number): boolean {
    const { residual } = this;
    for (let i = 0; i < residual.length; i++)
      if (!(Math.abs(residual[i]) <= tolerance * ROW_LENGTH * this.size)) return false;
    return true;
  }

  /** B'v, for a v with an entry for each row. It lasts until the next call of any method. */
  combineRows(v: DenseVector): Float64Array {
    const { B, scratch, n, m } = this;
    const { kernels } = this.space;
    kernels.clear(n, scratch.address);
    kernels.addRows(m, n, 1, B.address, B.stride, v.address, scratch.address);
    return scratch;
  }

  /** Entry j of |B|'|v| is at most √Hⱼⱼ times this. */
  combinedSize(v: Float64Array): number {
    let sum = 0;
    for (let i = 0; i < v.length; i++) sum += Math.abs(v[i]);
    return ROW_LENGTH * sum;
  }

  /** v'(R'R)⁻¹v: the rate at which v'x falls as a multiple of v is added to c. */
  response(v: Float64Array): number {
    const { free, step, R, n } = this;
    const { kernels } = this.space;
    for (let s = 0; s < free.length; s++) step[s] = free[s] < n ? v[free[s]] : 0;
    kernels.solveUpperTransposed(free.length, R.address, R.stride, step.address);
    return kernels.dot(free.length, step.address, step.address);
  }

  /** R will be formed afresh at the next `review`. */
  discardFactor(): void {
    this.free.length = this.updates = 0;
    this.isFree.fill(0);
  }

  private computeGradient(): void {
    const { x, y, c, Hx, gradient, residual, scratch, root, H, B, n, m } = this;
    const { kernels } = this.space;
    kernels.clear(n, Hx.address);
    kernels.addRows(n, n, 1, H.address, H.stride, x.address, Hx.address);
    kernels.multiply(m, n + m, B.address, B.stride, x.address, residual.address);
    for (let i = 0; i < m; i++) scratch[i] = residual[i] - y[i];
    let [size, used] = [0, 0];
    for (let k = 0; k < n + m; k++) {
      gradient[k] = c[k] + Hx[k];
      if (x[k] === 0) continue;
      size += root[k] * Math.abs(x[k]);
      used++;
    }
    kernels.addRows(m, n + m, 1, B.address, B.stride, scratch.address, gradient.address);
    this.size = size;
    this.work += n * (4 + ((used + 2 * m) >> 2));
  }

  /** True if the step was taken in full. Otherwise a variable has met the end of its piece, and is held. */
  private takeNewtonStep(): boolean {
    const { x, free, pieces, gradient, step, R } = this;
    const { kernels } = this.space;
    const count = free.length;
    for (let s = 0; s < count; s++) {
      const k = free[s];
      step[s] = -(gradient[k] + pieces[k].slope + pieces[k].curvature * x[k]);
    }
    kernels.solveUpperTransposed(count, R.address, R.stride, step.address);
    kernels.solveUpper(count, R.address, R.stride, step.address);
    let [length, blocking] = [1, NONE];
    for (let s = 0; s < count; s++) {
      const k = free[s];
      const room = (step[s] > 0 ? pieces[k].to : pieces[k].from) - x[k];
      if (!(Math.abs(room) < length * Math.abs(step[s]))) continue;
      length = room / step[s];
      blocking = s;
    }
    // Along a Newton direction, the whole gradient of the free variables shrinks in proportion.
    for (let s = 0; s < count; s++) {
      const k = free[s];
      const { from, to, slope, curvature } = pieces[k];
      const left = (1 - length) * (gradient[k] + slope + curvature * x[k]);
      x[k] = Math.max(from, Math.min(x[k] + length * step[s], to));
      gradient[k] = left - slope - curvature * x[k];
    }
    this.work += count * (8 + (count >> 1));
    if (blocking === NONE) return true;
    const k = free[blocking];
    x[k] = step[blocking] > 0 ? pieces[k].to : pieces[k].from;
    this.remove(blocking);
    this.isWithinPiece(k);
    return false;
  }

  /** The held variable along which the function falls fastest. */
  private steepest(): number {
    const { gradient, slopeAbove, slopeBelow, root, isFree, c } = this;
    let [best, steepest] = [NONE, OPTIMALITY * this.size];
    for (let k = 0; k < gradient.length; k++) {
      if (isFree[k]) continue;
      const fall = Math.max(-gradient[k] - slopeAbove[k], gradient[k] + slopeBelow[k]);
      if (!(fall > steepest * root[k] && fall > OPTIMALITY * Math.abs(c[k]))) continue;
      best = k;
      steepest = fall / root[k];
    }
    return best;
  }

  /** If so, sets k's piece. If not, sets the slopes on its two sides. */
  private isWithinPiece(k: number): boolean {
    const { n, terms } = this;
    const piece = this.pieces[k];
    const x = this.x[k];
    this.slopeAbove[k] = Infinity;
    this.slopeBelow[k] = -Infinity;
    if (x < (k < n ? terms.to[k] : this.rowUpper[k - n])) {
      this.findPiece(k, x, 1, piece);
      if (piece.from < x) return true;
      this.slopeAbove[k] = piece.slope + piece.curvature * x;
    }
    if (x > (k < n ? terms.from[k] : this.rowLower[k - n])) {
      this.findPiece(k, x, -1, piece);
      this.slopeBelow[k] = piece.slope + piece.curvature * x;
    }
    return false;
  }

  private findPiece(k: number, x: number, way: number, piece: Piece): void {
    if (k < this.n) return this.terms.findPiece(k, x, way, piece);
    piece.from = this.rowLower[k - this.n];
    piece.to = this.rowUpper[k - this.n];
  }

  /** Frees k within its piece, and borders R. */
  private add(k: number): boolean {
    const { free, step, R, H, B, n, m } = this;
    const { kernels } = this.space;
    const count = free.push(k) - 1;
    for (let s = 0; s <= count; s++) {
      const j = free[s];
      let entry = j < n && k < n ? H.data[k * H.stride + j] : 0;
      for (let i = 0; i < m; i++) entry += B.data[i * B.stride + k] * B.data[i * B.stride + j];
      step[s] = entry;
    }
    kernels.solveUpperTransposed(count, R.address, R.stride, step.address);
    const pivot =
      step[count] + this.pieces[k].curvature - kernels.dot(count, step.address, step.address);
    step[count] = Math.sqrt(pivot);
    for (let s = 0; s <= count; s++) R.data[s * R.stride + count] = step[s];
    this.isFree[k] = 1;
    this.work += count * (4 + m + (count >> 2));
    return pivot > SINGULAR * this.root[k] ** 2;
  }

  private remove(s: number): void {
    const { free, R } = this;
    const { kernels } = this.space;
    const count = free.length;
    kernels.removeColumn(count, R.address, R.stride, s);
    kernels.retriangulate(count - s, count - s - 1, R.at(s, s), R.stride, this.scratch.address);
    this.isFree[free[s]] = 0;
    for (let t = s + 1; t < count; t++) free[t - 1] = free[t];
    free.pop();
    this.updates++;
    this.work += (count * (count - s)) >> 1;
  }
}
