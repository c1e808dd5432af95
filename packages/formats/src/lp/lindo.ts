// LINDO's simple form is the LP format with other punctuation: `!` opens a comment, `)` ends a label,
// TITLE names the model, and names have no case. It is rewritten as LP, with each line in its place.
import { QpError } from "@qp/core";
import { Limit } from "../limits.js";

/** As the first statement only: further down, `title` may be a variable. */
const TITLE = /^(\s*)title[ \t](.*)/i;
const COMMENT = /!.*/g;
const LABEL = /^([ \t]*[^\s()]{1,255})[ \t]?\)/gm;
const NAME = /\p{L}[\p{L}\d_.]{0,4096}/gu;
const AFTER_END = /\bend\s{1,255}(?:gin|inte?|free|slb|sub)\s/i;
/** The colon of a label or the backslash of a comment, neither of which LINDO has. */
const MARK_OF_LP = /^(?![ \t]*title[ \t])[^!\n:\\]*[:\\]/im;

export function isLindo(text: string): boolean {
  if (MARK_OF_LP.test(text)) return false;
  return [/(?:^|\s)!/, TITLE, LABEL, AFTER_END].some((mark) => text.search(mark) >= 0);
}

export function lindoAsLp(text: string): { text: string; title: string | undefined } {
  if (text.length > Limit.lindo) {
    throw new QpError(
      "too-large",
      `A file in LINDO's form may have ${Limit.lindo} characters at most.`,
    );
  }
  const bare = text.replace(COMMENT, "");
  const spellings = new Map<string, string>();
  const firstSpelling = (name: string): string => {
    const key = name.toUpperCase();
    if (!spellings.has(key)) spellings.set(key, name);
    return spellings.get(key) ?? name;
  };
  return {
    text: bare.replace(TITLE, "$1").replace(LABEL, "$1:").replace(NAME, firstSpelling),
    title: TITLE.exec(bare)?.[2].trim(),
  };
}
