// Reads an option file of e04nfc. A block opens with `begin` and the routine's name, and closes at
// `end`, the next `begin` or the end of the file. Inside it are names, each with its value on the
// same line, and C comments. Nothing outside it is read.
import { nearestName, quote } from "@qp/core/internal";
import { fault, type Statement } from "./statement.js";
import { TABLE } from "./table/table.js";

const OPENING = /^\s*begin\s+(e04nfc|nag_opt_qp|nag_opt_qp_dense_solve)\b/i;

/** The start of a comment; a text in quotes; or a word, which ends where a comment starts. */
const TOKEN = /\/\*|"[^"]*"|(?:[^\s=,;/]|\/(?!\*))+/g;

export function isE04nfcFile(lines: string[]): boolean {
  return lines.some((line) => OPENING.test(line));
}

export function readE04nfcFile(lines: string[]): Statement[] {
  const statements: Statement[] = [];
  const scanner = new Scanner();
  let inBlock = false;
  lines.forEach((text, k) => {
    const opening = scanner.commentLine === undefined ? OPENING.exec(text) : null;
    inBlock ||= opening !== null;
    if (!inBlock) return;
    const tokens = scanner.tokens(text.slice(opening?.[0].length), k + 1);
    for (let name = tokens.next(); !name.done; name = tokens.next()) {
      inBlock = !/^(end|begin)$/i.test(name.value);
      if (!inBlock) return;
      statements.push(readPair(name.value, tokens.next().value ?? "", k + 1));
    }
  });
  if (scanner.commentLine === undefined) return statements;
  throw fault(scanner.commentLine, 'The comment has no "*/"; the file may be cut short.');
}

/** Cuts lines into tokens, and passes over comments, which may span lines. */
class Scanner {
  /** The line on which the open comment began. */
  commentLine: number | undefined;

  *tokens(text: string, line: number): Generator<string, undefined> {
    const pattern = new RegExp(TOKEN);
    while (pattern.lastIndex <= text.length) {
      if (this.commentLine !== undefined) {
        const close = text.indexOf("*/", pattern.lastIndex);
        if (close < 0) return;
        pattern.lastIndex = close + 2;
        this.commentLine = undefined;
      }
      const token = pattern.exec(text)?.[0];
      if (token === undefined) return;
      if (token === "/*") this.commentLine = line;
      else yield token;
    }
  }
}

function readPair(name: string, value: string, line: number): Statement {
  const member = name.toLowerCase().replace(/^options(\.|->)/, "");
  const option = TABLE.e04nfc.find(({ keywords }) => keywords.includes(member));
  if (option !== undefined)
    return { option, value, text: `${name} = ${value}`, line, strict: true };
  const names = TABLE.e04nfc.flatMap(({ keywords }) => keywords);
  const nearest = nearestName(member, names);
  throw fault(line, `${quote(name)} is not an option of e04nfc; did you mean ${nearest}?`);
}
