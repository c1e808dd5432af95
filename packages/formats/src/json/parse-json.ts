// A JSON parser that, unlike JSON.parse, gives the line of a fault, limits the nesting, and refuses
// a repeated key. It also takes the `Infinity` that Python writes.
import type { QpError, QpErrorCode } from "@qp/core";
import { quote } from "@qp/core/internal";
import { faultAt } from "../diagnostics.js";
import { Limit } from "../limits.js";
import { isBlank, NEWLINE } from "../text/characters.js";
import { parseNumber } from "../text/parse-number.js";

export type Json = null | boolean | number | string | Json[] | JsonObject;

/** An object's members, each with the line of its key. */
export type JsonObject = Map<string, { value: Json; line: number }>;

const QUOTE = 34;
const COMMA = 44;
const BACKSLASH = 92;
const CLOSE_BRACKET = 93;
const CLOSE_BRACE = 125;

/** No object of a problem has a tenth as many. */
const MOST_KEYS = 1000;

interface KeyRules {
  mostKeys: number;
  /** If this is given, a repeated key is no error: the last counts, as in JavaScript. */
  onRepeat?(key: string, line: number): void;
}

export function parseJson(text: string, rules: KeyRules = { mostKeys: MOST_KEYS }): Json {
  return new JsonParser(text, rules).document();
}

class JsonParser {
  private p = 0;
  private line = 1;

  constructor(
    private readonly text: string,
    private readonly rules: KeyRules,
  ) {}

  document(): Json {
    const value = this.value(0);
    if (this.peek() !== undefined) throw this.expected("the end of the file");
    return value;
  }

  /** The next character that is not white space. */
  private peek(): string | undefined {
    const { text } = this;
    for (; this.p < text.length; this.p++) {
      const code = text.charCodeAt(this.p);
      if (code === NEWLINE) this.line++;
      else if (!isBlank(code)) return text[this.p];
    }
    return undefined;
  }

  private accept(character: string): boolean {
    if (this.peek() !== character) return false;
    this.p++;
    return true;
  }

  private value(depth: number): Json {
    if (depth > Limit.nesting) {
      throw this.fault(`values are nested more than ${Limit.nesting} deep.`, "too-large");
    }
    const next = this.peek();
    if (next === "[") return this.array(depth + 1);
    if (next === "{") return this.object(depth + 1);
    return next === '"' ? this.string() : this.literal();
  }

  private array(depth: number): Json[] {
    this.p++;
    if (this.accept("]")) return [];
    // Numbers have an array literal and a push of their own. The engine then stores them unboxed,
    // which halves the time that a solver takes to copy them.
    const numbers: number[] = [];
    let mixed: Json[] | undefined;
    do {
      const item = this.value(depth);
      const isUniform = mixed === undefined && typeof item === "number";
      const length = isUniform ? numbers.push(item) : (mixed ??= [...numbers]).push(item);
      if (length > Limit.entries) {
        throw this.fault(`an array has more than ${Limit.entries} entries.`, "too-large");
      }
    } while (this.accept(","));
    if (!this.accept("]")) throw this.expected('"," or "]"');
    return mixed ?? numbers;
  }

  private object(depth: number): JsonObject {
    this.p++;
    const members: JsonObject = new Map();
    if (this.accept("}")) return members;
    do {
      if (this.peek() !== '"')
        throw this.expected("a key in double quotes (no comma follows the last member)");
      const { line } = this;
      const key = this.string();
      const { mostKeys, onRepeat } = this.rules;
      if (members.has(key)) {
        if (!onRepeat) throw this.fault(`the key ${quote(key)} is repeated.`, "repeated-entry");
        onRepeat(key, line);
      }
      if (members.size === mostKeys) {
        throw this.fault(`an object has more than ${mostKeys} keys.`, "too-large");
      }
      if (!this.accept(":")) throw this.expected('":"');
      members.set(key, { value: this.value(depth), line });
    } while (this.accept(","));
    if (!this.accept("}")) throw this.expected('"," or "}"');
    return members;
  }

  private string(): string {
    const { text } = this;
    let end = this.p + 1;
    while (end < text.length && text.charCodeAt(end) !== QUOTE) {
      end += text.charCodeAt(end) === BACKSLASH ? 2 : 1;
    }
    try {
      const value = JSON.parse(text.slice(this.p, end + 1)) as string;
      this.p = end + 1;
      return value;
    } catch {
      throw this.expected("a string closed on its own line, with valid escapes");
    }
  }

  private literal(): Json {
    const { text, p: start } = this;
    let end = start;
    while (end < text.length && !endsLiteral(text.charCodeAt(end))) {
      if (++end - start <= Limit.word) continue;
      throw this.fault(`a value is longer than ${Limit.word} characters.`, "too-large");
    }
    let value: Json = end > start ? parseNumber(text, start, end) : NaN;
    if (Number.isNaN(value)) {
      const word = text.slice(start, end);
      if (word !== "null" && word !== "true" && word !== "false") throw this.expected("a value");
      value = word === "null" ? null : word === "true";
    }
    this.p = end;
    return value;
  }

  private expected(what: string): QpError {
    const found = this.text.slice(this.p, this.p + 20).split("\n")[0];
    const instead = found === "" ? "the file ends; it may be cut short" : `found ${quote(found)}`;
    return this.fault(`expected ${what}, but ${instead}.`);
  }

  private fault(cause: string, code?: QpErrorCode): QpError {
    return faultAt(this.line, cause, code);
  }
}

function endsLiteral(code: number): boolean {
  if (code === COMMA || code === CLOSE_BRACKET || code === CLOSE_BRACE) return true;
  return code === NEWLINE || isBlank(code);
}
