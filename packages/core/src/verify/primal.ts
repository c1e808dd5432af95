// How far a point is from feasible. Rows are judged with each variable within its bounds exactly and
// each integer whole, so that no coefficient can turn a slip into a gain. Activities are summed in
// compensated arithmetic. Integer terms are exact, so they count as part of the side, and only what
// is left of the row sets its tolerance.
import { CompensatedSum, productError, sumError } from "../compensated.js";
import { centredSide } from "../conic/centred-side.js";
import { coneExcess, tailNorm } from "../conic/cone-excess.js";
import { conicField } from "../conic/fields.js";
import type { Vector } from "../problem.js";
import { transpose, type SparseMatrix } from "../sparse-matrix.js";
import { EPSILON, Tolerance } from "../tolerances.js";
import type { ValidProblem, ValidQuadraticRow } from "../valid-problem.js";
import { zeroVectors } from "../zero-vectors.js";

/** A violation is relative to its side, up to a side of this many times the row's smallest entry. */
export const LARGEST_UNIT = 1e3;

/** A point with its row activities. Constraint k is variable k, or row k − n. */
export class PrimalPoint {
  /** Ax, and ½ y'Qy in a quadratic row. */
  readonly activity: Float64Array;
  /** Σⱼ |aᵢⱼxⱼ| over the continuous variables. Rounding x moves an activity by a fraction of this. */
  readonly terms: Float64Array;
  /** What each activity lost when it was rounded. */
  private readonly activityLow: Float64Array;
  /** The part of each activity that comes from integers. */
  private readonly integerPart: Float64Array;
  /** The extreme sizes of each row's entries on continuous variables, or on all if it has none. */
  private readonly largest: Float64Array;
  private readonly smallest: Float64Array;
  private readonly coneExcesses: readonly number[] = [];
  /** For each quadratic row whose set may lie far from the origin, the size of its side about its centre. */
  private readonly centredSides: Map<number, number> | undefined;

  constructor(
    readonly problem: ValidProblem,
    readonly x: Vector,
  ) {
    const { n, m } = problem;
    this.activity = new Float64Array(m);
    [this.terms, this.activityLow, this.integerPart, this.largest, this.smallest] = zeroVectors(
      5,
      m,
    );
    this.smallest.fill(Infinity);

    const whole = problem.integer.filter((j) => this.fractionality(j) <= Tolerance.integrality);
    const isWhole = whole.length > 0 ? new Uint8Array(n) : undefined;
    if (isWhole) for (const j of whole) isWhole[j] = 1;
    for (let j = 0; j < n; j++) if (!isWhole?.[j]) this.addContinuous(j);
    if (conicField(problem)) {
      const { lower, upper } = problem;
      const judged = lower.map((low, j) =>
        isWhole?.[j] ? Math.round(x[j]) : withoutSlip(x[j], low, upper[j], Tolerance.feasibility),
      );
      const mayRise = (j: number): boolean => !isWhole?.[j] && judged[j] < upper[j];
      this.coneExcesses = (problem.cones ?? []).map((cone) => coneExcess(cone, judged, mayRise));
      for (const row of problem.quadraticRows ?? []) this.addQuadratic(row, judged, isWhole);
    }
    for (const j of whole) this.addInteger(j);
    this.centredSides = problem.quadraticRows && this.centre(problem.quadraticRows, isWhole);
    const { activity, activityLow } = this;
    for (let i = 0; i < m; i++) {
      const low = activityLow[i] || 0;
      const sum = activity[i] + low;
      activityLow[i] = sumError(activity[i], low, sum) || 0;
      activity[i] = sum;
    }
  }

  value(k: number): number {
    return k < this.x.length ? this.x[k] : this.activity[k - this.x.length];
  }

  lower(k: number): number {
    return k < this.x.length ? this.problem.lower[k] : this.problem.rowLower[k - this.x.length];
  }

