// A computed certificate has rounding errors where it should have zeros, and a sum made only of
// those does not cancel. Sizes cannot tell them from true entries when the data are badly scaled.
// So each sum that fails loses all its terms, until none fails: what is left is a proof, or nothing.
import type { Hessian } from "../hessian.js";
import { maxAbs, type SparseMatrix } from "../sparse-matrix.js";
import { Tolerance } from "../tolerances.js";
import type { ValidProblem } from "../valid-problem.js";
import {
  blockedConstraints,
  farkasFault,
  rayFault,
  uncancelled,
  type Constraints,
} from "./certificates.js";

/** Entries below each of these fractions of the largest are tried as zeros first. */
const CUTOFFS = [0, 1e-14, 1e-11];
const MOST_PASSES = 20;
/** An entry of Hd that keeps this fraction of its terms shows in d'Hd. */
const UNCANCELLED = Math.sqrt(Tolerance.rounding);

/** The first cleaned copy of v that is a proof. `prune` zeroes some entries, and says if it did. */
function firstProof(
  v: Float64Array,
  prune: (v: Float64Array) => boolean,
  isProof: (v: Float64Array) => boolean,
): Float64Array | undefined {
  if (isProof(v)) return v;
  const largest = maxAbs(v);
  for (const cutoff of CUTOFFS) {
    const cleaned = v.map((entry) => (Math.abs(entry) > cutoff * largest ? entry : 0));
    for (let pass = 0; pass < MOST_PASSES && prune(cleaned); pass++);
    if (isProof(cleaned)) return cleaned;
  }
  return undefined;
}

/** y, or y without its rounding errors, if that proves the problem infeasible. */
export function cleanFarkas(
  problem: Constraints,
  y: Float64Array,
  x: Float64Array,
  cancellation?: number,
): Float64Array | undefined {
  return firstProof(
    y,
    (v) => pruneMultipliers(problem, v),
    (v) => !farkasFault(problem, v, x, cancellation),
  );
}

/** d, or d without its rounding errors, if that is a ray. */
export function cleanRay(
  problem: ValidProblem,
  hessian: Hessian,
  Hx: Float64Array,
  d: Float64Array,
): Float64Array | undefined {
  const isRay = (v: Float64Array): boolean => !rayFault(problem, hessian, Hx, v);
  const prune = (v: Float64Array): boolean =>
    pruneBlocked(problem, v) || (!isRay(v) && pruneCurved(problem, v));
  return firstProof(d, prune, isRay);
}

function pruneMultipliers({ n, A, lower, upper }: Constraints, y: Float64Array): boolean {
  const { colStart, rowIndex, values } = A;
  let pruned = false;
  for (let j = 0; j < n; j++) {
    let sum = 0;
    let terms = 0;
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      sum += values[p] * y[rowIndex[p]];
      terms += Math.abs(values[p] * y[rowIndex[p]]);
    }
    if (Number.isFinite(sum < 0 ? lower[j] : upper[j])) continue;
    if (Math.abs(sum) <= Tolerance.cancellation * terms) continue;
    for (let p = colStart[j]; p < colStart[j + 1]; p++) y[rowIndex[p]] = 0;
    pruned = true;
  }
  return pruned;
}

function pruneBlocked(problem: ValidProblem, d: Float64Array): boolean {
  const { n, A } = problem;
  const blocked = blockedConstraints(problem, d);
  for (let j = 0; j < n; j++) if (blocked[j]) d[j] = 0;
  return blocked.slice(0, n).includes(true) || zeroTermsOfRows(A, d, (i) => blocked[n + i]);
}

function pruneCurved({ H }: ValidProblem, d: Float64Array): boolean {
  if (H === undefined || "multiply" in H) return false;
  const M = "factor" in H ? H.factor : H;
  const left = uncancelled(M, d);
  return zeroTermsOfRows(M, d, (i) => left[i] > UNCANCELLED);
}

function zeroTermsOfRows(
  { cols, colStart, rowIndex }: SparseMatrix,
  d: Float64Array,
  fails: (i: number) => boolean,
): boolean {
  let pruned = false;
  for (let j = 0; j < cols; j++) {
    for (let p = colStart[j]; p < colStart[j + 1] && d[j] !== 0; p++) {
      if (!fails(rowIndex[p])) continue;
      d[j] = 0;
      pruned = true;
    }
  }
  return pruned;
}
