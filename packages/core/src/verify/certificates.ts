// Checks the evidence that a problem has no optimum. Every sum is judged against its own terms, so
// a certificate that passes is exact for data with slightly different entries and the same zeros,
// however the rows and columns are scaled.
import { CompensatedSum } from "../compensated.js";
import type { Hessian } from "../hessian.js";
import type { Vector } from "../problem.js";
import type { Certificate } from "../result.js";
import { REACH } from "../safe-bound.js";
import { maxAbs, multiply, type SparseMatrix } from "../sparse-matrix.js";
import { dataRounding, Tolerance } from "../tolerances.js";
import { constraintLabel, type ValidProblem } from "../valid-problem.js";

export type Constraints = Omit<ValidProblem, "sense" | "sign" | "c" | "offset" | "H" | "integer">;

/** A ray's slope must exceed this many times the relative error that Hd shows in the ray. */
const SLOPE_MARGIN = 1e3;

/**
 * Why y does not prove infeasibility, if it does not. With z = −A'y, every x has y'Ax + z'x = 0,
 * so the problem is infeasible when the bounds force that sum to be positive. A zⱼ that lacks its
 * bound must be rounding error, and too small to undo the contradiction anywhere near x.
 */
export function farkasFault(
  problem: Constraints,
  y: Vector,
  x: Vector,
  cancellation: number = Tolerance.cancellation,
): string | undefined {
  const { n, m, lower, upper, rowLower, rowUpper } = problem;
  const { colStart, rowIndex, values } = problem.A;
  const unusable = (k: number): string =>
    `The Farkas certificate needs a bound that ${constraintLabel(problem, k)} lacks.`;
  const least = new CompensatedSum().reset();
  const column = new CompensatedSum();
  let terms = 0;
  let tolerated = 0;
  let doubt = 0;

  for (let i = 0; i < m; i++) {
    if (y[i] === 0) continue;
    const side = y[i] > 0 ? rowLower[i] : rowUpper[i];
    if (!Number.isFinite(y[i] * side)) return unusable(n + i);
    least.addProduct(y[i], side);
    terms += Math.abs(y[i] * side);
    tolerated += Tolerance.feasibility * Math.abs(y[i]);
  }
  for (let j = 0; j < n; j++) {
    let zTerms = 0;
    for (let p = colStart[j]; p < colStart[j + 1]; p++)
      zTerms += Math.abs(values[p] * y[rowIndex[p]]);
    if (zTerms === 0) continue;
    const z = column.reset().addColumnProduct(problem.A, j, y, -1).value;
    const bound = z > 0 ? lower[j] : upper[j];
    if (Number.isFinite(bound) && z !== 0) {
      least.addProduct(z, bound);
      terms += zTerms * Math.abs(bound);
    } else if (Math.abs(z) > cancellation * zTerms) return unusable(j);
    else doubt += REACH * Math.abs(z) * Math.max(1, Math.abs(x[j]));
  }
  return least.value > dataRounding(terms, tolerated) + doubt
    ? undefined
    : "The Farkas certificate leads to no contradiction.";
}

/** For each constraint, whether a move along d takes it towards a bound by more than rounding error. */
export function blockedConstraints(
  problem: ValidProblem,
  d: Vector,
  cancellation: number = Tolerance.cancellation,
): boolean[] {
  const { n, m, A, lower, upper, rowLower, rowUpper } = problem;
  const rate = new Float64Array(m);
  multiply(A, d, rate);
  const terms = productTerms(A, d);
  return Array.from({ length: n + m }, (_, k) => {
    if (k < n) return d[k] !== 0 && Number.isFinite(d[k] > 0 ? upper[k] : lower[k]);
    const i = k - n;
    const isNoise = Math.abs(rate[i]) <= cancellation * terms[i];
    return !isNoise && Number.isFinite(rate[i] > 0 ? rowUpper[i] : rowLower[i]);
  });
}

/**
 * Why d is not a ray from x, if it is not. No bound may block d, and the objective must improve
 * without end along it: with favourable curvature, or with none and a favourable slope.
 */
