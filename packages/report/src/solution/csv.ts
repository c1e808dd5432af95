// The solution as comma-separated values, with every digit, for a spreadsheet or a data frame.
import type { Problem, Result } from "@qp/core";
import { validate } from "@qp/core/internal";
import { printable } from "../text/printable.js";
import { solutionEntries, type Entry } from "./entries.js";
import { STATE_WORDS } from "./states.js";

/** A spreadsheet evaluates a cell that begins with one of these, even if it is quoted. */
const FORMULA = /^\s*[=+\-@＝＋－＠]/;

function textCell(name: string): string {
  const text = printable(name);
  const inert = FORMULA.test(text) ? `'${text}` : text;
  return /^[\w.]*$/.test(inert) ? inert : `"${inert.replaceAll('"', '""')}"`;
}

const numberCell = (value: number): string => (Number.isFinite(value) ? String(value) : "");

/**
 * The result as CSV: a record for the objective, whose state is the status, and one for each
 * variable and row. An absent bound is empty. A name that would be a formula gets an apostrophe.
 */
export function csvReport(problem: Problem, result: Result): string {
  const valid = validate(problem);
  const { columns, rows } = solutionEntries(valid, result);
  const record = (kind: string, { name, value, lower, upper, dual, state }: Entry): string =>
    [
      kind,
      textCell(name),
      ...[value, lower, upper, dual].map(numberCell),
      STATE_WORDS[state],
    ].join();
  const objective = textCell(valid.names.objective ?? "objective");
  return [
    "kind,name,value,lower,upper,dual,state",
    `objective,${objective},${numberCell(result.objective)},,,,${result.status}`,
    ...columns.map((entry) => record("variable", entry)),
    ...rows.map((entry) => record("row", entry)),
    "",
  ].join("\n");
}
