// The problem while it shrinks, as a minimization, with the original's numbering. Every change goes
// through here, so that what it touches is examined again.
import type { SparseMatrix } from "@qp/core";
import { Hessian, Tolerance, type Pace, type ValidProblem } from "@qp/core/internal";
import { Activities } from "./activities.js";
import { ChangeQueue } from "./change-queue.js";
import type { Definitions } from "./definitions.js";
import { LinkedMatrix, NONE, type Line } from "./linked-matrix.js";
import type { Tightened, PostsolveStep } from "./solution.js";
import {
  cleanDifference,
  cleanSum,
  floorQuotient,
  margin,
  subtractsExactly,
} from "./tolerances.js";

/** The matrix may grow by this fraction of its entries, and this many more. */
const SPARE_FRACTION = 0.2;
const SPARE_ENTRIES = 100;

export class WorkingProblem {
  readonly matrix: LinkedMatrix;
  readonly c: Float64Array;
  offset: number;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  readonly integer: Uint8Array;

  /** The original H, if it is a matrix, and the entries that each column of it has left. */
  readonly H: SparseMatrix | undefined;
  readonly curvature: Int32Array;
  /** Variables with a part that presolve cannot see, as in a factor or an operator. They all stay. */
  readonly pinned: Uint8Array;

  readonly rowRemoved: Uint8Array;
  readonly columnRemoved: Uint8Array;
  removals = 0;
  /** The way back for x, the duals and the states. It stays empty if there are `definitions`. */
  readonly postsolveSteps: PostsolveStep[] = [];
  /**
   * Integer terms are exact, so that no tolerance covers the rounding of a large side that they may
   * cancel. With integer variables, a reduction that would round one is not made.
   */
  readonly keepsSidesExact: boolean;

  readonly activities: Activities;
  readonly changedRows: ChangeQueue;
  readonly changedColumns: ChangeQueue;

  /** With `definitions` only x can be recovered. `tolerance` is for rounding the bounds of integers. */
  constructor(
    readonly original: ValidProblem,
    readonly pace: Pace,
    readonly definitions?: Definitions,
    readonly tolerance: number = Tolerance.integrality,
  ) {
    const { n, m, A, H, sign } = original;
    this.matrix = new LinkedMatrix(A, Math.ceil(SPARE_FRACTION * A.values.length) + SPARE_ENTRIES);
    pace.spend(A.values.length);
    this.c = original.c.slice();
    for (let j = 0; sign < 0 && j < n; j++) this.c[j] *= sign;
    this.offset = sign * original.offset;
    this.lower = original.lower.slice();
    this.upper = original.upper.slice();
    this.rowLower = original.rowLower.slice();
    this.rowUpper = original.rowUpper.slice();
    this.integer = new Uint8Array(n);
    for (const j of original.integer) this.integer[j] = 1;
    this.keepsSidesExact = original.integer.length > 0;

    this.H = H && "values" in H ? H : undefined;
    this.pinned = new Uint8Array(n).fill(1, 0, this.H ? 0 : new Hessian(H).size);
    this.curvature = new Int32Array(n);
    for (let j = 0; this.H && j < this.H.cols; j++) {
      this.curvature[j] = this.H.colStart[j + 1] - this.H.colStart[j];
    }

    this.rowRemoved = new Uint8Array(m);
    this.columnRemoved = new Uint8Array(n);
    this.activities = new Activities(this);
    this.changedRows = new ChangeQueue(m);
    this.changedColumns = new ChangeQueue(n);
  }

  isEquation(i: number): boolean {
    return this.rowLower[i] === this.rowUpper[i];
  }

  /** The b of  sign · (row i) ≤ b,  where the sign is ±1. */
  side(i: number, sign: number): number {
    return sign > 0 ? this.rowUpper[i] : 0 - this.rowLower[i];
  }

  /** The bound that stops variable j from moving in this direction. */
  limit(j: number, direction: number): number {
    return direction > 0 ? this.upper[j] : this.lower[j];
  }

  /** Whether the cost and the column are all there is to variable j. */
  isLinear(j: number): boolean {
    return this.curvature[j] === 0 && this.pinned[j] === 0;
  }

  /** Continuous and linear. */
  isPlain(j: number): boolean {
    return this.integer[j] === 0 && this.isLinear(j);
  }

