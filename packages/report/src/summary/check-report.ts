// What an independent check of a result found, and what it could not look at.
import type { Claim, Problem, Verification } from "@qp/core";
import { validate } from "@qp/core/internal";
import { general } from "../text/numbers.js";
import { printable } from "../text/printable.js";
import { NO_COLOUR, paragraphs, sheetLines, type Palette, type SheetFact } from "../text/sheet.js";
import { tableLines } from "../text/table.js";
import { claimedResiduals, OBJECTIVE_DIGITS, problemFacts, residualText } from "./facts.js";
import type { ReportOptions, Residual } from "./facts.js";

/** The options of `checkReport`. */
export interface CheckReportOptions extends ReportOptions {
  palette?: Palette;
  /** A sentence for each part of the claim that the check could not reach. */
  unchecked?: readonly string[];
}

const CERTIFICATES = { farkas: ", with a Farkas certificate", ray: ", with a ray" };

/** A claim, its residuals, and the verdict of `verify` on it. */
export function checkReport(
  problem: Problem,
  claim: Claim,
  check: Verification,
  options: CheckReportOptions = {},
): string {
  const { palette = NO_COLOUR, unchecked = [] } = options;
  const valid = validate(problem, options);
  const residuals = claimedResiduals(valid, claim, check);
  const [heading, ...table] = tableLines<Residual>(
    [
      { title: "Condition", words: true, cell: ({ name }) => name },
      { title: "Residual", cell: ({ value }) => residualText(value) },
      { title: "The largest relative", words: true, cell: ({ meaning }) => meaning },
    ],
    residuals,
  );
  const passed = unchecked.length > 0 ? "Passed, as far as it can be checked" : "Passed";
  const verdict: SheetFact = check.ok
    ? ["Verdict", passed, "Passed", "good"]
    : ["Verdict", "Failed", "Failed", "bad"];
  const listed = (label: string, sentences: readonly string[]): SheetFact[] =>
    sentences.map((sentence, k) => [k === 0 ? label : "", printable(sentence)]);
  return paragraphs(
    sheetLines(
      [
        ...problemFacts(valid, options.source),
        ["Claim", claim.status + (claim.certificate ? CERTIFICATES[claim.certificate.type] : "")],
        [
          "Objective",
          residuals.length > 0 ? `${general(check.objective, OBJECTIVE_DIGITS)}, recomputed` : "",
        ],
      ],
      palette,
    ),
    residuals.length > 0 ? [palette.faint(heading), ...table] : [],
    sheetLines(
      [verdict, ...listed("Faults", check.faults), ...listed("Unchecked", unchecked)],
      palette,
    ),
  );
}
