// Whether an objective is convex, by the rule of `classifyHessian`, for H in any of its forms.
// S is H scaled to a unit diagonal. A dominant diagonal settles the matter without a factorization.
import {
  classifyHessian,
  extremeEigenvalues,
  interrupt,
  interruptionOf,
  multiply,
  NEARLY_CONVEX,
  Pace,
  standInDiagonal,
  Tolerance,
  type Budget,
  type Hessian,
  type Interruption,
  type ValidProblem,
} from "@qp/core/internal";
import type { SparseMatrix } from "@qp/core";
import { Workspace } from "@qp/dense-la/internal";
import { analyze, sizeRefusal } from "./analysis.js";
import { SparseLDL } from "./sparse-ldl.js";

/** What a test of convexity found. */
export interface Convexity {
  /** The objective is convex when minimized, or concave when maximized. */
  convex: boolean;
  /** Strictly so, in all the variables: there is at most one optimum. */
  definite: boolean;
  /** That small negative eigenvalues were forgiven, or that H was too large to test in full. */
  warning?: string;
  /** The budget or the operator ended the test. `convex` is then false, and means nothing. */
  interruption?: Interruption;
}

const NOT_CONVEX: Convexity = { convex: false, definite: false };

/** S is factorized as a dense matrix up to this order, or from this density. */
const SMALL = 80;
const FULL = 0.3;
/** A dense factorization cannot be interrupted, which is no matter up to this order. */
const LARGEST_DENSE = 600;
/** An operator of up to this size is formed as a matrix. A larger one gets so many Lanczos steps. */
const LARGEST_FORMED = 500;
const LANCZOS_STEPS = 100;

/** Whether S + shift·I is positive definite. */
type ShiftTest = (shift: number) => boolean;

/** Tests a matrix or a factor. An operator is not called, and is convex by its caller's promise. */
export function testConvexity(
  { H, n, sign }: Pick<ValidProblem, "H" | "n" | "sign">,
  budget?: Budget,
): Convexity {
  if (H === undefined || "multiply" in H) return { convex: true, definite: false };
  if ("factor" in H) return { convex: sign > 0 || H.factor.values.length === 0, definite: false };
  return unlessInterrupted(() => testMatrix(H, n, sign, budget));
}

/**
 * Tests the problem's operator through `hessian`, which counts the calls. A large one can be shown
 * nonconvex but never convex, so it passes with a warning.
 */
export function testOperatorConvexity(
  { n, sign }: ValidProblem,
  hessian: Hessian,
  budget?: Budget,
): Convexity {
  return unlessInterrupted(() => {
    if (hessian.size > LARGEST_FORMED) return searchForNegativeCurvature(hessian, sign, budget);
    const H = hessian.matrix(budget);
    const unfinished = hessian.stopped ? "stopped" : hessian.interruption;
    return unfinished ? interrupt(unfinished) : testMatrix(H, n, sign, budget);
  });
}

function unlessInterrupted(test: () => Convexity): Convexity {
  try {
    return test();
  } catch (error) {
    return { ...NOT_CONVEX, interruption: interruptionOf(error) };
  }
}

function searchForNegativeCurvature(hessian: Hessian, sign: number, budget?: Budget): Convexity {
  const { least, greatest } = extremeEigenvalues(hessian.size, LANCZOS_STEPS, (x, out) => {
    hessian.multiply(x, out);
    const status = hessian.stopped ? "stopped" : budget?.interruption();
    if (status) interrupt(status);
    for (let j = 0; j < out.length; j++) out[j] *= sign;
  });
  // The diagonal is unknown, and so are the units that would say what may be forgiven.
  if (least < -Tolerance.cancellation * Math.abs(greatest)) return { ...NOT_CONVEX };
  const warning = `Convexity was assumed: the operator H is too large to test in full, and Lanczos steps found no curvature of the wrong sign. Give H as a matrix to have it tested.`;
  return { convex: true, definite: false, warning };
}

