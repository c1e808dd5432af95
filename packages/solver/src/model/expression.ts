// Expressions in a model's variables. Each is immutable and only points at its operands, so any
// operation takes constant time; a model expands an expression into coefficients once, when it is used.
import { QpError } from "@qp/core";
import type { Content } from "./content.js";
import { refuseExtra } from "./extra-arguments.js";
import { Node, requireNumber } from "./node.js";
import { Printable, printExpansion, printInequality } from "./print.js";

/** An expression of degree at most 2. */
export class Expression extends Printable {
  /** @internal */
  readonly node: Node;
  /** Keeps other objects with the same methods from passing for an expression. */
  declare private readonly isExpression: true;

  /** @internal */
  constructor(node: Node) {
    super();
    this.node = node;
  }

  plus(other: Expression | number): Expression {
    refuseExtra("plus", 1, arguments);
    return weightedSum([this, other]);
  }

  minus(other: Expression | number): Expression {
    refuseExtra("minus", 1, arguments);
    return weightedSum([this, other], [1, -1]);
  }

  times(factor: number): Expression {
    refuseExtra("times", 1, arguments);
    return weightedSum([this], [requireNumber(factor, "The factor of a quadratic expression")]);
  }

  /** The expression less the limit must be convex, or be a cone as in x² + y² ≤ t² with t ≥ 0. */
  atMost(limit: Expression | number): Condition<Expression> {
    refuseExtra("atMost", 1, arguments);
    return typeof limit === "object" ? this.minus(limit).atMost(0) : this.between(-Infinity, limit);
  }

  /** The mirror image of `atMost`. */
  atLeast(limit: Expression | number): Condition<Expression> {
    refuseExtra("atLeast", 1, arguments);
    return typeof limit === "object" ? this.minus(limit).atLeast(0) : this.between(limit, Infinity);
  }

  /** A quadratic equation is not convex, so `constrain` refuses it. */
  equals(value: Linear | number): Condition<Expression> {
    refuseExtra("equals", 1, arguments);
    return typeof value === "object" ? this.minus(value).equals(0) : this.between(value, value);
  }

  /** For a quadratic expression, one of the two must be infinite. */
  between(lower: number, upper: number): Condition<this> {
    refuseExtra("between", 2, arguments);
    return new Inequality(this, lower, upper);
  }

  /** As in `3 doors + 5 windows`. */
  override toString(): string {
    return printExpansion(this.node.expand(), this.node.model?.columns.names);
  }

  /** Makes `x + y` and `x <= 1` errors, where JavaScript would give nonsense. */
  override valueOf(): never {
    const message =
      "Operators do not work on expressions; use plus, minus, times, atMost or atLeast.";
    throw new QpError("wrong-type", message);
  }
}

/** A linear expression. Only these can be multiplied together, or be the terms of a function. */
export class Linear extends Expression {
  override plus(other: Linear | number): Linear;
  override plus(other: Expression | number): Expression;
  override plus(other: Expression | number): Expression {
    refuseExtra("plus", 1, arguments);
    return super.plus(other);
  }

  override minus(other: Linear | number): Linear;
  override minus(other: Expression | number): Expression;
  override minus(other: Expression | number): Expression {
    refuseExtra("minus", 1, arguments);
    return super.minus(other);
  }

  override times(factor: number): Linear;
  override times(factor: Linear | number): Expression;
  override times(factor: Linear | number): Expression {
    refuseExtra("times", 1, arguments);
    if (typeof factor !== "object") return weightedSum([this], [requireNumber(factor, "A factor")]);
    return new Expression(Node.product(this.node, linearNode(factor, "A factor")));
  }

  squared(): Expression {
    refuseExtra("squared", 0, arguments);
    return this.times(this);
  }

  override atMost(limit: Linear | number): Condition;
  override atMost(limit: Expression | number): Condition<Expression>;
  override atMost(limit: Expression | number): Condition<Expression> {
    refuseExtra("atMost", 1, arguments);
    return super.atMost(limit);
  }

  override atLeast(limit: Linear | number): Condition;
  override atLeast(limit: Expression | number): Condition<Expression>;
  override atLeast(limit: Expression | number): Condition<Expression> {
    refuseExtra("atLeast", 1, arguments);
    return super.atLeast(limit);
  }

  override equals(value: Linear | number): Condition {
    refuseExtra("equals", 1, arguments);
    return super.equals(value) as Condition;
  }
}

/** That lower ≤ expression ≤ upper. It binds nothing until it is given to `Model.constrain`. */
export interface Condition<Of extends Expression = Linear> {
  readonly expression: Of;
  readonly lower: number;
  readonly upper: number;
}

class Inequality<Of extends Expression> extends Printable implements Condition<Of> {
  constructor(
    readonly expression: Of,
    readonly lower: number,
    readonly upper: number,
  ) {
    super();
  }

  override toString(): string {
    const { node } = this.expression;
    return printInequality(node.expand(), this, node.model?.columns.names);
  }
}

/** A variable of one model. `index` is its position in the problem and in a result. */
export class Variable extends Linear {
  readonly name: string;
  readonly index: number;

  /** @internal */
  constructor(model: Content, name: string, index: number) {
    super(Node.variable(model, index));
    this.name = name;
    this.index = index;
  }

  override toString(): string {
    return this.name;
  }
}

/** @internal */
export function nodeOf(term: Expression | number, what: string): Node {
  return term instanceof Expression
    ? term.node
    : Node.constant(requireNumber(term, what, "an expression or "));
}

/** @internal */
export function linearNode(term: Linear | number, what: string): Node {
  const node = nodeOf(term, what);
  if (!node.isQuadratic) return node;
  throw new QpError("unsupported", `${what} must be linear, but is quadratic.`);
}

/** @internal Σ weightsₖ·termsₖ, which is a `Linear` if every term is. */
export function weightedSum(
  terms: readonly (Expression | number)[],
  weights?: number[],
): Expression {
  const nodes = new Array<Node>(terms.length);
  for (let k = 0; k < terms.length; k++) nodes[k] = nodeOf(terms[k], "A term");
  const node = Node.sum(nodes, weights);
  return node.isQuadratic ? new Expression(node) : new Linear(node);
}
