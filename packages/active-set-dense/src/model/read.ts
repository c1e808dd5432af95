// Fills a model from the caller's problem.
// Plain dense data is checked as it is copied, in one pass: `validate` would take longer than a
// small solve. That pass only says yes or no. All else, and every error message, is left to `validate`.
import type { Problem, ProblemUpdate, DenseSettings, SparseMatrix, Vector } from "@qp/core";
import { conicField, logicField, Tolerance, type ValidProblem } from "@qp/core/internal";
import type { Block } from "@qp/dense-la/internal";
import type { Model, Shape } from "./model.js";

type DenseMatrix = readonly Vector[] | { rows: number; cols: number; data: Vector };

function isVector(value: unknown): value is Vector {
  return typeof value === "object" && value !== null;
}

function isDense(matrix: unknown): matrix is DenseMatrix {
  return (
    Array.isArray(matrix) ||
    (isVector(matrix) && "data" in matrix && !("multiply" in matrix || "factor" in matrix))
  );
}

function rowCount(matrix: DenseMatrix): number {
  return "data" in matrix ? matrix.rows : matrix.length;
}

function isCount(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 0;
}

/** The shape of a problem that `readPlain` may be able to read. */
export function plainShape(problem: Problem, settings: DenseSettings): Shape | undefined {
  if (!isVector(problem) || problem.names !== undefined) return undefined;
  const { H, A, c, integer } = problem as Problem;
  if ((H !== undefined && !isDense(H)) || (A !== undefined && !isDense(A))) return undefined;
  if (integer !== undefined && !(Array.isArray(integer) && integer.length === 0)) return undefined;
  if (logicField(problem as Problem) || conicField(problem as Problem)) return undefined;
  if (
    (settings.sense ?? settings.infiniteBound ?? settings.problemType ?? settings.hessianRows) !==
    undefined
  )
    return undefined;
  const hessianSize = H ? rowCount(H) : 0;
  const m = A ? rowCount(A) : 0;
  const n = c?.length ?? problem.lower?.length ?? hessianSize;
  return isCount(n) && isCount(m) && isCount(hessianSize) && hessianSize <= n && n > 0
    ? { n, m, hessianSize }
    : undefined;
}

/** False if the problem is malformed or needs more than a copy; the model then holds nothing of use. */
export function readPlain(problem: Problem, model: Model): boolean {
  const { sense = "minimize", offset = 0 } = problem;
  const { n, m, hessianSize } = model.shape;
  if ((sense !== "minimize" && sense !== "maximize") || !Number.isFinite(offset)) return false;
  model.sign = sense === "maximize" ? -1 : 1;
  model.offset = model.sign * offset;
  model.names = {};
  return (
    readVectors(problem, model, Tolerance.infiniteBound, "clear") &&
    copyMatrix(problem.A as DenseMatrix | undefined, m, n, model.A) &&
    copyMatrix(problem.H as DenseMatrix | undefined, hessianSize, hessianSize, model.H) &&
    symmetrize(model) &&
    model.measure()
  );
}

/** Copies c and the bounds. False, after copying some, if one is malformed. */
export function readVectors(
  given: ProblemUpdate,
  { n, m, sign, c, lower, upper }: Model,
  infinite: number,
  absent: "clear" | "keep",
): boolean {
  const keep = absent === "keep";
  return (
    ((keep && given.c === undefined) || copyCosts(given.c, sign, c)) &&
    ((keep && given.lower === undefined) ||
      copyBounds(given.lower, lower, 0, n, -Infinity, infinite)) &&
    ((keep && given.upper === undefined) ||
      copyBounds(given.upper, upper, 0, n, Infinity, infinite)) &&
    ((keep && given.rowLower === undefined) ||
      copyBounds(given.rowLower, lower, n, m, -Infinity, infinite)) &&
    ((keep && given.rowUpper === undefined) ||
      copyBounds(given.rowUpper, upper, n, m, Infinity, infinite))
  );
}

function copyCosts(given: Vector | undefined, sign: number, c: Float64Array): boolean {
  if (given == null) {
    c.fill(0);
    return true;
  }
  if (!isVector(given) || given.length !== c.length) return false;
  for (let j = 0; j < c.length; j++) {
    const value = given[j];
    if (typeof value !== "number" || value - value !== 0) return false;
    c[j] = sign * value;
  }
  return true;
}

