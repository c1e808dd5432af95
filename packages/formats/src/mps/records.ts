// Cuts an MPS file into records, and each record into its fields: at blanks in the free layout,
// by position in the fixed one. Blank fields are left out, so both look alike to the reader.
import type { QpError, QpErrorCode } from "@qp/core";
import { quote } from "@qp/core/internal";
import { faultAt } from "../diagnostics.js";
import { Limit } from "../limits.js";
import type { NameTable } from "../model/name-table.js";
import { isBlank, SPACE } from "../text/characters.js";
import { parseNumber } from "../text/parse-number.js";

export type Layout = "fixed" | "free";

/** Where the six fixed fields begin, counted from 0, and their widths. */
export const FIELD_START = [1, 4, 14, 24, 39, 49];
export const FIELD_WIDTH = [2, 8, 8, 12, 8, 12];
/** A punched card kept its columns from here on for a sequence number. */
const CARD_WIDTH = 72;

/** No record has more than five fields; a few more show that it has too many. */
const MOST_FIELDS = 8;
const ASTERISK = 42;
const DOLLAR = 36;

export class Records {
  /** The number of the current line, from 1. */
  line = 0;
  /** The number of fields in the current record. */
  count = 0;
  /** Whether every record of data so far kept to the fixed positions. */
  aligned = true;

  private lineStart = 0;
  private lineEnd = -1;
  private readonly start = new Int32Array(MOST_FIELDS);
  private readonly end = new Int32Array(MOST_FIELDS);

  constructor(
    private readonly text: string,
    readonly layout: Layout,
  ) {}

  /** Moves to the next line that is neither blank nor a comment, and splits it at blanks. */
  next(): boolean {
    const { text } = this;
    while (this.lineEnd + 1 < text.length) {
      this.line++;
      this.lineStart = this.lineEnd + 1;
      const newline = text.indexOf("\n", this.lineStart);
      this.lineEnd = newline < 0 ? text.length : newline;
      if (this.lineEnd - this.lineStart > Limit.mpsLine) {
        throw this.fault(`the line is longer than ${Limit.mpsLine} characters`, "too-large");
      }
      if (text.charCodeAt(this.lineStart) === ASTERISK) continue;
      this.splitAtBlanks();
      if (this.lineEnd - this.lineStart > Limit.word) this.requireShortFields();
      if (this.count > 0) return true;
    }
    return false;
  }

  private requireShortFields(): void {
    for (let k = 0; k < this.count && !this.startsWithDollar(k); k++) {
      if (this.end[k] - this.start[k] <= Limit.word) continue;
      throw this.fault(`a name or number is longer than ${Limit.word} characters`, "too-large");
    }
  }

  /** Takes the current record as data, not as a heading: the layout now applies to it. */
  takeAsData(): void {
    if (this.layout === "free") this.aligned &&= this.fitsFixedFields();
    else if (!this.splitByPosition()) throw this.fault("the fields are not in their fixed columns");
  }

  get indented(): boolean {
    return this.start[0] > this.lineStart;
  }

  /** Whether the fixed field that names the column is blank, which repeats the column above. */
  get continuesColumn(): boolean {
    return this.layout === "fixed" && this.start[0] - this.lineStart >= FIELD_START[2];
  }

  field(k: number): string {
    return this.text.slice(this.start[k], this.end[k]);
  }

  /** Whether field k is `word`, found without making a string. */
  fieldIs(k: number, word: string): boolean {
    return this.end[k] - this.start[k] === word.length && this.text.startsWith(word, this.start[k]);
  }

  /** The index of field k in the table, or ABSENT. */
  lookUp(k: number, table: NameTable): number {
    return table.find(this.text, this.start[k], this.end[k]);
  }

  firstCode(k: number): number {
    return this.text.charCodeAt(this.start[k]);
  }

  startsWithDollar(k: number): boolean {
    return k < this.count && this.firstCode(k) === DOLLAR;
  }

  /** Drops a comment that opens with `$` at field k. */
  dropCommentAt(k: number): void {
    if (this.startsWithDollar(k)) this.count = k;
  }

  isNumber(k: number): boolean {
    return k < this.count && !Number.isNaN(parseNumber(this.text, this.start[k], this.end[k]));
  }

  number(k: number): number {
    const value = parseNumber(this.text, this.start[k], this.end[k]);
    if (Number.isNaN(value)) throw this.fault(`${quote(this.field(k))} is not a number`);
    return value;
  }

  /** The line from field k on. */
  from(k: number): string {
    return k < this.count ? this.text.slice(this.start[k], this.lineEnd).trim() : "";
  }

  /** The text below the current line. */
  remainder(): string {
    return this.text.slice(this.lineEnd);
  }

  /** An error that shows the current line. */
  fault(cause: string, code?: QpErrorCode): QpError {
    const end = Math.min(this.lineEnd, this.lineStart + Limit.mpsLine);
    const shown = this.text.slice(this.lineStart, end).trim().replace(/\s+/g, " ");
    return faultAt(this.line, `${cause}, in ${quote(shown)}.`, code);
  }

  private splitAtBlanks(): void {
    const { text, lineEnd, start, end } = this;
    let count = 0;
    for (let p = this.lineStart; p < lineEnd && count < MOST_FIELDS; p++) {
      if (isBlank(text.charCodeAt(p))) continue;
      start[count] = p++;
      while (p < lineEnd && !isBlank(text.charCodeAt(p))) p++;
      end[count++] = p;
    }
    this.count = count;
  }

  private fitsFixedFields(): boolean {
    for (let k = 0, f = 0; k < this.count && !this.startsWithDollar(k); k++, f++) {
      const end = this.end[k] - this.lineStart;
      while (f < FIELD_START.length && FIELD_START[f] + FIELD_WIDTH[f] < end) f++;
      if (!(this.start[k] - this.lineStart >= FIELD_START[f])) return false;
    }
    return true;
  }

  /** False if there is text between the fields, other than a comment. */
  private splitByPosition(): boolean {
    const { text, lineStart, start, end } = this;
    const lineEnd = Math.min(this.lineEnd, lineStart + CARD_WIDTH);
    let inComment = false;
    let f = 0;
    this.count = 0;
    for (let p = lineStart; p < lineEnd; p++) {
      if (text.charCodeAt(p) === SPACE) continue;
      inComment ||= text.charCodeAt(p) === DOLLAR;
      while (f < FIELD_START.length && lineStart + FIELD_START[f] + FIELD_WIDTH[f] <= p) f++;
      if (!(p - lineStart >= FIELD_START[f])) return inComment || this.isBlankFrom(p, lineEnd);
      let last = Math.min(lineStart + FIELD_START[f] + FIELD_WIDTH[f], lineEnd);
      // A long number may run on into the gap that follows it.
      const holdsNumber = f === 3 || f === 5;
      while (holdsNumber && last < lineEnd && !isBlank(text.charCodeAt(last))) last++;
      while (last > p && isBlank(text.charCodeAt(last - 1))) last--;
      if (last === p) continue;
      start[this.count] = p;
      end[this.count++] = last;
      p = last - 1;
    }
    return true;
  }

  private isBlankFrom(start: number, end: number): boolean {
    return this.text.slice(start, end).trim() === "";
  }
}
