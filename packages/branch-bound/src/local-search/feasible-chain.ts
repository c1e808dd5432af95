// A move from one solution to another: one variable is changed, and then one for each row that this
// violates, until none is. So a swap keeps a cardinality, and four changes keep an assignment.
// The objective's change is found from the gradient and the entries of H among the variables changed,
// so a move that is rejected never touches a whole column of H.
import type { SparseMatrix } from "@qp/core";
import { multiply, Tolerance, transpose } from "@qp/core/internal";
import { NONE } from "@qp/propagation/internal";
import type { SearchModel } from "../search-model.js";

const LONGEST = 24;
/** A repair is the best of at most this many variables of the row. */
const SAMPLE = 30;
/** A row holds if it is violated by no more than this. */
const SATISFIED = 1e-9;

export class FeasibleChain {
  readonly x: Float64Array;
  objective = 0;
  /** Matrix entries touched so far. */
  work = 0;
  /** Whether the chain changes an integer. */
  movesInteger = false;
  /** With the rows of each column in order. */
  private readonly H: SparseMatrix;
  private readonly gradient: Float64Array;
  private readonly activity: Float64Array;
  /** The chain: each variable, and its value before. `x` and `activity` include it. */
  private readonly columns = new Int32Array(LONGEST);
  private readonly oldValues = new Float64Array(LONGEST);
  private length = 0;
  private readonly isInChain: Uint8Array;
  /** The rows that the chain has violated, in that order, and how many of them still are. */
  private readonly waiting: number[] = [];
  private violations = 0;

  constructor(
    private readonly model: SearchModel,
    H: SparseMatrix,
    private readonly random: () => number,
  ) {
    const { n, m } = model.problem;
    this.H = transpose(H);
    [this.x, this.gradient] = [new Float64Array(n), new Float64Array(n)];
    this.activity = new Float64Array(m);
    this.isInChain = new Uint8Array(n);
  }

  /** Goes to `start`. False if that is not a solution. */
  load(start: Float64Array): boolean {
    const { x, gradient, activity } = this;
    const { A, c, offset, lower, upper } = this.model.problem;
    x.set(start.map((value, j) => Math.max(lower[j], Math.min(value, upper[j]))));
    multiply(A, x, activity);
    multiply(this.H, x, gradient.fill(0));
    this.objective = offset;
    for (let j = 0; j < x.length; j++) {
      this.objective += (c[j] + gradient[j] / 2) * x[j];
      gradient[j] += c[j];
    }
    this.work += this.model.size + this.H.values.length;
    return activity.every((value, i) => !this.violates(i, value));
  }

  /** Builds a chain that begins with xⱼ ← value. Returns the objective's change; +∞ if it found no end. */
  propose(j: number, value: number): number {
    const { waiting, activity } = this;
    this.movesInteger = false;
    this.extend(j, value);
    for (let next = 0; this.violations > 0; next++) {
      const i = waiting[next];
      if (!this.violates(i, activity[i])) continue;
      if (this.length === LONGEST || !this.repair(i)) return Infinity;
      if (this.violates(i, activity[i])) waiting.push(i);
    }
    return this.change();
  }

  /** Keeps the chain, whose change to the objective is given. */
  accept(change: number): void {
    const { gradient, x } = this;
    const { cols, colStart, rowIndex, values } = this.H;
    for (let k = 0; k < this.length; k++) {
      const j = this.columns[k];
      if (j >= cols) continue;
      const delta = x[j] - this.oldValues[k];
      for (let p = colStart[j], end = colStart[j + 1]; p < end; p++)
        gradient[rowIndex[p]] += values[p] * delta;
      this.work += colStart[j + 1] - colStart[j];
    }
    this.objective += change;
    this.end();
  }

  reject(): void {
    const { activity, x } = this;
    const { colStart, rowIndex, values } = this.model.problem.A;
    for (let k = 0; k < this.length; k++) {
      const j = this.columns[k];
      const delta = this.oldValues[k] - x[j];
      for (let p = colStart[j], end = colStart[j + 1]; p < end; p++)
        activity[rowIndex[p]] += values[p] * delta;
      x[j] = this.oldValues[k];
    }
    this.end();
  }

