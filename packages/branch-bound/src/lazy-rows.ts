// The caller's `lazy` callback, and the rows that it has given so far, in the caller's variables.
import { QpError, type IntegerSettings, type Problem } from "@qp/core";
import { PrimalPoint, show, transpose, validate, ValidProblem } from "@qp/core/internal";
import { RowList } from "./row-list.js";
import { rowsOf, type Row } from "./separators/row.js";

const FIELDS = ["A", "rowLower", "rowUpper"];

export class LazyRows {
  readonly rows: Row[] = [];
  private accepted: Float64Array | undefined;

  constructor(
    private readonly callback: NonNullable<IntegerSettings["lazy"]>,
    private readonly given: ValidProblem,
    private readonly tolerance: number,
  ) {}

  /**
   * Shows the callback a candidate, whose first entries are the caller's variables, and keeps the
   * rows that it breaks by more than the tolerance. True if there is none.
   */
  accepts(candidate: Float64Array): boolean {
    const { n, integer } = this.given;
    if (this.accepted?.every((value, j) => value === candidate[j])) return true;
    const x = candidate.slice(0, n);
    const returned = this.ask(x.slice());
    const { length } = this.rows;
    if (returned) {
      const problem = new ValidProblem({ ...returned, integer });
      const point = new PrimalPoint(problem, x);
      rowsOf({ problem, rows: transpose(problem.A) }).forEach((row, i) => {
        if (point.violation(n + i) > this.tolerance) this.rows.push(row);
      });
    }
    if (this.rows.length > length) return false;
    this.accepted = x;
    return true;
  }

  /** The problem with the rows so far after its own. Its first variables are the caller's. */
  addedTo(problem: ValidProblem): ValidProblem {
    if (this.rows.length === 0) return problem;
    const list = new RowList(problem.n);
    for (const row of rowsOf({ problem, rows: transpose(problem.A) })) list.add(row);
    for (const row of this.rows) list.add(row);
    return new ValidProblem({ ...problem, ...list.parts(), names: problem.names });
  }

  private ask(x: Float64Array): ValidProblem | undefined {
    let returned: unknown;
    try {
      returned = this.callback(x);
    } catch (cause) {
      const said = cause instanceof Error ? cause.message : show(cause);
      const error = new QpError("bad-setting", `The callback lazy threw: ${said}`, {
        field: "lazy",
      });
      throw Object.assign(error, { cause });
    }
    if (returned == null) return undefined;
    try {
      return this.read(returned);
    } catch (error) {
      if (!(error instanceof QpError)) throw error;
      const message = `The callback lazy returned malformed rows: ${error.message}`;
      throw new QpError(error.code, message, { field: "lazy" });
    }
  }

  private read(returned: unknown): ValidProblem {
    const rows = returned as Problem;
    if (rows.A == null || Object.keys(rows).some((key) => !FIELDS.includes(key))) {
      const message = "it must return { A, rowLower, rowUpper } or undefined, and cannot be async.";
      throw new QpError("wrong-type", message);
    }
    const { n } = this.given;
    const hasNoRows = Array.isArray(rows.A) && rows.A.length === 0;
    const valid = validate(hasNoRows ? { ...rows, c: new Float64Array(n) } : rows);
    if (valid.n === n) return valid;
    throw new QpError("wrong-length", `A has ${valid.n} columns, but the problem has ${n}.`);
  }
}