export function rayFault(
  problem: ValidProblem,
  hessian: Hessian,
  Hx: Float64Array,
  d: Vector,
): string | undefined {
  const { n, c, H, sign } = problem;
  const length = maxAbs(d);
  if (!(length > 0 && length < Infinity)) return "The ray is zero or not finite.";

  const blocked = blockedConstraints(problem, d).indexOf(true);
  if (blocked >= 0) return `The ray is blocked by a bound of ${constraintLabel(problem, blocked)}.`;

  const Hd = new Float64Array(n);
  hessian.multiply(Float64Array.from(d), Hd);
  const [curvature] = dot(Hd, d);
  let [slope, slopeTerms] = dot(c, d);
  const [bend, bendTerms] = dot(Hx, d);
  // An operator's entries are unknown, so its curvature is judged against the slope.
  const flat =
    Tolerance.rounding * (curvatureTerms(problem, d) ?? (slopeTerms + bendTerms) * length);
  if (sign * curvature < -flat) return undefined;
  if (sign * curvature > flat) return "The objective curves back along the ray.";

  // If H may be semidefinite, no curvature means Hd = 0, and the slope is c'd from any x. But an
  // error of 1e-7 in d does not show in d'Hd, so what is left of Hd says how far to trust c'd.
  let doubt: number = Tolerance.cancellation;
  if (!H || "multiply" in H || ("values" in H && showsIndefinite(H, Hd, flat))) {
    slope += bend;
    slopeTerms += bendTerms;
  } else doubt += SLOPE_MARGIN * maxAbs(uncancelled("factor" in H ? H.factor : H, d));
  return sign * slope < -doubt * slopeTerms
    ? undefined
    : "The objective does not improve along the ray.";
}

/** Whether each sum that the certificate needs to be zero is at most `Tolerance.faint` of its terms. */
export function isSharp(problem: ValidProblem, certificate: Certificate, x: Vector): boolean {
  const { faint } = Tolerance;
  return certificate.type === "farkas"
    ? farkasFault(problem, certificate.rowMultiplier, x, faint) === undefined
    : !blockedConstraints(problem, certificate.direction, faint).includes(true);
}

function dot(u: Vector, v: Vector): [sum: number, terms: number] {
  let [sum, terms] = [0, 0];
  for (let j = 0; j < u.length; j++) {
    sum += u[j] * v[j];
    terms += Math.abs(u[j] * v[j]);
  }
  return [sum, terms];
}

/** A semidefinite H has (Hd)ⱼ² ≤ Hⱼⱼ·d'Hd, and here d'Hd is at most twice `flat`. */
function showsIndefinite(H: SparseMatrix, Hd: Float64Array, flat: number): boolean {
  for (let j = 0; j < H.cols; j++) {
    let diagonal = 0;
    for (let p = H.colStart[j]; p < H.colStart[j + 1]; p++) {
      if (H.rowIndex[p] === j) diagonal = Math.abs(H.values[p]);
    }
    if (Hd[j] ** 2 > 2 * flat * diagonal) return true;
  }
  return false;
}

/** Each entry of Md, as a fraction of the summed sizes of its terms. */
export function uncancelled(M: SparseMatrix, d: Vector): Float64Array {
  const product = new Float64Array(M.rows);
  multiply(M, d, product);
  return productTerms(M, d).map((terms, i) => (terms > 0 ? Math.abs(product[i]) / terms : 0));
}

/** |M||d|, entry by entry. */
function productTerms(M: SparseMatrix, d: Vector): Float64Array {
  const terms = new Float64Array(M.rows);
  multiply({ ...M, values: M.values.map(Math.abs) }, Float64Array.from(d, Math.abs), terms);
  return terms;
}

/** The summed sizes of the terms of d'Hd. Undefined for an operator. */
function curvatureTerms({ H }: ValidProblem, d: Vector): number | undefined {
  if (H === undefined) return 0;
  if ("multiply" in H) return undefined;
  return "factor" in H
    ? productTerms(H.factor, d).reduce((sum, terms) => sum + terms * terms, 0)
    : productTerms(H, d).reduce((sum, terms, j) => sum + terms * Math.abs(d[j]), 0);
}
