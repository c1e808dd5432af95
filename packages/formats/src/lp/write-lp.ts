// Writes the CPLEX LP format, keeping to what other readers take as well: a two-sided row becomes
// two rows, and a cone a quadratic row. The objective names every variable, at no cost if need be,
// which fixes their order.
import type { SparseMatrix } from "@qp/core";
import { headSize, transpose, type ValidProblem } from "@qp/core/internal";
import {
  explicitHessian,
  explicitQuadraticRows,
  splitRows,
  warnOfHugeBounds,
} from "../write/losses.js";
import type { Warn, WrittenRow } from "../write/losses.js";
import { titleOf, WrittenNames, type NameRule } from "../write/names.js";
import { headingOf } from "./keywords.js";

const LINE_WIDTH = 100;

const LP_NAMES: NameRule = {
  longest: 255,
  mend(name) {
    const plain = name
      .replaceAll("[", "(")
      .replaceAll("]", ")")
      .replace(/[^\p{L}\p{M}\p{N}!"#$%&(),.?@_`'{}|~]/gu, "_");
    // Readers built on C's strtod take the start of `inflow` or `nano` for a number.
    const misleads = /^([\d.,(]|inf|nan|(free|subject|such|lazy|user)$)/i.test(plain);
    return misleads || headingOf(plain) ? `_${plain}` : plain;
  },
};

export function writeLp(problem: ValidProblem, warn: Warn): string {
  const names = new WrittenNames(problem, LP_NAMES, warn);
  const { columns } = names;
  const { upper, integer } = problem;
  const lower = lowerWithCones(problem);
  warnOfHugeBounds(problem, warn);
  const isBinary = integer.every((j) => lower[j] === 0 && upper[j] === 1);
  const binaries = new Set(isBinary ? integer : []);
  const bounds = columns.flatMap((name, j) =>
    binaries.has(j) ? [] : boundLine(name, lower[j], upper[j]),
  );
  const title = titleOf(problem);
  return [
    title ? [`\\Problem name: ${title}`] : [],
    problem.sense === "maximize" ? "Maximize" : "Minimize",
    wrapped([`${names.objective}:`, ...objectiveTerms(problem, columns, warn)]),
    "Subject To",
    rowLines(problem, names, warn),
    coneLines(problem, names, warn),
    bounds.length > 0 ? ["Bounds", ...bounds] : [],
    integer.length > 0
      ? [isBinary ? "Binaries" : "Generals", wrapped(integer.map((j) => columns[j]))]
      : [],
    problem.semicontinuous
      ? ["Semi-Continuous", wrapped(problem.semicontinuous.map((j) => columns[j]))]
      : [],
    setLines(problem, names),
    "End\n",
  ]
    .flat()
    .join("\n");
}

function setLines({ sos }: ValidProblem, names: WrittenNames): string[] {
  if (sos === undefined) return [];
  const lines = sos.map(({ type, columns, weights }, k) => {
    const members = columns.map((j, p) => `${names.columns[j]}:${weights[p]}`);
    return wrapped([`${names.freshSet(`set${k + 1}`)}: S${type}::`, ...members]);
  });
  return ["SOS", ...lines];
}

/** The quadratic row of a cone also holds on its mirror image, which these bounds exclude. */
function lowerWithCones({ lower, cones = [] }: ValidProblem): Float64Array {
  const raised = lower.slice();
  for (const { type, columns } of cones) {
    for (const j of columns.slice(0, headSize({ type }))) raised[j] = Math.max(lower[j], 0);
  }
  return raised;
}

function coneLines({ cones }: ValidProblem, names: WrittenNames, warn: Warn): string[] {
  if (cones === undefined) return [];
  warn(`Cones were written as quadratic rows and bounds (${cones.length} in all).`);
  return cones.map(({ type, columns }, k) => {
    const y = columns.map((j) => names.columns[j]);
    const squares = y.slice(headSize({ type })).map((name) => term(1, `${name} ^2`));
    const head = type === "rotated" ? term(-2, `${y[0]} * ${y[1]}`) : term(-1, `${y[0]} ^2`);
    return wrapped([`${names.freshRow(`cone${k + 1}`)}:`, "[", ...squares, head, "] <= 0"]);
  });
}

function term(value: number, factor: string): string {
  const size = Math.abs(value);
  return `${value < 0 ? "-" : "+"} ${size === 1 ? "" : `${size} `}${factor}`;
}

function objectiveTerms(problem: ValidProblem, columns: string[], warn: Warn): string[] {
  const { c, offset } = problem;
  const products = quadraticTerms(explicitHessian(problem, warn), columns, 1);
  return [
    ...columns.map((name, j) => term(c[j], name)),
    ...(products.length > 0 ? ["+ [", ...products, "] / 2"] : []),
    ...(offset !== 0 ? [`${offset < 0 ? "-" : "+"} ${Math.abs(offset)}`] : []),
  ];
}

/** The terms of scale · x'Qx. */
function quadraticTerms(
  { cols, colStart, rowIndex, values }: SparseMatrix,
  columns: string[],
  scale: number,
): string[] {
  const terms: string[] = [];
  for (let j = 0; j < cols; j++) {
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      const i = rowIndex[p];
      if (i === j) terms.push(term(scale * values[p], `${columns[j]} ^2`));
      if (i > j) terms.push(term(2 * scale * values[p], `${columns[j]} * ${columns[i]}`));
    }
  }
  return terms;
}

function rowLines(problem: ValidProblem, names: WrittenNames, warn: Warn): string[] {
  const { colStart, rowIndex, values } = transpose(problem.A);
  const { columns } = names;
  const conditions = new Map(
    problem.indicators?.map(({ row, column, value }) => [row, ` ${columns[column]} = ${value} ->`]),
  );
  const quadraticRows = explicitQuadraticRows(problem, warn);
  return splitRows(problem, names, () => false, warn).flatMap((parts, i) => {
    const terms: string[] = [];
    for (let p = colStart[i]; p < colStart[i + 1]; p++)
      terms.push(term(values[p], columns[rowIndex[p]]));
    const quadratic = quadraticRows.get(i);
    const used = quadratic?.columns.map((j) => columns[j]) ?? [];
    const products = quadratic ? quadraticTerms(quadratic.Q, used, 1 / 2) : [];
    const bracket = products.length > 0 ? ["+ [", ...products, "]"] : [];
    if (terms.length + bracket.length === 0 && columns.length > 0) terms.push(term(0, columns[0]));
    return parts.map((row) =>
      wrapped([`${row.name}:${conditions.get(i) ?? ""}`, ...terms, ...bracket, rightSide(row)]),
    );
  });
}

/** Not every reader takes `inf` in a row, but all take a huge number for it. */
function rightSide({ lower, upper }: WrittenRow): string {
  if (lower === upper) return `= ${lower}`;
  return upper < Infinity ? `<= ${upper}` : `>= ${lower > -Infinity ? lower : "-1e+30"}`;
}

function boundLine(name: string, lower: number, upper: number): string | [] {
  if (lower === upper) return ` ${name} = ${lower}`;
  if (upper < Infinity) return ` ${lower > -Infinity ? lower : "-inf"} <= ${name} <= ${upper}`;
  if (lower === -Infinity) return ` ${name} free`;
  return lower === 0 ? [] : ` ${name} >= ${lower}`;
}

/** The pieces on indented lines, with no plus sign at the start of a sum. */
function wrapped(pieces: string[]): string {
  const lines: string[] = [];
  let line = "";
  pieces.forEach((piece, k) => {
    const opensSum = k > 0 && /[:[>]$/.test(pieces[k - 1]);
    if (k > 0 && line.length + piece.length >= LINE_WIDTH) {
      lines.push(line);
      line = "  ";
    }
    line += ` ${opensSum ? piece.replace(/^\+ /, "") : piece}`;
  });
  return [...lines, line].join("\n");
}
