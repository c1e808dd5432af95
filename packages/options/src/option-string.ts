// Reads one option string: keywords, then perhaps a value. A keyword spelled in full always wins.
// Failing that, the words may be prefixes of the leading words of exactly one h02cg keyword.
import { nearestName, quote } from "@qp/core/internal";
import { domainOf, type Option } from "./option.js";
import { fault, type Statement } from "./statement.js";
import { allOptions, TABLE } from "./table/table.js";
import { parseFortranNumber } from "./value.js";

/** An option that the first `length` words of a string name. */
interface Match {
  option: Option;
  length: number;
}

/** No keyword has more words. */
const MOST_WORDS = 3;
const WORD = /[^\s=]+/g;

/** The line up to the `*` that starts its comment. A path in quotes may hold one. */
export function withoutComment(line: string): string {
  return /^(?:"[^"]*"|[^*])*/.exec(line)?.[0].trim() ?? "";
}

/** Reads a string that has no comment and is not blank. */
export function readOptionString(text: string, line: number | undefined): Statement {
  const tokens = [...text.matchAll(WORD)];
  const words = tokens.map(([word]) => word.toLowerCase());
  const matches = findMatches(words);
  if (matches.length === 0) {
    throw fault(line, `${quote(text)} is not an option; did you mean ${suggest(words)}?`);
  }
  if (matches.length > 1) {
    const candidates = matches.map(({ option }) => option.keywords[0]).join(", ");
    throw fault(line, `${quote(text)} is ambiguous; it may mean any of ${candidates}.`);
  }
  const [{ option, length }] = matches;
  const value = length < tokens.length ? text.slice(tokens[length].index) : "";
  return { option, value, text, line, strict: false };
}

/** Whether the string begins with the keyword of one option. */
export function namesOption(text: string): boolean {
  return findMatches(text.toLowerCase().match(WORD) ?? []).length === 1;
}

function findMatches(words: string[]): Match[] {
  const full = spelledInFull(words);
  return full === undefined ? abbreviated(words) : [full];
}

function spelledInFull(words: string[]): Match | undefined {
  const options = allOptions();
  for (let length = Math.min(words.length, MOST_WORDS); length > 0; length--) {
    const phrase = words.slice(0, length).join("");
    const named = options.filter(({ keywords }) =>
      keywords.some((keyword) => keyword.replaceAll(" ", "").toLowerCase() === phrase),
    );
    // h02cg's `List` and e04nfc's `list` differ only in that the second takes a value.
    const hasValue = length < words.length;
    const option = named.find((one) => hasValue === (domainOf(one).kind !== "none")) ?? named[0];
    if (option !== undefined) return { option, length };
  }
  return undefined;
}

function abbreviated(words: string[]): Match[] {
  const matches = TABLE.h02cg.map((option) => ({
    option,
    length: Math.max(...option.keywords.map((keyword) => countPrefixes(words, keyword))),
  }));
  const longest = Math.max(1, ...matches.map(({ length }) => length));
  return matches.filter((match) => match.length === longest && leavesOnlyValue(match, words));
}

/** How many of the leading words are prefixes of the keyword's. */
function countPrefixes(words: string[], keyword: string): number {
  const parts = keyword.toLowerCase().split(" ");
  let count = 0;
  while (count < words.length && parts[count]?.startsWith(words[count])) count++;
  return count;
}

/** False when a word follows the match that is more likely a misspelt part of the keyword. */
function leavesOnlyValue({ option, length }: Match, words: string[]): boolean {
  if (length === words.length || !isWord(words[length])) return true;
  const { kind } = domainOf(option);
  const isWhole = length === option.keywords[0].split(" ").length;
  return kind === "unit" ? isWhole || length + 1 === words.length : isWhole && kind !== "none";
}

function isWord(token: string): boolean {
  return /^\p{L}/u.test(token) && Number.isNaN(parseFortranNumber(token));
}

/** The keyword that the words begin, though it may not be abbreviated; or else the nearest. */
function suggest(words: string[]): string {
  const keywords = allOptions().flatMap((option) => option.keywords);
  const leading = words.filter(isWord).slice(0, MOST_WORDS);
  const begun = keywords.find((keyword) => countPrefixes(leading, keyword) === leading.length);
  return begun ?? nearestName(leading.join(" "), keywords);
}