  upper(k: number): number {
    return k < this.x.length ? this.problem.upper[k] : this.problem.rowUpper[k - this.x.length];
  }

  /** The value of constraint k less `bound`, accurate however large both are. */
  minus(k: number, bound: number): number {
    const i = k - this.x.length;
    return i < 0 ? this.x[k] - bound : this.activity[i] - bound + this.activityLow[i];
  }

  /** How far constraint k lies outside its bounds, in its own units; 0 within them. */
  excess(k: number): number {
    return Math.max(0, -this.minus(k, this.lower(k)), this.minus(k, this.upper(k)));
  }

  /** The size of the largest coefficient in what is left of constraint k. */
  largestEntry(k: number): number {
    return k < this.x.length ? 1 : this.largest[k - this.x.length];
  }

  /** 1, or less for a row so small that an absolute test would pass anything. */
  leastUnit(i: number): number {
    return Math.min(1, Math.max(this.terms[i], this.largest[i])) || 1;
  }

  /**
   * The distance of constraint k from a finite `bound`, less rounding error, over its unit: the size
   * of what is left of the bound, within limits.
   */
  relativeDistance(k: number, bound: number): number {
    const i = k - this.x.length;
    const distance = Math.abs(this.minus(k, bound));
    if (i < 0) return relativeSlip(distance, bound);
    const terms = this.terms[i];
    const least = this.leastUnit(i);
    const most = this.smallest[i] < Infinity ? LARGEST_UNIT * Math.max(1, this.smallest[i]) : 1;
    const side = Math.abs(bound - this.integerPart[i]);
    const unit = Math.max(least, Math.min(side, most, this.centredSides?.get(i) ?? side));
    return Math.max(0, distance - Tolerance.rounding * terms) / unit;
  }

  /** The relative violation of constraint k; infinite if its value is not a finite number. */
  violation(k: number): number {
    if (!Number.isFinite(this.value(k))) return Infinity;
    if (this.minus(k, this.lower(k)) < 0) return this.relativeDistance(k, this.lower(k));
    return this.minus(k, this.upper(k)) > 0 ? this.relativeDistance(k, this.upper(k)) : 0;
  }

  /** How far x lies outside the problem's cone k; 0 within it. */
  coneExcess(k: number): number {
    return this.coneExcesses[k];
  }

  /** The same, relative to the length of the cone's tail as a slip is to its bound. */
  coneViolation(k: number): number {
    const { cones = [] } = this.problem;
    const violation = relativeSlip(this.coneExcess(k), tailNorm(cones[k], this.x));
    return Number.isNaN(violation) ? Infinity : violation;
  }

  /** The distance of variable j from the nearest integer. */
  fractionality(j: number): number {
    return Math.abs(this.x[j] - Math.round(this.x[j]));
  }

  /** Adds ½ Σₖ uₖvₖ, where u = y and v = Qy, or u = v = Fy. A product of two integers is an integer term. */
  private addQuadratic(
    { row: i, columns, Q }: ValidQuadraticRow,
    x: Vector,
    isWhole: Uint8Array | undefined,
  ): void {
    const { terms, largest, smallest } = this;
    const y = columns.map((j) => x[j]);
    const isFactor = "factor" in Q;
    const M = isFactor ? transpose(Q.factor) : Q;
    const total = new CompensatedSum().reset(this.activity[i]).add(this.activityLow[i]);
    const v = new CompensatedSum();
    let largestOfAll = 0;
    for (let k = 0; k < M.cols; k++) {
      v.reset().addColumnProduct(M, k, y, 1);
      const u = isFactor ? v.value : y[k];
      total.addProduct(u / 2, v.high).addProduct(u / 2, v.low);
      let wholePart = 0;
      for (let p = M.colStart[k]; p < M.colStart[k + 1]; p++) {
        const size = isFactor ? M.values[p] ** 2 : Math.abs(M.values[p]);
        const term = M.values[p] * y[M.rowIndex[p]];
        largestOfAll = Math.max(largestOfAll, size);
        if (isWhole?.[columns[M.rowIndex[p]]] && (isFactor || isWhole[columns[k]])) {
          wholePart += term;
          terms[i] += STORED_SHARE * Math.abs(u * term);
        } else {
          largest[i] = Math.max(largest[i], size);
          smallest[i] = Math.min(smallest[i], size);
          terms[i] += Math.abs(u * term);
        }
      }
      this.integerPart[i] += ((isFactor ? wholePart : u) * wholePart) / 2;
    }
    if (smallest[i] === Infinity) largest[i] = largestOfAll;
    this.activity[i] = total.high;
    this.activityLow[i] = total.low;
  }

