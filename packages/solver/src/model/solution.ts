// A point and a result, read back by variable and by constraint.
import { QpError, type Result, type Status } from "@qp/core";
import { quote } from "@qp/core/internal";
import { Constraint } from "./constraint.js";
import { requireOwn, type Content, type Row } from "./content.js";
import { Expression, nodeOf, Variable } from "./expression.js";
import { refuseExtra } from "./extra-arguments.js";
import type { Formulation } from "./formulation.js";
import { Intervals } from "./intervals.js";
import type { Node } from "./node.js";
import { INSPECT } from "./print.js";

/** The shape of T, with a number in place of each expression. */
type Values<T> = T extends Expression ? number : { -readonly [K in keyof T]: Values<T[K]> };

/** A value for each variable of a model. */
export class Candidate {
  /** @internal */
  protected readonly model: Content;
  /** @internal */
  protected readonly intervals: Intervals;
  private readonly x: Float64Array;

  /** @internal `x` has the model's variables and no other column. */
  constructor(model: Content, x: Float64Array) {
    this.model = model;
    this.x = x;
    this.intervals = new Intervals((j) => [this.valueOfVariable(j), this.valueOfVariable(j)]);
  }

  /** The value of a variable, or of any expression. */
  value(expression: Expression): number {
    refuseExtra("value", 1, arguments);
    const node = nodeOf(expression, "The argument of value");
    requireOwn(this.model, node.model, "A variable of the expression");
    return expression instanceof Variable
      ? this.valueOfVariable(expression.index)
      : this.evaluate(node);
  }

  /** The values of an array of expressions, or of variables by key, in the same shape. */
  values(expressions: readonly Expression[]): number[];
  values<T extends object>(expressions: T): Values<T>;
  values(expressions: object): unknown {
    refuseExtra("values", 1, arguments);
    const read = (item: unknown): unknown => {
      if (Array.isArray(item)) return item.map(read);
      if (
        typeof item !== "object" ||
        item === null ||
        item instanceof Expression ||
        item instanceof Constraint
      )
        return this.value(item as Expression);
      return Object.fromEntries(
        Object.entries(item as object).map(([key, one]) => [key, read(one)]),
      );
    };
    return read(expressions);
  }

  private valueOfVariable(j: number): number {
    if (j < this.x.length) return this.x[j];
    throw new QpError("out-of-range", "A variable was added after this solve.");
  }

  private evaluate(node: Node): number {
    const expansion = node.expand();
    let [value] = this.intervals.ofForm(expansion);
    for (const { weight, left, right } of expansion.products)
      value += weight * this.evaluate(left) * this.evaluate(right);
    return value;
  }
}

/** The outcome of solving a `Model`. Check `status` or `feasible` before trusting the values. */
export class Solution extends Candidate {
  readonly status: Status;
  readonly message: string;
  readonly feasible: boolean;
  /** The first objective, with its penalties. NaN unless the point is feasible. */
  readonly objective: number;
  /** All that the solver returned. It also serves as the `start` of a later solve. */
  readonly result: Result;

  private readonly formulation: Formulation;
  private readonly point: Pick<Result, "x" | "rowActivity" | "objective">;
  private positions: Map<Row, number> | undefined;

  /** @internal */
  constructor(model: Content, formulation: Formulation, result: Result) {
    super(model, result.x.subarray(0, formulation.variables));
    ({ status: this.status, message: this.message, feasible: this.feasible } = result);
    this.result = result;
    this.formulation = formulation;
    this.point = formulation.isPlain ? result : formulation.evaluate(result.x);
    this.objective = result.feasible ? this.point.objective : NaN;
    Object.defineProperty(this, INSPECT, { value: this.toJSON });
  }

  /** How fast the objective changes as the bound that holds it rises: a shadow price or reduced cost. */
  dual(item: Constraint | Variable): number {
    refuseExtra("dual", 1, arguments);
    return (item instanceof Variable ? this.result.columnDual : this.result.rowDual)[
      this.indexOf(item)
    ];
  }

  /** The distance to the nearer bound: negative if it is violated, and Infinity if there is none. */
  slack(item: Constraint | Variable): number {
    refuseExtra("slack", 1, arguments);
    const k = this.indexOf(item);
    const { x, rowActivity } = this.point;
    const { lower, upper, rowLower, rowUpper } = this.formulation.problem;
    if (item instanceof Variable) {
      const slack = Math.min(x[k] - lower[k], upper[k] - x[k]);
      return x[k] === 0 && this.model.semicontinuous.has(k) ? Math.max(slack, 0) : slack;
    }
    const { when } = item.row;
    if (when !== undefined && this.intervals.ofForm(when)[0] < 0.5) return Infinity;
    return Math.min(rowActivity[k] - rowLower[k], rowUpper[k] - rowActivity[k]);
  }

  /** The outcome, with the value of each variable and the dual of each constraint by name. */
  toJSON(): Pick<Solution, "status" | "message" | "feasible" | "objective"> &
    Record<"values" | "duals", Record<string, number>> {
    const { status, message, feasible, objective, result } = this;
    const { problem, variables, rows } = this.formulation;
    const names = problem.names.columns.slice(0, variables);
    const values = Object.fromEntries(names.map((name, j) => [name, result.x[j]]));
    const duals = Object.fromEntries(rows.map(({ name }, i) => [name, result.rowDual[i]]));
    return { status, message, feasible, objective, values, duals };
  }

  /** The column or the row that the item had in this solve. */
  private indexOf(item: Constraint | Variable): number {
    const { variables, rows } = this.formulation;
    const isVariable = item instanceof Variable;
    if (!isVariable && !(item instanceof Constraint)) {
      const message = "Only a variable, or what constrain returned, has a dual and a slack.";
      throw new QpError("wrong-type", message);
    }
    const owner = isVariable ? item.node.model : item.model;
    if (isVariable && owner === this.model && item.index < variables) return item.index;
    this.positions ??= new Map(rows.map((row, i) => [row, i]));
    const i = isVariable ? undefined : this.positions.get(item.row);
    if (i !== undefined) return i;
    const label = `The ${isVariable ? "variable" : "constraint"} ${quote(item.name)}`;
    requireOwn(this.model, owner, label);
    const other = isVariable ? "" : ", or removed before it";
    throw new QpError("out-of-range", `${label} was added after this solve${other}.`);
  }
}
