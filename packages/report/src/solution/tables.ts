// The solution as e04nfc and e04nk tabulate it, and the monitoring file's final listing.
import type { Result } from "@qp/core";
import { Hessian, type ValidProblem } from "@qp/core/internal";
import { general, whole } from "../text/numbers.js";
import { shownName } from "../text/printable.js";
import { tableLines, type Column } from "../text/table.js";
import type { Entries, Entry } from "./entries.js";
import { DENSE_STATES, SPARSE_STATES } from "./states.js";

type Format = (value: number) => string;
const plain: Format = (value) => general(value, 7);
const dotForZero: Format = (value) => (value === 0 ? "." : plain(value));

const nameColumn = (title: string): Column<Entry> => ({
  title,
  words: true,
  cell: ({ name }) => shownName(name),
});

const SPARSE_STATE: Column<Entry> = {
  title: "State",
  words: true,
  cell: ({ key, state }) => `${key || " "} ${SPARSE_STATES[state]}`,
};

function boundColumns(format: Format): Column<Entry>[] {
  const bound = (value: number): string => (Number.isFinite(value) ? format(value) : "None");
  return [
    { title: "Lower bound", cell: ({ lower }) => bound(lower) },
    { title: "Upper bound", cell: ({ upper }) => bound(upper) },
  ];
}

function residualColumn(title: string, format: Format): Column<Entry> {
  return { title, cell: ({ residual }) => (Number.isFinite(residual) ? format(residual) : "") };
}

function valueColumns(format: Format): Column<Entry>[] {
  return [
    { title: "Value", cell: ({ value }) => format(value) },
    ...boundColumns(format),
    { title: "Lagr mult", cell: ({ dual }) => format(dual) },
    residualColumn("Residual", format),
  ];
}

function denseColumns(title: string, letter: string, named: boolean): Column<Entry>[] {
  return [
    { title, words: true, cell: ({ position }) => `${letter} ${position}` },
    ...(named ? [nameColumn("Name")] : []),
    { title: "State", words: true, cell: ({ state }) => DENSE_STATES[state] },
    ...valueColumns(plain),
  ];
}

/** The tables that are not empty, with a blank line between them. */
function stacked(...tables: [Column<Entry>[], Entry[]][]): string[] {
  return tables
    .filter(([, entries]) => entries.length > 0)
    .flatMap(([columns, entries]) => ["", ...tableLines(columns, entries)])
    .slice(1);
}

/** In the dense solver's form if it solved the problem, and otherwise in the sparse solver's. */
export function solutionTableLines(
  { names, integer }: ValidProblem,
  { method }: Result,
  { columns, rows }: Entries,
): string[] {
  if (method === "dense" && integer.length === 0) {
    return stacked(
      [denseColumns("Varbl", "V", names.columns !== undefined), columns],
      [denseColumns("LCon", "L", names.rows !== undefined), rows],
    );
  }
  return stacked(
    [[nameColumn("Variable"), SPARSE_STATE, ...valueColumns(dotForZero)], columns],
    [[nameColumn("Constrnt"), SPARSE_STATE, ...valueColumns(dotForZero)], rows],
  );
}

export function listingLines(problem: ValidProblem, result: Result, entries: Entries): string[] {
  const { n, m, c } = problem;
  const Hx = new Float64Array(n);
  new Hessian(problem.H).multiply(result.x, Hx);
  const numbered = (title: string, first: number): Column<Entry> => ({
    title,
    cell: ({ position }) => whole(first + position),
  });
  const figure = (title: string, read: (entry: Entry) => number): Column<Entry> => ({
    title,
    cell: (entry) => dotForZero(read(entry)),
  });
  const rowColumns = [
    numbered("Number", n),
    nameColumn("Row"),
    SPARSE_STATE,
    figure("Activity", ({ value }) => value),
    residualColumn("Slack Activity", dotForZero),
    ...boundColumns(dotForZero),
    figure("Dual Activity", ({ dual }) => dual),
    numbered("i", 0),
  ];
  const columnColumns = [
    numbered("Number", 0),
    nameColumn("Column"),
    SPARSE_STATE,
    figure("Activity", ({ value }) => value),
    figure("Obj Gradient", ({ position }) => c[position - 1] + Hx[position - 1]),
    ...boundColumns(dotForZero),
    figure("Reduced Gradnt", ({ dual }) => dual),
    numbered("m + j", m),
  ];
  return stacked([rowColumns, entries.rows], [columnColumns, entries.columns]);
}
