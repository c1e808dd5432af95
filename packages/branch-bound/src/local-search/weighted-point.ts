// A point within its bounds, and the penalty that the local search lowers:
//
//     F(x) = Σ wᵢ (θ sᵢ + vᵢ)   over the rows with violation vᵢ > 0,
//
// where sᵢ is the typical size of row i's entries. The constant θ sᵢ rewards satisfying a row over
// coming near to it. Row m stands for the objective: f(x) ≤ target, where f = offset + c'x + ½ x'Hx.
// The activities, the gradient c + Hx and the set of violated rows follow each move.
import type { SparseMatrix } from "@qp/core";
import { allocateMatrix, multiply, Tolerance, type ValidProblem } from "@qp/core/internal";
import { IndexSet } from "../index-set.js";

/** A row holds if it is violated by no more than this, or this fraction of sᵢ if sᵢ < 1. */
const SATISFIED = 1e-9;

const finiteSize = (side: number): number => (Number.isFinite(side) ? Math.abs(side) : 0);

/** H as a matrix. It has no columns if the objective is linear. */
function hessianMatrix({ H }: ValidProblem): SparseMatrix {
  if (H === undefined) return allocateMatrix(0, 0, 0);
  if ("values" in H) return H;
  throw new Error("The local search needs H as a matrix.");
}

export class WeightedPoint {
  readonly x: Float64Array;
  /** The bounds, rounded for integers. The search tightens them as the target falls. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly isInteger: Uint8Array;
  readonly gradient: Float64Array;
  /** The diagonal of H. */
  readonly curvature: Float64Array;

  readonly objectiveRow: number;
  readonly activity: Float64Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  readonly tolerance: Float64Array;
  readonly scale: Float64Array;
  readonly weight: Float64Array;
  /** Each row's term of F. */
  readonly penalty: Float64Array;
  /** The problem's own rows with a penalty. The objective's is not among them. */
  readonly violated: IndexSet;

  /** The variables that may have changed since the search last emptied this set. */
  readonly moved: IndexSet;
  /** Matrix entries touched so far. */
  work = 0;

  readonly A: SparseMatrix;
  readonly H: SparseMatrix;
  /** θsᵢ. */
  private readonly fixedViolation: Float64Array;
  /** F without the objective's term. */
  private rowPenalties = NaN;

  constructor(private readonly problem: ValidProblem) {
    const { n, m } = problem;
    this.A = problem.A;
    this.H = hessianMatrix(problem);
    this.x = new Float64Array(n);
    this.lower = new Float64Array(n);
    this.upper = new Float64Array(n);
    this.isInteger = new Uint8Array(n);
    for (const j of problem.integer) this.isInteger[j] = 1;
    this.gradient = new Float64Array(n);
    this.curvature = new Float64Array(n);
    const { cols, colStart, rowIndex, values } = this.H;
    for (let j = 0; j < cols; j++) {
      for (let p = colStart[j]; p < colStart[j + 1]; p++)
        if (rowIndex[p] === j) this.curvature[j] = values[p];
    }

    this.objectiveRow = m;
    this.activity = new Float64Array(m + 1);
    this.rowLower = new Float64Array(m + 1).fill(-Infinity);
    this.rowUpper = new Float64Array(m + 1).fill(Infinity);
    this.rowLower.set(problem.rowLower);
    this.rowUpper.set(problem.rowUpper);
    this.scale = this.typicalEntries();
    this.tolerance = this.scale.map((scale, i) => {
      const side = Math.max(finiteSize(this.rowLower[i]), finiteSize(this.rowUpper[i]));
      return SATISFIED * Math.min(1, scale) + Tolerance.rounding * side;
    });
    this.weight = new Float64Array(m + 1);
    this.fixedViolation = new Float64Array(m + 1);
    this.penalty = new Float64Array(m + 1);
    this.violated = new IndexSet(m);
    this.moved = new IndexSet(n);
    for (let j = 0; j < n; j++) this.resetBounds(j);
    this.resetWeights(0);
  }

  get objective(): number {
    return this.activity[this.objectiveRow];
  }

  /** The work of one pass over the problem. */
  get size(): number {
    return this.x.length + this.activity.length + this.A.values.length + this.H.values.length;
  }

  setTarget(target: number): void {
    this.rowUpper[this.objectiveRow] = target;
    this.reprice(this.objectiveRow);
  }

  /** Gives xⱼ the bounds that it has in the problem. */
  resetBounds(j: number): void {
    const { lower, upper } = this.problem;
    this.lower[j] = this.isInteger[j] ? Math.ceil(lower[j]) : lower[j];
    this.upper[j] = this.isInteger[j] ? Math.floor(upper[j]) : upper[j];
  }

  /** wᵢ ← 1/sᵢ, with a new θ. It takes effect at the next `load`. */
  resetWeights(theta: number): void {
    for (let i = 0; i < this.weight.length; i++) {
      this.weight[i] = 1 / this.scale[i];
      this.fixedViolation[i] = theta * this.scale[i];
    }
  }

