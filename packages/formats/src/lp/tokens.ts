// Cuts an LP file into tokens, one at a time. Blanks are needed only between two names, so `2x+3y`
// is five tokens. Line ends matter only where the grammar would otherwise have two readings.
import type { QpError, QpErrorCode } from "@qp/core";
import { quote } from "@qp/core/internal";
import { faultAt } from "../diagnostics.js";
import { Limit } from "../limits.js";
import { isBlank, isDigit, MINUS, NEWLINE, PLUS, POINT, SPACE } from "../text/characters.js";
import { parseNumber } from "../text/parse-number.js";

export type Relation = "<=" | ">=" | "=";
type Kind = "number" | "name" | "sign" | Relation | "->" | ":" | "[" | "]" | "*" | "^" | "eof";

const BACKSLASH = 92;
const OPERATORS = "+-*^<>=:[]\\";

/** Sticky patterns, matched at one position of the text. */
const RELATION = /<->|<[ \t]*=|>[ \t]*=|=[ \t]*<|=[ \t]*>|==|[<>=]/y;
const SUBSCRIPT = /\[(?:[^\s[\]\\]|\[[^\s[\]\\]{0,255}\]){0,255}\]/y;
const LABEL = /([^\s:<>=\\]{1,4096})[ \t]*:/y;
const REST_OF_LINE = /[^\n\\]{0,200}/y;

const ENDS_NAME = /* @__PURE__ */ Uint8Array.from({ length: 161 }, (_, code) =>
  Number(code <= SPACE || isBlank(code) || OPERATORS.includes(String.fromCharCode(code))),
);

export class Tokens {
  kind: Kind = "eof";
  /** Of a number, or ±1 for a sign. */
  value = 0;
  line = 1;
  /** Whether the token is the first on its line. */
  startsLine = true;

  private start = 0;
  private end = 0;

  constructor(private readonly text: string) {
    this.next();
    this.startsLine = true;
  }

  /** Unlike a comparison of `kind`, a call does not make the compiler assume that it stays so. */
  is(kind: Kind): boolean {
    return this.kind === kind;
  }

  get word(): string {
    return this.text.slice(this.start, this.end);
  }

  get relation(): Relation | undefined {
    const { kind } = this;
    return kind === "<=" || kind === ">=" || kind === "=" ? kind : undefined;
  }

  /** The line from this token on, without its comment, and cut if it is long. */
  get ahead(): string {
    return this.match(REST_OF_LINE, this.start)?.[0] ?? "";
  }

  get isLast(): boolean {
    const { line } = this;
    const following = this.skipSpace(this.end);
    this.line = line;
    return following === this.text.length;
  }

  /** Whether a blank precedes this token. */
  get isSetApart(): boolean {
    return isBlank(this.text.charCodeAt(this.start - 1));
  }

  /** Whether this token is the name of an objective or a row. */
  get isLabel(): boolean {
    let p = this.end;
    while (isBlank(this.text.charCodeAt(p))) p++;
    return this.text[p] === ":";
  }

  /** Takes `name:`, if it is next. The colon tells it apart, so it may be spelled like `1-a`. */
  takeLabel(): string | undefined {
    const label = this.match(LABEL, this.start);
    if (label !== null) this.skip(label[0].length);
    return label?.[1];
  }

  /** Matches a sticky pattern at this token, without moving. */
  peek(pattern: RegExp): RegExpExecArray | null {
    return this.match(pattern, this.start);
  }

  /** Whether the pattern occurs anywhere in the file. */
  occurs(pattern: RegExp): boolean {
    return pattern.test(this.text);
  }

  /** Takes `( a , b )`, which may span lines. A comma within further brackets is part of a name. */
  takeList(): string[] {
    const { text } = this;
    const items: string[] = [];
    let [from, depth, lines] = [this.start + 1, 0, 0];
    for (let p = from; p < text.length && p - from <= Limit.word; p++) {
      const character = text[p];
      if (character === "\n") lines++;
      if (depth > 0 || !",)".includes(character)) {
        depth += Number("([".includes(character)) - Number(")]".includes(character));
        continue;
      }
      const item = text.slice(from, p).trim();
      if (item === "" || /\s/.test(item)) break;
      items.push(item);
      from = p + 1;
      if (character === ",") continue;
      this.line += lines;
      this.skip(from - this.start);
      return items;
    }
    throw this.fault("expected a list of names or numbers in ( ), with commas between them");
  }

