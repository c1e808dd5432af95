// The first-order conditions, with y the rows' duals and z the variables':
//   c + Hx = A'y + z,   and a nonzero dual has the sign of a bound that is reached.
// Each column's equation is judged against its own largest term, so that a residual of δ means the
// point is optimal for data changed by δ relatively. The duality gap then guards the objective.
import type { Hessian } from "../hessian.js";
import type { Vector } from "../problem.js";
import { maxAbs } from "../sparse-matrix.js";
import { EPSILON, Tolerance } from "../tolerances.js";
import type { ValidProblem } from "../valid-problem.js";
import type { ObjectiveAt } from "./objective.js";
import type { PrimalPoint } from "./primal.js";
import { Worst } from "./worst.js";

/** An objective nearer to zero than this fraction of its data's size has its gap judged absolutely. */
const SMALL_OBJECTIVE = 1e-3;
/** The rounding error of x'Hx excuses a gap of at most this fraction of the objective. */
const MOST_EXCUSED = 1e-4;
/** The rounding error of Hx may hide a residual of at most this fraction of the gradient's terms. */
const MOST_UNCERTAIN = 0.1;

export interface DualResiduals {
  stationarity: Worst;
  dualSign: Worst;
  complementarity: Worst;
  dualityGap: number;
}

interface Duals {
  columnDual: Vector;
  rowDual: Vector;
}

/** The size under which a gradient's entries are judged absolutely: 1, or less for small data. */
function gradientUnit({ c }: ValidProblem, hessian: Hessian, Hx: Float64Array): number {
  return Math.min(1, Math.max(maxAbs(c), hessian.largestEntry(), maxAbs(Hx))) || 1;
}

/**
 * Σᵢ |Hᵢⱼxᵢ| where H's entries are known: Hx may be far smaller, and no more accurate. And the most by
 * which (Hx)ⱼ can be in error, as each product and each partial sum is rounded once.
 */
function hessianTerms({ H }: ValidProblem, x: Vector, j: number): [terms: number, error: number] {
  let terms = 0;
  let sum = 0;
  let sums = 0;
  if (H && "values" in H && j < H.cols) {
    for (let p = H.colStart[j]; p < H.colStart[j + 1]; p++) {
      const term = H.values[p] * x[H.rowIndex[p]];
      terms += Math.abs(term);
      sums += Math.abs((sum += term));
    }
  }
  return [terms, EPSILON * (terms + sums)];
}

export function dualResiduals(
  point: PrimalPoint,
  hessian: Hessian,
  objective: ObjectiveAt,
  { columnDual: z, rowDual: y }: Duals,
  tolerance: number,
): DualResiduals {
  const { problem, x } = point;
  const { n, m, c, sign } = problem;
  const { colStart, rowIndex, values } = problem.A;
  const { Hx } = objective;
  const unit = gradientUnit(problem, hessian, Hx);
  const [stationarity, dualSign, complementarity] = [new Worst(), new Worst(), new Worst()];

  // weight[k] · |dual k| is the relative change in stationarity if that dual were dropped.
  const weight = new Float64Array(n + m);
  let residualTimesX = 0;
  let gapRounding = 0;
  let curvatureRounding = 0;
  for (let j = 0; j < n; j++) {
    let residual = c[j] + Hx[j] - z[j];
    let scale = Math.max(unit, Math.abs(c[j]), Math.abs(Hx[j]));
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      const term = values[p] * y[rowIndex[p]];
      residual -= term;
      scale = Math.max(scale, Math.abs(term));
    }
    const [curvatureTerms, error] = hessianTerms(problem, x, j);
    gapRounding += Tolerance.rounding * scale * Math.abs(x[j]);
    curvatureRounding += Tolerance.rounding * curvatureTerms * Math.abs(x[j]);
    // A gradient that is lost in its own rounding error is not known to be zero.
    const doubt = Math.min(Tolerance.rounding * curvatureTerms, Math.abs(residual) + error);
    stationarity.note(j, doubt / scale - MOST_UNCERTAIN);
    scale += (Tolerance.rounding / Tolerance.optimality) * curvatureTerms;
    stationarity.note(j, Math.abs(residual) / scale);
    residualTimesX += residual * x[j];
    weight[j] = 1 / scale;
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      const k = n + rowIndex[p];
      weight[k] = Math.max(weight[k], Math.abs(values[p]) / scale);
    }
  }

  let gap = Math.abs(residualTimesX);
  for (let k = 0; k < n + m; k++) {
    const dual = sign * (k < n ? z[k] : y[k - n]);
    if (dual === 0) continue;
    const size = Math.abs(dual) * weight[k];
    const value = point.value(k);
    const bound = dual > 0 ? point.lower(k) : point.upper(k);
    const other = dual > 0 ? point.upper(k) : point.lower(k);
    const onWrongBound =
      Math.abs(value - other) < Math.abs(value - bound) &&
      point.relativeDistance(k, other) <= Tolerance.feasibility;
    const away = Number.isFinite(bound) ? point.relativeDistance(k, bound) : Infinity;
    (onWrongBound || away === Infinity ? dualSign : complementarity).note(k, Math.min(size, away));

    // A negligible dual is an error in stationarity, and says nothing of a distant bound.
    let distance = Math.abs(value - bound);
    if (size <= tolerance) distance = Math.min(distance, Math.abs(value - other), Math.abs(value));
    gap += Math.abs(dual) * distance;
    if (k >= n) gapRounding += Tolerance.rounding * Math.abs(dual) * point.terms[k - n];
  }

  const { value } = objective;
  const gapScale = Math.max(
    Math.abs(value),
    Math.abs(value - problem.offset),
    SMALL_OBJECTIVE * unit,
  );
  // Far out along a flat direction, the rounding error of x'Hx would excuse any gradient.
  gapRounding += Math.min(curvatureRounding, MOST_EXCUSED * gapScale);
  return {
    stationarity,
    dualSign,
    complementarity,
    dualityGap: Math.max(0, gap - gapRounding) / gapScale,
  };
}
