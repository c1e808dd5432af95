// Presolve for cones. A cone whose head can only be 0 has no interior, and the method would near its
// optimum only as √μ. So its tail is fixed at 0 and the cone dropped. To find such heads, rows with
// one variable left become bounds. Nothing is renumbered: what goes is fixed, or loses its bounds.
import type { Cone, SparseMatrix } from "@qp/core";
import {
  coneExcess,
  headSize,
  maxAbs,
  RowBuilder,
  Tolerance,
  transpose,
  ValidProblem,
} from "@qp/core/internal";
import type { Duals } from "./standard-form.js";

/**
 * With v = 0, ‖w‖² ≤ 2uv has no dual unless u has a cost. So u is lent one, which is an error in
 * stationarity and, times u, in the gap. Each is kept to this share of w's dual, or of the unit in
 * which `verify` judges them if that is less.
 */
const LEAST_SHARE = 1e-10;

type Step =
  | { row: number; column: number; entry: number; setLower: boolean; setUpper: boolean }
  | { cone: number; zeroHead: number };

export class FacialReduction {
  /** Its bounds cross if the reductions show that there is no solution. */
  readonly problem: ValidProblem;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly rowLower: Float64Array;
  private readonly rowUpper: Float64Array;
  private readonly byRows: SparseMatrix;
  private readonly isDropped: Uint8Array;
  private readonly steps: Step[] = [];

  constructor(private readonly given: ValidProblem) {
    const { m, A, cones = [] } = given;
    const { lower, upper } = given;
    [this.lower, this.upper] = [lower.slice(), upper.slice()];
    [this.rowLower, this.rowUpper] = [given.rowLower.slice(), given.rowUpper.slice()];
    this.byRows = transpose(A);
    this.isDropped = new Uint8Array(cones.length);

    const conesOf = memberships(given);
    const unfixed = this.byRows.colStart.slice(1).map((end, i) => end - this.byRows.colStart[i]);
    const isCounted = new Uint8Array(given.n);
    const changed = Array.from(lower.keys());
    for (let i = 0; i < m; i++) if (unfixed[i] <= 1) this.reduceRow(i, changed);
    for (let j = changed.pop(); j !== undefined; j = changed.pop()) {
      if (isCounted[j]) continue;
      const isFixed = this.lower[j] === this.upper[j];
      if (isFixed || this.upper[j] <= 0)
        for (let p = conesOf.colStart[j]; p < conesOf.colStart[j + 1]; p++) {
          this.reduceCone(conesOf.rowIndex[p], changed);
        }
      if (!isFixed) continue;
      isCounted[j] = 1;
      for (let p = A.colStart[j]; p < A.colStart[j + 1]; p++) {
        if (--unfixed[A.rowIndex[p]] <= 1) this.reduceRow(A.rowIndex[p], changed);
      }
    }
    this.problem = new ValidProblem({
      ...given,
      lower: this.lower,
      upper: this.upper,
      rowLower: this.rowLower,
      rowUpper: this.rowUpper,
      cones: cones.filter((_, k) => !this.isDropped[k]),
    });
  }

  /** Whether a cone was dropped for its head. */
  get hasCollapsedCone(): boolean {
    return this.steps.some((step) => "cone" in step);
  }

  /**
   * The given problem's duals, from those of the reduced one. `reduced` arrives as the objective's
   * gradient, and leaves as what the duals leave of that: the duals of the bounds. A certificate has no x.
   */
  restore(duals: Duals, reduced: Float64Array, x?: Float64Array): Duals {
    const { cones: givenCones = [] } = this.given;
    const { colStart, rowIndex, values } = this.byRows;
    const rows = duals.rows.slice();
    const unit = Math.min(1, maxAbs(reduced)) || Infinity;
    // A head that its bound keeps above 0 needs its cost for the dual of that bound.
    const dualOfOther = (u: number, norm: number): number =>
      Math.max(
        this.lower[u] > 0 ? 0 : reduced[u],
        (LEAST_SHARE * Math.min(norm, unit)) / Math.max(1, x?.[u] ?? 0),
      );
    const priceRow = (i: number): void => {
      for (let p = colStart[i]; p < colStart[i + 1]; p++)
        reduced[rowIndex[p]] -= rows[i] * values[p];
    };
    const priceCone = (k: number): void =>
      givenCones[k].columns.forEach((j, p) => (reduced[j] -= cones[k][p]));
    let kept = 0;
    const cones = givenCones.map(({ columns }, k) =>
      this.isDropped[k] ? new Float64Array(columns.length) : duals.cones[kept++],
    );
    rows.forEach((_, i) => priceRow(i));
    cones.forEach((_, k) => priceCone(k));

    for (const step of [...this.steps].reverse()) {
      if ("cone" in step) {
        cones[step.cone] = collapsedDual(
          givenCones[step.cone],
          step.zeroHead,
          reduced,
          dualOfOther,
        );
        priceCone(step.cone);
      } else if (reduced[step.column] > 0 ? step.setLower : step.setUpper) {
        rows[step.row] = reduced[step.column] / step.entry;
        priceRow(step.row);
        reduced[step.column] = 0;
      }
    }
    return { rows, cones };
  }