function testMatrix(H: SparseMatrix, n: number, sign: number, budget?: Budget): Convexity {
  const pace = new Pace(budget);
  pace.spend(H.values.length);
  const diagonal = diagonalOf(H, sign);
  const scale = unitScale(H, diagonal);
  if (scale.includes(Infinity)) return { ...NOT_CONVEX };
  const S = scaleMatrix(H, scale, sign);
  const mayBeDefinite = H.cols === n && diagonal.every((entry) => entry > 0);
  // An empty column takes no part, whatever positive diagonal it is given.
  const unitDiagonal = diagonal.map((entry, j) => (scale[j] === 0 ? 1 : entry * scale[j] ** 2));
  const least = gershgorinBound(S, unitDiagonal);

  let factorizes: ShiftTest | undefined;
  let refusal: string | undefined;
  const definiteness = classifyHessian({
    order: S.cols,
    mayBeDefinite,
    isDefiniteWith(shift) {
      if (least + shift > 0) return true;
      pace.spend(S.values.length);
      const used = [...scale.keys()].filter((j) => scale[j] > 0);
      factorizes ??= isSmallOrFull(used.length, S.values.length)
        ? denseTest(S, unitDiagonal, used)
        : sparseTest(S, unitDiagonal, budget, (reason) => (refusal = reason));
      return factorizes(shift);
    },
    multiply(x, out) {
      pace.spend(S.values.length);
      multiply(S, x, out);
    },
  });
  if (definiteness === "nearly-semidefinite")
    return { convex: true, definite: false, warning: NEARLY_CONVEX };
  if (definiteness !== "indefinite") return { convex: true, definite: definiteness === "definite" };
  if (refusal === undefined) return { ...NOT_CONVEX };
  const warning = `H could not be shown convex; give it as an operator. ${refusal}`;
  return { ...NOT_CONVEX, warning };
}

function diagonalOf(
  { cols, colStart, rowIndex, values }: SparseMatrix,
  sign: number,
): Float64Array {
  const diagonal = new Float64Array(cols);
  for (let j = 0; j < cols; j++) {
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      if (rowIndex[p] === j) diagonal[j] = sign * values[p];
    }
  }
  return diagonal;
}

/** 1/√Dⱼ. It is 0 for an empty column, and ∞ where the diagonal alone rules out convexity. */
function unitScale({ colStart, rowIndex }: SparseMatrix, diagonal: Float64Array): Float64Array {
  return diagonal.map((own, j) => {
    if (own > 0) return 1 / Math.sqrt(own);
    if (colStart[j] === colStart[j + 1]) return 0;
    let neighbour = 0;
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      if (diagonal[rowIndex[p]] > neighbour) neighbour = diagonal[rowIndex[p]];
    }
    return 1 / Math.sqrt(standInDiagonal(neighbour));
  });
}

function scaleMatrix(H: SparseMatrix, scale: Float64Array, sign: number): SparseMatrix {
  const { cols, colStart, rowIndex } = H;
  const values = new Float64Array(colStart[cols]);
  for (let j = 0; j < cols; j++) {
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      values[p] = sign * H.values[p] * scale[j] * scale[rowIndex[p]];
    }
  }
  return { rows: cols, cols, colStart, rowIndex, values };
}

/** A lower bound on λmin(S): the leftmost point of its Gershgorin discs. */
function gershgorinBound(
  { cols, colStart, rowIndex, values }: SparseMatrix,
  diagonal: Float64Array,
): number {
  let least = Infinity;
  for (let j = 0; j < cols; j++) {
    let radius = 0;
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      if (rowIndex[p] !== j) radius += Math.abs(values[p]);
    }
    least = Math.min(least, diagonal[j] - radius);
  }
  return least;
}

function isSmallOrFull(order: number, entries: number): boolean {
  return order <= SMALL || (order <= LARGEST_DENSE && entries >= FULL * order * order);
}

/** Only the columns that are `used` have entries. */
function denseTest(
  { cols, colStart, rowIndex, values }: SparseMatrix,
  diagonal: Float64Array,
  used: number[],
): ShiftTest {
  const n = used.length;
  const place = new Int32Array(cols);
  used.forEach((j, k) => (place[j] = k));
  const workspace = new Workspace(n * n + n + 2);
  const [R, zeros] = [workspace.vector(n * n), workspace.vector(n)];
  return (shift) => {
    workspace.claim();
    R.fill(0);
    for (let k = 0; k < n; k++) {
      const j = used[k];
      for (let p = colStart[j]; p < colStart[j + 1]; p++) R[k * n + place[rowIndex[p]]] = values[p];
      R[k * n + k] = diagonal[j] + shift;
    }
    return workspace.kernels.cholesky(0, n, n, R.address, n, zeros.address) === n;
  };
}

/** If the factor would be too large, `refuse` hears why, and no shift passes. */
function sparseTest(
  S: SparseMatrix,
  diagonal: Float64Array,
  budget: Budget | undefined,
  refuse: (reason: string) => void,
): ShiftTest {
  const analysis = analyze(S, budget, 1);
  if (typeof analysis === "string") return interrupt(analysis);
  const refusal = sizeRefusal(analysis.size);
  if (refusal) {
    refuse(refusal);
    return () => false;
  }
  const ldl = new SparseLDL(S, analysis);
  return (shift) => {
    const shifted = diagonal.map((entry) => entry + shift);
    // The factorization takes the sign of each diagonal entry for the one that its pivot should have.
    if (shifted.some((entry) => entry <= 0)) return false;
    const status = ldl.factorize(shifted, budget);
    return status ? interrupt(status) : ldl.replacedPivots === 0;
  };
}
