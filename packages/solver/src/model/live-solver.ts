// Keeps a sparse solver, with its basis and factors, between the solves of a model. It follows
// changes of costs and bounds, rows that are removed, and rows and columns that are appended. After
// any other change a new solver starts from the last basis.
import type { Result, SolveSettings, SparseMatrix } from "@qp/core";
import { Budget, takesAll } from "@qp/core/internal";
import { SparseSolver } from "@qp/reduced-gradient";
import { solve } from "../solve.js";
import { ColumnList } from "./column-list.js";
import type { ModelProblem } from "./formulation.js";
import { positionsIn } from "./start.js";

const VECTORS = ["c", "lower", "upper", "rowLower", "rowUpper"] as const;

interface Held {
  solver: SparseSolver;
  problem: ModelProblem;
  settings: SolveSettings;
}

export class LiveSolver {
  private held: Held | undefined;

  forget(): void {
    this.held = undefined;
  }

  /** Solves a continuous problem. `settings.start` is the last result, which has a basis. */
  solve(problem: ModelProblem, settings: SolveSettings): Result {
    const { held } = this;
    this.forget(); // in case a callback throws
    if (!takesAll(settings, "sparse")) return solve(problem, settings);
    const budget = new Budget(settings);
    const isLive =
      held !== undefined && agreeButForStart(held.settings, settings) && follow(held, problem);
    const solver = isLive ? held.solver : new SparseSolver(problem, settings);
    const result = solver.solve();
    if (result.status === "numerical-error" || result.status === "indefinite") {
      return solve(problem, { ...settings, start: undefined, timeLimit: budget.remaining });
    }
    this.held = { solver, problem, settings };
    return result;
  }
}

function agreeButForStart(first: SolveSettings, second: SolveSettings): boolean {
  const names = Object.keys({ ...first, ...second }) as (keyof SolveSettings)[];
  return names.every((name) => name === "start" || first[name] === second[name]);
}

/** Brings the solver to the new problem. Returns false, having changed nothing, if it cannot. */
function follow({ solver, problem: old }: Held, problem: ModelProblem): boolean {
  const { A, c, lower, upper, rowLower, rowUpper } = problem;
  const n = old.A.cols;
  if (A.cols < n || old.sense !== problem.sense || old.offset !== problem.offset) return false;
  const newRow = positionsIn(problem.names.rows, old.names.rows);
  const kept = newRow.filter((i) => i >= 0);
  if (kept.some((i, k) => i !== k) || !agreeOn(old.A, A, newRow, kept.length)) return false;
  if (!haveOneHessian(old.H, problem.H)) return false;

  if (kept.length < newRow.length)
    solver.deleteRows([...newRow.keys()].filter((i) => newRow[i] < 0));
  if (A.cols > n)
    solver.addColumns({
      A: block(A, 0, kept.length, n),
      c: c.subarray(n),
      lower: lower.subarray(n),
      upper: upper.subarray(n),
    });
  if (A.rows > kept.length) {
    const m = kept.length;
    solver.addRows({
      A: block(A, m, A.rows, 0),
      rowLower: rowLower.subarray(m),
      rowUpper: rowUpper.subarray(m),
    });
  }
  const isEdited =
    kept.length < newRow.length || VECTORS.some((name) => !startsWith(problem[name], old[name]));
  if (isEdited) solver.update({ c, lower, upper, rowLower, rowUpper });
  return true;
}

function startsWith(vector: Float64Array, start: Float64Array): boolean {
  for (let k = 0; k < start.length; k++) if (vector[k] !== start[k]) return false;
  return true;
}

/** Whether the old matrix, with its rows renumbered, is the leading block of the first m rows of A. */
function agreeOn(old: SparseMatrix, A: SparseMatrix, newRow: number[], m: number): boolean {
  for (let j = 0; j < old.cols; j++) {
    let q = A.colStart[j];
    const end = A.colStart[j + 1];
    for (let p = old.colStart[j]; p < old.colStart[j + 1]; p++) {
      const i = newRow[old.rowIndex[p]];
      if (i < 0) continue;
      if (q === end || A.rowIndex[q] !== i || A.values[q++] !== old.values[p]) return false;
    }
    if (q < end && A.rowIndex[q] < m) return false;
  }
  return true;
}

function haveOneHessian(old: SparseMatrix | undefined, H: SparseMatrix | undefined): boolean {
  if (old === undefined || H === undefined) return old === H;
  return (
    old.values.length === H.values.length && agreeOn(old, H, [...Array(old.rows).keys()], old.rows)
  );
}

/** The rows from `top` up to `bottom`, of the columns from `left` on. */
function block(A: SparseMatrix, top: number, bottom: number, left: number): SparseMatrix {
  const columns = new ColumnList();
  for (let j = left; j < A.cols; j++) {
    const [rows, values]: number[][] = [[], []];
    for (let p = A.colStart[j]; p < A.colStart[j + 1]; p++) {
      if (A.rowIndex[p] < top || A.rowIndex[p] >= bottom) continue;
      rows.push(A.rowIndex[p] - top);
      values.push(A.values[p]);
    }
    columns.add(rows, values);
  }
  return columns.matrix(bottom - top);
}
