// Whether an objective is convex. S is its Hessian scaled to a unit diagonal, and λmin(S) > −shift
// exactly when S + shift·I has a Cholesky factor. A dominant diagonal settles it without one.
import {
  interruptionOf,
  multiply,
  Pace,
  seededRandom,
  Tolerance,
  type Budget,
  type Interruption,
  type ValidProblem,
} from "@qp/core/internal";
import type { SparseMatrix } from "@qp/core";
import { Workspace } from "@qp/dense-la/internal";
import { analyze, sizeRefusal } from "./analysis.js";
import { SparseLDL } from "./sparse-ldl.js";

/** What `testConvexity` found. */
export interface Convexity {
  /** The objective is convex when minimized, or concave when maximized. */
  convex: boolean;
  /** Strictly so, in all the variables: there is at most one optimum. */
  definite: boolean;
  /** That small negative eigenvalues were forgiven, or that H was too large to test. */
  warning?: string;
  /** The budget ended the test. `convex` is then false, and means nothing. */
  interruption?: Interruption;
}

/** Eigenvalues within this fraction of ‖S‖ are zero. */
const ZERO_EIGENVALUE = 1e-12;
/** S is factorized as a dense matrix up to this order, or from this density. */
const SMALL = 80;
const FULL = 0.3;
/** A dense factorization cannot be interrupted, which is no matter up to this order. */
const LARGEST_DENSE = 600;
const POWER_STEPS = 20;

/** Whether S + shift·I is positive definite. */
type ShiftTest = (shift: number) => boolean | Interruption;

/** Tests an explicit H. An operator is convex by its caller's promise. */
export function testConvexity(problem: ValidProblem, budget?: Budget): Convexity {
  try {
    return classify(problem, budget);
  } catch (error) {
    return { convex: false, definite: false, interruption: interruptionOf(error) };
  }
}

function classify({ H, n, sign }: ValidProblem, budget?: Budget): Convexity {
  if (H === undefined || "multiply" in H) return { convex: true, definite: false };
  if ("factor" in H) return { convex: sign > 0 || H.factor.values.length === 0, definite: false };
  const pace = new Pace(budget);
  pace.spend(H.values.length);
  const scale = unitScale(H, sign);
  if (scale === undefined) return { convex: false, definite: false };
  const whole = H.cols === n && !scale.includes(0);
  const { S, radius } = scaleMatrix(H, scale, sign);
  const zero = ZERO_EIGENVALUE * (1 + radius);
  if (radius < 1 - zero) return { convex: true, definite: whole };
  if (radius <= 1 + zero && !whole) return { convex: true, definite: false };

  pace.spend(H.values.length);
  const test = isSmallOrFull(S) ? denseTest(S, pace) : sparseTest(S, budget);
  if (typeof test !== "function") return { convex: false, definite: false, ...test };
  let passed = whole && test(-zero);
  if (passed === true) return { convex: true, definite: true };
  passed ||= test(zero);
  if (passed === true) return { convex: true, definite: false };
  passed ||= test(Tolerance.convexity * largestEigenvalue(S, pace));
  if (passed === false) return { convex: false, definite: false };
  if (passed !== true) return { convex: false, definite: false, interruption: passed };
  const warning = `H has eigenvalues of the wrong sign, within ${Tolerance.convexity.toExponential()} of its largest; they were taken for rounding in the data.`;
  return { convex: true, definite: false, warning };
}

/** 1/√Hⱼⱼ, or 0 for an empty column. Undefined if the diagonal alone rules out convexity. */
function unitScale(
  { cols, colStart, rowIndex, values }: SparseMatrix,
  sign: number,
): Float64Array | undefined {
  const scale = new Float64Array(cols);
  for (let j = 0; j < cols; j++) {
    if (colStart[j] === colStart[j + 1]) continue;
    let diagonal = 0;
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      if (rowIndex[p] === j) diagonal = sign * values[p];
    }
    if (diagonal <= 0) return undefined;
    scale[j] = 1 / Math.sqrt(diagonal);
  }
  return scale;
}

/** S, and the largest radius of its Gershgorin discs. */
function scaleMatrix(
  H: SparseMatrix,
  scale: Float64Array,
  sign: number,
): { S: SparseMatrix; radius: number } {
  const { cols, colStart, rowIndex } = H;
  const values = new Float64Array(colStart[cols]);
  let radius = 0;
  for (let j = 0; j < cols; j++) {
    let sum = 0;
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      values[p] = sign * H.values[p] * scale[j] * scale[rowIndex[p]];
      if (rowIndex[p] !== j) sum += Math.abs(values[p]);
    }
    radius = Math.max(radius, sum);
  }
  return { S: { rows: cols, cols, colStart, rowIndex, values }, radius };
}

function isSmallOrFull({ cols, values }: SparseMatrix): boolean {
  return cols <= SMALL || (cols <= LARGEST_DENSE && values.length >= FULL * cols * cols);
}

function denseTest({ cols: n, colStart, rowIndex, values }: SparseMatrix, pace: Pace): ShiftTest {
  const workspace = new Workspace(n * n + n + 2);
  const [R, zeros] = [workspace.vector(n * n), workspace.vector(n)];
  return (shift) => {
    pace.spend(n * n);
    workspace.claim();
    R.fill(0);
    for (let j = 0; j < n; j++) {
      for (let p = colStart[j]; p < colStart[j + 1]; p++) R[j * n + rowIndex[p]] = values[p];
      R[j * n + j] = 1 + shift;
    }
    return workspace.kernels.cholesky(0, n, n, R.address, n, zeros.address) === n;
  };
}

function sparseTest(S: SparseMatrix, budget?: Budget): ShiftTest | Partial<Convexity> {
  const analysis = analyze(S, budget);
  if (typeof analysis === "string") return { interruption: analysis };
  const refusal = sizeRefusal(analysis.size);
  if (refusal)
    return { warning: `H could not be shown convex; give it as an operator. ${refusal}` };
  const ldl = new SparseLDL(S, analysis);
  const diagonal = new Float64Array(S.cols);
  return (shift) => ldl.factorize(diagonal.fill(1 + shift), budget) ?? ldl.replacedPivots === 0;
}

/** By the power method, which errs on the low side: the side that forgives less. */
function largestEigenvalue(S: SparseMatrix, pace: Pace): number {
  const random = seededRandom(1);
  const x = Float64Array.from({ length: S.cols }, () => random() - 0.3);
  const image = new Float64Array(S.cols);
  let estimate = 1;
  for (let step = 0; step < POWER_STEPS; step++) {
    pace.spend(S.values.length);
    multiply(S, x, image);
    const length = Math.sqrt(image.reduce((sum, entry) => sum + entry * entry, 0));
    if (step > 0 && length > estimate) estimate = length;
    for (let j = 0; j < x.length; j++) x[j] = image[j] / length;
  }
  return estimate;
}
