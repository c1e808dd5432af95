// A working problem for an integer search. Only x has to be recovered, so bounds and rows may be
// tightened freely; and a problem with no integer point is found out, not left for a solver.
import type { Pace, ValidProblem } from "@qp/core/internal";
import { columnOf, HUGE_BOUND } from "@qp/propagation/internal";
import { Definitions } from "../definitions.js";
import { NONE } from "../linked-matrix.js";
import { shiftError } from "../tolerances.js";
import { WorkingProblem } from "../working-problem.js";

/** A bound is worth moving by this fraction of its variable's range. */
const WORTHWHILE = 0.05;
/** A variable's bounds are moved by less only this many times, as they could creep for ever. */
const MOST_SMALL_STEPS = 8;
/** A continuous variable's bound is never moved by less, nor to nearer than this to the other. */
const LEAST_STEP = 1e-3;

/** Leaves presolve when no integer point is left. */
export class Infeasible extends Error {}

export class IntegerProblem extends WorkingProblem {
  declare readonly definitions: Definitions;
  /** Continuous variables that an equation keeps whole, and that now count as integers. */
  readonly promoted: number[] = [];
  /** The bounds and rows tightened so far. */
  tightenings = 0;
  /** The work done outside the matrix. */
  otherWork = 0;
  /** How often each variable has been probed. */
  readonly probes: Uint8Array;
  /** The rounding error that each row's sides have from the terms that were taken out of it. */
  readonly sideError: Float64Array;
  private readonly smallSteps: Uint8Array;

  constructor(original: ValidProblem, pace: Pace, tolerance: number) {
    super(original, pace, new Definitions(original.n), tolerance);
    this.probes = new Uint8Array(original.n);
    this.sideError = new Float64Array(original.m);
    this.smallSteps = new Uint8Array(original.n);
  }

  get work(): number {
    return this.matrix.visits + this.otherWork;
  }

  spend(work: number): void {
    this.otherWork += work;
    this.pace.spend(work);
  }

  /** Whether variable j is in the problem, and has more than one value. */
  isActive(j: number): boolean {
    return this.columnRemoved[j] === 0 && this.lower[j] < this.upper[j];
  }

  /** Whether j is an integer with just two values. */
  isBinary(j: number): boolean {
    return this.integer[j] === 1 && this.upper[j] - this.lower[j] === 1;
  }

  /** The sign of the one side that row i has; 0 if it has two. */
  soleSide(i: number): number {
    return this.rowLower[i] === -Infinity ? 1 : this.rowUpper[i] === Infinity ? -1 : 0;
  }

  /** The sign of the side that entry p presses on when its variable moves in `direction`; or 0. */
  lock(p: number, direction: number): number {
    const sign = this.matrix.value[p] * direction > 0 ? 1 : -1;
    return this.side(this.matrix.rows.of[p], sign) < Infinity ? sign : 0;
  }

  /** The least value of a signed variable, and the greatest. */
  least(s: number): number {
    return s & 1 ? 0 - this.upper[columnOf(s)] : this.lower[columnOf(s)];
  }

  greatest(s: number): number {
    return s & 1 ? 0 - this.lower[columnOf(s)] : this.upper[columnOf(s)];
  }

  /** Sets s ≤ value, which must be whole for an integer, if that is worth doing. */
  limitTo(s: number, value: number): void {
    const j = columnOf(s);
    const low = this.least(s);
    const high = this.greatest(s);
    if (!(value < high)) return;
    if (value > low) {
      const isTooFine = high - value < LEAST_STEP || value - low < LEAST_STEP;
      const largest = this.integer[j] === 1 ? Number.MAX_SAFE_INTEGER : HUGE_BOUND;
      if (isTooFine || Math.abs(value) >= largest) return;
      if (high - value < WORTHWHILE * (high - low)) {
        if (this.smallSteps[j] === MOST_SMALL_STEPS) return;
        this.smallSteps[j]++;
      }
    }
    const bound = Math.max(low, value);
    if (s & 1) this.setBounds(j, 0 - bound, this.upper[j]);
    else this.setBounds(j, this.lower[j], bound + 0);
    this.tightenings++;
  }

  /** Sets the b of  sign · (row i) ≤ b. */
  setSide(i: number, sign: number, side: number): void {
    if (sign > 0) this.setRowBounds(i, this.rowLower[i], side);
    else this.setRowBounds(i, 0 - side, this.rowUpper[i]);
  }

  override shiftRow(i: number, term: number): void {
    super.shiftRow(i, term);
    this.sideError[i] += shiftError(term);
  }

  /** Changes entry p, or removes it. */
  setEntry(p: number, a: number): void {
    const { matrix } = this;
    this.touchRow(matrix.rows.of[p]);
    this.changedColumns.add(matrix.columns.of[p]);
    if (a === 0) matrix.remove(p);
    else matrix.value[p] = a;
  }

  /** Has the variables of row i examined again. */
  touchColumnsOf(i: number): void {
    const { rows, columns } = this.matrix;
    for (let p = rows.first[i]; p !== NONE; p = rows.next[p])
      this.changedColumns.add(columns.of[p]);
    this.matrix.visits += rows.length[i];
  }
}

/** The direction, ±1, in which a variable moves when this signed variable rises. */
export function directionOf(s: number): number {
  return s & 1 ? -1 : 1;
}