  private end(): void {
    while (this.length > 0) this.isInChain[this.columns[--this.length]] = 0;
    if (this.waiting.length > 0) this.waiting.length = 0;
    this.violations = 0;
  }

  private violates(i: number, activity: number): boolean {
    const { rowLower, rowUpper } = this.model.problem;
    return activity > rowUpper[i] + SATISFIED || activity < rowLower[i] - SATISFIED;
  }

  private extend(j: number, value: number): void {
    const { activity } = this;
    const { colStart, rowIndex, values } = this.model.problem.A;
    const delta = value - this.x[j];
    this.columns[this.length] = j;
    this.oldValues[this.length++] = this.x[j];
    this.x[j] = value;
    this.isInChain[j] = 1;
    this.movesInteger ||= this.model.isInteger[j] === 1;
    for (let p = colStart[j], end = colStart[j + 1]; p < end; p++) {
      const i = rowIndex[p];
      const was = this.violates(i, activity[i]);
      const is = this.violates(i, (activity[i] += values[p] * delta));
      if (is && !was) this.waiting.push(i);
      this.violations += Number(is) - Number(was);
    }
    this.work += 15 + 3 * (colStart[j + 1] - colStart[j]);
  }

  /** Extends the chain by the variable of row i that leaves fewest rows violated. False if none can move. */
  private repair(i: number): boolean {
    const { x, activity, isInChain } = this;
    const { isInteger, problem, rows } = this.model;
    const { lower, upper, rowLower, rowUpper } = problem;
    const shortfall = (activity[i] < rowLower[i] ? rowLower[i] : rowUpper[i]) - activity[i];
    const start = rows.colStart[i];
    const end = rows.colStart[i + 1];
    let best = NONE;
    let bestValue = 0;
    let fewest = Infinity;
    let p = start + Math.floor(this.random() * (end - start));
    for (let left = end - start, tried = 0; left > 0 && tried < SAMPLE && fewest > 0; left--) {
      if (++p === end) p = start;
      const j = rows.rowIndex[p];
      const rises = shortfall * rows.values[p] > 0;
      this.work++;
      if (x[j] === (rises ? upper[j] : lower[j]) || isInChain[j]) continue;
      const exact = Math.abs(shortfall / rows.values[p]);
      const length = isInteger[j] ? Math.max(1, Math.ceil(exact - Tolerance.integrality)) : exact;
      const value = rises ? Math.min(upper[j], x[j] + length) : Math.max(lower[j], x[j] - length);
      const violations = this.violationsAfter(j, value - x[j]);
      tried++;
      if (violations >= fewest) continue;
      best = j;
      bestValue = value;
      fewest = violations;
    }
    if (best !== NONE) this.extend(best, bestValue);
    return best !== NONE;
  }

  private violationsAfter(j: number, delta: number): number {
    const { activity } = this;
    const { colStart, rowIndex, values } = this.model.problem.A;
    let count = this.violations;
    for (let p = colStart[j], end = colStart[j + 1]; p < end; p++) {
      const i = rowIndex[p];
      count += Number(this.violates(i, activity[i] + values[p] * delta));
      count -= Number(this.violates(i, activity[i]));
    }
    this.work += 5 + 2 * (colStart[j + 1] - colStart[j]);
    return count;
  }

  /** g'δ + ½δ'Hδ. */
  private change(): number {
    const { columns, oldValues, x } = this;
    let change = 0;
    for (let k = 0; k < this.length; k++) {
      const j = columns[k];
      const delta = x[j] - oldValues[k];
      let slope = this.gradient[j] + (this.entry(j, j) * delta) / 2;
      for (let l = 0; l < k; l++)
        slope += this.entry(columns[l], j) * (x[columns[l]] - oldValues[l]);
      change += slope * delta;
    }
    this.work += 5 * this.length * (this.length + 1);
    return change;
  }

  /** Hᵢⱼ, by bisection. */
  private entry(i: number, j: number): number {
    const { cols, colStart, rowIndex, values } = this.H;
    if (j >= cols) return 0;
    for (let low = colStart[j], high = colStart[j + 1]; low < high;) {
      const p = (low + high) >> 1;
      if (rowIndex[p] === i) return values[p];
      if (rowIndex[p] < i) low = p + 1;
      else high = p;
    }
    return 0;
  }
}
