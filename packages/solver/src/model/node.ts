// The graph beneath expressions, and its expansion into coefficients.
import { QpError } from "@qp/core";
import type { Content } from "./content.js";
import type { Call, LinearForm } from "./linear-form.js";

const NO_VARIABLE = -1;
const NO_PARTS: readonly Node[] = [];

/** A linear form + Σ weight·left·right. */
export interface Expansion extends LinearForm {
  products: { weight: number; left: Node; right: Node }[];
}

/** A constant, a variable, a call of a function, a product of two linear nodes, or a weighted sum of nodes. */
export class Node {
  /** The model of the variables within, if there are any. */
  model: Content | undefined;
  isQuadratic = false;

  private constant = 0;
  private index = NO_VARIABLE;
  private call: Call | undefined;
  private factors: [Node, Node] | undefined;
  private parts = NO_PARTS;
  private weights: number[] | undefined;

  /** Scratch for `expand`, which leaves both at zero. */
  private waitingParents = 0;
  private weight = 0;

  static constant(value: number): Node {
    const node = new Node();
    node.constant = value;
    return node;
  }

  static variable(model: Content, index: number): Node {
    const node = new Node();
    node.model = model;
    node.index = index;
    return node;
  }

  static call(call: Call, operands: readonly Node[]): Node {
    const node = new Node();
    for (const operand of operands) node.model = commonModel(node.model, operand.model);
    node.call = call;
    return node;
  }

  static product(left: Node, right: Node): Node {
    const node = new Node();
    node.model = commonModel(left.model, right.model);
    node.isQuadratic = true;
    node.factors = [left, right];
    return node;
  }

  /** Takes over both arrays. Without weights, each is 1. */
  static sum(parts: Node[], weights: number[] | undefined): Node {
    const node = new Node();
    for (const part of parts) {
      node.model = commonModel(node.model, part.model);
      node.isQuadratic ||= part.isQuadratic;
    }
    node.parts = parts;
    node.weights = weights;
    return node;
  }

  /**
   * Passes weights down from this node. A node hands its weight on only once all its parents have,
   * so a shared part is visited once and the time is linear. There is no recursion to overflow.
   */
  expand(): Expansion {
    const stack: Node[] = [this];
    for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
      for (const part of node.parts) if (part.waitingParents++ === 0) stack.push(part);
    }
    const expansion: Expansion = {
      constant: 0,
      indices: [],
      coefficients: [],
      calls: [],
      products: [],
    };
    this.weight = 1;
    stack.push(this);
    for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
      const { weight, parts, weights, factors, call } = node;
      node.weight = 0;
      expansion.constant += weight * node.constant;
      if (call) expansion.calls.push({ weight, call });
      if (factors) expansion.products.push({ weight, left: factors[0], right: factors[1] });
      if (node.index !== NO_VARIABLE) {
        expansion.indices.push(node.index);
        expansion.coefficients.push(weight);
      }
      for (let k = 0; k < parts.length; k++) {
        parts[k].weight += weights ? weight * weights[k] : weight;
        if (--parts[k].waitingParents === 0) stack.push(parts[k]);
      }
    }
    return expansion;
  }
}

function commonModel(first: Content | undefined, second: Content | undefined): Content | undefined {
  if (first === undefined || second === undefined || first === second) return first ?? second;
  throw new QpError("wrong-type", "An expression cannot mix the variables of two models.");
}

export function requireNumber(value: unknown, what: string, alternative = ""): number {
  if (typeof value === "number" && Number.isFinite(value)) return value;
  const isNumber = typeof value === "number";
  const found = isNumber || value == null ? String(value) : `of type ${typeof value}`;
  const message = `${what} must be ${alternative}a finite number, but is ${found}.`;
  throw new QpError(isNumber ? "not-finite" : "wrong-type", message);
}
