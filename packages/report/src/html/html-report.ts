// The result as one HTML page that needs nothing else: no script, no font, no request.
import { verify, type Problem, type Result, type Sensitivity } from "@qp/core";
import { validate, type ValidProblem } from "@qp/core/internal";
import { storedHessian } from "../problem-statistics.js";
import { solutionEntries, type Entries, type Entry } from "../solution/entries.js";
import { rangeTables, type RangeTable } from "../solution/ranges.js";
import { STATE_WORDS } from "../solution/states.js";
import { evidenceOf } from "../summary/evidence.js";
import {
  claimedResiduals,
  methodFact,
  problemFacts,
  residualText,
  timeFact,
  valueFacts,
} from "../summary/facts.js";
import type { ReportOptions, Residual } from "../summary/facts.js";
import { general, grouped } from "../text/numbers.js";
import { shownName } from "../text/printable.js";
import type { Column } from "../text/table.js";
import type { Plot } from "../trace.js";
import { isStationary, OUTCOMES } from "../wording.js";
import { Markup, markup } from "./markup.js";
import { patternFigure } from "./pattern.js";
import { plotFigure } from "./plot.js";
import { STYLE } from "./style.js";

/** The options of `htmlReport`. */
export interface HtmlOptions extends ReportOptions {
  /** The `plots()` of a `Trace` that listened to the solve. */
  plots?: Plot[];
  /** The sensitivity ranges of an LP. */
  ranges?: Sensitivity;
}

/** A browser takes seconds to lay out a table much longer than this. */
const MOST_TABLE_ROWS = 5000;

/** A self-contained page: the outcome, the residuals, plots, the sparsity pattern and the tables. */
export function htmlReport(problem: Problem, result: Result, options: HtmlOptions = {}): string {
  const valid = validate(problem, options);
  const entries = solutionEntries(valid, result, options);
  const { title, tone } = OUTCOMES[result.status];
  const name = shownName(valid.names.problem || options.source || "Solution report");
  const facts = [
    ...valueFacts(result),
    ...problemFacts(valid, options.source),
    methodFact(result),
    timeFact(result),
  ];
  const { plots = [], ranges } = options;
  return markup`<!doctype html>
    <html lang="en">
    <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
    <title>${name}: ${title}</title>
    <style>${new Markup(STYLE)}</style>
    </head>
    <body>
    <main>
    <h1>${name}</h1>
    <section class="outcome ${tone}"><h2>${title}</h2><p>${result.message}</p></section>
    ${section("Warnings", result.warnings.length > 0 && markup`<ul>${result.warnings.map((text) => markup`<li>${text}</li>`)}</ul>`)}
    <div class="pair">
    ${section("Summary", markup`<dl>${facts.map(([label, text]) => text !== "" && markup`<dt>${label}</dt><dd>${text}</dd>`)}</dl>`)}
    ${residualSection(valid, result, options)}
    </div>
    ${evidenceSection(result, entries)}
    ${section("Progress", sideBySide(plots.map(plotFigure)))}
    ${section("Sparsity", sideBySide(patterns(valid)))}
    ${solutionSections(result, entries)}
    ${(ranges ? rangeTables(valid, entries, ranges) : []).map(rangeSection)}
    </main>
    </body>
    </html>
    `.text;
}

function section(title: string, content: Markup | false): Markup | false {
  return content && markup`<section><h2>${title}</h2>\n${content}</section>\n`;
}

function sideBySide(figures: Markup[]): Markup | false {
  return figures.length > 0 && markup`<div class="pair">${figures}</div>`;
}

