// A literal is b or 1 − b, where b is a binary variable or a call of `and` or `or`.
import { QpError } from "@qp/core";
import { quote } from "@qp/core/internal";
import { Linear } from "./expression.js";
import type { LinearForm } from "./linear-form.js";

/** The expansion of a term that must be a literal. */
export function requireLiteral(term: unknown, what: string): LinearForm {
  if (term instanceof Linear) {
    const form = term.node.expand();
    const { constant, indices, coefficients, calls } = form;
    const isBinary =
      indices.length + calls.length === 1 &&
      (calls.length === 1
        ? calls[0].call.kind === "and" || calls[0].call.kind === "or"
        : term.node.model?.isBinary(indices[0]));
    const weight = coefficients[0] ?? calls[0]?.weight;
    if (isBinary && (constant === 0 ? weight === 1 : constant === 1 && weight === -1)) return form;
  }
  const message = `${what} must be a binary variable, or a result of and, or or not, but is ${quote(String(term))}.`;
  throw new QpError("wrong-type", message);
}
