// Writes MPS, with QUADOBJ for a quadratic objective, QCMATRIX for quadratic rows and CSECTION for
// cones. Wherever readers differ on a default, such as the bounds of an integer, the file spells it out.
import { Tolerance, type ValidProblem } from "@qp/core/internal";
import {
  explicitHessian,
  explicitQuadraticRows,
  splitRows,
  warnOfHugeBounds,
} from "../write/losses.js";
import type { Warn, WrittenRow } from "../write/losses.js";
import { titleOf, WrittenNames, type NameRule } from "../write/names.js";
import { CONE_WORDS } from "./cones.js";
import { WITH_ARGUMENT } from "./read-mps.js";
import { RecordWriter, type Pair } from "./record-writer.js";
import type { Layout } from "./records.js";
import { rowBounds, type RowType } from "./rows.js";

/** Guards a name that would read as a comment, a marker or, first on its line, a heading. */
function guarded(name: string, kind: string): string {
  const isHeading = kind === "column" && WITH_ARGUMENT.includes(name.toUpperCase());
  return isHeading || /^[$*]|^['"]*marker['"]*$/i.test(name) ? `_${name}` : name;
}

const MPS_NAMES: Record<Layout, NameRule> = {
  free: { longest: 255, mend: (name, kind) => guarded(name.replace(/[\s\p{C}]/gu, "_"), kind) },
  // Readers count the fixed columns in bytes, and many drop the spaces within a name.
  fixed: { longest: 8, mend: (name, kind) => guarded(name.replace(/[^!-~]/gu, "_"), kind) },
};

/** A row as MPS gives it. */
interface MpsRow {
  name: string;
  type: RowType;
  rhs: number;
  range?: number;
  isExact: boolean;
}

export function writeMps(problem: ValidProblem, layout: Layout, warn: Warn): string {
  const names = new WrittenNames(problem, MPS_NAMES[layout], warn);
  // Other readers take no range on the row of an indicator, or on a quadratic one.
  const { indicators = [], quadraticRows = [] } = problem;
  const oneSided = new Set([...indicators, ...quadraticRows].map(({ row }) => row));
  const holds = (lower: number, upper: number, i: number): boolean =>
    !oneSided.has(i) && lower < upper && upper - lower < Tolerance.infiniteBound;
  const rows = splitRows(problem, names, holds, warn).map((parts) => parts.map(asMpsRow));
  const out = new RecordWriter(layout);
  out.heading(`NAME          ${titleOf(problem)}`.trimEnd());
  if (problem.sense === "maximize") {
    out.heading("OBJSENSE");
    out.record("", "MAX");
  }
  out.heading("ROWS");
  out.record("N", names.objective);
  for (const { type, name } of rows.flat()) out.record(type, name);
  writeColumns(out, problem, names, rows);
  writeRightSides(out, problem, names, rows.flat());
  writeBounds(out, problem, names);
  writeSets(out, problem, names);
  writeHessian(out, problem, names, warn);
  writeQuadraticRows(out, problem, names, rows, warn);
  writeCones(out, problem, names);
  writeIndicators(out, problem, names, rows);
  out.heading("ENDATA");

  warnOfHugeBounds(problem, warn);
  if (out.rounded > 0) {
    warn(`Numbers were rounded to fit the 12 characters of a fixed field (${out.rounded} in all).`);
  }
  const inexact = rows.flat().filter(({ isExact }) => !isExact).length;
  if (inexact > 0)
    warn(`As ranges, some two-sided rows lost the last digit of a bound (${inexact} in all).`);
  if (problem.integer.some((j, k) => j < problem.integer[k - 1])) {
    warn("MPS lists the integers in the order of the columns; their own order was lost.");
  }
  return out.text();
}

/** A range is the shortest number that, from one bound, gives the other exactly. */
function asMpsRow({ name, lower, upper }: WrittenRow): MpsRow {
  if (lower === upper) return { name, type: "E", rhs: lower, isExact: true };
  const below = { name, type: "G", rhs: lower, isExact: true } as const;
  const above = { name, type: "L", rhs: upper, isExact: true } as const;
  if (lower === -Infinity)
    return upper < Infinity ? above : { name, type: "N", rhs: 0, isExact: true };
  if (upper === Infinity) return below;
  // From the smaller bound, a rounding error in the range is one in the last digit of the larger.
  const sides = Math.abs(lower) <= Math.abs(upper) ? [below, above] : [above, below];
  for (let digits = 1; digits <= 17; digits++) {
    const range = Number((upper - lower).toPrecision(digits));
    for (const side of sides) {
      const [low, high] = rowBounds(side.type, side.rhs, range);
      if (low === lower && high === upper) return { ...side, range };
    }
  }
  return { ...sides[0], range: upper - lower, isExact: false };
}

function writeColumns(
  out: RecordWriter,
  problem: ValidProblem,
  names: WrittenNames,
  rows: MpsRow[][],
): void {
  const { colStart, rowIndex, values } = problem.A;
  const integer = new Set(problem.integer);
  const marker = (kind: string): void => out.record("", "MARKER", "'MARKER'", "", kind);
  out.heading("COLUMNS");
  names.columns.forEach((column, j) => {
    const isEmpty = colStart[j] === colStart[j + 1];
    const pairs: Pair[] = problem.c[j] !== 0 || isEmpty ? [[names.objective, problem.c[j]]] : [];
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      for (const { name } of rows[rowIndex[p]]) pairs.push([name, values[p]]);
    }
    if (integer.has(j) && !integer.has(j - 1)) marker("'INTORG'");
    out.pairs(column, pairs);
    if (integer.has(j) && !integer.has(j + 1)) marker("'INTEND'");
  });
}

