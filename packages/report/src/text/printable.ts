// Names come from model files, and must stay text: nothing in one may move the cursor, change the
// colour, break a line or reorder its neighbours.

/** Controls, line and paragraph separators, lone surrogates, and the marks that turn text around. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/**
 * The text with each control character written as its `\uXXXX` escape, so that it is safe to show
 * on a terminal. Letters of every script are kept.
 */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

const ASCII = /^[ -~]*$/;
const ZERO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}\u1160-\u11ff]/u;
const DOUBLE_WIDTH =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}\p{Emoji_Presentation}]/u;

/** The number of terminal cells that printable text takes. */
export function displayWidth(text: string): number {
  if (ASCII.test(text)) return text.length;
  let width = 0;
  for (const c of text) width += ZERO_WIDTH.test(c) ? 0 : DOUBLE_WIDTH.test(c) ? 2 : 1;
  return width;
}

/** One very long name would otherwise widen every line of a table. */
const LONGEST_NAME = 80;

/** A name as a table shows it: printable, and without its middle if it is very long. */
export function shownName(name: string): string {
  if (name.length <= LONGEST_NAME) return printable(name);
  const letters = [...name];
  if (letters.length <= LONGEST_NAME) return printable(name);
  const kept = LONGEST_NAME / 2 - 2;
  return printable([...letters.slice(0, kept), "...", ...letters.slice(-kept)].join(""));
}
