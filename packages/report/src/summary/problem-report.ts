// A problem before it is solved: its sizes, the ranges of its coefficients, and advice on scaling.
import type { Problem } from "@qp/core";
import {
  conicField,
  needsSearch,
  withoutLogic,
  constraintLabel,
  crossedBounds,
  validate,
  type ValidProblem,
} from "@qp/core/internal";
import {
  boundKindLines,
  problemStatistics,
  type Magnitudes,
  type ProblemStatistics,
} from "../problem-statistics.js";
import { counted, general, grouped, percent, scientific } from "../text/numbers.js";
import { printable } from "../text/printable.js";
import { NO_COLOUR, paragraphs, sheetLines, type Palette } from "../text/sheet.js";
import { tableLines, type Fact } from "../text/table.js";
import { problemFacts, type ReportOptions } from "./facts.js";

/** The options of `problemReport`. */
export interface ProblemReportOptions extends ReportOptions {
  palette?: Palette;
  /** What a test of H found, with the problem's sense applied. */
  convexity?: { convex: boolean; definite: boolean };
  /** Why a quadratic row is not convex; empty if a test found that all are. */
  rowFault?: string;
}

/** Entries this far apart leave few digits of a double above the tolerances of 1e-6. */
const WIDE_RATIO = 1e8;
/** The rounding error of a sum with a term this large approaches the feasibility tolerance. */
const HUGE = 1e9;
/** An entry or bound this small cannot be told from zero at the feasibility tolerance. */
const TINY = 1e-7;
/** Times this, the integrality tolerance of 1e-6 is a whole unit. */
const BIG_M = 1e6;

/** The sizes of a problem, the ranges of its coefficients, and advice where they invite trouble. */
export function problemReport(problem: Problem, options: ProblemReportOptions = {}): string {
  const { palette = NO_COLOUR, convexity } = options;
  const valid = validate(problem, options);
  const statistics = problemStatistics(valid);
  const { integers, binaries, A } = statistics;
  const facts: Fact[] = [
    ...problemFacts(valid, options.source),
    ["Density", percent(A.count / (valid.n * valid.m))],
    [
      "Integers",
      integers > 0 ? `${grouped(binaries)} binary, ${grouped(integers - binaries)} general` : "",
    ],
    ["Logic", logicText(valid)],
    ["Cones", conesText(valid)],
    ["Offset", valid.offset === 0 ? "" : general(valid.offset, 12)],
    ["Convexity", convexityText(valid, convexity)],
    ["Rows", valid.quadraticRows ? rowsText(options.rowFault) : ""],
    ["Infeasible", printable(crossedBounds(withoutLogic(valid)) ?? "")],
  ];
  const advice = scalingAdvice(valid, statistics);
  if (advice.length === 0) advice.push("The ranges are moderate; nothing needs rescaling.");
  const headed = ([heading, ...lines]: string[]): string[] => [palette.faint(heading), ...lines];
  return paragraphs(
    sheetLines(facts, palette),
    headed(boundKindLines("By bounds", statistics)),
    headed(rangeLines(valid, statistics)),
    sheetLines(
      advice.map((text, k) => [k === 0 ? "Scaling" : "", text]),
      palette,
    ),
  );
}

function logicText({ semicontinuous, sos, indicators }: ValidProblem): string {
  return [
    semicontinuous && counted(semicontinuous.length, "semicontinuous variable"),
    sos && counted(sos.length, "special ordered set"),
    indicators && counted(indicators.length, "indicator"),
  ]
    .filter(Boolean)
    .join(", ");
}

function rowsText(fault: string | undefined): string {
  return fault === "" ? "every quadratic row is convex" : printable(fault ?? "");
}

function conesText({ cones }: ValidProblem): string {
  if (cones === undefined) return "";
  const rotated = cones.filter(({ type }) => type === "rotated").length;
  const largest = cones.reduce((most, { columns }) => Math.max(most, columns.length), 0);
  return `${grouped(cones.length - rotated)} quadratic, ${grouped(rotated)} rotated; the largest has ${counted(largest, "member")}`;
}

