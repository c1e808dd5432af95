// Piecewise-linear and logical functions of linear expressions, and the norm. Each gives a `Linear`,
// which may stand wherever a variable may. The columns and rows behind it are made in linearize.ts.
import { QpError } from "@qp/core";
import { Linear, linearNode, weightedSum } from "./expression.js";
import { refuseExtra } from "./extra-arguments.js";
import { slopeAfter, type Call, type Point } from "./linear-form.js";
import { requireLiteral } from "./literal.js";
import { Node, requireNumber } from "./node.js";
import { listOf } from "./sums.js";

/** Terms given as one list, or as the arguments themselves. */
type List<Term> = [terms: Iterable<Term>] | Term[];

/** |term|. */
export function abs(term: Linear | number): Linear {
  refuseExtra("abs", 1, arguments);
  return callOf("abs", [term]);
}

/** The largest of the terms. */
export function max(...terms: List<Linear | number>): Linear {
  return callOf("max", termsOf("max", terms, arguments));
}

/** The smallest of the terms. */
export function min(...terms: List<Linear | number>): Linear {
  return callOf("min", termsOf("min", terms, arguments));
}

/** The Euclidean length of the terms. It is convex, so it may be bounded above or minimized. */
export function norm(...terms: List<Linear | number>): Linear {
  return callOf("norm", termsOf("norm", terms, arguments));
}

/**
 * The function of `term` whose graph joins the points [x, y], in order of rising x. The first and
 * last segments go on without end.
 */
export function piecewise(term: Linear, points: readonly (readonly number[])[]): Linear {
  refuseExtra("piecewise", 2, arguments);
  if (!Array.isArray(points) || points.length < 2 || points.some((point) => point?.length !== 2)) {
    const message = "piecewise takes an expression, then a list of two or more points [x, y].";
    throw new QpError("wrong-type", message);
  }
  const copy = Array.from(points, (point, k): Point => [
    requireNumber(point?.[0], `The x of point ${k} of piecewise`),
    requireNumber(point?.[1], `The y of point ${k} of piecewise`),
  ]);
  for (let k = 1; k < copy.length; k++) {
    if (copy[k][0] > copy[k - 1][0] && Number.isFinite(slopeAfter(copy, k - 1))) continue;
    const message = `The x of piecewise must rise, but point ${k} has ${copy[k][0]} after ${copy[k - 1][0]}.`;
    throw new QpError("out-of-range", message, { index: k });
  }
  return callOf("piecewise", [term], copy);
}

/** 1 if every term is 1, else 0. A term is a binary variable, or a result of `and`, `or` or `not`. */
export function and(...terms: List<Linear>): Linear {
  return callOf("and", termsOf("and", terms, arguments));
}

/** 1 if any term is 1, else 0. */
export function or(...terms: List<Linear>): Linear {
  return callOf("or", termsOf("or", terms, arguments));
}

/** 1 − term, of a binary term. */
export function not(term: Linear): Linear {
  refuseExtra("not", 1, arguments);
  requireLiteral(term, "The term of not");
  return weightedSum([1, term], [1, -1]) as Linear;
}

function termsOf<Term>(name: string, terms: List<Term>, given: IArguments): Term[] {
  const [first] = terms;
  if (typeof first !== "object" || first === null || !(Symbol.iterator in first))
    return terms as Term[];
  // In `max(list, 0)` the 0 could pass for the index that `Array.from` gives, and would be lost.
  if (given.length === 2) {
    throw new QpError("wrong-type", `${name} takes its terms as one argument or one by one.`);
  }
  refuseExtra(name, 1, given);
  return listOf(first as Iterable<Term>, name);
}

function callOf(kind: Call["kind"], terms: (Linear | number)[], points: Point[] = []): Linear {
  const what = `A term of ${kind}`;
  if (kind === "and" || kind === "or") for (const term of terms) requireLiteral(term, what);
  else if (terms.length === 0)
    throw new QpError("wrong-length", `${kind} needs at least one term.`);
  const nodes = terms.map((term) => linearNode(term, what));
  const operands = nodes.map((node) => node.expand());
  let depth = 0;
  for (const { calls } of operands)
    for (const { call } of calls) depth = Math.max(depth, call.depth + 1);
  return new Linear(Node.call({ kind, operands, points, depth }, nodes));
}
