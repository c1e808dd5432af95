// Which solvers to try on a continuous problem, and in what order.
import { fitsDense } from "@qp/active-set-dense/internal";
import { State } from "@qp/core";
import { checkSettings } from "@qp/core/internal";
import type { Matrix, Method, Problem, SolveSettings } from "@qp/core";
import type { ValidProblem } from "@qp/core/internal";

type DenseData = Extract<Matrix, { data: unknown }>;

/** The dense method is the quickest up to these numbers of variables, however sparse the data. */
const SMALL_QP = 40;
const SMALL_LP = 16;
/** Beyond them, it wins on a QP whose dense storage is within this factor of the nonzeros. */
const DENSE_ENOUGH = 20;
/** Up to this many variables, a QP given as dense arrays is not worth examining. */
const OBVIOUSLY_DENSE = 100;
/** The density of a larger one is estimated from this many rows of H. */
const SAMPLED_ROWS = 4;
/** As a last resort, the dense method is tried on up to this many entries of H and A. */
const LAST_RESORT = 4e6;

/** The best method first. The others are for when it ends in `numerical-error`. */
export function chooseMethods(problem: ValidProblem, settings: SolveSettings): Method[] {
  const { method = "auto", basisFactor } = settings;
  if (method !== "auto") return [method];
  if (basisFactor !== undefined) return ["sparse"];
  const { n, m } = problem;
  const methods = byStructure(problem, settings).filter(
    (one) => one !== "dense" || fitsDense(n, m),
  );
  // A setting that only some methods take is a vote for them.
  const unused = (one: Method): number => checkSettings(settings, one, "driver").length;
  return methods
    .sort((a, b) => unused(a) - unused(b))
    .filter((one, rank) => one !== "dense" || rank === 0 || n * (n + m) <= LAST_RESORT);
}

/**
 * Whether a glance shows the dense method to be best, so that it can read the data itself. The
 * problem is not yet validated: whatever is malformed comes out false.
 */
export function isObviouslyDense({ H, A }: Problem): boolean {
  const [n, entry] = denseEntries(H);
  const [m, columns] = A == null ? [0, n] : shapeOf(A);
  if (!(n > 0 && columns === n && fitsDense(n, m))) return false;
  if (n <= OBVIOUSLY_DENSE) return true;
  let nonzeros = 0;
  for (let row = 0; row < SAMPLED_ROWS; row++) {
    const i = Math.floor(((row + 0.5) * n) / SAMPLED_ROWS);
    for (let j = 0; j < n; j++) if (entry(i, j) !== 0) nonzeros++;
  }
  return n + m <= (DENSE_ENOUGH * nonzeros) / SAMPLED_ROWS;
}

function shapeOf(A: Matrix): [rows: number, columns: number] {
  return Array.isArray(A)
    ? [A.length, A[0]?.length]
    : [(A as DenseData).rows, (A as DenseData).cols];
}

/** The order of an H in a dense layout, and its entries; order 0 for any other H. */
function denseEntries(H: Problem["H"]): [number, (i: number, j: number) => number] {
  if (Array.isArray(H)) return [H.length, (i, j) => H[i]?.[j]];
  const { rows, data } = (H ?? {}) as Partial<DenseData>;
  return rows && data ? [rows, (i, j) => data[i * rows + j]] : [0, () => 0];
}

function byStructure({ n, m, A, H }: ValidProblem, { start }: SolveSettings): Method[] {
  if (H === undefined) {
    const tiny = n <= SMALL_LP && m <= 2 * SMALL_LP;
    return tiny ? ["dense", "sparse", "interior"] : ["sparse", "interior", "dense"];
  }
  if (n <= SMALL_QP) return ["dense", "sparse", "interior"];
  // The other methods would call an operator once for each variable, to learn its entries.
  if ("multiply" in H) return ["sparse", "interior", "dense"];
  const nonzeros = A.values.length + ("factor" in H ? H.factor : H).values.length;
  if (n * (n + m) <= DENSE_ENOUGH * nonzeros) return ["dense", "interior", "sparse"];
  return isNearVertex(start?.columnState, m)
    ? ["sparse", "interior", "dense"]
    : ["interior", "sparse", "dense"];
}

/** A reduced Hessian up to this size is cheaper than the interior method's first iterations. */
const FEW_SUPERBASICS = 300;

/** Whether these states of the variables are a warm start that suits the sparse method. */
function isNearVertex(columnState: ArrayLike<number> | undefined, m: number): boolean {
  if (columnState == null) return false;
  let free = 0;
  for (let j = 0; j < columnState.length; j++) {
    if (columnState[j] === State.Inactive || columnState[j] === State.Superbasic) free++;
  }
  return free - m <= FEW_SUPERBASICS;
}