function convexityText(problem: ValidProblem, found: ProblemReportOptions["convexity"]): string {
  const { H, sense } = problem;
  if (H === undefined) return `${problem.quadraticRows ? "" : "convex: "}the objective is linear`;
  if (found === undefined) return "";
  const [shape, sign] = sense === "maximize" ? ["concave", "negative"] : ["convex", "positive"];
  if (found.convex) return `${shape}: H is ${sign} ${found.definite ? "definite" : "semidefinite"}`;
  const outlook = needsSearch(problem)
    ? "with integers, no method here solves it"
    : conicField(problem)
      ? "with quadratic rows or cones, no method here solves it"
      : "the dense method finds a local optimum";
  return `not ${shape}: ${outlook}`;
}

function rangeLines({ H }: ValidProblem, statistics: ProblemStatistics): string[] {
  const parts: [string, Magnitudes][] = [
    ["Matrix A", statistics.A],
    ["Costs c", statistics.c],
    [H && "factor" in H ? "Factor of H" : "Hessian H", statistics.H],
    ["Quadratic rows", statistics.Q],
    ["Bounds", statistics.bounds],
    ["Row bounds", statistics.rowBounds],
  ];
  return tableLines<[string, Magnitudes]>(
    [
      { title: "Coefficients", words: true, cell: ([title]) => title },
      { title: "Nonzeros", cell: ([, { count }]) => grouped(count) },
      { title: "Smallest", cell: ([, { smallest }]) => scientific(smallest, 1) },
      { title: "Largest", cell: ([, { largest }]) => scientific(largest, 1) },
      { title: "Ratio", cell: ([, { smallest, largest }]) => scientific(largest / smallest, 1) },
    ],
    parts.filter(([, { count }]) => count > 0),
  );
}

function scalingAdvice(
  problem: ValidProblem,
  { A, c, H, bounds, rowBounds }: ProblemStatistics,
): string[] {
  const advice: string[] = [];
  const isWide = ({ smallest, largest }: Magnitudes): boolean => largest / smallest >= WIDE_RATIO;
  const span = ({ smallest, largest }: Magnitudes): string =>
    `span ${Math.round(Math.log10(largest) - Math.log10(smallest))} orders of magnitude`;
  const entry = (size: number): string => `${general(size, 3)} (${placeOf(problem, size)})`;

  if (isWide(A))
    advice.push(
      `The entries of A ${span(A)}, from ${entry(A.smallest)} to ${entry(A.largest)}. Choose units that bring them nearer to 1, and drop any that are only rounding error.`,
    );
  else if (A.largest >= HUGE || A.smallest <= TINY)
    advice.push(
      `A has an entry of size ${entry(A.largest >= HUGE ? A.largest : A.smallest)}. Choose units that bring it nearer to 1.`,
    );
  if (isWide(c))
    advice.push(
      `The costs ${span(c)}, so the smallest may have no effect. Solve for the main goal first, then fix it and solve for the rest.`,
    );
  if (isWide(H))
    advice.push(`The entries of H ${span(H)}. Choose units that make its diagonal more even.`);
  for (const [title, { smallest, largest }] of [
    ["bound", bounds],
    ["row bound", rowBounds],
  ] as const) {
    if (largest >= HUGE)
      advice.push(
        `A ${title} is as large as ${general(largest, 3)}. If it stands for infinity, remove it; if not, use larger units.`,
      );
    if (smallest <= TINY)
      advice.push(
        `A ${title} is as small as ${general(smallest, 3)}. If it stands for zero, make it zero; if not, use smaller units.`,
      );
  }
  const bigM = problem.integer.filter((j) =>
    columnOf(problem, j).some((value) => Math.abs(value) >= BIG_M),
  );
  if (bigM.length > 0)
    advice.push(
      `Entries of ${general(BIG_M, 1)} or more multiply ${counted(bigM.length, "integer variable")}, first ${printable(constraintLabel(problem, bigM[0]))}. If they are big-M constants, make them as small as is valid.`,
    );
  return advice;
}

const columnOf = ({ A }: ValidProblem, j: number): Float64Array =>
  A.values.subarray(A.colStart[j], A.colStart[j + 1]);

/** The row and variable of the first entry of A that has this size. */
function placeOf(problem: ValidProblem, size: number): string {
  const { A, n } = problem;
  const p = A.values.findIndex((value) => Math.abs(value) === size);
  const j = A.colStart.findIndex((start) => start > p) - 1;
  return printable(
    `${constraintLabel(problem, n + A.rowIndex[p])}, ${constraintLabel(problem, j)}`,
  );
}
