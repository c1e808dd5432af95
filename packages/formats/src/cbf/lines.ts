// Cuts a CBF file into lines of words, and reads the words as counts, indices and numbers.
import type { QpError, QpErrorCode } from "@qp/core";
import { quote } from "@qp/core/internal";
import { faultAt } from "../diagnostics.js";
import { Limit } from "../limits.js";
import { isBlank } from "../text/characters.js";
import { parseNumber } from "../text/parse-number.js";

/** No line that we read has more than three words; a fourth shows that it has too many. */
const MOST_WORDS = 4;
const HASH = 35;

export class Lines {
  /** The number of the current line, from 1. */
  line = 0;
  /** The number of words on it. */
  count = 0;

  private lineEnd = -1;
  private readonly start = new Int32Array(MOST_WORDS);
  private readonly end = new Int32Array(MOST_WORDS);

  constructor(private readonly text: string) {}

  /** Moves to the next line with a word before any `#`. */
  next(): boolean {
    const { text, start, end } = this;
    for (this.count = 0; this.count === 0 && this.lineEnd + 1 < text.length;) {
      let p = this.lineEnd + 1;
      const newline = text.indexOf("\n", p);
      const lineEnd = (this.lineEnd = newline < 0 ? text.length : newline);
      this.line++;
      for (; p < lineEnd && this.count < MOST_WORDS && text.charCodeAt(p) !== HASH; p++) {
        if (isBlank(text.charCodeAt(p))) continue;
        const first = (start[this.count] = p);
        while (p < lineEnd && !isBlank(text.charCodeAt(p))) p++;
        end[this.count++] = p;
        if (p - first <= Limit.word) continue;
        throw this.fault(`a word is longer than ${Limit.word} characters`, "too-large");
      }
    }
    return this.count > 0;
  }

  /** Moves to the next line, which must have this many words. */
  require(count: number, what: string): void {
    if (!this.next()) throw faultAt(this.line, `expected ${what}; the file may be cut short.`);
    if (this.count !== count) throw this.fault(`expected ${what}`);
  }

  word(k: number): string {
    return this.text.slice(this.start[k], this.end[k]);
  }

  number(k: number): number {
    const value = parseNumber(this.text, this.start[k], this.end[k]);
    if (Number.isNaN(value)) throw this.fault(`${quote(this.word(k))} is not a number`);
    return value;
  }

  wholeNumber(k: number): number {
    const value = this.number(k);
    if (Number.isInteger(value) && value >= 0) return value;
    throw this.fault(`${quote(this.word(k))} is not a whole number`);
  }

  /** Word k as the index of one of `size` things, which `keyword` declares. */
  index(k: number, size: number, keyword: string): number {
    const index = this.wholeNumber(k);
    if (index < size) return index;
    throw this.fault(`the index ${index} is not below ${size}, the size that ${keyword} declares`);
  }

  /** An error that shows the current line. */
  fault(cause: string, code?: QpErrorCode): QpError {
    const shown = Array.from({ length: this.count }, (_, k) => this.word(k)).join(" ");
    return faultAt(this.line, `${cause}, in ${quote(shown)}.`, code);
  }
}