  record(step: PostsolveStep): void {
    if (this.definitions === undefined) this.postsolveSteps.push(step);
  }

  /** Records that  pivot·xⱼ + row·x = side,  as nearly as the bounds of xⱼ allow. */
  define(j: number, pivot: number, row: Line, side: number): void {
    const lower = this.lower[j];
    const upper = this.upper[j];
    const isInteger = this.integer[j] === 1;
    this.definitions?.add({ j, row, side, pivot, lower, upper, isInteger });
  }

  touchRow(i: number): void {
    this.activities.noteChange(i);
    this.changedRows.add(i);
  }

  setBounds(j: number, lower: number, upper: number): void {
    const { rows, columns } = this.matrix;
    this.lower[j] = lower;
    this.upper[j] = upper;
    this.changedColumns.add(j);
    for (let p = columns.first[j]; p !== NONE; p = columns.next[p]) this.touchRow(rows.of[p]);
    this.matrix.visits += columns.length[j];
  }

  /**
   * Confines a·xⱼ to the range between two values. An error in xⱼ counts `weight` times. Undefined,
   * and no change, if it cannot be.
   */
  confine(j: number, a: number, one: number, other: number, weight = a): Tightened | undefined {
    const size = Math.abs(a);
    const leverage = Math.max(1, Math.abs(weight));
    let lower = a > 0 ? Math.min(one, other) : -Math.max(one, other);
    let upper = a > 0 ? Math.max(one, other) : -Math.min(one, other);
    if (this.integer[j] === 1) {
      const tolerance = this.tolerance * Math.min(1, size / leverage);
      lower = 0 - floorQuotient(-lower, size, tolerance);
      upper = floorQuotient(upper, size, tolerance);
    } else [lower, upper] = [lower / size, upper / size];
    const oldLower = this.lower[j];
    const oldUpper = this.upper[j];
    const above = cleanDifference(lower, oldUpper) * leverage > margin(oldUpper);
    const below = cleanDifference(oldLower, upper) * leverage > margin(oldLower);
    if (lower > upper || above || below) return undefined;
    const tightened = { lower: lower > oldLower, upper: upper < oldUpper };
    if (tightened.lower || tightened.upper) {
      const within = (bound: number): number => Math.max(oldLower, Math.min(bound, oldUpper));
      this.setBounds(j, within(lower), within(upper));
    }
    // An integer variable's dual is that of a fixed one, and never has to pass to another constraint.
    return this.integer[j] === 1 ? { lower: false, upper: false } : tightened;
  }

  setRowBounds(i: number, lower: number, upper: number): void {
    this.rowLower[i] = lower;
    this.rowUpper[i] = upper;
    this.touchRow(i);
  }

  /** Whether the constant term a·value may be taken out of row i. */
  mayShiftRow(i: number, a: number, value: number): boolean {
    return (
      !this.keepsSidesExact ||
      (subtractsExactly(this.rowLower[i], a, value) && subtractsExactly(this.rowUpper[i], a, value))
    );
  }

  /** Takes a constant term out of row i. */
  shiftRow(i: number, term: number): void {
    this.rowLower[i] = cleanDifference(this.rowLower[i], term);
    this.rowUpper[i] = cleanDifference(this.rowUpper[i], term);
  }

  /** Subtracts `multiple` times the equation  row·x = rhs  from the objective. */
  shiftCosts({ index, value }: Line, rhs: number, multiple: number): void {
    if (multiple === 0) return;
    this.offset += multiple * rhs;
    for (let t = 0; t < index.length; t++) {
      this.c[index[t]] = cleanSum(this.c[index[t]], -multiple * value[t]);
      this.changedColumns.add(index[t]);
    }
  }

  removeRow(i: number): void {
    const { matrix } = this;
    for (let p = matrix.rows.first[i]; p !== NONE; p = matrix.rows.next[p]) {
      this.changedColumns.add(matrix.columns.of[p]);
      matrix.remove(p);
    }
    this.rowRemoved[i] = 1;
    this.removals++;
  }

  removeColumn(j: number): void {
    const { matrix } = this;
    for (let p = matrix.columns.first[j]; p !== NONE; p = matrix.columns.next[p]) {
      this.touchRow(matrix.rows.of[p]);
      matrix.remove(p);
    }
    this.columnRemoved[j] = 1;
    this.removals++;
  }
}
