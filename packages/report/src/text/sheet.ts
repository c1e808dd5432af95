// A sheet for a person to read: labels at the left, and text wrapped beside them within 80 columns.
import type { Tone } from "../wording.js";
import { displayWidth } from "./printable.js";
import type { Fact } from "./table.js";

/** How to colour text on a terminal. Each function must leave the width of its text alone. */
export type Palette = Record<Tone | "faint", (text: string) => string>;

const unchanged = (text: string): string => text;
export const NO_COLOUR: Palette = {
  good: unchanged,
  partial: unchanged,
  bad: unchanged,
  faint: unchanged,
};

const LABEL_WIDTH = 12;
const PAGE_WIDTH = 80;

/** Breaks text at its spaces. A word that is longer than `width` gets a line of its own. */
export function wrapped(text: string, width = PAGE_WIDTH): string[] {
  const [first, ...words] = text.split(" ");
  const lines = [first];
  for (const word of words) {
    const longer = `${lines.at(-1)} ${word}`;
    if (displayWidth(longer) > width) lines.push(word);
    else lines[lines.length - 1] = longer;
  }
  return lines;
}

/** A line of the sheet. Text that begins with `lead` has that much of it in the tone's colour. */
export type SheetFact = Fact | readonly [label: string, text: string, lead: string, tone: Tone];

/** The facts that have any text. */
export function sheetLines(facts: SheetFact[], palette: Palette): string[] {
  return facts.flatMap(([label, text, lead, tone]) => {
    if (text === "") return [];
    const [first, ...rest] = wrapped(text, PAGE_WIDTH - LABEL_WIDTH);
    const coloured = lead && tone ? palette[tone](lead) + first.slice(lead.length) : first;
    return [
      palette.faint(label.padEnd(LABEL_WIDTH)) + coloured,
      ...rest.map((line) => " ".repeat(LABEL_WIDTH) + line),
    ];
  });
}

/** The blocks that are not empty, with a blank line between them, as one text. */
export function paragraphs(...blocks: string[][]): string {
  return blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join("\n")}\n`)
    .join("\n");
}