  /** Moves to the first token after the next `length` characters, which lie on this line. */
  skip(length: number): void {
    this.end = this.start + length;
    this.next();
  }

  next(): void {
    const previousLine = this.line;
    const start = (this.start = this.skipSpace(this.end));
    this.startsLine = this.line > previousLine;
    const { text } = this;
    const code = text.charCodeAt(start);
    this.end = start + 1;
    if (start >= text.length) {
      this.kind = "eof";
      this.line = previousLine;
    } else if (code === PLUS || code === MINUS) {
      this.kind = text[start + 1] === ">" ? "->" : "sign";
      this.value = code === PLUS ? 1 : -1;
    } else if (isDigit(code) || (code === POINT && isDigit(text.charCodeAt(start + 1)))) {
      this.scanNumber();
    } else if (ENDS_NAME[code] !== 1) this.scanName();
    else this.scanOperator();
  }

  /** An error that shows the text around this token. */
  fault(cause: string, code?: QpErrorCode): QpError {
    if (this.is("eof")) return faultAt(this.line, `${cause}; the file may be cut short.`, code);
    return faultAt(this.line, `${cause}, in ${quote(this.context)}.`, code);
  }

  expected(what: string): QpError {
    const found = this.is("eof") ? "the file ends" : `found ${quote(this.word)}`;
    return this.fault(`expected ${what}, but ${found}`);
  }

  get context(): string {
    const before = this.text.slice(Math.max(0, this.start - 30), this.start).split("\n");
    return (before[before.length - 1] + this.ahead).trim().replace(/\s+/g, " ");
  }

  private match(pattern: RegExp, position: number): RegExpExecArray | null {
    pattern.lastIndex = position;
    return pattern.exec(this.text);
  }

  private skipSpace(start: number): number {
    const { text } = this;
    for (let p = start; p < text.length; p++) {
      const code = text.charCodeAt(p);
      if (code === NEWLINE) this.line++;
      else if (code === BACKSLASH) p = (text.indexOf("\n", p) + 1 || text.length + 1) - 2;
      else if (!isBlank(code)) return p;
    }
    return text.length;
  }

  /** An `e` belongs to the number only if digits follow: `2e1` is 20, and `2east` is 2 east. */
  private scanNumber(): void {
    const { text, start } = this;
    let p = start;
    const end = start + Limit.word;
    while (p <= end && (isDigit(text.charCodeAt(p)) || text.charCodeAt(p) === POINT)) p++;
    if (text[p] === "e" || text[p] === "E") {
      let q = text[p + 1] === "+" || text[p + 1] === "-" ? p + 2 : p + 1;
      while (q <= end && isDigit(text.charCodeAt(q))) p = ++q;
    }
    this.end = p;
    this.kind = "number";
    if (p > end) throw this.tooLong();
    this.value = parseNumber(text, start, p);
    if (text[p] === ",") throw this.fault("a number has a comma; decimals take a point");
  }

  /** A subscript, as in Gurobi's `x[1,-2]`, is part of the name. */
  private scanName(): void {
    const { text } = this;
    const end = Math.min(text.length, this.start + Limit.word + 1);
    let p = this.end;
    for (;;) {
      while (p < end && ENDS_NAME[text.charCodeAt(p)] !== 1) p++;
      if (p - this.start > Limit.word) throw this.tooLong();
      const subscript = text[p] === "[" ? this.match(SUBSCRIPT, p) : null;
      if (subscript === null) break;
      p += subscript[0].length;
    }
    this.end = p;
    this.kind = "name";
  }

  private tooLong(): QpError {
    return this.fault(`a name or number is longer than ${Limit.word} characters`, "too-large");
  }

  private scanOperator(): void {
    const character = this.text[this.start];
    const relation = this.match(RELATION, this.start)?.[0];
    if (relation !== undefined) {
      this.end = this.start + relation.length;
      if (relation === "<->") this.kind = "->";
      else this.kind = relation.includes("<") ? "<=" : relation.includes(">") ? ">=" : "=";
    } else if (OPERATORS.includes(character)) this.kind = character as Kind;
    else throw faultAt(this.line, `the control character ${quote(character)} has no place here.`);
  }
}
