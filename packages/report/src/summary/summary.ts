// The short account of a solve that a person reads first.
import { verify } from "@qp/core";
import { STATUS_MESSAGES, validate } from "@qp/core/internal";
import type { Problem, Result, Sensitivity, Verification } from "@qp/core";
import type { ValidProblem } from "@qp/core/internal";
import { solutionEntries, type Entries, type Entry } from "../solution/entries.js";
import { rangeTables } from "../solution/ranges.js";
import { STATE_WORDS } from "../solution/states.js";
import { counted, general, grouped } from "../text/numbers.js";
import { printable, shownName } from "../text/printable.js";
import {
  NO_COLOUR,
  paragraphs,
  sheetLines,
  wrapped,
  type Palette,
  type SheetFact,
} from "../text/sheet.js";
import { tableLines, type Column, type Fact } from "../text/table.js";
import { isStationary, OUTCOMES, outcomeSentence } from "../wording.js";
import { evidenceOf } from "./evidence.js";
import {
  methodFact,
  problemFacts,
  residualText,
  timeFact,
  valueFacts,
  type ReportOptions,
} from "./facts.js";

/** The options of `summaryReport`. */
export interface SummaryOptions extends ReportOptions {
  palette?: Palette;
  /** False leaves out the solution and the certificate, as when a log has just shown them. */
  tables?: boolean;
  /** Printed in place of a table that is too long, to say where it can be had. */
  tableHint?: string;
  /** The sensitivity ranges of an LP, which are shown however many there are. */
  ranges?: Sensitivity;
}

/** A longer table would push the outcome off the screen. */
const MOST_LINES = 40;
const MOST_EVIDENCE_LINES = 12;

/** What was solved, how it ended, the residuals, and the solution by name if it is small. */
export function summaryReport(
  problem: Problem,
  result: Result,
  options: SummaryOptions = {},
): string {
  const { palette = NO_COLOUR, tables = true } = options;
  const valid = validate(problem, options);
  const { feasibilityTolerance, optimalityTolerance } = options;
  const check = verify(valid, result, { feasibilityTolerance, optimalityTolerance });
  const facts = [
    ...problemFacts(valid, options.source),
    methodFact(result),
    outcomeFact(result),
    ...valueFacts(result),
    residualFact(valid, result, check),
    timeFact(result),
  ];
  const entries = solutionEntries(valid, result, options);
  const blocks = tables ? tableBlocks(result, entries, options) : [];
  for (const table of options.ranges ? rangeTables(valid, entries, options.ranges) : []) {
    const [heading, ...lines] = tableLines(table.columns, table.ranges);
    blocks.push(wrapped(table.sentence), [palette.faint(heading), ...lines]);
  }
  return paragraphs(sheetLines(facts, palette), ...blocks);
}

function outcomeFact({ status, message, unique }: Result): SheetFact {
  const { title, tone } = OUTCOMES[status];
  if (status !== "optimal" || message !== STATUS_MESSAGES.optimal)
    return ["Outcome", outcomeSentence(status, printable(message)), title, tone];
  return ["Outcome", unique ? `${title}, and the solution is unique` : title, title, tone];
}

function residualFact(problem: ValidProblem, result: Result, check: Verification): Fact {
  const { status, feasible, violations, infeasibility } = result;
  if (status === "indefinite" || (!feasible && violations === 0)) return ["Residuals", ""];
  if (!feasible) {
    const amount = `${counted(violations, "constraint")}, by ${general(infeasibility, 3)} in all`;
    // The last point of a search is no candidate, so its violations say nothing.
    return ["Residuals", result.nodes === undefined ? `the last point violates ${amount}` : ""];
  }
  const parts = [`feasibility ${residualText(check.feasibility)}`];
  if (problem.integer.length > 0) parts.push(`integrality ${residualText(check.integrality)}`);
  if (isStationary(status)) {
    const worst = Math.max(
      check.stationarity,
      check.dualSign,
      check.complementarity,
      check.dualityGap,
    );
    parts.push(`optimality ${residualText(worst)}`);
  }
  return ["Residuals", parts.join(", ")];
}

function tableBlocks(result: Result, entries: Entries, options: SummaryOptions): string[][] {
  const { palette = NO_COLOUR, tableHint } = options;
  const table = (columns: Column<Entry>[], items: Entry[]): string[] => {
    if (items.length === 0) return [];
    const [heading, ...lines] = tableLines(columns, items);
    return [palette.faint(heading), ...lines];
  };
  if (result.certificate) {
    const { sentence, columns, entries: involved } = evidenceOf(result.certificate, entries);
    const shown = involved.slice(0, MOST_EVIDENCE_LINES);
    const rest =
      involved.length > shown.length ? [`and ${grouped(involved.length - shown.length)} more`] : [];
    return shown.length === 0 ? [] : [wrapped(sentence), [...table(columns, shown), ...rest]];
  }
  if (!result.feasible || result.status === "indefinite") return [];

  // With integers the duals are those of another problem, in which the integers are fixed.
  const priced = isStationary(result.status) && result.nodes === undefined;
  const variableColumns = solutionColumns(["Variable", "Value", "Reduced cost"], priced);
  const { columns, rows } = entries;
  const hint = tableHint === undefined ? [] : wrapped(tableHint).map(palette.faint);
  if (columns.length <= MOST_LINES) {
    const rowColumns = solutionColumns(["Row", "Activity", "Dual"], priced);
    const fits = columns.length + rows.length <= MOST_LINES;
    return [table(variableColumns, columns), fits ? table(rowColumns, rows) : hint];
  }
  const nonzero = columns.filter(({ value }) => value !== 0);
  if (nonzero.length > MOST_LINES) return [hint];
  const zeros = `${nonzero.length > 0 ? "The other" : "All"} ${grouped(columns.length - nonzero.length)} variables are 0.`;
  return [[...table(variableColumns, nonzero), zeros]];
}

function solutionColumns([name, value, dual]: string[], priced: boolean): Column<Entry>[] {
  const columns: Column<Entry>[] = [
    { title: name, words: true, cell: (entry) => shownName(entry.name) },
    { title: value, cell: (entry) => general(entry.value, 9) },
  ];
  if (!priced) return columns;
  const atBound = ({ state }: Entry): string =>
    /^(at|eq)/.test(STATE_WORDS[state]) ? STATE_WORDS[state] : "";
  return [
    ...columns,
    { title: dual, cell: (entry) => general(entry.dual, 7) },
    { title: "", words: true, cell: atBound },
  ];
}
