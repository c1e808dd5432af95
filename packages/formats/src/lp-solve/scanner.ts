// Cuts a file in lp_solve's LP format into tokens, one at a time. Line ends mean nothing.
import type { QpError, QpErrorCode } from "@qp/core";
import { quote } from "@qp/core/internal";
import { faultAt } from "../diagnostics.js";
import { Limit } from "../limits.js";
import type { Relation } from "../lp/tokens.js";
import { isBlank, NEWLINE } from "../text/characters.js";
import { parseNumber } from "../text/parse-number.js";

type Kind = "number" | "name" | Relation | "+" | "-" | "*" | ":" | "," | ";" | "eof";

/** Each is matched within a window one longer than the longest word. */
const NUMBER = /^(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/i;
const NAME = /^[\p{L}_](?:[\p{L}\p{M}\p{N}_[\]{}.&#$%~'@^]|\/(?![/*]))*/u;
const RELATION = /^(?:[<>]=?|=[<>]?)/;

export class Scanner {
  kind: Kind = "eof";
  word = "";
  line = 1;
  private start = 0;
  private end = 0;

  constructor(private readonly text: string) {
    this.next();
  }

  is(kind: Kind): boolean {
    return this.kind === kind;
  }

  get relation(): Relation | undefined {
    const { kind } = this;
    return kind === "<=" || kind === ">=" || kind === "=" ? kind : undefined;
  }

  accept(kind: Kind): boolean {
    if (!this.is(kind)) return false;
    this.next();
    return true;
  }

  /** The text of this token, which must be of that kind. */
  take(kind: Kind, what = `"${kind}"`): string {
    const { word } = this;
    if (!this.accept(kind)) throw this.expected(what);
    return word;
  }

  takeNumber(): number {
    const word = this.take("number", "a number");
    return parseNumber(word, 0, word.length);
  }

  /** The kind of the token that comes so many after this one. */
  peek(count = 1): Kind {
    const { kind, word, line, start, end } = this;
    for (let k = 0; k < count; k++) this.next();
    const found = this.kind;
    [this.kind, this.word, this.line, this.start, this.end] = [kind, word, line, start, end];
    return found;
  }

  next(): void {
    const { text, line } = this;
    const start = (this.start = this.skipSpace(this.end));
    if (start >= text.length) [this.kind, this.word, this.line] = ["eof", "", line];
    else if ("+-*:,;".includes(text[start])) this.word = this.kind = text[start] as Kind;
    else this.scanWord(text.slice(start, start + Limit.word + 1));
    this.end = start + this.word.length;
  }

  fault(cause: string, code?: QpErrorCode): QpError {
    if (this.start >= this.text.length)
      return faultAt(this.line, `${cause}; the file may be cut short.`, code);
    const before = this.text
      .slice(Math.max(0, this.start - 30), this.start)
      .split("\n")
      .pop();
    const after = this.text.slice(this.start, this.start + 30).split("\n")[0];
    return faultAt(this.line, `${cause}, in ${quote((before + after).trim())}.`, code);
  }

  expected(what: string): QpError {
    const found = this.is("eof") ? "the file ends" : `found ${quote(this.word)}`;
    return this.fault(`expected ${what}, as lp_solve's format has, but ${found}`);
  }

  private scanWord(window: string): void {
    const name = NAME.exec(window)?.[0];
    const number = name === undefined ? NUMBER.exec(window)?.[0] : undefined;
    const word = name ?? number ?? RELATION.exec(window)?.[0];
    if (word === undefined)
      throw this.fault(`lp_solve's format has no place for ${quote(window[0])}`);
    if (word.length > Limit.word)
      throw this.fault(`a name or number is longer than ${Limit.word} characters`, "too-large");
    if (number !== undefined && window[word.length] === ".")
      throw this.fault("a number has a point too many");
    const relation = word.includes("<") ? "<=" : word.includes(">") ? ">=" : "=";
    this.kind = name !== undefined ? "name" : number !== undefined ? "number" : relation;
    this.word = word;
  }

  private skipSpace(start: number): number {
    const { text } = this;
    for (let p = start; p < text.length; p++) {
      const code = text.charCodeAt(p);
      if (code === NEWLINE) this.line++;
      else if (text.startsWith("//", p)) p = (text.indexOf("\n", p) + 1 || text.length + 1) - 2;
      else if (text.startsWith("/*", p)) {
        const end = text.indexOf("*/", p + 2);
        if (end < 0) throw faultAt(this.line, 'a comment is never closed by "*/".');
        for (; p <= end; p++) if (text.charCodeAt(p) === NEWLINE) this.line++;
      } else if (!isBlank(code)) return p;
    }
    return text.length;
  }
}
