// The caller's own problem with rows or columns added or deleted. Answers are checked against it.
import { QpError, type RowBlock, type SparseMatrix } from "@qp/core";
import { allocateMatrix, joined, ValidProblem, type ValidHessian } from "@qp/core/internal";
import type { ColumnBlock } from "@qp/simplex/internal";

const DELETED = -1;

/** The indices in increasing order, each once. Throws `QpError` unless all are below `count`. */
export function readIndices(
  indices: readonly number[],
  count: number,
  field: "rows" | "columns",
): Int32Array {
  if (typeof indices?.length !== "number" || typeof indices === "string") {
    throw new QpError("wrong-type", `${field} must be an array of indices.`, { field });
  }
  for (let index = 0; index < indices.length; index++) {
    const k = indices[index];
    if (Number.isInteger(k) && k >= 0 && k < count) continue;
    const message = `${field}[${index}] must be one of the ${count} ${field}, counted from 0, but is ${k}.`;
    throw new QpError("out-of-range", message, { field, index });
  }
  return Int32Array.from(indices)
    .sort()
    .filter((k, t, sorted) => k !== sorted[t - 1]);
}

export function withRows(problem: ValidProblem, added: RowBlock): ValidProblem {
  return new ValidProblem({
    ...problem,
    A: stack(problem.A, added.transposed),
    rowLower: joined(problem.rowLower, added.lower),
    rowUpper: joined(problem.rowUpper, added.upper),
    names: renamed(problem, "rows", (names) => withNewNames(names, added.lower.length)),
  });
}

export function withColumns(problem: ValidProblem, added: ColumnBlock): ValidProblem {
  const { A } = problem;
  const entries = A.colStart[A.cols];
  const wider = allocateMatrix(A.rows, A.cols + added.A.cols, entries + added.A.values.length);
  wider.colStart.set(A.colStart);
  added.A.colStart.forEach((p, t) => (wider.colStart[A.cols + t] = entries + p));
  wider.rowIndex.set(A.rowIndex);
  wider.rowIndex.set(added.A.rowIndex, entries);
  wider.values.set(A.values);
  wider.values.set(added.A.values, entries);
  return new ValidProblem({
    ...problem,
    A: wider,
    c: joined(problem.c, added.c),
    lower: joined(problem.lower, added.lower),
    upper: joined(problem.upper, added.upper),
    names: renamed(problem, "columns", (names) => withNewNames(names, added.c.length)),
  });
}

export function withoutRows(problem: ValidProblem, rows: Int32Array): ValidProblem {
  const newRow = newNumbers(problem.m, rows);
  const isKept = (_: unknown, i: number): boolean => newRow[i] !== DELETED;
  return new ValidProblem({
    ...problem,
    A: submatrix(problem.A, newRow, undefined),
    rowLower: problem.rowLower.filter(isKept),
    rowUpper: problem.rowUpper.filter(isKept),
    names: renamed(problem, "rows", (names) => names.filter(isKept)),
  });
}

export function withoutColumns(problem: ValidProblem, columns: Int32Array): ValidProblem {
  const newColumn = newNumbers(problem.n, columns);
  const isKept = (_: unknown, j: number): boolean => newColumn[j] !== DELETED;
  return new ValidProblem({
    ...problem,
    A: submatrix(problem.A, undefined, newColumn),
    H: problem.H && restrictedHessian(problem.H, newColumn),
    c: problem.c.filter(isKept),
    lower: problem.lower.filter(isKept),
    upper: problem.upper.filter(isKept),
    names: renamed(problem, "columns", (names) => names.filter(isKept)),
  });
}

/** H on the columns that are kept. An operator is called with zeros in place of the others. */
function restrictedHessian(H: ValidHessian, newColumn: Int32Array): ValidHessian | undefined {
  if ("factor" in H) {
    const factor = submatrix(H.factor, undefined, newColumn);
    return factor.values.length > 0 ? { factor } : undefined;
  }
  if ("values" in H) {
    const matrix = submatrix(H, newColumn, newColumn);
    return matrix.values.length > 0 ? matrix : undefined;
  }
  const kept = Array.from({ length: H.size }, (_, j) => j).filter((j) => newColumn[j] !== DELETED);
  if (kept.length === H.size) return H;
  if (kept.length === 0) return undefined;
  const [argument, image] = [new Float64Array(H.size), new Float64Array(H.size)];
  return {
    size: kept.length,
    multiply(x, out, call) {
      argument.fill(0);
      kept.forEach((j, t) => (argument[j] = x[t]));
      H.multiply(argument, image.fill(0), { ...call, unit: kept[call.unit] ?? -1 });
      kept.forEach((j, t) => (out[t] = image[j]));
    },
  };
}

function newNumbers(count: number, deleted: Int32Array): Int32Array {
  const numbers = new Int32Array(count);
  for (const k of deleted) numbers[k] = DELETED;
  for (let k = 0, next = 0; k < count; k++) if (numbers[k] !== DELETED) numbers[k] = next++;
  return numbers;
}

/** The rows and columns that have new numbers; undefined keeps them all. */
function submatrix(
  A: SparseMatrix,
  newRow: Int32Array | undefined,
  newColumn: Int32Array | undefined,
): SparseMatrix {
  const { colStart, rowIndex, values } = allocateMatrix(A.rows, A.cols, A.colStart[A.cols]);
  let [cols, q] = [0, 0];
  for (let j = 0; j < A.cols; j++) {
    if (newColumn?.[j] === DELETED) continue;
    for (let p = A.colStart[j]; p < A.colStart[j + 1]; p++) {
      const i = newRow ? newRow[A.rowIndex[p]] : A.rowIndex[p];
      if (i === DELETED) continue;
      rowIndex[q] = i;
      values[q++] = A.values[p];
    }
    colStart[++cols] = q;
  }
  return {
    rows: newRow?.subarray(0, A.rows).filter((i) => i !== DELETED).length ?? A.rows,
    cols,
    colStart: colStart.subarray(0, cols + 1),
    rowIndex: rowIndex.subarray(0, q),
    values: values.subarray(0, q),
  };
}

/** A above the transpose of T. */
function stack(A: SparseMatrix, T: SparseMatrix): SparseMatrix {
  const added = T.colStart[T.cols];
  const taller = allocateMatrix(A.rows + T.cols, A.cols, A.colStart[A.cols] + added);
  const { colStart, rowIndex, values } = taller;
  // For each column, first the number of its new entries, and then the place of the next one.
  const next = new Int32Array(A.cols);
  for (let p = 0; p < added; p++) next[T.rowIndex[p]]++;
  for (let j = 0, q = 0; j < A.cols; j++) {
    for (let p = A.colStart[j], end = A.colStart[j + 1]; p < end; p++) {
      rowIndex[q] = A.rowIndex[p];
      values[q++] = A.values[p];
    }
    colStart[j + 1] = q + next[j];
    next[j] = q;
    q = colStart[j + 1];
  }
  for (let t = 0; t < T.cols; t++) {
    for (let p = T.colStart[t]; p < T.colStart[t + 1]; p++) {
      const q = next[T.rowIndex[p]]++;
      rowIndex[q] = A.rows + t;
      values[q] = T.values[p];
    }
  }
  return taller;
}

function renamed(
  { names }: ValidProblem,
  kind: "rows" | "columns",
  change: (names: string[]) => string[],
): ValidProblem["names"] {
  return names[kind] ? { ...names, [kind]: change(names[kind]) } : names;
}

function withNewNames(names: string[], count: number): string[] {
  return names.concat(Array.from({ length: count }, (_, t) => `added${names.length + t}`));
}
