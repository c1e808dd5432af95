// Counts the rows, columns and entries of a very long text, in one pass that builds nothing. A reader
// would come to the same limits, but only after many seconds and gigabytes. The text is not parsed,
// so each count is made to err on the low side, and the readers keep their own tests.
import { QpError } from "@qp/core";
import { Limit } from "./limits.js";
import { isDigit, NEWLINE, POINT, SPACE } from "./text/characters.js";

const [QUOTE, ASTERISK, COMMA, COLON] = [34, 42, 44, 58];
const [LESS, GREATER, OPEN, BACKSLASH, CLOSE, LETTER_E] = [60, 62, 91, 92, 93, 101];
/** With this bit set, a capital becomes a small letter and a bracket a brace. */
const CASE = 32;

/** Each thing counted takes two characters at the least. */
function isShort(text: string): boolean {
  return text.length < 2 * Limit.dimension;
}

function tooMany(limit: number, things: string): QpError {
  return new QpError("too-large", `The file has more than ${limit} ${things}.`);
}

/** A line of ROWS is a row. In COLUMNS, a line with a new first word begins a column. */
export function countMps(text: string): void {
  if (isShort(text)) return;
  const heading = (pattern: RegExp, from: number): number => {
    pattern.lastIndex = from;
    return pattern.exec(text)?.index ?? text.length;
  };
  const rowsAt = heading(/\nROWS\s/gi, 0);
  const columnsAt = heading(/\n *COLUMNS\s/gi, rowsAt);
  // The heading and the objective are lines too.
  if (countRuns(text, rowsAt, columnsAt, false) > Limit.dimension + 2)
    throw tooMany(Limit.dimension, "rows");
  const end = heading(
    /\n(?:RHS|RANGES|BOUNDS|QUADOBJ|QC?MATRIX|[QC]SECTION|ENDATA)\s/gi,
    columnsAt,
  );
  if (countRuns(text, columnsAt, end, true) > Limit.dimension + 1)
    throw tooMany(Limit.dimension, "columns");
}

/** The lines that are neither blank nor comments; or the runs of those that share a first word. */
function countRuns(text: string, from: number, to: number, joinsRuns: boolean): number {
  let [runs, previous] = [0, from];
  for (let p = from; p < to && p >= 0; p = text.indexOf("\n", p)) {
    if (text.charCodeAt(++p) === ASTERISK) continue;
    while (text.charCodeAt(p) <= SPACE && text.charCodeAt(p) !== NEWLINE) p++;
    if (!(text.charCodeAt(p) > SPACE)) continue;
    let k = 0;
    while (joinsRuns && text.charCodeAt(p + k) > SPACE) {
      if (text.charCodeAt(p + k) !== text.charCodeAt(previous + k)) break;
      k++;
    }
    if (text.charCodeAt(p + k) > SPACE || text.charCodeAt(previous + k) > SPACE) runs++;
    previous = p;
  }
  return runs;
}

const ENDS_WORD = /* @__PURE__ */ Uint8Array.from({ length: 128 }, (_, code) =>
  Number(code <= SPACE || "+-*^<>=:]\\".includes(String.fromCharCode(code))),
);
/** Words of an LP file that name no variable. */
const KEYWORDS = 100;
/** Names are told apart by this many bits of a hash, which merges under 4% of them at the limit. */
const HASH_BITS = 27;
/** About so many names are a fair sample, and their table still fits in the processor's cache. */
const SAMPLE = 500_000;

/** Before Bounds, a line with a relation is a row. A word that is no label is a term. */
export function countLp(text: string): void {
  if (isShort(text)) return;
  const boundsAt = /\n\s{0,80}bounds?\s/i.exec(text)?.index ?? text.length;
  const oneIn = Math.ceil(Limit.dimension / SAMPLE);
  const sampled = Math.floor(2 ** HASH_BITS / oneIn);
  const seen = new Int32Array(Math.ceil(sampled / 32));
  let [rows, columns, terms, isRow] = [0, -KEYWORDS, -KEYWORDS, false];
  for (let p = 0; p < text.length;) {
    let code = text.charCodeAt(p++);
    if (code === NEWLINE) isRow = false;
    else if (code === BACKSLASH) p = text.indexOf("\n", p) >>> 0;
    else if (code >= LESS && code <= GREATER) {
      if (!isRow && p < boundsAt && ++rows > Limit.dimension)
        throw tooMany(Limit.dimension, "rows");
      isRow = true;
    } else if (isDigit(code) || code === POINT) {
      const end = Math.min(text.length, p + Limit.word);
      while (p < end && isDigit(text.charCodeAt(p))) p++;
      if (p === end) return; // the reader refuses so long a word, if it is not the last
      if ((text.charCodeAt(p) | CASE) === LETTER_E) p++;
    } else if (code > 127 || (ENDS_WORD[code] === 0 && code !== OPEN)) {
      let hash = code;
      const end = Math.min(text.length, p + Limit.word);
      for (; p < end && ((code = text.charCodeAt(p)) > 127 || ENDS_WORD[code] === 0); p++)
        hash = (Math.imul(hash ^ (hash >>> 15), 0x9e3779b1) + code) | 0;
      if (p === end) return;
      if (code === COLON) continue;
      if (p < boundsAt && ++terms > Limit.entries) throw tooMany(Limit.entries, "terms");
      const bit = Math.imul(hash, 0x85ebca6b) >>> (32 - HASH_BITS);
      if (bit >= sampled || seen[bit >> 5] & (1 << bit)) continue;
      seen[bit >> 5] |= 1 << bit;
      if ((columns += oneIn) > Limit.dimension) throw tooMany(Limit.dimension, "columns");
    }
  }
}

/** An array of the problem itself has an item for each row or column; a deeper one, for each entry. */
export function countJson(text: string): void {
  if (isShort(text)) return;
  const commas = new Int32Array(Limit.nesting + 2);
  // A and H may each have an array for every row.
  const mostArrays = 2 * Limit.dimension + KEYWORDS;
  for (
    let p = 0, depth = 0, arrays = 0;
    p < text.length && depth >= 0 && depth <= Limit.nesting;
    p++
  ) {
    const code = text.charCodeAt(p);
    if (code === COMMA) {
      const most = depth === 2 ? Limit.dimension : Limit.entries;
      if (++commas[depth] === most) throw tooMany(most, "items in an array");
    } else if ((code | CASE) === (OPEN | CASE)) {
      commas[++depth] = 0;
      if (++arrays > mostArrays) throw tooMany(2 * Limit.dimension, "arrays");
    } else if ((code | CASE) === (CLOSE | CASE)) depth--;
    else if (code === QUOTE) {
      while (++p < text.length && text.charCodeAt(p) !== QUOTE)
        if (text.charCodeAt(p) === BACKSLASH) p++;
    }
  }
}
