// A sum in lp_solve's format. Signs may pile up, and where one is missing between two terms it is "+".
import { quote } from "@qp/core/internal";
import { Limit } from "../limits.js";
import { isInfinity } from "../lp/keywords.js";
import type { Draft } from "../model/draft.js";
import { ABSENT } from "../model/name-table.js";
import type { Scanner } from "./scanner.js";

/** The terms as they were written: a variable may come twice. */
export interface Sum {
  isEmpty: boolean;
  constant: number;
  columns: number[];
  coefficients: number[];
}

export function readSum(scanner: Scanner, draft: Draft): Sum {
  const sum: Sum = { isEmpty: true, constant: 0, columns: [], coefficients: [] };
  for (; ; sum.isEmpty = false) {
    let [sign, isSigned] = [1, false];
    for (; scanner.is("+") || scanner.is("-"); scanner.next(), isSigned = true)
      if (scanner.is("-")) sign = -sign;
    const { line, word } = scanner;
    if (!scanner.is("number") && !scanner.is("name")) {
      if (isSigned) throw scanner.expected("a number or a variable");
      return sum;
    }
    if (!isSigned && !sum.isEmpty) {
      draft.warnings.add(
        "missing signs",
        line,
        `no sign comes before ${quote(word)}; it was added to the sum.`,
      );
    }
    if (isSigned && isInfinity(word) && scanner.accept("name")) {
      sum.constant += sign * Infinity;
      continue;
    }
    const hasNumber = scanner.is("number");
    const value = sign * (hasNumber ? scanner.takeNumber() : 1);
    if (hasNumber && !scanner.accept("*") && !scanner.is("name")) {
      sum.constant += draft.asBound(value);
      continue;
    }
    if (sum.columns.length === Limit.entries)
      throw scanner.fault(`a sum has more than ${Limit.entries} terms`, "too-large");
    sum.columns.push(columnOf(scanner.take("name", "a variable"), line, draft));
    sum.coefficients.push(draft.asCoefficient(value, line));
  }
}

function columnOf(name: string, line: number, draft: Draft): number {
  const j = draft.columns.find(name);
  if (j !== ABSENT) return j;
  if (name.includes("^")) {
    draft.warnings.add(
      "names like powers",
      line,
      `${quote(name)} is the name of a variable, not a power.`,
    );
  }
  return draft.addColumn(name, line);
}
