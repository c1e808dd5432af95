// The solver's `lazy` callback, made from one that speaks of a model's variables and conditions.
import { QpError, type SolveSettings } from "@qp/core";
import { transpose } from "@qp/core/internal";
import { ColumnList } from "./column-list.js";
import { rowOf } from "./constraint.js";
import type { Content, Row } from "./content.js";
import type { Condition } from "./expression.js";
import type { Formulation } from "./formulation.js";
import { Candidate } from "./solution.js";

/** Returns the conditions that the candidate breaks: none if it is a solution. */
export type LazyCheck = (candidate: Candidate) => Condition | readonly Condition[] | undefined;

export function lazyRows(
  content: Content,
  { variables }: Formulation,
  checks: readonly LazyCheck[],
): SolveSettings["lazy"] {
  const rowOfCondition = (condition: Condition): Row => {
    if (condition?.expression === undefined) {
      const message =
        "The callback of lazy must return a condition, an array of them, or undefined.";
      throw new QpError("wrong-type", message, { field: "lazy" });
    }
    const row = rowOf(content, "lazy", condition);
    const { calls, products, indices } = row.form;
    if (calls.length + products.length === 0 && indices.every((j) => j < variables)) return row;
    const message = `A lazy condition cannot bring a function, a product or a new variable into the solve, as in ${content.printRow(row).slice(0, 200)}.`;
    throw new QpError("unsupported", message, { field: "lazy" });
  };
  return (x) => {
    const candidate = new Candidate(content, x.slice(0, variables));
    const rows = checks.flatMap((check) => check(candidate) ?? []).map(rowOfCondition);
    if (rows.length === 0) return undefined;
    const terms = new ColumnList();
    for (const { form } of rows) terms.add(form.indices, form.coefficients);
    const A = transpose(terms.matrix(x.length));
    return { A, rowLower: rows.map((row) => row.lower), rowUpper: rows.map((row) => row.upper) };
  };
}
