// A model as a `Problem`. The model's own variables and constraints come first, in their order;
// after them come the columns and rows of soft constraints, shifted squares and functions. It is a
// snapshot, which later changes to the model do not reach.
import type { Problem, Sense, SparseMatrix } from "@qp/core";
import { multiply, PrimalPoint, Tolerance, transpose, validate } from "@qp/core/internal";
import { freshName, type Content, type Row } from "./content.js";
import { Intervals, type Interval } from "./intervals.js";
import { combine, formOfColumn, type LinearForm, type Terms } from "./linear-form.js";
import { linearize } from "./linearize.js";
import type { Expansion } from "./node.js";
import { objectiveAt, objectiveOf, type Objective, type QuadraticTerms } from "./objective.js";
import { ProblemBuilder, type CallColumn } from "./problem-builder.js";
import { expandProducts } from "./quadratic-row.js";
import { withoutShifts } from "./shifts.js";

/** A problem in the one layout that models make. */
export interface ModelProblem extends Problem, Objective {
  sense: Sense;
  offset: number;
  c: Float64Array;
  H?: SparseMatrix;
  A: SparseMatrix;
  lower: Float64Array;
  upper: Float64Array;
  rowLower: Float64Array;
  rowUpper: Float64Array;
  names: { problem?: string; columns: string[]; rows: string[] };
}

/** The column by which a soft row may fall short of its lower side (sign 1), or pass its upper (−1). */
interface Elastic {
  row: number;
  column: number;
  sign: number;
  cost: number;
}

export class Formulation {
  /** It has the first of the objectives. */
  readonly problem: ModelProblem;
  readonly objectives: Objective[];
  /** How many columns are the model's variables, and which rows are its constraints. */
  readonly variables: number;
  readonly rows: Row[];
  /** The variables whose bounds give logic its meaning. */
  readonly literals: Set<number>;
  /** Whether solving it takes a search. */
  readonly isDiscrete: boolean;

  private readonly calls: CallColumn[];
  private readonly elastics: Elastic[] = [];
  /** The columns that stand for shifted factors of products. */
  private readonly shifts: { column: number; terms: Terms }[] = [];

  /** Without `usesBounds`, nothing is derived from the variables' bounds, which may then be dropped. */
  constructor(content: Content, sense = content.sense, usesBounds = true) {
    const builder = new ProblemBuilder(content);
    const intervals = new Intervals((j) =>
      usesBounds ? intervalOf(content, j) : [-Infinity, Infinity],
    );
    const direction = sense === "maximize" ? -1 : 1;
    this.variables = content.columns.names.length;
    this.rows = [...content.rows.values()];
    this.rows.forEach((row, i) => this.addConstraint(builder, intervals, row, i, direction));
    for (const { column, terms } of this.shifts) {
      const name = freshName(builder.columns.names[column], (one) => content.rows.has(one));
      const difference = combine([
        [1, { ...terms, calls: [] }],
        [-1, formOfColumn(column)],
      ]);
      builder.addRow(name, difference, 0, 0);
    }
    builder.user = undefined;
    const terms = content.objectives.map((one) =>
      objectiveTerms(builder, intervals, one, direction),
    );
    linearize(content, builder, intervals);

    const { columns, rows, integer, indicators, quadraticRows, cones } = builder;
    const { semicontinuous, sos } = content;
    this.calls = [...builder.calls.values()];
    this.literals = builder.literals;
    this.isDiscrete = integer.length + semicontinuous.size + sos.length > 0;
    // A search needs these bounds. In a continuous problem they could only take the variables' duals.
    for (const { call, column } of this.isDiscrete ? this.calls : []) {
      [columns.lower[column], columns.upper[column]] = intervals.ofCall(call);
    }
    const n = columns.names.length;
    this.objectives = terms.map((one) => objectiveOf(one, n));
    for (const { column, cost } of this.elastics) this.objectives[0].c[column] = cost;
    this.problem = {
      sense,
      ...this.objectives[0],
      A: transpose(builder.rowTerms.matrix(n)),
      rowLower: new Float64Array(rows.lower),
      rowUpper: new Float64Array(rows.upper),
      lower: new Float64Array(columns.lower),
      upper: new Float64Array(columns.upper),
      integer,
      ...(semicontinuous.size > 0 && { semicontinuous: [...semicontinuous] }),
      ...(sos.length > 0 && {
        sos: sos.map(({ type, columns }) => ({ type, columns: [...columns] })),
      }),
      ...(indicators.length > 0 && { indicators }),
      ...(quadraticRows.length > 0 && { quadraticRows }),
      ...(cones.length > 0 && { cones }),
      names: { problem: content.name, columns: columns.names, rows: rows.names },
    };
  }

