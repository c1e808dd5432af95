// Sums over many terms at once.
import { QpError, type Matrix, type Vector } from "@qp/core";
import { validate } from "@qp/core/internal";
import { Expression, linearNode, weightedSum, type Linear } from "./expression.js";
import { refuseExtra } from "./extra-arguments.js";
import { Node, requireNumber } from "./node.js";

/** Σ termsₖ. */
export function sum(terms: Iterable<Linear | number>): Linear;
export function sum(terms: Iterable<Expression | number>): Expression;
export function sum(terms: Iterable<Expression | number>): Expression {
  refuseExtra("sum", 1, arguments);
  return weightedSum(listOf(terms, "sum"));
}

/** Σ coefficientsₖ·termsₖ. */
export function dot(coefficients: Vector, terms: readonly Linear[]): Linear;
export function dot(coefficients: Vector, terms: readonly Expression[]): Expression;
export function dot(coefficients: Vector, terms: readonly Expression[]): Expression {
  refuseExtra("dot", 2, arguments);
  const list = listOf(terms, "dot");
  if (coefficients?.length !== list.length) {
    const message = `dot has ${coefficients?.length} coefficients for ${list.length} terms.`;
    throw new QpError("wrong-length", message);
  }
  return weightedSum(
    list,
    list.map((_, k) => requireNumber(coefficients[k], "A coefficient of dot")),
  );
}

/** Σ termsₖ². */
export function sumOfSquares(terms: Iterable<Linear | number>): Expression {
  refuseExtra("sumOfSquares", 1, arguments);
  const nodes = listOf(terms, "sumOfSquares").map((term) => linearNode(term, "A squared term"));
  return new Expression(
    Node.sum(
      nodes.map((node) => Node.product(node, node)),
      undefined,
    ),
  );
}

/** x'Qx, with no factor of ½ and every entry of Q counted as it stands. */
export function quadraticForm(Q: Matrix, x: readonly Linear[]): Expression {
  refuseExtra("quadraticForm", 2, arguments);
  const nodes = listOf(x, "quadraticForm").map((term) => linearNode(term, "An entry of x"));
  const { rows, cols, colStart, rowIndex, values } = validate({ A: Q }).A;
  if (rows !== nodes.length || cols !== nodes.length) {
    const message = `quadraticForm has a ${rows} × ${cols} matrix for ${nodes.length} terms.`;
    throw new QpError("wrong-length", message);
  }
  const products = nodes.map((node, j) => {
    const parts = Array.from(rowIndex.subarray(colStart[j], colStart[j + 1]), (i) => nodes[i]);
    return Node.product(
      node,
      Node.sum(parts, Array.from(values.subarray(colStart[j], colStart[j + 1]))),
    );
  });
  return new Expression(Node.sum(products, undefined));
}

/** @internal */
export function listOf<T>(terms: Iterable<T>, helper: string): T[] {
  if (typeof terms === "object" && terms !== null && Symbol.iterator in terms) return [...terms];
  throw new QpError("wrong-type", `${helper} takes its terms as one array.`);
}
