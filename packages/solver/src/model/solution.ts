// A result, read back by variable and by constraint.
import { QpError, type Result, type Status } from "@qp/core";
import { quote } from "@qp/core/internal";
import { Constraint } from "./constraint.js";
import { nodeOf, Variable, type Expression } from "./expression.js";
import { refuseExtra } from "./extra-arguments.js";
import type { Node } from "./node.js";

/** The outcome of solving a `Model`. Check `status` or `feasible` before trusting the values. */
export class Solution {
  readonly status: Status;
  readonly message: string;
  readonly feasible: boolean;
  /** NaN unless the point is feasible. */
  readonly objective: number;
  /** All that the solver returned. It also serves as the `start` of a later solve. */
  readonly result: Result;

  /** @internal */
  constructor(
    private readonly model: object,
    result: Result,
    private readonly columnSlack: Float64Array,
    private readonly rowSlack: Float64Array,
  ) {
    ({
      status: this.status,
      message: this.message,
      feasible: this.feasible,
      objective: this.objective,
    } = result);
    this.result = result;
  }

  /** The value of a variable, or of any expression. */
  value(expression: Expression): number {
    refuseExtra("value", 1, arguments);
    const node = nodeOf(expression, "The argument of value");
    requireOwn(this.model, node.model, "A variable of the expression");
    return this.evaluate(node);
  }

  values(expressions: readonly Expression[]): number[] {
    refuseExtra("values", 1, arguments);
    return expressions.map((expression) => this.value(expression));
  }

  /** How fast the objective changes as the bound that holds it rises: a shadow price or reduced cost. */
  dual(item: Constraint | Variable): number {
    refuseExtra("dual", 1, arguments);
    return this.entry(item, this.result.columnDual, this.result.rowDual);
  }

  /** The distance to the nearer bound: negative if it is violated, and Infinity if there is none. */
  slack(item: Constraint | Variable): number {
    refuseExtra("slack", 1, arguments);
    return this.entry(item, this.columnSlack, this.rowSlack);
  }

  private evaluate(node: Node): number {
    const { constant, indices, coefficients, products } = node.expand();
    let value = constant;
    indices.forEach((j, k) => (value += coefficients[k] * entryOf(this.result.x, j, "A variable")));
    for (const { weight, left, right } of products)
      value += weight * this.evaluate(left) * this.evaluate(right);
    return value;
  }

  private entry(item: Constraint | Variable, columns: Float64Array, rows: Float64Array): number {
    const isVariable = item instanceof Variable;
    if (!isVariable && !(item instanceof Constraint)) {
      throw new QpError(
        "wrong-type",
        "Only a variable, or what constrain returned, has a dual and a slack.",
      );
    }
    const label = `The ${isVariable ? "variable" : "constraint"} ${quote(item.name)}`;
    requireOwn(this.model, isVariable ? item.node.model : item.model, label);
    return entryOf(isVariable ? columns : rows, item.index, label);
  }
}

function entryOf(vector: Float64Array, index: number, label: string): number {
  if (index < vector.length) return vector[index];
  throw new QpError("out-of-range", `${label} was added after this solve.`);
}

/** @internal */
export function requireOwn(model: object, owner: object | undefined, label: string): void {
  if (owner !== undefined && owner !== model)
    throw new QpError("wrong-type", `${label} belongs to another model.`);
}