  /** Drops a row with at most one variable left, unless it cannot hold: that needs a certificate. */
  private reduceRow(row: number, changed: number[]): void {
    const { lower, upper, rowLower, rowUpper } = this;
    const { colStart, rowIndex, values } = this.byRows;
    let [column, entry, constant, terms] = [-1, 0, 0, 0];
    for (let p = colStart[row]; p < colStart[row + 1]; p++) {
      const j = rowIndex[p];
      if (lower[j] !== upper[j]) [column, entry] = [j, values[p]];
      else
        [constant, terms] = [
          constant + values[p] * lower[j],
          terms + Math.abs(values[p] * lower[j]),
        ];
    }
    const [least, most] = [rowLower[row] - constant, rowUpper[row] - constant];
    if (column < 0) {
      if (Math.max(least, -most) > Tolerance.cancellation * terms) return;
    } else {
      const [low, high] = entry > 0 ? [least / entry, most / entry] : [most / entry, least / entry];
      if (low > upper[column] || high < lower[column]) return;
      const [setLower, setUpper] = [low > lower[column], high < upper[column]];
      if (setLower) lower[column] = low + 0;
      if (setUpper) upper[column] = high + 0;
      if (setLower || setUpper) {
        this.steps.push({ row, column, entry, setLower, setUpper });
        changed.push(column);
      }
    }
    [rowLower[row], rowUpper[row]] = [-Infinity, Infinity];
  }

  /** Drops a cone that has a head of 0, or that holds at members which are all fixed. */
  private reduceCone(k: number, changed: number[]): void {
    if (this.isDropped[k]) return;
    const { lower, upper } = this;
    const { cones = [] } = this.given;
    const cone = cones[k];
    const head = cone.columns.slice(0, headSize(cone));
    const zeroHead = head.findIndex((j) => upper[j] === 0);
    if (zeroHead < 0) {
      const isConstant = cone.columns.every((j) => lower[j] === upper[j]);
      if (isConstant && coneExcess(cone, lower) <= Tolerance.cancellation * lower[head[0]])
        this.isDropped[k] = 1;
      return;
    }
    this.isDropped[k] = 1;
    this.steps.push({ cone: k, zeroHead });
    cone.columns.forEach((j, p) => {
      // A bound that came from a row may miss 0 by rounding, which is no proof of infeasibility.
      const nearest = Math.max(lower[j], Math.min(0, upper[j]));
      const zero = Math.abs(nearest) <= Tolerance.feasibility ? nearest : 0;
      lower[j] = Math.max(lower[j], zero);
      if (p >= head.length) upper[j] = Math.min(upper[j], zero);
      changed.push(j);
    });
  }
}

/** Column j has an entry in row k if variable j is in cone k. */
function memberships({ n, cones = [] }: ValidProblem): SparseMatrix {
  const members = new RowBuilder();
  for (const { columns } of cones) {
    for (const j of columns) members.add(j, 1);
    members.endRow();
  }
  return members.matrix(n);
}

/** A dual in the cone that takes over the reduced costs of the tail. The head at 0 bears any dual. */
function collapsedDual(
  cone: Cone,
  zeroHead: number,
  reduced: Float64Array,
  dualOfOther: (u: number, norm: number) => number,
): Float64Array {
  const z = Float64Array.from(cone.columns, (j) => reduced[j]);
  const norm = Math.sqrt(z.subarray(headSize(cone)).reduce((sum, entry) => sum + entry * entry, 0));
  let least = norm;
  if (cone.type === "rotated") {
    const u = 1 - zeroHead;
    const other = (z[u] = dualOfOther(cone.columns[u], norm));
    least = norm && (norm * norm) / (2 * other);
  }
  z[zeroHead] = Math.max(z[zeroHead], least);
  return z;
}
