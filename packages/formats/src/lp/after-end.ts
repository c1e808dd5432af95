// Reads what follows End. LINDO declares integers and bounds there, one variable to a statement, or
// the first so many. Any other text may be meant as part of the model too, so it is refused.
import { quote } from "@qp/core/internal";
import type { Draft } from "../model/draft.js";
import { ABSENT } from "../model/name-table.js";
import { setBound } from "./bounds.js";
import type { Expressions } from "./expression.js";
import type { Tokens } from "./tokens.js";

const STATEMENTS = ["GIN", "INT", "INTE", "INTEGER", "FREE", "SLB", "SUB"];

/** Reads to the end of the file. Returns the variables that were declared binary. */
export function readAfterEnd(tokens: Tokens, expressions: Expressions, draft: Draft): number[] {
  const binaries: number[] = [];
  let [firstIntegers, firstBinaries] = [0, 0];
  while (!tokens.is("eof")) {
    const { line } = tokens;
    const statement = tokens.word.toUpperCase();
    if (!STATEMENTS.includes(statement)) {
      throw tokens.fault("text follows End; move it above End, or make it a comment with \\");
    }
    tokens.next();
    if (tokens.is("number") && /^(GIN|INT)/.test(statement)) {
      const count = takeCount(tokens, draft);
      for (; firstIntegers < count; firstIntegers++) draft.integer.add(firstIntegers);
      if (statement === "GIN") continue;
      for (; firstBinaries < count; firstBinaries++) binaries.push(firstBinaries);
      const message = `${statement} ${count} makes the first ${count} variables binary, as in LINDO.`;
      draft.warnings.add("binaries after End", line, message);
      continue;
    }
    const name = tokens.word;
    const j = tokens.is("name") ? draft.columns.find(name) : ABSENT;
    if (j === ABSENT) throw tokens.expected(`a variable of the model after ${statement}`);
    tokens.next();
    if (statement === "FREE") {
      setBound(draft, "lower", j, -Infinity, line);
      setBound(draft, "upper", j, Infinity, line);
    } else if (statement === "SLB" || statement === "SUB") {
      const side = statement === "SLB" ? "lower" : "upper";
      setBound(draft, side, j, expressions.constant("a number"), line);
    } else draft.integer.add(j);
    if (statement.startsWith("INT")) {
      binaries.push(j);
      const message = `${statement} after End makes ${quote(name)} binary, as in LINDO; GIN makes it a general integer.`;
      draft.warnings.add("binaries after End", line, message);
    }
  }
  return binaries;
}

function takeCount(tokens: Tokens, draft: Draft): number {
  const { value } = tokens;
  if (!Number.isInteger(value) || value > draft.c.length) {
    throw tokens.expected(`a variable, or a count of at most ${draft.c.length}`);
  }
  tokens.next();
  return value;
}
