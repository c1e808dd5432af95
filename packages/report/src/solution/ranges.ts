// The sensitivity ranges of an LP, as the text and HTML reports both tabulate them.
import { State, type Ranges, type Sensitivity } from "@qp/core";
import type { ValidProblem } from "@qp/core/internal";
import { general } from "../text/numbers.js";
import { shownName } from "../text/printable.js";
import type { Column } from "../text/table.js";
import type { Entries, Entry } from "./entries.js";

/** One number of the model, and how far it may move. */
export interface Range {
  name: string;
  what: string;
  value: number;
  from: number;
  to: number;
}

export interface RangeTable {
  title: string;
  sentence: string;
  columns: Column<Range>[];
  ranges: Range[];
}

/** Every cost, and each bound that holds the solution. Any other may move up to the solution. */
export function rangeTables(
  { c }: ValidProblem,
  { columns, rows }: Entries,
  sensitivity: Sensitivity,
): RangeTable[] {
  const range = (
    { name, position }: Entry,
    what: string,
    value: number,
    { from, to }: Ranges,
  ): Range => ({
    name,
    what,
    value,
    from: from[position - 1],
    to: to[position - 1],
  });
  const binding = (entries: Entry[], kind: string, lower: Ranges, upper: Ranges): Range[] =>
    entries.flatMap((entry) => {
      if (entry.lower === entry.upper) return range(entry, `${kind} =`, entry.lower, lower);
      if (entry.state === State.AtLower) return range(entry, `${kind} >=`, entry.lower, lower);
      return entry.state === State.AtUpper ? range(entry, `${kind} <=`, entry.upper, upper) : [];
    });
  const name: Column<Range> = { title: "Name", words: true, cell: ({ name }) => shownName(name) };
  const figures = (title: string): Column<Range>[] => [
    { title, cell: ({ value }) => general(value, 9) },
    { title: "From", cell: ({ from }) => general(from, 9) },
    { title: "To", cell: ({ to }) => general(to, 9) },
  ];
  const tables: RangeTable[] = [
    {
      title: "Ranges of the costs",
      sentence: "The solution stays the same while one cost moves within its range.",
      columns: [name, ...figures("Cost")],
      ranges: columns.map((entry, j) => range(entry, "cost", c[j], sensitivity.c)),
    },
    {
      title: "Ranges of the binding bounds",
      sentence: "The duals stay the same while one binding bound moves within its range.",
      columns: [
        name,
        { title: "Kind", words: true, cell: ({ what }) => what },
        ...figures("Bound"),
      ],
      ranges: [
        ...binding(rows, "row", sensitivity.rowLower, sensitivity.rowUpper),
        ...binding(columns, "variable", sensitivity.lower, sensitivity.upper),
      ],
    },
  ];
  return tables.filter(({ ranges }) => ranges.length > 0);
}
