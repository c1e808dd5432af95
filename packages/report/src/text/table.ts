// Aligned text. A table is measured before it is printed; a log cannot be, so its fields have
// fixed widths, and its figures give up digits to stay within them.
import { scientific, whole } from "./numbers.js";
import { displayWidth } from "./printable.js";

export interface Column<Item> {
  title: string;
  cell(item: Item): string;
  /** Words are set to the left; numbers, the default, to the right. */
  words?: boolean;
}

function pad(text: string, width: number, words = false): string {
  const space = " ".repeat(Math.max(0, width - displayWidth(text)));
  return words ? text + space : space + text;
}

/** The heading and a line for each item, with every column as wide as its widest cell. */
export function tableLines<Item>(columns: Column<Item>[], items: readonly Item[]): string[] {
  const rows = items.map((item) => columns.map((column) => column.cell(item)));
  rows.unshift(columns.map((column) => column.title));
  const widths = columns.map((_, k) =>
    rows.reduce((width, row) => Math.max(width, displayWidth(row[k])), 0),
  );
  return rows.map((row) =>
    row
      .map((text, k) => pad(text, widths[k], columns[k].words))
      .join("  ")
      .trimEnd(),
  );
}

/** A column of a log. */
export interface Field<Item> extends Column<Item> {
  width: number;
}

type Read<Item> = (item: Item) => number | undefined;

export function countField<Item>(title: string, width: number, read: Read<Item>): Field<Item> {
  return { title, width, cell: (item) => whole(read(item), width) };
}

/** Two digits in a narrow field, and as many as fit beside a sign in a wide one. */
export function realField<Item>(title: string, width: number, read: Read<Item>): Field<Item> {
  const decimals = Math.max(1, width - "-1.e+00".length);
  return { title, width, cell: (item) => scientific(read(item), decimals, width) };
}

export function headingLine<Item>(fields: Field<Item>[]): string {
  return fieldLine(fields, (field) => field.title);
}

export function itemLine<Item>(fields: Field<Item>[], item: Item): string {
  return fieldLine(fields, (field) => field.cell(item));
}

function fieldLine<Item>(fields: Field<Item>[], text: (field: Field<Item>) => string): string {
  return fields
    .map((field) => pad(text(field), field.width, field.words))
    .join(" ")
    .trimEnd();
}

/** A label and its value in words. */
export type Fact = readonly [label: string, value: string];

/** The facts that have a value, `across` to a line, with labels and values in columns. */
export function factLines(facts: Fact[], across: number): string[] {
  const stated = facts.filter(([, value]) => value !== "");
  const widest = (part: 0 | 1, place: number): number =>
    Math.max(
      ...stated.filter((_, k) => k % across === place).map((fact) => displayWidth(fact[part])),
    );
  const lines: string[] = [];
  for (let first = 0; first < stated.length; first += across) {
    const cells = stated
      .slice(first, first + across)
      .map(([label, value], k) => `${pad(label, widest(0, k), true)}  ${pad(value, widest(1, k))}`);
    lines.push(cells.join("    "));
  }
  return lines;
}