function writeRightSides(
  out: RecordWriter,
  problem: ValidProblem,
  names: WrittenNames,
  rows: MpsRow[],
): void {
  const sides = [{ name: names.objective, rhs: -problem.offset }, ...rows];
  const rightSides = sides.filter(({ rhs }) => rhs !== 0).map(({ name, rhs }): Pair => [name, rhs]);
  out.heading("RHS");
  out.pairs(names.freshSet(problem.names.rhs ?? "RHS"), rightSides);
  const ranges = rows.flatMap(({ name, range }): Pair[] => (range ? [[name, range]] : []));
  if (ranges.length > 0) out.heading("RANGES");
  out.pairs(names.freshSet(problem.names.ranges ?? "RNG"), ranges);
}

function writeBounds(out: RecordWriter, problem: ValidProblem, names: WrittenNames): void {
  const integer = new Set(problem.integer);
  const semicontinuous = new Set(problem.semicontinuous);
  const set = names.freshSet(problem.names.bounds ?? "BND");
  const records = names.columns.flatMap((column, j) =>
    (semicontinuous.has(j) ? semicontinuousBounds : boundsOf)(
      problem.lower[j],
      problem.upper[j],
      integer.has(j),
    ).map(([type, value = ""]) => [type, set, column, value]),
  );
  if (records.length > 0) out.heading("BOUNDS");
  for (const fields of records) out.record(...fields);
}

function boundsOf(lower: number, upper: number, isInteger: boolean): [string, number?][] {
  if (lower === upper) return [["FX", lower]];
  if (lower === -Infinity && upper === Infinity) return [["FR"]];
  const bounds: [string, number?][] = [];
  if (lower === -Infinity) bounds.push(["MI"]);
  else if (lower !== 0 || upper < 0) bounds.push(["LO", lower]);
  if (upper < Infinity) bounds.push(["UP", upper]);
  else if (isInteger) bounds.push(["PL"]);
  return bounds;
}

function semicontinuousBounds(lower: number, upper: number): [string, number?][] {
  return [lower === -Infinity ? ["MI"] : ["LO", lower], ["SC", upper < Infinity ? upper : 1e30]];
}

function writeSets(out: RecordWriter, { sos }: ValidProblem, names: WrittenNames): void {
  if (sos) out.heading("SOS");
  sos?.forEach(({ type, columns, weights }, k) => {
    out.record(`S${type}`, names.freshSet(`s${k + 1}`));
    columns.forEach((j, p) => out.record("", names.columns[j], "", weights[p]));
  });
}

function writeIndicators(
  out: RecordWriter,
  { indicators }: ValidProblem,
  names: WrittenNames,
  rows: MpsRow[][],
): void {
  if (indicators) out.heading("INDICATORS");
  for (const { row, column, value } of indicators ?? []) {
    for (const { name } of rows[row]) out.record("IF", name, names.columns[column], value);
  }
}

function writeHessian(
  out: RecordWriter,
  problem: ValidProblem,
  { columns }: WrittenNames,
  warn: Warn,
): void {
  const { cols, colStart, rowIndex, values } = explicitHessian(problem, warn);
  if (values.length > 0) out.heading("QUADOBJ");
  for (let j = 0; j < cols; j++) {
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      if (rowIndex[p] >= j) out.record("", columns[j], columns[rowIndex[p]], values[p]);
    }
  }
}

/** QCMATRIX lists both triangles of M, where the row holds x'Mx: so M = Q/2. */
function writeQuadraticRows(
  out: RecordWriter,
  problem: ValidProblem,
  names: WrittenNames,
  rows: MpsRow[][],
  warn: Warn,
): void {
  for (const [row, { columns, Q }] of explicitQuadraticRows(problem, warn)) {
    const used = columns.map((j) => names.columns[j]);
    for (const { name } of rows[row]) {
      out.heading(`QCMATRIX      ${name}`);
      for (let j = 0; j < Q.cols; j++) {
        for (let p = Q.colStart[j]; p < Q.colStart[j + 1]; p++) {
          out.record("", used[j], used[Q.rowIndex[p]], Q.values[p] / 2);
        }
      }
    }
  }
}

function writeCones(out: RecordWriter, { cones }: ValidProblem, names: WrittenNames): void {
  cones?.forEach(({ type, columns }, k) => {
    const name = names.freshSet(`k${k + 1}`);
    out.heading(`CSECTION      ${name.padEnd(9)} 0.0            ${CONE_WORDS[type]}`);
    for (const j of columns) out.record("", names.columns[j]);
  });
}