  /** A row that holds where its continuous variables are 0 has a side no larger than its centred one. */
  private centre(
    rows: readonly ValidQuadraticRow[],
    isWhole: Uint8Array | undefined,
  ): Map<number, number> {
    const { problem, x, integerPart } = this;
    const { rowLower, rowUpper } = problem;
    const far = rows.filter(
      ({ row: i }) => integerPart[i] < rowLower[i] || integerPart[i] > rowUpper[i],
    );
    let byRows: SparseMatrix | undefined;
    return new Map(
      far.map((one) => [one.row, centredSide(one, (byRows ??= transpose(problem.A)), x, isWhole)]),
    );
  }

  private addContinuous(j: number): void {
    const { activity, activityLow, terms, largest, smallest } = this;
    const { colStart, rowIndex, values } = this.problem.A;
    const xj = withoutSlip(this.x[j], this.lower(j), this.upper(j), Tolerance.feasibility);
    for (let p = colStart[j], end = colStart[j + 1]; p < end; p++) {
      const i = rowIndex[p];
      const size = Math.abs(values[p]);
      if (size > largest[i]) largest[i] = size;
      if (size < smallest[i]) smallest[i] = size;
      if (xj === 0) continue;
      const term = values[p] * xj;
      const sum = activity[i] + term;
      activityLow[i] += productError(values[p], xj, term) + sumError(activity[i], term, sum);
      activity[i] = sum;
      terms[i] += Math.abs(term);
    }
  }

  /** Must follow the continuous variables, and the quadratic parts. */
  private addInteger(j: number): void {
    const { activity, activityLow, integerPart, terms, largest, smallest } = this;
    const { colStart, rowIndex, values } = this.problem.A;
    const xj = Math.round(this.x[j]);
    for (let p = colStart[j], end = colStart[j + 1]; p < end; p++) {
      const i = rowIndex[p];
      if (smallest[i] === Infinity) largest[i] = Math.max(largest[i], Math.abs(values[p]));
      if (xj === 0) continue;
      const term = values[p] * xj;
      const sum = activity[i] + term;
      activityLow[i] += productError(values[p], xj, term) + sumError(activity[i], term, sum);
      activity[i] = sum;
      integerPart[i] += term;
      // A coefficient such as 0.1 was rounded when it was stored, so its term is not quite exact.
      if (!Number.isInteger(values[p])) terms[i] += STORED_SHARE * Math.abs(term);
    }
  }
}

/** Of the rounding error allowed to a continuous term, the share that storing its data explains. */
const STORED_SHARE = (2 * EPSILON) / Tolerance.rounding;

function relativeSlip(distance: number, bound: number): number {
  const size = Math.abs(bound);
  return (
    Math.max(0, distance - Tolerance.rounding * size) / Math.max(1, Math.min(size, LARGEST_UNIT))
  );
}

/** The bound that `value` is beyond by no more than the tolerance, if there is one; else `value`. */
export function withoutSlip(
  value: number,
  lower: number,
  upper: number,
  tolerance: number,
): number {
  if (!(value < lower || value > upper)) return value;
  const bound = value < lower ? lower : upper;
  return relativeSlip(Math.abs(value - bound), bound) <= tolerance ? bound : value;
}
