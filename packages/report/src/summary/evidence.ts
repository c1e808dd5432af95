// A certificate in the model's own names: the rows that conflict, or the variables that run away.
import type { Certificate } from "@qp/core";
import type { Entries, Entry } from "../solution/entries.js";
import { counted, general } from "../text/numbers.js";
import { shownName } from "../text/printable.js";
import type { Column } from "../text/table.js";

export interface Evidence {
  sentence: string;
  columns: Column<Entry>[];
  /** Those with a nonzero in the certificate, the largest first. */
  entries: Entry[];
}

export function evidenceOf(certificate: Certificate, { rows, columns }: Entries): Evidence {
  const isFarkas = certificate.type === "farkas";
  const vector = isFarkas ? certificate.rowMultiplier : certificate.direction;
  const weight = ({ position }: Entry): number => vector[position - 1];
  const entries = (isFarkas ? rows : columns)
    .filter((entry) => weight(entry) !== 0)
    .sort((a, b) => Math.abs(weight(b)) - Math.abs(weight(a)));
  const name: Column<Entry> = {
    title: isFarkas ? "Row" : "Variable",
    words: true,
    cell: (entry) => shownName(entry.name),
  };
  const figure = (title: string, read: (entry: Entry) => number): Column<Entry> => ({
    title,
    cell: (entry) => general(read(entry), 7),
  });
  if (!isFarkas) {
    return {
      sentence: `The objective improves without end along a direction that moves ${counted(entries.length, "variable")}.`,
      columns: [name, figure("From", ({ value }) => value), figure("Direction", weight)],
      entries,
    };
  }
  const side = (entry: Entry): string =>
    weight(entry) > 0 ? `>= ${general(entry.lower, 7)}` : `<= ${general(entry.upper, 7)}`;
  const subject =
    entries.length === 1
      ? "This row cannot hold"
      : `These ${counted(entries.length, "row")} cannot all hold`;
  return {
    sentence: `${subject} within the variables' bounds${isFarkas && certificate.coneMultiplier?.length ? " and the cones" : ""}.`,
    columns: [name, { title: "Requires", words: true, cell: side }, figure("Multiplier", weight)],
    entries,
  };
}