  /** wᵢ ← wᵢ + amount/sᵢ. */
  raiseWeight(i: number, amount: number): void {
    this.weight[i] += amount / this.scale[i];
    this.reprice(i);
  }

  /** Goes to the nearest point to `start` that is within the bounds and integral. */
  load(start: ArrayLike<number>): void {
    const { x, lower, upper, isInteger } = this;
    for (let j = 0; j < x.length; j++) {
      const value = isInteger[j] ? Math.round(start[j]) : start[j];
      x[j] = Math.max(lower[j], Math.min(value, upper[j]));
      this.moved.add(j);
    }
    this.refresh();
  }

  /** Computes afresh all that the moves update, which removes their rounding errors. */
  private refresh(): void {
    const { x, gradient, activity } = this;
    const { c, offset } = this.problem;
    multiply(this.A, x, activity);
    gradient.fill(0);
    multiply(this.H, x, gradient);
    let objective = offset;
    for (let j = 0; j < x.length; j++) {
      objective += (c[j] + gradient[j] / 2) * x[j];
      gradient[j] += c[j];
    }
    activity[this.objectiveRow] = objective;
    this.rowPenalties = 0;
    this.penalty.fill(0);
    this.violated.clear();
    for (let i = 0; i < activity.length; i++) this.reprice(i);
    this.work += this.size;
  }

  /** Row i's term of F, were its activity this. */
  penaltyAt(i: number, activity: number): number {
    const below = this.rowLower[i] - activity;
    const above = activity - this.rowUpper[i];
    const violation = below > above ? below : above;
    if (violation <= this.tolerance[i]) return 0;
    return this.weight[i] * (this.fixedViolation[i] + violation);
  }

  /** f(x + δeⱼ) − f(x). */
  objectiveChange(j: number, delta: number): number {
    return delta * (this.gradient[j] + 0.5 * this.curvature[j] * delta);
  }

  /** F(x) − F(x + δeⱼ); or −∞, as soon as it is plain that this does not exceed `rival`. */
  gain(j: number, delta: number, rival: number): number {
    const { activity, penalty, objectiveRow: m } = this;
    const { colStart, rowIndex, values } = this.A;
    let gain = penalty[m] - this.penaltyAt(m, activity[m] + this.objectiveChange(j, delta));
    // The lead over the rival, if every row not yet seen were to lose its penalty.
    let margin = gain + this.rowPenalties - rival;
    let p = colStart[j];
    for (const end = colStart[j + 1]; p < end && margin > 0; p++) {
      const i = rowIndex[p];
      const after = this.penaltyAt(i, activity[i] + values[p] * delta);
      gain += penalty[i] - after;
      margin -= after;
    }
    this.work += 2 + p - colStart[j];
    return margin > 0 ? gain : -Infinity;
  }

  /** xⱼ ← value. */
  move(j: number, value: number): void {
    const { activity, gradient, A, H } = this;
    const delta = value - this.x[j];
    this.x[j] = value;
    this.moved.add(j);
    activity[this.objectiveRow] += this.objectiveChange(j, delta);
    this.reprice(this.objectiveRow);
    for (let p = A.colStart[j], end = A.colStart[j + 1]; p < end; p++) {
      activity[A.rowIndex[p]] += A.values[p] * delta;
      this.reprice(A.rowIndex[p]);
    }
    this.work += 2 + A.colStart[j + 1] - A.colStart[j];
    if (j >= H.cols) return;
    for (let p = H.colStart[j], end = H.colStart[j + 1]; p < end; p++)
      gradient[H.rowIndex[p]] += H.values[p] * delta;
    this.work += H.colStart[j + 1] - H.colStart[j];
  }

  private reprice(i: number): void {
    const before = this.penalty[i];
    const after = this.penaltyAt(i, this.activity[i]);
    if (after === before) return;
    this.penalty[i] = after;
    if (i === this.objectiveRow) return;
    if (after === 0) this.violated.delete(i);
    else this.violated.add(i);
    this.rowPenalties = this.violated.size === 0 ? 0 : this.rowPenalties + after - before;
  }

  /** sᵢ: the geometric mean of the sizes of each row's entries, on which one big M has little effect. */
  private typicalEntries(): Float64Array {
    const { m, c } = this.problem;
    const { rowIndex, values, colStart, cols } = this.A;
    const [logarithms, counts] = [new Float64Array(m + 1), new Int32Array(m + 1)];
    const add = (i: number, entry: number): void => {
      if (entry === 0) return;
      logarithms[i] += Math.log(Math.abs(entry));
      counts[i]++;
    };
    for (let p = 0; p < colStart[cols]; p++) add(rowIndex[p], values[p]);
    for (const entry of c) add(m, entry);
    for (const entry of this.H.values) add(m, entry);
    return logarithms.map((sum, i) => Math.exp(sum / (counts[i] || 1)));
  }
}
