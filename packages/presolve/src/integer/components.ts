// Splits a problem into parts that share no row and no term of H, and so can be solved apart.
import { DisjointSets, Hessian, ValidProblem } from "@qp/core/internal";
import { gather, smallerHessian, smallerNames } from "../smaller-problem.js";

/** A part of a problem that shares no row and no quadratic term with the rest. */
export interface Component {
  /** It has no offset. The whole objective is the given offset plus those of the components. */
  problem: ValidProblem;
  /** The given index of each of its variables, and of each of its rows. */
  columns: Int32Array;
  rows: Int32Array;
}

/**
 * The components, by their first variable. Rows without entries go with the first. One of fewer than
 * `smallest` variables is joined with the next.
 */
export function independentComponents(problem: ValidProblem, smallest = 1): Component[] {
  const { n, m, A, H } = problem;
  const linked = new DisjointSets(n);
  const firstColumn = new Int32Array(m).fill(-1);
  for (let j = 0; j < n; j++) {
    for (let p = A.colStart[j]; p < A.colStart[j + 1]; p++) {
      const i = A.rowIndex[p];
      if (firstColumn[i] < 0) firstColumn[i] = j;
      else linked.join(firstColumn[i], j);
    }
  }
  const matrix = H && "values" in H ? H : undefined;
  for (let j = 0, size = new Hessian(H).size; j < size; j++) {
    if (matrix === undefined) linked.join(0, j);
    else
      for (let p = matrix.colStart[j]; p < matrix.colStart[j + 1]; p++)
        linked.join(j, matrix.rowIndex[p]);
  }
  for (let j = 1, open = 0; j < n; j++) {
    if (linked.size(open) >= smallest) open = j;
    else linked.join(open, j);
  }

  const groups = linked.group(problem.c.keys(), (j) => j);
  const rowsOf = new Map<number, number[]>(groups.map(([first]) => [linked.find(first), []]));
  const integersOf = new Map<number, number[]>(groups.map(([first]) => [linked.find(first), []]));
  for (let i = 0; i < m && n > 0; i++)
    rowsOf.get(linked.find(Math.max(0, firstColumn[i])))?.push(i);
  for (const j of problem.integer) integersOf.get(linked.find(j))?.push(j);
  const [columnPlace, rowPlace] = [new Int32Array(n), new Int32Array(m)];
  return groups.map((group) => {
    const [columns, rows] = [
      Int32Array.from(group),
      Int32Array.from(rowsOf.get(linked.find(group[0])) ?? []),
    ];
    columns.forEach((j, k) => (columnPlace[j] = k));
    rows.forEach((i, k) => (rowPlace[i] = k));
    const part = new ValidProblem({
      sense: problem.sense,
      c: gather(problem.c, columns),
      offset: 0,
      H: matrix ? smallerHessian(matrix, columns, columnPlace) : group[0] === 0 ? H : undefined,
      A: blockOf(problem, columns, rows.length, rowPlace),
      rowLower: gather(problem.rowLower, rows),
      rowUpper: gather(problem.rowUpper, rows),
      lower: gather(problem.lower, columns),
      upper: gather(problem.upper, columns),
      integer: (integersOf.get(linked.find(group[0])) ?? []).map((j) => columnPlace[j]),
      names: smallerNames(problem.names, rows, columns),
    });
    return { problem: part, columns, rows };
  });
}

function blockOf(
  { A }: ValidProblem,
  columns: Int32Array,
  rows: number,
  place: Int32Array,
): ValidProblem["A"] {
  const colStart = new Int32Array(columns.length + 1);
  columns.forEach((j, k) => (colStart[k + 1] = colStart[k] + A.colStart[j + 1] - A.colStart[j]));
  const entries = colStart[columns.length];
  const [rowIndex, values] = [new Int32Array(entries), new Float64Array(entries)];
  columns.forEach((j, k) => {
    for (let p = A.colStart[j], q = colStart[k]; p < A.colStart[j + 1]; p++, q++) {
      rowIndex[q] = place[A.rowIndex[p]];
      values[q] = A.values[p];
    }
  });
  return { rows, cols: columns.length, colStart, rowIndex, values };
}
