// Reads an option file of h02ce or e04nk: one option a line between `Begin` and `End`, or bare.
import type { QpError } from "@qp/core";
import { quote } from "@qp/core/internal";
import { namesOption, readOptionString, withoutComment } from "./option-string.js";
import { fault, placed, type Statement } from "./statement.js";

const BEGIN = /^begin\b/i;
const END = /^end(run)?\b/i;

/** Text outside `Begin` and `End` is passed over, with a warning if it reads as an option. */
export function readH02cgFile(lines: string[], warnings: string[]): Statement[] {
  const texts = lines.map(withoutComment);
  const isBare = !texts.some((text) => BEGIN.test(text));
  const statements: Statement[] = [];
  let begun: number | undefined;
  texts.forEach((text, k) => {
    const line = k + 1;
    if (text === "") return;
    if (BEGIN.test(text)) {
      if (begun !== undefined) throw unclosed(begun);
      begun = line;
    } else if (END.test(text)) {
      if (isBare) throw fault(line, "End has no Begin.");
      begun = undefined;
    } else if (isBare || begun !== undefined) {
      statements.push(readOptionString(text, lines.length > 1 ? line : undefined));
    } else if (namesOption(text)) {
      warnings.push(placed(line, `${quote(text)} is outside Begin and End, and was not used.`));
    }
  });
  if (begun !== undefined) throw unclosed(begun);
  return statements;
}

function unclosed(line: number): QpError {
  return fault(line, "Begin has no End; the file may be cut short.");
}
