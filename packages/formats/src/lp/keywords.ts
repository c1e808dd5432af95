// The headings of an LP file. None is reserved: a word is a heading only where it reads as one.
import type { Tokens } from "./tokens.js";

const SPELLINGS = {
  multiple: "(?:min|max)(?:imi[sz]e)? multi-objectives?",
  minimize: "minimi[sz]e|minimum|min",
  maximize: "maximi[sz]e|maximum|max",
  rows: "(?:subject to|such that|lazy constraints)(?:\\s*:)?|subjectto|s\\.t\\.?|st\\.?",
  cuts: "user cuts",
  bounds: "bounds?",
  constraints: "general constraints?|gencons",
  integers: "generals?|gen|integers?|ints?",
  binaries: "binary|binaries|bin",
  semiintegers: "semi-integers?|semi integers?",
  semicontinuous: "semi-continuous|semi continuous|semis?|s\\.c\\.",
  sos: "sos[12]?",
  piecewise: "pwlobj|pwl",
  scenarios: "scenario",
  end: "end",
};

export type Section = keyof typeof SPELLINGS;

/** The sections that we cannot solve, and what they hold. Some writers leave an empty one. */
export const REFUSED_SECTIONS: Partial<Record<Section, string>> = {
  multiple: "multiple objectives",
  piecewise: "piecewise-linear objectives",
  scenarios: "multiple scenarios",
};

export interface Heading {
  section: Section;
  /** Its length in characters, and what follows it on its line. */
  length: number;
  rest: string;
}

let pattern: RegExp | undefined;

/** The heading with which the text begins, if any. A word that is followed by `:` is a label. */
export function headingOf(text: string): Heading | undefined {
  pattern ??= new RegExp(
    `^(?:${Object.values(SPELLINGS)
      .map((words) => `(${words.replaceAll(" ", "\\s+")})`)
      .join("|")})(?=[\\s+\\-\\\\]|$)(?!\\s*:)`,
    "i",
  );
  const found = pattern.exec(text);
  if (found === null) return undefined;
  const section = Object.keys(SPELLINGS)[found.indexOf(found[0], 1) - 1] as Section;
  return { section, length: found[0].length, rest: text.slice(found[0].length).trim() };
}

/** The heading at this token, unless what follows shows that it is a variable, as in `gen <= 5`. */
export function headingAt(tokens: Tokens): Heading | undefined {
  const heading = tokens.is("name") ? headingOf(tokens.ahead) : undefined;
  if (heading === undefined || /^([<>=*^]|free$)/i.test(heading.rest)) return undefined;
  const takesSign = ["minimize", "maximize", "rows", "bounds"].includes(heading.section);
  return takesSign || !/^[+-]/.test(heading.rest) ? heading : undefined;
}

export const isInfinity = (word: string): boolean =>
  (word.length === 3 || word.length === 8) && /^inf(inity)?$/i.test(word);
