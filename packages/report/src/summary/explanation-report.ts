// Why a model is infeasible: bounds that cannot all hold, and the least change that would mend it.
import type { ConstraintBound, Explanation, Problem } from "@qp/core";
import { STATUS_MESSAGES, validate } from "@qp/core/internal";
import { counted, duration, general } from "../text/numbers.js";
import { shownName } from "../text/printable.js";
import {
  NO_COLOUR,
  paragraphs,
  sheetLines,
  wrapped,
  type Palette,
  type SheetFact,
} from "../text/sheet.js";
import { tableLines, type Column } from "../text/table.js";
import { OUTCOMES } from "../wording.js";
import { problemFacts, type ReportOptions } from "./facts.js";

/** The options of `explanationReport`. */
export interface ExplanationOptions extends ReportOptions {
  palette?: Palette;
}

const relation = ({ side }: ConstraintBound, value: number): string =>
  `${side === "lower" ? ">=" : "<="} ${general(value, 9)}`;

const BOUND_COLUMNS: Column<ConstraintBound>[] = [
  { title: "Kind", words: true, cell: ({ of }) => of },
  {
    title: "Name",
    words: true,
    cell: ({ of, index, name }) => shownName(name ?? `${of === "row" ? "r" : "x"}${index + 1}`),
  },
  { title: "Requires", words: true, cell: (bound) => relation(bound, bound.value) },
];

/** What `explainInfeasibility` found, by name. */
export function explanationReport(
  problem: Problem,
  explanation: Explanation,
  options: ExplanationOptions = {},
): string {
  const { palette = NO_COLOUR } = options;
  const { conflict, irreducible, relaxation, seconds } = explanation;
  const valid = validate(problem, options);
  const table = <Item>(sentence: string, columns: Column<Item>[], items: Item[]): string[][] => {
    if (items.length === 0) return [];
    const [heading, ...lines] = tableLines(columns, items);
    return [wrapped(sentence), [palette.faint(heading), ...lines]];
  };
  const subject =
    conflict.length === 1
      ? "This bound cannot hold"
      : `These ${counted(conflict.length, "bound")} cannot all hold`;
  const domain = valid.integer.length > 0 ? " at a point whose integers are whole" : "";
  const extent = irreducible
    ? "Without any one of them, the rest can."
    : "The search was cut short, so fewer may do.";
  const total = general(relaxation?.total, 7);
  return paragraphs(
    sheetLines(
      [
        ...problemFacts(valid, options.source),
        outcomeFact(explanation),
        ["Time", duration(seconds)],
      ],
      palette,
    ),
    ...table(
      `${subject}${domain}. ${conflict.length > 1 ? extent : ""}`.trim(),
      BOUND_COLUMNS,
      conflict,
    ),
    ...table<ConstraintBound & { relaxed: number }>(
      `The least change of bounds that makes the whole model feasible is ${total} in all.`,
      [
        ...BOUND_COLUMNS,
        { title: "Change to", words: true, cell: (change) => relation(change, change.relaxed) },
      ],
      relaxation?.changes ?? [],
    ),
  );
}

function outcomeFact({ status }: Explanation): SheetFact {
  if (status === "feasible")
    return ["Outcome", "Feasible, so there is nothing to explain", "Feasible", "good"];
  const { title, tone } = OUTCOMES[status];
  const isLimit = tone === "partial";
  const detail = isLimit
    ? ", before it was known whether the model is feasible"
    : `. ${STATUS_MESSAGES[status]}`;
  return ["Outcome", status === "infeasible" ? title : title + detail, title, tone];
}