function table<Item>(label: string, columns: Column<Item>[], items: Item[]): Markup | false {
  const align = ({ words }: Column<Item>): Markup | false =>
    words === true && markup` class="words"`;
  const row = (item: Item): Markup =>
    markup`<tr>${columns.map((column) => markup`<td${align(column)}>${column.cell(item)}</td>`)}</tr>\n`;
  const rest =
    items.length > MOST_TABLE_ROWS &&
    markup`<p class="note">These are the first ${grouped(MOST_TABLE_ROWS)} of ${grouped(items.length)}. The result as CSV or JSON has them all.</p>`;
  return (
    items.length > 0 &&
    markup`<div class="scroll" tabindex="0" role="region" aria-label="${label}"><table>
    <thead><tr>${columns.map((column) => markup`<th scope="col"${align(column)}>${column.title}</th>`)}</tr></thead>
    <tbody>${items.slice(0, MOST_TABLE_ROWS).map(row)}</tbody>
    </table></div>${rest}`
  );
}

function residualSection(
  problem: ValidProblem,
  result: Result,
  options: HtmlOptions,
): Markup | false {
  const { feasibilityTolerance, optimalityTolerance } = options;
  const check = verify(problem, result, { feasibilityTolerance, optimalityTolerance });
  const columns: Column<Residual>[] = [
    { title: "Condition", words: true, cell: ({ name }) => name },
    { title: "Largest relative error", cell: ({ value }) => residualText(value) },
  ];
  const residuals = table("Residuals", columns, claimedResiduals(problem, result, check));
  const verdict = check.ok
    ? `${result.certificate ? "The certificate holds. " : ""}Checked on the model's own data, apart from the solver.`
    : check.faults.join(" ");
  const violations =
    result.violations > 0 &&
    markup`<dl><dt>Violated constraints</dt><dd>${grouped(result.violations)}</dd><dt>Sum of violations</dt><dd>${general(result.infeasibility, 7)}</dd></dl>`;
  return section(
    "Residuals",
    (residuals || violations) && markup`${residuals}${violations}<p class="note">${verdict}</p>`,
  );
}

function evidenceSection({ certificate }: Result, all: Entries): Markup | false {
  if (certificate === undefined) return false;
  const { sentence, columns, entries } = evidenceOf(certificate, all);
  return section(
    "Certificate",
    entries.length > 0 && markup`<p>${sentence}</p>${table("Certificate", columns, entries)}`,
  );
}

function rangeSection({ title, sentence, columns, ranges }: RangeTable): Markup | false {
  return section(title, markup`<p class="note">${sentence}</p>${table(title, columns, ranges)}`);
}

function patterns(problem: ValidProblem): Markup[] {
  const { A, H } = problem;
  const hessian = storedHessian(problem);
  const figures = A.rows > 0 && A.cols > 0 ? [patternFigure("Matrix A", A)] : [];
  if (H && hessian)
    figures.push(patternFigure("factor" in H ? "Factor of H" : "Hessian H", hessian));
  return figures;
}

function solutionSections(
  { status, feasible, nodes }: Result,
  { columns, rows }: Entries,
): (Markup | false)[] {
  const bound = (value: number): string => (Number.isFinite(value) ? general(value, 9) : "none");
  const priced = isStationary(status);
  const layout = (value: string, dual: string): Column<Entry>[] => [
    { title: "Name", words: true, cell: ({ name }) => shownName(name) },
    { title: value, cell: (entry) => general(entry.value, 9) },
    { title: "Lower", cell: ({ lower }) => bound(lower) },
    { title: "Upper", cell: ({ upper }) => bound(upper) },
    ...(priced ? [{ title: dual, cell: (entry: Entry) => general(entry.dual, 7) }] : []),
    {
      title: "State",
      words: true,
      cell: ({ state, integer }) => (integer && feasible ? "integer" : STATE_WORDS[state]),
    },
  ];
  const suffix = feasible ? "" : " at the last point, which is not feasible";
  const note =
    priced &&
    nodes !== undefined &&
    markup`<p class="note">Duals are those of the problem with the integers fixed.</p>`;
  return [
    section(`Variables${suffix}`, table("Variables", layout("Value", "Reduced cost"), columns)),
    section(`Rows${suffix}`, table("Rows", layout("Activity", "Dual"), rows)),
    note,
  ];
}