  /** Whether the problem's objective and rows are the model's own, with no column added. */
  get isPlain(): boolean {
    return this.problem.c.length === this.variables && this.objectives.length === 1;
  }

  /**
   * The model at the variables of `given`: x with the true value of each function, the activities
   * of the constraints with no elastic column, and the first objective with its penalties.
   */
  evaluate(given: Float64Array): { x: Float64Array; rowActivity: Float64Array; objective: number } {
    const { rowLower, rowUpper } = this.problem;
    const x = given.slice();
    const values = new Intervals((j) => [x[j], x[j]]);
    for (const { call, column } of this.calls) x[column] = values.ofCall(call)[0];
    for (const { column, terms } of this.shifts)
      x[column] = values.ofForm({ ...terms, calls: [] })[0];
    for (const { column } of this.elastics) x[column] = 0;
    const rowActivity = activityAt(this.problem, x);
    for (const { row, column, sign } of this.elastics) {
      const { when } = this.rows[row];
      if (when !== undefined && values.ofForm(when)[0] < 0.5) continue;
      x[column] = Math.max(0, sign * ((sign > 0 ? rowLower : rowUpper)[row] - rowActivity[row]));
    }
    return { x, rowActivity, objective: objectiveAt(this.objectives[0], x) };
  }

  /** A message may name the column, so it has the name of its variable if it has only one. */
  private addShift(builder: ProblemBuilder, terms: Terms): number {
    const [j, second] = terms.indices;
    const of = second === undefined ? `_${builder.columns.names[j]}` : "";
    const column = builder.addColumn(`_shift${this.shifts.length}${of}`, -Infinity, Infinity);
    this.shifts.push({ column, terms });
    return column;
  }

  private addConstraint(
    builder: ProblemBuilder,
    intervals: Intervals,
    row: Row,
    i: number,
    direction: number,
  ): void {
    const { name, lower, upper, when, penalty } = row;
    builder.user = name;
    let form: LinearForm = row.form;
    if (row.form.products.length > 0) {
      const side = upper < Infinity ? 1 : -1;
      const products = productTerms(builder, intervals, row.form, side);
      const columnFor = (terms: Terms): number => this.addShift(builder, terms);
      const { columns, Q, rest } = expandProducts(withoutShifts(products, side, columnFor));
      if (columns.length > 0) builder.quadraticRows.push({ row: i, columns, Q });
      form = combine([
        [1, form],
        [1, { ...rest, calls: [] }],
      ]);
    }
    for (const sign of penalty === undefined ? [] : [1, -1]) {
      if (!Number.isFinite(sign > 0 ? lower : upper)) continue;
      const column = builder.addColumn(`_${sign > 0 ? "under" : "over"}_${name}`, 0, Infinity);
      this.elastics.push({ row: i, column, sign, cost: direction * (penalty ?? 0) });
      form = combine([
        [1, form],
        [sign, formOfColumn(column)],
      ]);
    }
    builder.addRow(name, form, lower, upper, when);
  }
}

function activityAt(problem: ModelProblem, x: Float64Array): Float64Array {
  if (problem.quadraticRows) return new PrimalPoint(validate(problem), x).activity;
  const activity = new Float64Array(problem.A.rows);
  multiply(problem.A, x, activity);
  return activity;
}

function intervalOf({ columns, semicontinuous }: Content, j: number): Interval {
  const lower = columns.lower[j] <= -Tolerance.infiniteBound ? -Infinity : columns.lower[j];
  const upper = columns.upper[j] >= Tolerance.infiniteBound ? Infinity : columns.upper[j];
  return semicontinuous.has(j) ? [Math.min(lower, 0), Math.max(upper, 0)] : [lower, upper];
}

/** `direction` is 1 to minimize. */
function objectiveTerms(
  builder: ProblemBuilder,
  intervals: Intervals,
  objective: Expansion,
  direction: number,
): QuadraticTerms {
  const products = productTerms(builder, intervals, objective, direction);
  const needs = { atLeast: direction > 0, atMost: direction < 0 };
  return { linear: builder.termsOf(objective, needs), products };
}

/** `direction` is 1 if a lower sum is better. A product of factors that are never negative rises with each. */
function productTerms(
  builder: ProblemBuilder,
  intervals: Intervals,
  { products }: Expansion,
  direction: number,
): QuadraticTerms["products"] {
  return products.map(({ weight, left, right }) => {
    const u = left.expand();
    const v = right === left ? u : right.expand();
    const isPressedDown =
      u.calls.length + v.calls.length > 0 &&
      direction * weight > 0 &&
      [u, v].every((factor) => intervals.ofForm(factor)[0] >= 0);
    const needs = { atLeast: true, atMost: !isPressedDown };
    const first = builder.termsOf(u, needs);
    return { weight, left: first, right: v === u ? first : builder.termsOf(v, needs) };
  });
}