function copyBounds(
  given: Vector | undefined,
  to: Float64Array,
  start: number,
  count: number,
  none: number,
  infinite: number,
): boolean {
  if (given == null) {
    for (let k = 0; k < count; k++) to[start + k] = none;
    return true;
  }
  if (!isVector(given) || given.length !== count) return false;
  for (let k = 0; k < count; k++) {
    const value = given[k];
    if (typeof value === "number" && Math.abs(value) < infinite) to[start + k] = value;
    else if (value === null || (typeof value === "number" && value * none > 0))
      to[start + k] = none;
    else return false;
  }
  return true;
}

function copyMatrix(
  given: DenseMatrix | undefined,
  rows: number,
  cols: number,
  { data, stride }: Block,
): boolean {
  if (given === undefined) return true;
  if ("data" in given) {
    if (given.cols !== cols || !isVector(given.data) || given.data.length !== rows * cols)
      return false;
    for (let i = 0; i < rows; i++)
      if (!copyRow(given.data, i * cols, cols, data, i * stride)) return false;
    return true;
  }
  for (let i = 0; i < rows; i++) {
    const row = given[i];
    if (!isVector(row) || row.length !== cols || !copyRow(row, 0, cols, data, i * stride))
      return false;
  }
  return true;
}

function copyRow(
  from: Vector,
  first: number,
  count: number,
  to: Float64Array,
  start: number,
): boolean {
  if (from instanceof Float64Array) {
    to.set(from.length === count ? from : from.subarray(first, first + count), start);
    return true;
  }
  let j = 0;
  // Four at a time, so that the engine's checks on both arrays are shared: it halves the time.
  for (; j + 4 <= count; j += 4) {
    const a = from[first + j];
    const b = from[first + j + 1];
    const c = from[first + j + 2];
    const d = from[first + j + 3];
    if (typeof a !== "number" || typeof b !== "number") return false;
    if (typeof c !== "number" || typeof d !== "number") return false;
    to[start + j] = a;
    to[start + j + 1] = b;
    to[start + j + 2] = c;
    to[start + j + 3] = d;
  }
  for (; j < count; j++) {
    const value = from[first + j];
    if (typeof value !== "number") return false;
    to[start + j] = value;
  }
  return true;
}

/** Averages two triangles that agree to rounding. False for any other difference. */
function symmetrize({ H, kernels, shape }: Model): boolean {
  const { data, stride } = H;
  if (kernels.isSymmetric(shape.hessianSize, H.address, stride)) return true;
  let below = false;
  let above = false;
  for (let i = 1; i < shape.hessianSize; i++) {
    for (let j = 0; j < i; j++) {
      const low = data[i * stride + j];
      const high = data[j * stride + i];
      below ||= low !== 0;
      above ||= high !== 0;
      if (low === high) continue;
      const scale = Math.max(low * low, Math.abs(data[i * stride + i] * data[j * stride + j]));
      if (!((low - high) ** 2 < Tolerance.symmetry ** 2 * scale)) return false;
      data[i * stride + j] = data[j * stride + i] = low / 2 + high / 2;
    }
  }
  return below && above; // A single triangle is to be mirrored, however small it is.
}

/** Fills the model from a validated problem, with H multiplied out. */
export function readValid(problem: ValidProblem, H: SparseMatrix, model: Model): void {
  model.sign = problem.sign;
  model.offset = problem.sign * problem.offset;
  model.names = problem.names;
  scatter(problem.A, model.A);
  scatter(H, model.H);
  model.measure();
  readValidVectors(problem, model);
}

export function readValidVectors(problem: ValidProblem, model: Model): void {
  const { n, sign, c, lower, upper } = model;
  for (let j = 0; j < n; j++) {
    const scale = model.scaleOf(j);
    c[j] = sign * problem.c[j] * scale;
    lower[j] = problem.lower[j] / scale;
    upper[j] = problem.upper[j] / scale;
  }
  lower.set(problem.rowLower, n);
  upper.set(problem.rowUpper, n);
}

function scatter(
  { cols, colStart, rowIndex, values }: SparseMatrix,
  { data, stride }: Block,
): void {
  data.fill(0);
  for (let j = 0; j < cols; j++) {
    for (let p = colStart[j]; p < colStart[j + 1]; p++) data[rowIndex[p] * stride + j] = values[p];
  }
}
