// A problem that stays loaded, and is changed between its solves.
import { QpError } from "@qp/core";
import type { Problem, ProblemUpdate, Result, SparseSettings } from "@qp/core";
import { applyUpdate, transpose, validate, ValidProblem } from "@qp/core/internal";
import * as shape from "./change-shape.js";
import { LoadedProblem } from "./loaded-problem.js";

const COLUMN_FIELDS = ["A", "c", "lower", "upper"];

/** Solves a sequence of sparse LPs or convex QPs, each from the last one's basis and factors. */
export class SparseSolver {
  private readonly loaded: LoadedProblem;

  /** Throws `QpError` if the problem or the settings are malformed. */
  constructor(problem: Problem, settings: SparseSettings = {}) {
    this.loaded = new LoadedProblem(problem, settings);
  }

  /** Replaces any of the costs and the bounds. */
  update(update: ProblemUpdate): void {
    const { loaded } = this;
    loaded.requireIdle();
    loaded.problem = applyUpdate(loaded.problem, update, loaded.settings);
    loaded.engine?.load(loaded.problem);
  }

  /** Appends the rows rowLower ≤ Ax ≤ rowUpper. */
  addRows({ A, rowLower, rowUpper }: Pick<Problem, "A" | "rowLower" | "rowUpper">): void {
    const { loaded } = this;
    const { c } = loaded.problem;
    const rows = validate(
      { c, A, rowLower, rowUpper },
      { infiniteBound: loaded.settings.infiniteBound },
    );
    const added = { transposed: transpose(rows.A), lower: rows.rowLower, upper: rows.rowUpper };
    loaded.idleEngine().addRows(added);
    loaded.problem = shape.withRows(loaded.problem, added);
  }

  /** Deletes the rows with these indices; later rows move up. */
  deleteRows(rows: readonly number[]): void {
    const { loaded } = this;
    const deleted = shape.readIndices(rows, loaded.problem.m, "rows");
    loaded.idleEngine().deleteRows(deleted);
    loaded.problem = shape.withoutRows(loaded.problem, deleted);
  }

  /**
   * Appends variables with the costs c, which enter the objective linearly. A has a column for each
   * of them, and all the present rows; without A they are in no row.
   */
  addColumns(columns: Pick<Problem, "A" | "c" | "lower" | "upper">): void {
    const { loaded } = this;
    const added = this.readColumns(columns);
    loaded.idleEngine().addColumns(added);
    loaded.problem = shape.withColumns(loaded.problem, added);
    loaded.convexity = undefined;
  }

  /** Deletes the variables with these indices, from H too; later variables move up. */
  deleteColumns(columns: readonly number[]): void {
    const { loaded } = this;
    const deleted = shape.readIndices(columns, loaded.problem.n, "columns");
    const engine = loaded.idleEngine();
    engine.deleteColumns(deleted);
    loaded.problem = shape.withoutColumns(loaded.problem, deleted);
    engine.takeHessian(loaded.problem);
    loaded.convexity = undefined;
  }

  /** Solves the problem as it now stands. The limits apply to each solve afresh. */
  solve(): Result {
    return this.loaded.solve();
  }

  private readColumns(columns: Problem): ValidProblem {
    const { loaded } = this;
    const { m } = loaded.problem;
    const added = validate(columns, { infiniteBound: loaded.settings.infiniteBound });
    for (const [field, value] of Object.entries(columns)) {
      if (value === undefined || COLUMN_FIELDS.includes(field)) continue;
      const message = `addColumns cannot take "${field}", only ${COLUMN_FIELDS.join(", ")}.`;
      throw new QpError("unsupported", message, { field });
    }
    if (columns.A == null) return new ValidProblem({ ...added, A: { ...added.A, rows: m } });
    if (added.m === m) return added;
    const message = `A must have an entry for each of the ${m} rows in every new column, but has ${added.m} rows.`;
    throw new QpError("wrong-length", message, { field: "A" });
  }
}
