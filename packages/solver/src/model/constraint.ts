// A constraint as its author holds it, and the checks that turn a condition into a row.
import { QpError } from "@qp/core";
import { quote } from "@qp/core/internal";
import { requireKeys, requireOwn, requireSides, type Content, type Row } from "./content.js";
import { nodeOf, type Condition, type Expression, type Linear } from "./expression.js";
import { requireLiteral } from "./literal.js";
import { requireNumber } from "./node.js";
import { Printable } from "./print.js";

/** The ways in which a constraint may hold less than always. */
export interface ConstraintOptions {
  /** It need hold only where this is 1: a binary variable, or a result of `and`, `or` or `not`. */
  when?: Linear;
  /** It may be broken, and each unit by which it is worsens the first objective by so much. */
  penalty?: number;
}

/** A constraint of one model. */
export class Constraint extends Printable {
  readonly name: string;
  /** Its row in the problem and in a result, as the model now stands; −1 once it is removed. */
  declare readonly index: number;
  /** @internal */
  readonly model: Content;
  /** @internal */
  readonly row: Row;
  /** Keeps a variable, which also has a name and an index, from passing for a constraint. */
  declare private readonly isConstraint: true;

  /** @internal */
  constructor(model: Content, row: Row) {
    super();
    this.model = model;
    this.row = row;
    this.name = row.name;
    Object.defineProperty(this, "index", INDEX);
  }

  override toString(): string {
    return this.model.printRow(this.row);
  }
}

/** @internal */
export function rowOf(
  model: Content,
  name: string,
  condition: Condition<Expression>,
  options: ConstraintOptions = {},
): Row {
  const label = `the constraint ${quote(name)}`;
  const node = nodeOf(condition.expression, "A constraint");
  requireOwn(model, node.model, `A variable of ${label}`);
  requireSides("constraint", name, condition.lower, condition.upper);
  const { when, penalty } = requireKeys(options, "The options of a constraint", [
    "when",
    "penalty",
  ]);
  if (penalty !== undefined && requireNumber(penalty, `The penalty of ${label}`) < 0) {
    throw new QpError(
      "out-of-range",
      `The penalty of ${label} must be at least 0, but is ${penalty}.`,
    );
  }
  const literal = when === undefined ? undefined : requireLiteral(when, `The "when" of ${label}`);
  requireOwn(model, when?.node.model, `The "when" of ${label}`);
  const form = node.expand();
  const { constant } = form;
  form.constant = 0;
  // Arrays that have grown keep spare room, which would double the size of a short row.
  [form.indices, form.coefficients] = [form.indices.slice(), form.coefficients.slice()];
  const [lower, upper] = [condition.lower - constant, condition.upper - constant];
  const row = { name, form, lower, upper, when: literal, penalty, position: -1 };
  requireRowSides(row);
  return row;
}

/** @internal */
export function requireRowSides({ name, form, lower, upper }: Row): void {
  requireSides("constraint", name, lower, upper);
  if (form.products.length === 0 || lower === -Infinity || upper === Infinity) return;
  const message = `The constraint ${quote(name)} is not convex, as it bounds a quadratic expression on both sides; use atMost or atLeast.`;
  throw new QpError("unsupported", message);
}

/** An own property and not a getter of the class, so that spreading a constraint copies it. */
const INDEX: PropertyDescriptor = {
  enumerable: true,
  get(this: Constraint): number {
    return this.model.positionOf(this.row);
  },
};
